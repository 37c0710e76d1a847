#include "methods/sph/boundary.h"

#include <algorithm>
#include <numbers>

#include "mesh/shell.h"
#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// A face is on the skin if its centre is within this share of its own size from it, which allows for rounding.
constexpr double skin_tolerance = 1e-6;

/// In the same face, the dart that starts the next side.
Dart next_side(const GMap& map, Dart dart) { return map.alpha(1, map.alpha(0, dart)); }

/// From a free face to the next one across an edge, by turning about that edge through the cells.
Dart next_free_face(const GMap& map, Dart dart) {
  dart = map.alpha(2, dart);
  while (!map.is_free(3, dart)) dart = map.alpha(2, map.alpha(3, dart));
  return dart;
}

/// The dart of the same side of a free face that goes anticlockwise, seen from outside.
Dart wound_outwards(const GMap& map, const Column<const Vec3>& position, Dart dart) {
  // The cell is convex, so the sum of the offsets to its corners points into it.
  Vec3 inward{};
  for (const Dart other : map.orbit(dart, Orbit::cell(3))) inward += position[other] - position[dart];

  Vec3 normal{};
  for (Dart side = next_side(map, dart); side != dart; side = next_side(map, side))
    normal += cross(position[side] - position[dart], position[map.alpha(0, side)] - position[dart]);

  return dot(normal, inward) < 0 ? dart : map.alpha(0, dart);
}

void label_cracks(mesh::Shell& shell, const mesh::TriangleTree& skin) {
  std::vector<std::pair<Vec3, std::size_t>> cracks;  // a key for where a face lies, and the face
  for (std::size_t face = 0; face < shell.labels.size(); ++face) {
    system::throw_if_cancelled();

    math::Bounds box;
    Vec3 sum{};
    for (std::uint32_t corner = shell.starts[face]; corner < shell.starts[face + 1]; ++corner) {
      box.add(shell.place(corner));
      sum += shell.place(corner);
    }
    const Vec3 centre = (1.0 / (shell.starts[face + 1] - shell.starts[face])) * sum;
    if (skin.nearest(centre, skin_tolerance * box.diagonal())) continue;

    // Unlike the centre, the box does not depend on the order of the corners, even in its last bit. An irrational
    // factor folds it into one vector that other boxes are unlikely to give.
    shell.labels[face] = crack_face;
    cracks.emplace_back(box.low + std::numbers::pi * box.high, face);
  }

  // Two faces in one place are the sides of a crack that ends within the piece.
  std::ranges::sort(cracks);
  for (std::size_t k = 1; k < cracks.size(); ++k) {
    if (cracks[k].first != cracks[k - 1].first) continue;
    shell.labels[cracks[k - 1].second] = slit_face;
    shell.labels[cracks[k].second] = slit_face;
  }
}

Particles surface_particles(const GMap& map) {
  const auto is_free = [&](Dart dart) { return map.is_free(3, dart); };
  std::vector<Particle> particles = Particles(map).all();
  std::erase_if(particles, [&](const Particle& particle) {
    return std::ranges::none_of(map.orbit(particle.dart, Orbit::cell(3)), is_free);
  });
  return Particles(std::move(particles));
}

}  // namespace

Surface boundary_of(const GMap& map, const mesh::TriangleTree* skin) {
  const Column<const Vec3> position = map.column<Vec3>("position");

  mesh::Shell shell;
  std::vector<Dart> side_darts;                                     // by side: the dart at its start
  std::vector<std::uint32_t> side_of(map.slot_count(), abi::none);  // by dart, for both darts of each side
  const auto add_face = [&](Dart first) {
    for (Dart dart = first; side_of[dart.index] == abi::none; dart = next_side(map, dart)) {
      side_of[dart.index] = side_darts.size();
      side_of[map.alpha(0, dart).index] = side_darts.size();
      side_darts.push_back(dart);
    }
    shell.starts.push_back(side_darts.size());
    shell.labels.push_back(outer_face);
  };

  for (Dart first{0}; first.index < map.slot_count(); ++first.index) {
    if (!map.contains(first) || !map.is_free(3, first) || side_of[first.index] != abi::none) continue;

    // Geometry orients the first face of each closed surface. The rest are reached across its sides, each of which the
    // neighbour runs through the other way.
    add_face(wound_outwards(map, position, first));
    for (std::size_t side = shell.opposites.size(); side < side_darts.size(); ++side) {
      const Dart opposite = map.alpha(0, next_free_face(map, side_darts[side]));
      if (side_of[opposite.index] == abi::none) add_face(opposite);
      shell.opposites.push_back(side_of[opposite.index]);
    }
  }

  shell.place = [&](std::uint32_t corner) { return position[side_darts[corner]]; };
  if (skin != nullptr) label_cracks(shell, *skin);
  return triangulate(shell);
}

std::vector<physics::Ball> boundary_particles(const GMap& map, int sampling) {
  const Particles surface = surface_particles(map);
  std::vector<bool> is_taken(surface.all().size(), false);

  std::vector<physics::Ball> balls;
  for (std::size_t first = 0; first < is_taken.size(); ++first) {
    if (is_taken[first]) continue;
    system::throw_if_cancelled();

    // Earlier balls have taken some of the nearest particles, so twice as many as needed are looked at.
    Vec3 moment{};
    double volume = 0;
    int count = 0;
    for (const std::uint32_t k : surface.nearest(surface[first].centre, std::size_t{2} * sampling)) {
      if (count == sampling) break;
      if (is_taken[k]) continue;
      is_taken[k] = true;
      ++count;
      moment += surface[k].volume * surface[k].centre;
      volume += surface[k].volume;
    }

    // V = (4/3) pi r^3.
    const double radius = std::cbrt(0.75 * volume / std::numbers::pi);
    balls.push_back({(1 / volume) * moment, radius});
  }
  return balls;
}

}  // namespace cleave::sph
