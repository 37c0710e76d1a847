/// \file
/// Random numbers that depend only on a place and a seed.
#pragma once

#include <cstdint>

#include "math/vector.h"

namespace cleave::math {

/// Stirs a value into a seed (the finaliser of SplitMix64).
inline std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  std::uint64_t x = (seed ^ value) + 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}
std::uint64_t mix(std::uint64_t seed, const Vec3& point);

/// Three coordinates in [0, 1) from one hash.
inline Vec3 unit_cube_point(std::uint64_t hash) {
  const auto part = [&](int k) { return static_cast<double>(hash >> (21 * k) & 0x1fffff) * 0x1p-21; };
  return {part(0), part(1), part(2)};
}

/// Gradient noise with features about 1 apart, within about -1 and 1. Each further octave is half as large and high.
double noise(const Vec3& point, std::uint64_t seed, int octaves = 1);

/// The distance to the nearest wall between Voronoi cells, one in each unit cube. They repeat every `period` cubes.
double grain_wall_distance(const Vec3& point, std::uint64_t seed, int period);

}  // namespace cleave::math
