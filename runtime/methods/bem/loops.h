/// \file
/// The inner loops of assembly. Each relates one source triangle, or the triangles around one point, to a block of
/// target triangles, with a target in each lane of a vector register.
///
/// The symbols, here and in loop_bodies.h:
///   x, y     a point of the target and a point of the source, with z = x - y and r = |z|
///   n        the unit normal of a triangle
///   phi      the linear shape function of a corner
///   mu, nu   the shear modulus and Poisson's ratio
///
/// All three operators of assembler.h are made of nine double integrals over each pair of triangles:
///   S_ij = integral of z_i z_j / (4 pi r^3)               symmetric; its trace g is the integral of 1 / (4 pi r)
///   L_b  = integral of (z . n(y)) phi_b(y) / (4 pi r^3)   Laplace's double layer, for each corner b of the source
#pragma once

#include <cstddef>
#include <span>

#include "mesh/surface.h"
#include "methods/bem/quadrature.h"

namespace cleave::bem {

/// Target triangles in a block.
inline constexpr std::size_t block_size = 32;
/// One number for each triangle of a block.
using Row = std::array<double, block_size>;
/// A 3 x 3 matrix for each triangle of a block: entry (i, j) is row 3 i + j.
using MatrixRows = std::array<Row, 9>;

/// The geometry of a block's triangles. Lanes beyond the last triangle hold zeros.
struct TriangleBlock {
  std::array<std::array<Row, 3>, 3> points{};  // of the three-point rule, by point and axis
  std::array<std::array<Row, 3>, 3> curls{};   // the surface curl n x grad(phi), by corner and axis
  std::array<Row, 3> centre{};
  Row area{};
  Row radius{};  // from the centre to the furthest corner
};

/// S_xx, S_yy, S_zz, S_xy, S_yz, S_zx, L_0, L_1 and L_2.
using PairIntegrals = std::array<double, 9>;
/// The place of L_0 among them.
inline constexpr std::size_t first_layer_integral = 6;
/// The place of S_ij among them, at 3 i + j.
inline constexpr std::array<std::size_t, 9> place_of_entry{0, 3, 5, 3, 1, 4, 5, 4, 2};

/// The PairIntegrals of one source with each target of a block.
struct IntegralBlock {
  std::array<Row, 9> rows;
};

/// One triangle of a point's star, which is the set of triangles around it. phi is that point's shape function.
struct StarTriangle {
  const IntegralBlock* integrals = nullptr;  // with this triangle as the source, for every block of targets
  std::size_t corner = 0;                    // at which the point is
  Vec3 curl{};                               // n x grad(phi)
  Mat3 guenter{};                            // Guenter's derivative of phi: grad(phi) n^T - n grad(phi)^T
};

/// One compilation of the loops.
struct Loops {
  /// Integrates a source with a block of targets, by three points in each triangle. That is accurate for far pairs
  /// only, so `separations` gets each pair's separation, as quadrature.h defines it.
  void (*far_pairs)(const mesh::Corners& source, double radius, const TriangleBlock& targets, IntegralBlock& integrals,
                    Row& separations);
  /// Integrates one pair by any rule. The source's corners may be in any order, so its `normal` is given too.
  PairIntegrals (*one_pair)(const mesh::Corners& target, const mesh::Corners& source, const Vec3& normal,
                            const PairRule& rule);
  /// The hypersingular operator D between a point and each corner of each target, without its factor mu / (1 - nu).
  void (*hypersingular)(std::span<const StarTriangle> star, std::size_t block, const TriangleBlock& targets,
                        double poisson, std::array<MatrixRows, 3>& result);
  /// The double layer K between a point and each target.
  void (*double_layer)(std::span<const StarTriangle> star, std::size_t block, double poisson, MatrixRows& result);
};

/// The reference: no vector instructions, and exact square roots.
Loops scalar_loops();
/// With AVX-512 or AVX2, if this processor has them.
Loops vector_loops();

}  // namespace cleave::bem
