#include "physics/field.h"

#include <algorithm>
#include <map>
#include <numbers>

#include "math/matrix.h"
#include "math/noise.h"

namespace cleave::physics {
namespace {

using math::noise;

/// Each takes a point in units of the pattern's size, with y along its axis.
using Shape = double (*)(const Vec3&, std::uint64_t seed);

constexpr int grains_in_a_tile = 64;

double wave(double periods) { return 0.5 + 0.5 * std::cos(2 * std::numbers::pi * periods); }
double unit(double value) { return std::clamp(value, 0.0, 1.0); }
double from_whole(double x) { return std::abs(x - std::round(x)); }

double layers(const Vec3& x, std::uint64_t /*seed*/) { return wave(x[1]); }
double cloud(const Vec3& x, std::uint64_t seed) { return unit(0.5 + 1.2 * noise(x, seed, 3)); }
double grains(const Vec3& x, std::uint64_t seed) {
  return unit(math::grain_wall_distance(x, seed, grains_in_a_tile) / 0.4);
}

/// Weak veins, folded at every scale.
double marble(const Vec3& x, std::uint64_t seed) {
  return 1 - std::pow(wave(0.35 * (x[0] + x[1] + x[2]) + 0.75 * noise(0.7 * x, seed, 4)), 3);
}

/// Each bundle of fibres has its flaws at its own heights, which step from one growth ring to the next.
double wood(const Vec3& x, std::uint64_t seed) {
  const double fibres = noise({0.9 * x[0], 0.05 * x[1], 0.9 * x[2]}, seed, 2);
  const double ring = wave(std::hypot(x[0], x[2]));
  return (1.4 + 0.6 * ring) * from_whole(x[1] / 4 + 0.05 * ring + 0.6 * fibres);
}

/// Running bond, with bricks twice as long as high that go right through the wall.
double brick(const Vec3& x, std::uint64_t seed) {
  const double to_joint = std::min(from_whole(x[1]), 2 * from_whole((x[0] + std::floor(x[1])) / 2));
  return unit(0.9 * unit(to_joint / 0.3) + 0.05 + 0.05 * noise(5.0 * x, seed));
}

const std::map<std::string_view, Shape>& shapes() {
  static const std::map<std::string_view, Shape> all{{"brick", brick},   {"grains", grains}, {"layers", layers},
                                                     {"marble", marble}, {"noise", cloud},   {"wood", wood}};
  return all;
}

}  // namespace

std::vector<std::string_view> pattern_names() {
  std::vector<std::string_view> names;
  for (const auto& [name, shape] : shapes()) names.push_back(name);
  return names;
}

Field make_pattern(const Pattern& pattern) {
  const Vec3 up = normalized(pattern.axis);
  const Vec3 out = math::any_normal(-1.0 * up);
  const Mat3 frame = (1 / pattern.size) * from_rows(cross(up, out), up, out);
  return [shape = shapes().at(pattern.name), frame, origin = pattern.origin, seed = pattern.seed](const Vec3& point) {
    return shape(frame * (point - origin), seed);
  };
}

Vec3 gradient(const Field& field, const Vec3& point, double step) {
  Vec3 slope{};
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3 offset = step * row(identity, k);
    slope[k] = (field(point + offset) - field(point - offset)) / (2 * step);
  }
  return slope;
}

}  // namespace cleave::physics
