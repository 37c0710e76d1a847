#include "methods/fem/mesh.h"

#include <algorithm>

namespace cleave::fem {

Mesh::Mesh(GMap map, const CompiledModule& module, Kernels kernels)
    : map_(std::make_unique<GMap>(std::move(map))), kernels_(std::move(kernels)), rules_(module, *map_, kernels_) {}

std::vector<const Cut*> Mesh::history(std::int64_t last) const {
  std::vector<const Cut*> cuts;
  for (; last != 0; last = cuts_[last].earlier) cuts.push_back(&cuts_[last]);
  std::ranges::reverse(cuts);
  return cuts;
}

Polyhedron Mesh::material(const std::array<Vec3, 4>& corners, std::int64_t last) const {
  Polyhedron left;
  for (const Cut* cut : history(last)) left.clip(distances(*cut->crack, corners, cut->side));
  return left;
}

bool Mesh::is_held() const {
  const Column<const double> hold = map().column<double>("hold");
  for (std::uint32_t k = 0; k < hold.values().size(); ++k) {
    if (hold.in_use(k) && hold.values()[k] > fully_held) return true;
  }
  return false;
}

std::vector<Mesh> Mesh::separate() && {
  std::vector<Mesh> parts;
  for (GMap& part : components_of(*map_)) parts.emplace_back(std::move(part), rules_.module(), kernels_).cuts_ = cuts_;
  return parts;
}

Weights distances(const Crack& crack, const std::array<Vec3, 4>& corners, double side) {
  return {side * crack(corners[0]), side * crack(corners[1]), side * crack(corners[2]), side * crack(corners[3])};
}

}  // namespace cleave::fem
