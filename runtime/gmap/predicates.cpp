/// \file
/// Exact signs of determinants. Each is first evaluated in doubles beside a bound on its error, and only a result
/// within that bound is computed again, in integers of any length.
#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <span>

#include "cleave/abi.h"

namespace cleave::abi {
namespace {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

/// A number with the sum of its terms' magnitudes, to which its rounding error is proportional.
struct Bounded {
  double value = 0, magnitude = 0;

  friend Bounded operator+(Bounded a, Bounded b) { return {a.value + b.value, a.magnitude + b.magnitude}; }
  friend Bounded operator-(Bounded a, Bounded b) { return {a.value - b.value, a.magnitude + b.magnitude}; }
  friend Bounded operator*(Bounded a, Bounded b) { return {a.value * b.value, a.magnitude * b.magnitude}; }
};

// No term below passes through more than 20 roundings, each of at most 2^-53.
constexpr double relative_error = 32 * 0x1p-53;
// Differences within these limits, or zero, neither underflow nor overflow in a product of five.
constexpr double smallest_difference = 0x1p-150;
constexpr double largest_difference = 0x1p150;

template <class T, std::size_t N>
using Rows = std::array<std::array<T, 3>, N>;

template <class T>
T determinant(const std::array<T, 3>& u, const std::array<T, 3>& v, const std::array<T, 3>& w) {
  return u[0] * (v[1] * w[2] - v[2] * w[1]) + u[1] * (v[2] * w[0] - v[0] * w[2]) + u[2] * (v[0] * w[1] - v[1] * w[0]);
}

/// Every double is an integer times a power of two, so scaling by the lowest such power loses nothing.
template <std::size_t N>
[[gnu::noinline]] Rows<Integer, N> exact_differences(std::span<const double, 3 * N + 3> points) {
  constexpr int digits = 53;  // bits in a double's significand
  int lowest = 1024;          // above the exponent of any finite double
  for (const double x : points) lowest = x == 0 ? lowest : std::min(lowest, std::ilogb(x));

  const auto exact = [&](double x) {
    if (x == 0) return Integer();
    const Integer size = Integer(static_cast<std::int64_t>(std::scalbn(std::abs(x), digits - 1 - std::ilogb(x))))
                         << (std::ilogb(x) - lowest);
    return x < 0 ? Integer(-size) : size;
  };

  Rows<Integer, N> rows;
  for (std::size_t k = 0; k < 3 * N; ++k) rows[k / 3][k % 3] = exact(points[k + 3]) - exact(points[k % 3]);
  return rows;
}

/// The sign of a polynomial in the offsets of N points from a first one; 0 if a coordinate is not finite.
template <std::size_t N, class Polynomial>
std::int64_t sign(const double* coordinates, Polynomial polynomial) {
  const std::span<const double, 3 * N + 3> points(coordinates, 3 * N + 3);
  Rows<Bounded, N> rows;
  bool in_range = true;
  for (std::size_t k = 0; k < 3 * N; ++k) {
    const double difference = points[k + 3] - points[k % 3];
    const double size = std::abs(difference);
    in_range &= size == 0 || (size > smallest_difference && size < largest_difference);
    rows[k / 3][k % 3] = {difference, size};
  }

  const Bounded estimate = polynomial(rows);
  if (in_range && std::abs(estimate.value) > relative_error * estimate.magnitude) return estimate.value > 0 ? 1 : -1;
  if (in_range && estimate.magnitude == 0) return 0;

  // Rounding may have decided the sign, so compute it exactly.
  if (!std::ranges::all_of(points, [](double x) { return std::isfinite(x); })) return 0;
  return polynomial(exact_differences<N>(points)).sign();
}

}  // namespace

std::int64_t cleave_orient_2d(const double* points) {
  return sign<2>(points, [](const auto& r) { return r[0][0] * r[1][1] - r[0][1] * r[1][0]; });
}

std::int64_t cleave_orient_3d(const double* points) {
  return sign<3>(points, [](const auto& r) { return determinant(r[0], r[1], r[2]); });
}

/// With r the offsets from the first point: the determinant of the rows (x, y, x^2 + y^2), negated.
std::int64_t cleave_incircle(const double* points) {
  return -sign<3>(points, [](auto r) {
    for (auto& row : r) row[2] = row[0] * row[0] + row[1] * row[1];
    return determinant(r[0], r[1], r[2]);
  });
}

/// With r the offsets from the first point: the determinant of the rows (r, |r|^2), expanded along |r|^2 and negated.
std::int64_t cleave_insphere(const double* points) {
  return sign<4>(points, [](const auto& r) {
    const auto lift = [&](int k) { return r[k][0] * r[k][0] + r[k][1] * r[k][1] + r[k][2] * r[k][2]; };
    return (lift(0) * determinant(r[1], r[2], r[3]) - lift(1) * determinant(r[0], r[2], r[3])) +
           (lift(2) * determinant(r[0], r[1], r[3]) - lift(3) * determinant(r[0], r[1], r[2]));
  });
}

}  // namespace cleave::abi
