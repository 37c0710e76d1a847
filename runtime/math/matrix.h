/// \file
/// Arithmetic on Mat3, and rigid motions.
#pragma once

#include "cleave/pose.h"
#include "math/vector.h"

namespace cleave {

inline constexpr Mat3 identity{1, 0, 0, 0, 1, 0, 0, 0, 1};

inline Vec3 row(const Mat3& m, std::size_t i) { return {m[3 * i], m[3 * i + 1], m[3 * i + 2]}; }
inline Mat3 from_rows(const Vec3& x, const Vec3& y, const Vec3& z) {
  return {x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]};
}
inline Mat3 outer(const Vec3& a, const Vec3& b) { return from_rows(a[0] * b, a[1] * b, a[2] * b); }
inline Mat3 transposed(const Mat3& m) { return {m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]}; }
inline double trace(const Mat3& m) { return m[0] + m[4] + m[8]; }
inline double determinant(const Mat3& m) { return dot(row(m, 0), cross(row(m, 1), row(m, 2))); }
inline Vec3 operator*(const Mat3& m, const Vec3& v) {
  return {dot(row(m, 0), v), dot(row(m, 1), v), dot(row(m, 2), v)};
}
inline Mat3 operator*(double s, const Mat3& m) { return from_rows(s * row(m, 0), s * row(m, 1), s * row(m, 2)); }
inline Mat3 operator+(const Mat3& a, const Mat3& b) {
  return from_rows(row(a, 0) + row(b, 0), row(a, 1) + row(b, 1), row(a, 2) + row(b, 2));
}
inline Mat3 operator-(const Mat3& a, const Mat3& b) { return a + -1.0 * b; }
inline Mat3& operator+=(Mat3& a, const Mat3& b) { return a = a + b; }
inline Mat3 operator*(const Mat3& a, const Mat3& b) {
  const Mat3 t = transposed(b);
  return from_rows(t * row(a, 0), t * row(a, 1), t * row(a, 2));
}
inline Mat3 inverse(const Mat3& m) {
  const Mat3 cofactors =
      from_rows(cross(row(m, 1), row(m, 2)), cross(row(m, 2), row(m, 0)), cross(row(m, 0), row(m, 1)));
  return (1 / determinant(m)) * transposed(cofactors);
}
inline Mat3 symmetric_part(const Mat3& m) { return 0.5 * (m + transposed(m)); }
/// The sum of the products of the entries.
inline double contract(const Mat3& a, const Mat3& b) {
  return dot(row(a, 0), row(b, 0)) + dot(row(a, 1), row(b, 1)) + dot(row(a, 2), row(b, 2));
}

}  // namespace cleave

namespace cleave::math {

/// Of a symmetric matrix, in rising order. The vectors are a right-handed orthonormal frame.
struct Eigensystem {
  Vec3 values{};
  std::array<Vec3, 3> vectors{};
};
Eigensystem eigensystem(const Mat3& symmetric);
/// Cheaper, and good to about eight digits.
double largest_eigenvalue(const Mat3& symmetric);
/// The inverse within the eigenvectors whose values are above `cutoff` times the largest, and zero across them.
Mat3 pseudo_inverse(const Mat3& symmetric, double cutoff);

/// About x, then y, then z, in degrees.
Mat3 rotation_from_angles(const Vec3& degrees);
/// As x, y, z, w.
using Quaternion = std::array<double, 4>;
Quaternion to_quaternion(const Mat3& rotation);
Mat3 to_rotation(const Quaternion& quaternion);

/// A unit vector normal to a unit vector.
inline Vec3 any_normal(const Vec3& v) {
  return normalized(cross(v, std::abs(v[0]) < 0.6 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
}

}  // namespace cleave::math
