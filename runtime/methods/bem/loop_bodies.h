/// \file
/// The code of loops.h, which is compiled once for each instruction set. `Root` gives 1 / sqrt(x), and
/// keeps the linker from taking one compilation for another.
#pragma once

#include <numbers>

#include "methods/bem/loops.h"

namespace cleave::bem::bodies {

/// The place among the six integrals of each entry of their symmetric matrix.
inline constexpr std::array<std::size_t, 9> symmetric{0, 3, 5, 3, 1, 4, 5, 4, 2};

template <class Root>
[[gnu::always_inline]] inline void far_pairs(const mesh::Corners& source, double radius, const TriangleBlock& targets,
                                             IntegralBlock& integrals, Row& separations) {
  const Vec3 area = mesh::area_vector(source);
  const Vec3 normal = normalized(area);
  const Vec3 centre = mesh::centroid(source);
  const mesh::Corners points{0.5 * (centre + source[0]), 0.5 * (centre + source[1]), 0.5 * (centre + source[2])};
  const double scale = norm(area) / (36 * std::numbers::pi);
#pragma omp simd
  for (std::size_t t = 0; t < block_size; ++t) {
    // NOLINTNEXTLINE(readability-isolate-declaration)
    double xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0, at_0 = 0, at_1 = 0, at_2 = 0;
#pragma GCC unroll 9
    for (std::size_t pair = 0; pair < 9; ++pair) {
      const double x = targets.points[pair / 3][0][t] - points[pair % 3][0];
      const double y = targets.points[pair / 3][1][t] - points[pair % 3][1];
      const double z = targets.points[pair / 3][2][t] - points[pair % 3][2];
      const double near = Root::inverse(x * x + y * y + z * z + 1e-30);
      const double cube = near * near * near;
      xx += cube * x * x;
      yy += cube * y * y;
      zz += cube * z * z;
      xy += cube * x * y;
      yz += cube * y * z;
      zx += cube * z * x;
      const double layer = cube * (x * normal[0] + y * normal[1] + z * normal[2]);
      if (pair % 3 == 0) at_0 += layer;
      if (pair % 3 == 1) at_1 += layer;
      if (pair % 3 == 2) at_2 += layer;
    }
    const double weight = scale * targets.area[t];
    integrals.rows[0][t] = weight * xx;
    integrals.rows[1][t] = weight * yy;
    integrals.rows[2][t] = weight * zz;
    integrals.rows[3][t] = weight * xy;
    integrals.rows[4][t] = weight * yz;
    integrals.rows[5][t] = weight * zx;
    // A shape function is 2/3 at its own point of the rule, and 1/6 at the others.
    const double all = (at_0 + at_1 + at_2) * (1.0 / 6);
    integrals.rows[6][t] = weight * (all + 0.5 * at_0);
    integrals.rows[7][t] = weight * (all + 0.5 * at_1);
    integrals.rows[8][t] = weight * (all + 0.5 * at_2);
    const double x = targets.centre[0][t] - centre[0];
    const double y = targets.centre[1][t] - centre[1];
    const double z = targets.centre[2][t] - centre[2];
    const double reach = radius + targets.radius[t];
    const double squared = x * x + y * y + z * z;
    separations[t] = squared * Root::inverse(squared * reach * reach + 1e-37);
  }
}

template <class Root>
[[gnu::always_inline]] inline PairIntegrals one_pair(const mesh::Corners& target, const mesh::Corners& source,
                                                     const Vec3& normal, const PairRule& rule) {
  const Vec3 start = target[0] - source[0];
  const Vec3 u = target[1] - target[0];
  const Vec3 v = target[2] - target[1];
  const Vec3 p = source[1] - source[0];
  const Vec3 q = source[2] - source[1];
  const double* x1 = rule.x1.data();
  const double* x2 = rule.x2.data();
  const double* y1 = rule.y1.data();
  const double* y2 = rule.y2.data();
  const double* weights = rule.weights.data();
  const std::size_t count = rule.weights.size();
  const double tiny = 1e-8 * dot(p, p);  // cracks may pass right through other triangles
  const double soft = rule.whole == 1 ? tiny : 0;
  // NOLINTNEXTLINE(readability-isolate-declaration)
  double xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0, all = 0, first = 0, second = 0;
#pragma omp simd reduction(+ : xx, yy, zz, xy, yz, zx, all, first, second)
  for (std::size_t k = 0; k < count; ++k) {
    const double x = start[0] + x1[k] * u[0] + x2[k] * v[0] - y1[k] * p[0] - y2[k] * q[0];
    const double y = start[1] + x1[k] * u[1] + x2[k] * v[1] - y1[k] * p[1] - y2[k] * q[1];
    const double z = start[2] + x1[k] * u[2] + x2[k] * v[2] - y1[k] * p[2] - y2[k] * q[2];
    const double near = Root::inverse(x * x + y * y + z * z + soft);
    const double cube = weights[k] * near * near * near;
    xx += cube * x * x;
    yy += cube * y * y;
    zz += cube * z * z;
    xy += cube * x * y;
    yz += cube * y * z;
    zx += cube * z * x;
    const double layer = cube * (x * normal[0] + y * normal[1] + z * normal[2]);
    all += layer;
    first += layer * y1[k];
    second += layer * y2[k];
  }
  PairIntegrals sums{xx, yy, zz, xy, yz, zx, rule.whole * all - first, first - second, second};
  const double scale = norm(cross(u, v)) * norm(cross(p, q)) / (16 * std::numbers::pi);
  for (double& sum : sums) sum *= scale;
  return sums;
}

/// With c the curls of the two shape functions, S the integrals' matrix and g its trace, the block is
/// (c_t . c_s)(g I + S) - (1 - nu) g c_t c_s^T - 2 nu g c_s c_t^T (Li and Mear's form).
template <class Root>
[[gnu::always_inline]] inline void hypersingular(std::span<const Sector> star, std::size_t block,
                                                 const TriangleBlock& targets, double poisson,
                                                 std::array<MatrixRows, 3>& result) {
  std::array<std::array<Row, 6>, 3> weighted{};  // the sum of c_s[axis] S
  for (const Sector& sector : star) {
    for (std::size_t k = 0; k < 18; ++k) {
      const double curl = sector.curl[k / 6];
#pragma omp simd
      for (std::size_t t = 0; t < block_size; ++t)
        weighted[k / 6][k % 6][t] += curl * sector.integrals[block].rows[k % 6][t];
    }
  }
  std::array<Row, 3> traces;
  for (std::size_t i = 0; i < 3; ++i) {
#pragma omp simd
    for (std::size_t t = 0; t < block_size; ++t)
      traces[i][t] = weighted[i][0][t] + weighted[i][1][t] + weighted[i][2][t];
  }
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const std::array<Row, 3>& curl = targets.curls[corner];
#pragma GCC unroll 9
    for (std::size_t k = 0; k < 9; ++k) {
#pragma omp simd
      for (std::size_t t = 0; t < block_size; ++t) {
        double entry = curl[0][t] * weighted[0][symmetric[k]][t] + curl[1][t] * weighted[1][symmetric[k]][t] +
                       curl[2][t] * weighted[2][symmetric[k]][t];
        if (k % 4 == 0) entry += curl[0][t] * traces[0][t] + curl[1][t] * traces[1][t] + curl[2][t] * traces[2][t];
        result[corner][k][t] =
            entry - (1 - poisson) * curl[k / 3][t] * traces[k % 3][t] - 2 * poisson * traces[k / 3][t] * curl[k % 3][t];
      }
    }
  }
}

/// The block is L I + (S + (1 - 2 nu) g I) M / (2 (1 - nu)), with L the scalar double layer and M Guenter's derivative.
template <class Root>
[[gnu::always_inline]] inline void double_layer(std::span<const Sector> star, std::size_t block, double poisson,
                                                MatrixRows& result) {
  result = {};
  for (const Sector& sector : star) {
    const std::array<Row, 9>& s = sector.integrals[block].rows;
    const Mat3 m = (0.5 / (1 - poisson)) * sector.guenter;
    const Row& layer = s[6 + sector.corner];
#pragma GCC unroll 9
    for (std::size_t k = 0; k < 9; ++k) {
      const std::size_t i = k / 3 * 3;
      const std::size_t j = k % 3;
#pragma omp simd
      for (std::size_t t = 0; t < block_size; ++t) {
        const double product =
            s[symmetric[i]][t] * m[j] + s[symmetric[i + 1]][t] * m[3 + j] + s[symmetric[i + 2]][t] * m[6 + j];
        result[k][t] += product + (k % 4 == 0 ? layer[t] : (1 - 2 * poisson) * m[k] * (s[0][t] + s[1][t] + s[2][t]));
      }
    }
  }
}

}  // namespace cleave::bem::bodies
