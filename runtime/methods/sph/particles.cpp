#include "methods/sph/particles.h"

#include <algorithm>

#include "mesh/tetrahedron.h"

namespace cleave::sph {
namespace {

std::vector<Particle> particles_of(const GMap& map) {
  struct Moments {
    double volume = 0;  // m^3
    Vec3 first{};       // m^4: the volume times its centroid
  };

  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  std::vector<Moments> moments(medium.values().size());
  for_each_tetrahedron(map, [&](std::uint32_t cell, const std::array<Vec3, 4>& corners) {
    const double volume = mesh::signed_volume(corners);
    moments[cell].volume += volume;
    moments[cell].first += volume * mesh::centre_of(corners);
  });

  std::vector<Particle> particles;
  for (const Dart dart : mesh::cells_of(map, medium)) {
    const auto& [volume, first] = moments[medium.cell(dart)];
    particles.push_back({dart, (1 / volume) * first, volume, static_cast<std::size_t>(medium[dart])});
  }
  return particles;
}

std::vector<math::Bounds> centres_as_boxes(const std::vector<Particle>& particles) {
  std::vector<math::Bounds> boxes(particles.size());
  std::ranges::transform(particles, boxes.begin(),
                         [](const Particle& particle) { return math::Bounds{particle.centre, particle.centre}; });
  return boxes;
}

}  // namespace

/// Each cell is a union of cones from one of its corners, its apex, over the faces that do not have that corner.
void for_each_tetrahedron(const GMap& map, const TetrahedronVisitor& visit) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  const std::span<const Vec3> points = position.values();

  std::vector<std::uint32_t> apexes(medium.values().size(), abi::none);  // by cell
  std::vector<char> is_seen(map.slot_count(), 0);                        // by dart
  std::vector<std::uint32_t> ring;
  for (Dart first{0}; first.index < map.slot_count(); ++first.index) {
    if (is_seen[first.index] != 0 || !map.contains(first)) continue;

    // The vertices around this face of the cell.
    ring.clear();
    for (Dart dart = first; is_seen[dart.index] == 0; dart = map.alpha(1, map.alpha(0, dart))) {
      is_seen[dart.index] = 1;
      is_seen[map.alpha(0, dart).index] = 1;
      ring.push_back(position.cell(dart));
    }

    const std::uint32_t cell = medium.cell(first);
    if (apexes[cell] == abi::none) apexes[cell] = ring[0];
    if (std::ranges::count(ring, apexes[cell]) > 0) continue;

    for (std::size_t k = 2; k < ring.size(); ++k) {
      std::array corners{points[apexes[cell]], points[ring[0]], points[ring[k - 1]], points[ring[k]]};
      if (mesh::signed_volume(corners) < 0) std::swap(corners[0], corners[1]);
      visit(cell, corners);
    }
  }
}

Particles::Particles(std::vector<Particle> all) : all_(std::move(all)), tree_(centres_as_boxes(all_)) {}

Particles::Particles(const GMap& map) : Particles(particles_of(map)) {}

double Particles::volume() const {
  double sum = 0;
  for (const Particle& particle : all_) sum += particle.volume;
  return sum;
}

std::vector<std::uint32_t> Particles::within(const Vec3& centre, const Mat3& smoothing) const {
  // G^-1 takes the unit ball to the ellipsoid, so the lengths of its rows are the half sides of the bounding box.
  const Mat3 to_ellipsoid = inverse(smoothing);
  const Vec3 reach{norm(row(to_ellipsoid, 0)), norm(row(to_ellipsoid, 1)), norm(row(to_ellipsoid, 2))};

  std::vector<std::uint32_t> found;
  tree_.overlapping({centre - reach, centre + reach}, [&](std::uint32_t k) {
    if (norm(smoothing * (all_[k].centre - centre)) < 1) found.push_back(k);
  });
  std::ranges::sort(found);
  return found;
}

std::vector<std::uint32_t> Particles::nearest(const Vec3& point, std::size_t count) const {
  using Candidate = std::pair<double, std::uint32_t>;  // a squared distance, and a particle
  std::vector<Candidate> best;                         // sorted

  const auto may_be_nearer = [&](const math::Bounds& box) {
    return best.size() < count || box.squared_distance(point) < best.back().first;
  };
  const auto consider = [&](std::uint32_t k) {
    const Vec3 offset = all_[k].centre - point;
    const Candidate candidate(dot(offset, offset), k);
    best.insert(std::ranges::upper_bound(best, candidate), candidate);
    if (best.size() > count) best.pop_back();
  };
  tree_.search(point, may_be_nearer, consider);

  std::vector<std::uint32_t> found(best.size());
  std::ranges::transform(best, found.begin(), &Candidate::second);
  return found;
}

}  // namespace cleave::sph
