#include "methods/sph/particles.h"

#include <algorithm>

#include "mesh/tetrahedron.h"

namespace cleave::sph {
namespace {

std::vector<Particle> particles_of(const GMap& map) {
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  std::vector<Particle> by_cell(medium.values().size());
  for_each_part(map, [&](std::uint32_t cell, const std::array<Vec3, 4>& part) {
    by_cell[cell].volume += mesh::signed_volume(part);
    by_cell[cell].centre += mesh::signed_volume(part) * mesh::centre_of(part);
  });
  std::vector<Particle> all;
  for (const Dart dart : mesh::cells_of(map, medium)) {
    const Particle& sums = by_cell[medium.cell(dart)];
    all.push_back({dart, (1 / sums.volume) * sums.centre, sums.volume, static_cast<std::size_t>(medium[dart])});
  }
  return all;
}

std::vector<math::Bounds> points_of(const std::vector<Particle>& particles) {
  std::vector<math::Bounds> boxes(particles.size());
  std::ranges::transform(particles, boxes.begin(),
                         [](const Particle& particle) { return math::Bounds{particle.centre, particle.centre}; });
  return boxes;
}

}  // namespace

/// Cones from the cell's first corner over fans of its faces.
void for_each_part(const GMap& map, const std::function<void(std::uint32_t, const std::array<Vec3, 4>&)>& visit) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  std::vector<std::uint32_t> apexes(medium.values().size(), abi::none);
  std::vector<char> seen(map.slot_count(), 0);
  std::vector<std::uint32_t> ring;
  for (std::uint32_t slot = 0; slot < map.slot_count(); ++slot) {
    if (seen[slot] != 0 || !map.contains({slot})) continue;
    ring.clear();
    for (Dart dart{slot}; seen[dart.index] == 0; dart = map.alpha(1, map.alpha(0, dart))) {
      seen[dart.index] = seen[map.alpha(0, dart).index] = 1;
      ring.push_back(position.cell(dart));
    }
    std::uint32_t& apex = apexes[medium.cell({slot})];
    if (apex == abi::none) apex = ring[0];
    const std::span<const Vec3> at = position.values();
    for (std::size_t k = 2; k < ring.size() && std::ranges::count(ring, apex) == 0; ++k) {
      std::array part{at[apex], at[ring[0]], at[ring[k - 1]], at[ring[k]]};
      if (mesh::signed_volume(part) < 0) std::swap(part[0], part[1]);
      visit(medium.cell({slot}), part);
    }
  }
}

Particles::Particles(std::vector<Particle> all) : all_(std::move(all)), tree_(points_of(all_)) {}
Particles::Particles(const GMap& map) : Particles(particles_of(map)) {}

std::vector<std::uint32_t> Particles::within(const Vec3& centre, const Mat3& smoothing) const {
  const Mat3 axes = inverse(smoothing);
  const Vec3 reach{norm(row(axes, 0)), norm(row(axes, 1)), norm(row(axes, 2))};
  std::vector<std::uint32_t> found;
  tree_.overlapping({centre - reach, centre + reach}, [&](std::uint32_t k) {
    if (norm(smoothing * (all_[k].centre - centre)) < 1) found.push_back(k);
  });
  std::ranges::sort(found);
  return found;
}

std::vector<std::uint32_t> Particles::nearest(const Vec3& point, std::size_t count) const {
  std::vector<std::pair<double, std::uint32_t>> best;
  tree_.search(
      point,
      [&](const math::Bounds& box) { return best.size() < count || box.squared_distance(point) < best.back().first; },
      [&](std::uint32_t k) {
        const std::pair entry(dot(all_[k].centre - point, all_[k].centre - point), k);
        best.insert(std::ranges::upper_bound(best, entry), entry);
        if (best.size() > count) best.pop_back();
      });
  std::vector<std::uint32_t> found(best.size());
  std::ranges::transform(best, found.begin(), [](const auto& entry) { return entry.second; });
  return found;
}

}  // namespace cleave::sph
