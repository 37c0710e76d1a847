#include "methods/sph/boundary.h"

#include <algorithm>
#include <numbers>

#include "mesh/shell.h"

namespace cleave::sph {
namespace {

/// Across the edge, the dart of the next free face.
Dart next_free(const GMap& map, Dart dart) {
  dart = map.alpha(2, dart);
  while (!map.is_free(3, dart)) dart = map.alpha(2, map.alpha(3, dart));
  return dart;
}

/// A dart of a free face that goes anticlockwise, seen from outside.
Dart wound_outwards(const GMap& map, const Column<const Vec3>& position, Dart dart) {
  Vec3 inward{};
  for (const Dart other : map.orbit(dart, Orbit::cell(3))) inward += position[other] - position[dart];
  Vec3 area{};
  for (Dart edge = map.alpha(1, map.alpha(0, dart)); edge != dart; edge = map.alpha(1, map.alpha(0, edge))) {
    area += cross(position[edge] - position[dart], position[map.alpha(0, edge)] - position[dart]);
  }
  return dot(area, inward) < 0 ? dart : map.alpha(0, dart);
}

void label_faces(mesh::Shell& shell, const mesh::TriangleTree& skin) {
  std::vector<std::pair<Vec3, std::size_t>> cracks;
  for (std::size_t k = 0; k < shell.labels.size(); ++k) {
    math::Bounds box;
    Vec3 sum{};
    for (std::uint32_t corner = shell.starts[k]; corner < shell.starts[k + 1]; ++corner) {
      box.add(shell.place(corner));
      sum += shell.place(corner);
    }
    if (skin.nearest((1.0 / (shell.starts[k + 1] - shell.starts[k])) * sum, 1e-6 * box.diagonal())) continue;
    shell.labels[k] = crack_face;
    cracks.emplace_back(box.low + std::numbers::pi * box.high, k);
  }
  std::ranges::sort(cracks);
  for (std::size_t k = 1; k < cracks.size(); ++k) {
    if (cracks[k].first == cracks[k - 1].first)
      shell.labels[cracks[k].second] = shell.labels[cracks[k - 1].second] = slit_face;
  }
}

}  // namespace

Surface boundary_of(const GMap& map, const mesh::TriangleTree* skin) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  std::vector<std::uint32_t> sides(map.slot_count(), abi::none);  // of both darts of each
  std::vector<Dart> corners;
  mesh::Shell shell;
  const auto add_face = [&](Dart first) {
    for (Dart dart = first; sides[dart.index] == abi::none; dart = map.alpha(1, map.alpha(0, dart))) {
      sides[dart.index] = sides[map.alpha(0, dart).index] = corners.size();
      corners.push_back(dart);
    }
    shell.starts.push_back(corners.size());
    shell.labels.push_back(outer_face);
  };
  for (Dart first{0}; first.index < map.slot_count(); ++first.index) {
    if (!map.contains(first) || !map.is_free(3, first) || sides[first.index] != abi::none) continue;
    add_face(wound_outwards(map, position, first));
    while (shell.opposites.size() < corners.size()) {
      const Dart beyond = map.alpha(0, next_free(map, corners[shell.opposites.size()]));
      if (sides[beyond.index] == abi::none) add_face(beyond);
      shell.opposites.push_back(sides[beyond.index]);
    }
  }
  shell.place = [&](std::uint32_t corner) { return position[corners[corner]]; };
  if (skin != nullptr) label_faces(shell, *skin);
  return triangulate(shell);
}

std::vector<physics::Ball> boundary_particles(const GMap& map, int sampling) {
  std::vector<Particle> outer = Particles(map).all();
  std::erase_if(outer, [&](const Particle& particle) {
    return std::ranges::none_of(map.orbit(particle.dart, Orbit::cell(3)),
                                [&](Dart dart) { return map.is_free(3, dart); });
  });
  const Particles surface(std::move(outer));
  std::vector<bool> is_taken(surface.all().size(), false);
  std::vector<physics::Ball> balls;
  for (std::size_t first = 0; first < is_taken.size(); ++first) {
    if (is_taken[first]) continue;
    Vec3 moment{};
    double volume = 0;
    int count = 0;
    for (const std::uint32_t k : surface.nearest(surface[first].centre, std::size_t{2} * sampling)) {
      if (is_taken[k] || count++ >= sampling) continue;
      is_taken[k] = true;
      moment += surface[k].volume * surface[k].centre;
      volume += surface[k].volume;
    }
    balls.push_back({(1 / volume) * moment, std::cbrt(0.75 * volume / std::numbers::pi)});
  }
  return balls;
}

}  // namespace cleave::sph
