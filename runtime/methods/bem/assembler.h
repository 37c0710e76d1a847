/// \file
/// The Galerkin matrices of elastostatics, for flat triangles on which the displacement u is linear and the traction t
/// is constant. On the boundary of a body in equilibrium,
///
///   V t = (M / 2 + K) u   and   D u = (M / 2 - K)^T t.
///
/// The matrices are made of 3 x 3 blocks:
///   V   the single layer, between two triangles
///   K   the double layer, with a row for each triangle and a column for each point
///   D   the hypersingular operator, between two points
///   M   the mass matrix: a third of a triangle's area, at each of its corners
#pragma once

#include <functional>

#include "methods/bem/loops.h"
#include "physics/material.h"

namespace cleave::bem {

struct AssemblyOptions {
  int extra_order = 0;     // Gauss points along each axis, beyond the usual ones
  bool is_scalar = false;  // the reference: on one thread, with no vector instructions
};

/// One point's column of D and of K.
struct PointColumn {
  std::vector<Mat3> hypersingular;  // D, at each point
  std::vector<Mat3> double_layer;   // K, on each triangle of the outer surface
};

/// Which points a column of D has rows for.
enum class Rows { All, OuterSurface };

/// Computes columns of the matrices on demand. Its mesh starts as a body's outer surface, and the sheets of cracks are
/// added behind that as they grow.
class Assembler {
 public:
  Assembler(const Surface& outer, const physics::Material& material, const AssemblyOptions& options);

  const Surface& mesh() const { return mesh_; }
  /// Returns the point's number.
  std::uint32_t add_point(const Vec3& point);
  void add_triangle(const mesh::Triangle& triangle);

  /// Calls take(k, column) with the column of each points[k], in any order and on any thread.
  void columns(std::span<const std::uint32_t> points, Rows rows,
               const std::function<void(std::size_t, const PointColumn&)>& take) const;
  /// One triangle's column of V, on each triangle of the outer surface.
  std::vector<Mat3> single_layer(std::uint32_t triangle) const;

 private:
  struct Corner {
    std::uint32_t triangle = 0;
    std::uint32_t index = 0;  // 0, 1 or 2
  };

  /// The integrals of a source triangle with the first `target_count` triangles.
  std::vector<IntegralBlock> integrate(std::uint32_t source, std::size_t target_count) const;
  PairIntegrals integrate_near_pair(std::uint32_t target, std::uint32_t source, double separation) const;
  StarTriangle star_triangle(const Corner& corner, const std::vector<IntegralBlock>& integrals) const;
  void fill_column(std::span<const StarTriangle> star, std::size_t target_count, PointColumn& column) const;
  /// In parallel, unless this is the scalar reference.
  void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task) const;

  physics::Material material_;
  bool is_scalar_;
  Loops loops_;
  Quadrature quadrature_;

  Surface mesh_;
  std::size_t outer_points_, outer_triangles_;  // these come first in the mesh
  std::vector<TriangleBlock> blocks_;           // the mesh's triangles, laid out for the loops
  std::vector<std::vector<Corner>> stars_;      // the corners at each point
};

}  // namespace cleave::bem
