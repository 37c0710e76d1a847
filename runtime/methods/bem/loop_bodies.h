/// \file
/// The code behind loops.h, which defines the symbols. It is compiled once for each instruction set. `Root::inverse(x)`
/// gives 1 / sqrt(x), and as a template parameter it also keeps the linker from taking one compilation for another.
///
/// The vector compilation fuses multiplications with additions and reorders its sums. So even a change that is exact in
/// algebra, such as naming a part of an expression, can change the last bits of every result.
#pragma once

#include <numbers>

#include "methods/bem/loops.h"

namespace cleave::bem::bodies {

// These keep a root finite where two points coincide, as for a triangle with itself. Such a pair is integrated again by
// one_pair. Both are within the range of a float, in which the vector loops take their roots.
inline constexpr double least_squared_distance = 1e-30;  // m^2
inline constexpr double least_squared_product = 1e-37;   // m^4

/// A crack may pass right through a triangle with which it shares no corner. So for such pairs r^2 is raised by this
/// share of the square of one of the source's edges.
inline constexpr double softening_share = 1e-8;

/// The three-point rule has a point halfway from the centre to each corner, with a third of the area as its weight.
template <class Root>
[[gnu::always_inline]] inline void far_pairs(const mesh::Corners& source, double radius, const TriangleBlock& targets,
                                             IntegralBlock& integrals, Row& separations) {
  const Vec3 area = mesh::area_vector(source);
  const Vec3 normal = normalized(area);
  const Vec3 centre = mesh::centroid(source);
  const mesh::Corners points{0.5 * (centre + source[0]), 0.5 * (centre + source[1]), 0.5 * (centre + source[2])};
  const double scale = norm(area) / (36 * std::numbers::pi);  // 1 / (4 pi), and a third for each triangle

#pragma omp simd
  for (std::size_t t = 0; t < block_size; ++t) {
    // Sum over the nine pairs of points. The double layer is kept apart for each of the source's points.
    // NOLINTNEXTLINE(readability-isolate-declaration)
    double xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0, layer_0 = 0, layer_1 = 0, layer_2 = 0;
#pragma GCC unroll 9
    for (std::size_t pair = 0; pair < 9; ++pair) {
      const double x = targets.points[pair / 3][0][t] - points[pair % 3][0];
      const double y = targets.points[pair / 3][1][t] - points[pair % 3][1];
      const double z = targets.points[pair / 3][2][t] - points[pair % 3][2];
      const double inverse_r = Root::inverse(x * x + y * y + z * z + least_squared_distance);
      const double inverse_r3 = inverse_r * inverse_r * inverse_r;

      xx += inverse_r3 * x * x;
      yy += inverse_r3 * y * y;
      zz += inverse_r3 * z * z;
      xy += inverse_r3 * x * y;
      yz += inverse_r3 * y * z;
      zx += inverse_r3 * z * x;

      const double layer = inverse_r3 * (x * normal[0] + y * normal[1] + z * normal[2]);
      if (pair % 3 == 0) layer_0 += layer;
      if (pair % 3 == 1) layer_1 += layer;
      if (pair % 3 == 2) layer_2 += layer;
    }

    const double weight = scale * targets.area[t];
    integrals.rows[0][t] = weight * xx;
    integrals.rows[1][t] = weight * yy;
    integrals.rows[2][t] = weight * zz;
    integrals.rows[3][t] = weight * xy;
    integrals.rows[4][t] = weight * yz;
    integrals.rows[5][t] = weight * zx;

    // A shape function is 2/3 at its own point of the rule, and 1/6 at the others.
    const double sixth = (layer_0 + layer_1 + layer_2) * (1.0 / 6);
    integrals.rows[6][t] = weight * (sixth + 0.5 * layer_0);
    integrals.rows[7][t] = weight * (sixth + 0.5 * layer_1);
    integrals.rows[8][t] = weight * (sixth + 0.5 * layer_2);

    // The separation d / R is found as d^2 / sqrt(d^2 R^2), which takes one inverse root and no division.
    const double x = targets.centre[0][t] - centre[0];
    const double y = targets.centre[1][t] - centre[1];
    const double z = targets.centre[2][t] - centre[2];
    const double radii = radius + targets.radius[t];
    const double squared = x * x + y * y + z * z;
    separations[t] = squared * Root::inverse(squared * radii * radii + least_squared_product);
  }
}

template <class Root>
[[gnu::always_inline]] inline PairIntegrals one_pair(const mesh::Corners& target, const mesh::Corners& source,
                                                     const Vec3& normal, const PairRule& rule) {
  // In the coordinates of quadrature.h, z = start + x1 u + x2 v - y1 p - y2 q.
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

  // The rules for triangles that touch deal with the singularity themselves.
  const double softening_if_apart = softening_share * dot(p, p);
  const double softening = rule.shape_constant == 1 ? softening_if_apart : 0;

  // NOLINTNEXTLINE(readability-isolate-declaration)
  double xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0, layer_sum = 0, layer_y1 = 0, layer_y2 = 0;
#pragma omp simd reduction(+ : xx, yy, zz, xy, yz, zx, layer_sum, layer_y1, layer_y2)
  for (std::size_t k = 0; k < count; ++k) {
    const double x = start[0] + x1[k] * u[0] + x2[k] * v[0] - y1[k] * p[0] - y2[k] * q[0];
    const double y = start[1] + x1[k] * u[1] + x2[k] * v[1] - y1[k] * p[1] - y2[k] * q[1];
    const double z = start[2] + x1[k] * u[2] + x2[k] * v[2] - y1[k] * p[2] - y2[k] * q[2];
    const double inverse_r = Root::inverse(x * x + y * y + z * z + softening);
    const double inverse_r3 = weights[k] * inverse_r * inverse_r * inverse_r;

    xx += inverse_r3 * x * x;
    yy += inverse_r3 * y * y;
    zz += inverse_r3 * z * z;
    xy += inverse_r3 * x * y;
    yz += inverse_r3 * y * z;
    zx += inverse_r3 * z * x;

    const double layer = inverse_r3 * (x * normal[0] + y * normal[1] + z * normal[2]);
    layer_sum += layer;
    layer_y1 += layer * y1[k];
    layer_y2 += layer * y2[k];
  }

  // The shape functions are 1 - y1, y1 - y2 and y2. The scale is the product of the two areas, over 4 pi.
  PairIntegrals sums{xx, yy, zz, xy, yz, zx, rule.shape_constant * layer_sum - layer_y1, layer_y1 - layer_y2, layer_y2};
  const double scale = norm(cross(u, v)) * norm(cross(p, q)) / (16 * std::numbers::pi);
  for (double& sum : sums) sum *= scale;
  return sums;
}

/// Li and Mear's form of D, in which integration by parts has left only the weakly singular integrals S. With c_t and
/// c_s the surface curls of the shape functions on the target and on the source, each triangle of the star adds
///
///   (c_t . c_s) (g I + S) - (1 - nu) g c_t c_s^T - 2 nu g c_s c_t^T.
template <class Root>
[[gnu::always_inline]] inline void hypersingular(std::span<const StarTriangle> star, std::size_t block,
                                                 const TriangleBlock& targets, double poisson,
                                                 std::array<MatrixRows, 3>& result) {
  // That is linear in c_s S, so the star is summed first: weighted[axis] is the sum of c_s[axis] S.
  std::array<std::array<Row, 6>, 3> weighted{};
  for (const StarTriangle& source : star) {
    for (std::size_t k = 0; k < 18; ++k) {  // three axes, by six entries of S
      const double curl = source.curl[k / 6];
#pragma omp simd
      for (std::size_t t = 0; t < block_size; ++t)
        weighted[k / 6][k % 6][t] += curl * source.integrals[block].rows[k % 6][t];
    }
  }

  // The sum of g c_s.
  std::array<Row, 3> traces;
  for (std::size_t i = 0; i < 3; ++i) {
#pragma omp simd
    for (std::size_t t = 0; t < block_size; ++t)
      traces[i][t] = weighted[i][0][t] + weighted[i][1][t] + weighted[i][2][t];
  }

  // Entry k is in row k / 3 and column k % 3, and on the diagonal if k % 4 is 0.
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const std::array<Row, 3>& curl = targets.curls[corner];
#pragma GCC unroll 9
    for (std::size_t k = 0; k < 9; ++k) {
#pragma omp simd
      for (std::size_t t = 0; t < block_size; ++t) {
        double entry = curl[0][t] * weighted[0][place_of_entry[k]][t] + curl[1][t] * weighted[1][place_of_entry[k]][t] +
                       curl[2][t] * weighted[2][place_of_entry[k]][t];
        if (k % 4 == 0) entry += curl[0][t] * traces[0][t] + curl[1][t] * traces[1][t] + curl[2][t] * traces[2][t];
        result[corner][k][t] =
            entry - (1 - poisson) * curl[k / 3][t] * traces[k % 3][t] - 2 * poisson * traces[k / 3][t] * curl[k % 3][t];
      }
    }
  }
}

/// K, also after integration by parts. With M Guenter's derivative of the point's shape function, and b the corner at
/// which the point is, each triangle of the star adds
///
///   L_b I + (S + (1 - 2 nu) g I) M / (2 (1 - nu)).
template <class Root>
[[gnu::always_inline]] inline void double_layer(std::span<const StarTriangle> star, std::size_t block, double poisson,
                                                MatrixRows& result) {
  result = {};
  for (const StarTriangle& source : star) {
    const std::array<Row, 9>& s = source.integrals[block].rows;
    const Mat3 m = (0.5 / (1 - poisson)) * source.guenter;
    const Row& layer = s[first_layer_integral + source.corner];

    // M is antisymmetric, so the term g M is zero on the diagonal, and L_b I is zero off it.
#pragma GCC unroll 9
    for (std::size_t k = 0; k < 9; ++k) {
      const std::size_t i = k / 3 * 3;  // the layer_y1 entry of its row
      const std::size_t j = k % 3;
#pragma omp simd
      for (std::size_t t = 0; t < block_size; ++t) {
        const double product = s[place_of_entry[i]][t] * m[j] + s[place_of_entry[i + 1]][t] * m[3 + j] +
                               s[place_of_entry[i + 2]][t] * m[6 + j];
        result[k][t] += product + (k % 4 == 0 ? layer[t] : (1 - 2 * poisson) * m[k] * (s[0][t] + s[1][t] + s[2][t]));
      }
    }
  }
}

}  // namespace cleave::bem::bodies
