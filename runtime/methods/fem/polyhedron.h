/// \file
/// The material of a cut cell: a tetrahedron clipped by functions that are linear in it.
#pragma once

#include <array>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::fem {

/// One number for each corner of a tetrahedron.
using Weights = std::array<double, 4>;

inline Vec3 blend(const Weights& w, const std::array<Vec3, 4>& at) {
  Vec3 point{};
  for (std::size_t k = 0; k < 3; ++k) point[k] = w[0] * at[0][k] + w[1] * at[1][k] + w[2] * at[2][k] + w[3] * at[3][k];
  return point;
}

/// Plane k is the tetrahedron's face across from corner k, for k below 4. Each clip adds one.
class Polyhedron {
 public:
  struct Vertex {
    Weights weights;            // barycentric
    std::array<int, 3> planes;  // anticlockwise from outside

    bool is_above(const Weights& values) const { return value(values) > 0; }
    double value(const Weights& values) const {
      return weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2] + weights[3] * values[3];
    }
  };
  struct Bulk {
    double fill = 0;  // of the tetrahedron's volume
    Weights centre{};
  };

  Polyhedron();

  /// Keeps the part where the function with these values at the corners is positive.
  void clip(const Weights& values);

  int planes() const { return planes_; }
  const std::vector<Vertex>& vertices() const { return vertices_; }
  /// Anticlockwise from outside, if the tetrahedron's volume is positive. Empty if the plane has been clipped away.
  std::vector<Vertex> face(int plane) const;
  Bulk bulk() const;

 private:
  /// The vertex that has plane q right after plane p.
  const Vertex* after(int p, int q) const;

  std::vector<Vertex> vertices_;
  int planes_ = 4;
};

}  // namespace cleave::fem
