#include "methods/fem/mesh.h"

#include <algorithm>

#include "system/cancellation.h"

namespace cleave::fem {

Mesh::Mesh(GMap map, const CompiledModule& module, Kernels kernels)
    : map_(std::make_unique<GMap>(std::move(map))), kernels_(std::move(kernels)), rules_(module, *map_, kernels_) {}

void Mesh::run(std::string_view script, const Rules::Arguments& arguments) {
  system::throw_if_cancelled();
  rules_.run(rules_.module().find(script), arguments);
}

std::vector<const Cut*> Mesh::history(std::int64_t last_cut) const {
  std::vector<const Cut*> cuts;
  for (std::int64_t number = last_cut; number != no_cut; number = cuts_[number].earlier) cuts.push_back(&cuts_[number]);
  std::ranges::reverse(cuts);
  return cuts;
}

Polyhedron Mesh::material(const std::array<Vec3, 4>& corners, std::int64_t last_cut) const {
  Polyhedron remainder;
  for (const Cut* cut : history(last_cut)) remainder.clip(corner_distances(*cut->crack, corners, cut->side));
  return remainder;
}

bool Mesh::is_held() const {
  const Column<const double> hold = map().column<double>("hold");
  for (std::uint32_t k = 0; k < hold.values().size(); ++k) {
    if (hold.in_use(k) && hold.values()[k] > fully_held) return true;
  }
  return false;
}

std::vector<Mesh> Mesh::separate() && {
  // Each part gets all the cuts, so that the numbers in its cells stay valid.
  std::vector<Mesh> parts;
  for (GMap& component : components_of(*map_)) {
    Mesh& part = parts.emplace_back(std::move(component), rules_.module(), kernels_);
    part.cuts_ = cuts_;
  }
  return parts;
}

CornerValues corner_distances(const Crack& crack, const std::array<Vec3, 4>& corners, double side) {
  CornerValues distances{};
  for (std::size_t k = 0; k < 4; ++k) distances[k] = side * crack.signed_distance(corners[k]);
  return distances;
}

}  // namespace cleave::fem
