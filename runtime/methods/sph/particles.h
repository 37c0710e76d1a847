/// \file
/// One particle for each cell of a map. Its links are the map's 3-links.
#pragma once

#include <functional>

#include "mesh/triangle_tree.h"

namespace cleave::sph {

struct Particle {
  Dart dart;
  Vec3 centre{};
  double volume = 0;  // m^3
  std::size_t medium = 0;
};

/// Visits tetrahedra of positive volume that fill each convex cell, with its place in the columns on cells.
void for_each_part(const GMap& map, const std::function<void(std::uint32_t cell, const std::array<Vec3, 4>&)>& visit);

/// Good until a rule changes the map.
class Particles {
 public:
  explicit Particles(std::vector<Particle> all);
  explicit Particles(const GMap& map);

  const std::vector<Particle>& all() const { return all_; }
  const Particle& operator[](std::size_t k) const { return all_[k]; }
  /// Those with |G (x - centre)| < 1, in order.
  std::vector<std::uint32_t> within(const Vec3& centre, const Mat3& smoothing) const;
  /// Nearest first.
  std::vector<std::uint32_t> nearest(const Vec3& point, std::size_t count) const;

 private:
  std::vector<Particle> all_;
  mesh::BoxTree tree_;
};

}  // namespace cleave::sph
