/// \file
/// One particle for each cell of a map (Li et al. 2015, section 5.1). The links between them are the map's 3-links.
#pragma once

#include <functional>

#include "math/matrix.h"
#include "mesh/triangle_tree.h"

namespace cleave::sph {

struct Particle {
  Dart dart;               // of its cell
  Vec3 centre{};           // the cell's centroid
  double volume = 0;       // m^3
  std::size_t medium = 0;  // its place in the body's list of media
};

/// Takes a cell's number in the columns on cells, and a tetrahedron of that cell whose volume is not negative.
using TetrahedronVisitor = std::function<void(std::uint32_t cell, const std::array<Vec3, 4>& corners)>;

/// Visits tetrahedra that together fill the cells, which must be convex.
void for_each_tetrahedron(const GMap& map, const TetrahedronVisitor& visit);

/// Numbered particles that can be searched by place. Their darts are valid until a rule subdivides the map.
class Particles {
 public:
  explicit Particles(std::vector<Particle> all);
  explicit Particles(const GMap& map);

  const std::vector<Particle>& all() const { return all_; }
  const Particle& operator[](std::size_t k) const { return all_[k]; }
  /// Of them all, in m^3.
  double volume() const;

  /// The numbers, rising, of those whose centres x have |G (x - centre)| < 1 for the smoothing tensor G.
  std::vector<std::uint32_t> within(const Vec3& centre, const Mat3& smoothing) const;
  /// The numbers of up to `count` particles, nearest first.
  std::vector<std::uint32_t> nearest(const Vec3& point, std::size_t count) const;

 private:
  std::vector<Particle> all_;
  mesh::BoxTree tree_;
};

}  // namespace cleave::sph
