#include "math/noise.h"

#include <algorithm>
#include <bit>

namespace cleave::math {
namespace {

using Lattice = std::array<std::int64_t, 3>;

constexpr double farthest_cube = 1e15;  // in lattice steps; keeps the conversion to an integer defined
constexpr double octave_gain = 3.2;     // brings an octave's values to the order of one
// A grain's site lies in the middle of its cube, so that no two coincide. Both are shares of the cube's side.
constexpr double site_margin = 0.1;
constexpr double site_range = 0.8;

Lattice cube_of(const Vec3& point) {
  const auto whole = [](double x) {
    return static_cast<std::int64_t>(std::floor(std::clamp(x, -farthest_cube, farthest_cube)));
  };
  return {whole(point[0]), whole(point[1]), whole(point[2])};
}

Vec3 as_point(const Lattice& at) {
  return {static_cast<double>(at[0]), static_cast<double>(at[1]), static_cast<double>(at[2])};
}

[[gnu::always_inline]] inline Vec3 random_at(const Lattice& at, std::uint64_t seed) {
  const auto term = [&](std::size_t k, std::uint64_t factor) { return static_cast<std::uint64_t>(at[k]) * factor; };
  // The factors are large odd numbers, one for each axis.
  return unit_cube_point(
      mix(seed, term(0, 0x8da6b343d8163841) + term(1, 0xd8163841cb1ab31f) + term(2, 0xcb1ab31f8da6b343)));
}

/// Gradient noise: the sum over the cube's corners c of w_c g_c . (x - c), where x is the point and g_c a random slope.
/// The weight w_c is a product over the axes of s(t) or 1 - s(t), with t the place in the cube and
/// s(t) = 6 t^5 - 15 t^4 + 10 t^3.
double one_octave(const Vec3& point, std::uint64_t seed) {
  const Lattice cube = cube_of(point);
  const Vec3 within = point - as_point(cube);
  Vec3 blend{};
  std::ranges::transform(within, blend.begin(), [](double t) { return t * t * t * (t * (6 * t - 15) + 10); });

  double sum = 0;
#pragma GCC unroll 8
  for (int corner = 0; corner < 8; ++corner) {
    const Lattice step{corner & 1, corner >> 1 & 1, corner >> 2};
    const auto share = [&](std::size_t k) { return step[k] == 1 ? blend[k] : 1 - blend[k]; };
    const Vec3 slope = random_at({cube[0] + step[0], cube[1] + step[1], cube[2] + step[2]}, seed) - Vec3{0.5, 0.5, 0.5};
    sum += share(0) * share(1) * share(2) * dot(slope, within - as_point(step));
  }
  return octave_gain * sum;
}

}  // namespace

std::uint64_t mix(std::uint64_t seed, const Vec3& point) {
  for (const double x : point) seed = mix(seed, std::bit_cast<std::uint64_t>(x + 0.0));  // -0 is 0
  return seed;
}

double noise(const Vec3& point, std::uint64_t seed, int octaves) {
  double sum = 0;
  double scale = 1;
  for (int octave = 0; octave < octaves; ++octave, scale *= 2) {
    seed = mix(seed, 1);
    sum += one_octave(scale * point + unit_cube_point(seed), seed) / scale;  // shifted, or all would vanish together
  }
  return sum;
}

double grain_wall_distance(const Vec3& point, std::uint64_t seed, int period) {
  const Lattice cube = cube_of(point);
  const auto wrapped = [&](std::int64_t i) { return (i % period + period) % period; };

  // The grains are the Voronoi cells of one site in each cube. Take the 3 x 3 x 3 cubes around the point.
  std::array<Vec3, 27> sites{};  // from the point
  for (std::int64_t k = 0; k < 27; ++k) {
    const Lattice at{cube[0] + k % 3 - 1, cube[1] + k / 3 % 3 - 1, cube[2] + k / 9 - 1};
    const Vec3 jitter = random_at({wrapped(at[0]), wrapped(at[1]), wrapped(at[2])}, seed);
    sites[k] = as_point(at) + Vec3{site_margin, site_margin, site_margin} + site_range * jitter - point;
  }

  // The wall between the nearest site n and another, s, is at the distance (s + n) . (s - n) / (2 |s - n|).
  const Vec3 nearest = std::ranges::min(sites, {}, [](const Vec3& site) { return dot(site, site); });
  double least = 1;  // squared
  for (const Vec3& site : sites) {
    const Vec3 across = site - nearest;
    const double height = dot(site + nearest, across) / 2;
    if (height * height < least * dot(across, across)) least = height * height / dot(across, across);
  }
  return std::sqrt(least);
}

}  // namespace cleave::math
