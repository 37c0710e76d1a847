/// \file
/// The inner loops of assembly, over arrays that hold one number of every triangle.
#pragma once

#include <cstddef>
#include <span>

#include "mesh/surface.h"
#include "methods/bem/quadrature.h"

namespace cleave::bem {

/// Triangles go in blocks of this many, each holding row after row of their numbers.
inline constexpr std::size_t block_size = 32;
using Row = std::array<double, block_size>;

struct TriangleBlock {
  std::array<std::array<Row, 3>, 3> points{};  // of the three-point rule: [point][axis]
  std::array<std::array<Row, 3>, 3> curls{};   // n x the gradient of each corner's shape function: [corner][axis]
  std::array<Row, 3> centre{};
  Row area{}, radius{};
};

/// With z = x - y, x in a target and y in the source: the integrals of z_i z_j / (4 pi r^3) in the order xx, yy, zz,
/// xy, yz, zx, and then of (z . n_y) phi(y) / (4 pi r^3) for the source's three shape functions.
using PairIntegrals = std::array<double, 9>;
struct IntegralBlock {
  std::array<Row, 9> rows;
};

/// One of the triangles around a point, as that point's shape function sees it.
struct Sector {
  const IntegralBlock* integrals = nullptr;  // of that triangle with all targets
  std::size_t corner = 0;
  Vec3 curl{};
  Mat3 guenter{};  // grad(phi) n^T - n grad(phi)^T
};

/// 3 x 3 matrices by rows, for each target of a block.
using MatrixRows = std::array<Row, 9>;

struct Loops {
  /// By three points in each triangle. `separations` gets the distance of the centres over the sum of the radii.
  void (*far_pairs)(const mesh::Corners& source, double radius, const TriangleBlock& targets, IntegralBlock& integrals,
                    Row& separations);
  /// `normal` is the source's, whose corners may be in any order.
  PairIntegrals (*one_pair)(const mesh::Corners& target, const mesh::Corners& source, const Vec3& normal,
                            const PairRule& rule);
  /// The hypersingular operator D between a point and each corner of each target, over mu / (1 - nu).
  void (*hypersingular)(std::span<const Sector> star, std::size_t block, const TriangleBlock& targets, double poisson,
                        std::array<MatrixRows, 3>& result);
  /// The double layer K of a point, tested on each target.
  void (*double_layer)(std::span<const Sector> star, std::size_t block, double poisson, MatrixRows& result);
};

/// The reference: no vector instructions, and exact square roots.
Loops scalar_loops();
/// With AVX-512 or AVX2, if this processor has them.
Loops vector_loops();

}  // namespace cleave::bem
