/// \file
/// Galerkin matrices of elastostatics, for linear displacements and constant tractions on flat triangles.
#pragma once

#include <functional>

#include "methods/bem/loops.h"
#include "physics/material.h"

namespace cleave::bem {

struct AssemblyOptions {
  int extra_order = 0;     // Gauss points, beyond the usual ones
  bool is_scalar = false;  // the reference: on one thread, with no vector instructions
};

/// What a unit displacement of one point does. Each matrix has a column for each component of that displacement.
struct PointColumn {
  std::vector<Mat3> hypersingular;  // D, at each point
  std::vector<Mat3> double_layer;   // K, on each triangle of the outer surface
};

/// Holds an outer surface, and then the sheets of cracks as they grow.
class Assembler {
 public:
  Assembler(const Surface& outer, const physics::Material& material, const AssemblyOptions& options);

  const Surface& mesh() const { return mesh_; }
  std::uint32_t add_point(const Vec3& point);
  void add_triangle(const mesh::Triangle& triangle);

  /// Calls `take` for each of the points, on any thread. With `outer_only`, the cracks' rows are left out.
  void columns(std::span<const std::uint32_t> points, bool outer_only,
               const std::function<void(std::size_t, const PointColumn&)>& take) const;
  /// The single layer V of one triangle, on each triangle of the outer surface.
  std::vector<Mat3> single_layer(std::uint32_t triangle) const;

 private:
  /// Of a source with the first `count` triangles.
  std::vector<IntegralBlock> integrate(std::uint32_t source, std::size_t count) const;
  PairIntegrals integrate_near(std::uint32_t target, std::uint32_t source, double separation) const;
  void gather(std::span<const Sector> star, std::size_t count, PointColumn& column) const;

  physics::Material material_;
  bool is_scalar_;
  Loops loops_;
  Quadrature quadrature_;
  Surface mesh_;
  std::size_t outer_points_, outer_triangles_;
  std::vector<TriangleBlock> blocks_;
  std::vector<std::vector<std::uint32_t>> stars_;  // of each point: 3 times a triangle, plus the corner
};

}  // namespace cleave::bem
