/// \file
/// The material of a cut cell: a tetrahedron clipped by functions that are linear in it.
#pragma once

#include <array>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::fem {

/// A point as weights on the corners of a tetrahedron, which add up to 1.
using Barycentric = std::array<double, 4>;

/// A function that is linear in a tetrahedron, by its values at the corners.
using CornerValues = std::array<double, 4>;

inline Vec3 to_point(const Barycentric& w, const std::array<Vec3, 4>& corners) {
  Vec3 point{};
  for (std::size_t k = 0; k < 3; ++k)
    point[k] = w[0] * corners[0][k] + w[1] * corners[1][k] + w[2] * corners[2][k] + w[3] * corners[3][k];
  return point;
}

/// A convex polyhedron in barycentric coordinates. It stores no edges or faces: each vertex names the three planes that
/// meet in it, and two vertices that share two planes are the ends of an edge.
class Polyhedron {
 public:
  /// Plane k below this number is the tetrahedron's face across from corner k. Each clip adds one plane after these.
  static constexpr int first_cut_plane = 4;

  struct Vertex {
    Barycentric weights;
    std::array<int, 3> planes;  // anticlockwise from outside

    double value_of(const CornerValues& values) const {
      return weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2] + weights[3] * values[3];
    }
    bool is_above(const CornerValues& values) const { return value_of(values) > 0; }
  };

  struct Measures {
    double fill = 0;  // its share of the tetrahedron's volume
    Barycentric centroid{};
  };

  /// The whole tetrahedron.
  Polyhedron();

  /// Keeps the part where the function is positive.
  void clip(const CornerValues& values);

  int plane_count() const { return plane_count_; }
  const std::vector<Vertex>& vertices() const { return vertices_; }
  /// The vertices on a plane, anticlockwise from outside if the tetrahedron's volume is positive. There are none if the
  /// plane has been clipped away.
  std::vector<Vertex> face(int plane) const;
  /// The polyhedron must not be empty.
  Measures measures() const;

 private:
  /// The vertex that has plane q right after plane p, or null.
  const Vertex* vertex_with(int p, int q) const;

  std::vector<Vertex> vertices_;
  int plane_count_ = first_cut_plane;
};

}  // namespace cleave::fem
