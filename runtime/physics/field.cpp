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

// The weights and frequencies of these patterns were chosen by eye. Each pattern's values lie between 0 and 1.

double layers(const Vec3& x, std::uint64_t /*seed*/) { return wave(x[1]); }

double cloud(const Vec3& x, std::uint64_t seed) {
  constexpr double contrast = 1.2;
  constexpr int octaves = 3;
  return unit(0.5 + contrast * noise(x, seed, octaves));
}

double grains(const Vec3& x, std::uint64_t seed) {
  constexpr double wall_width = 0.4;  // of a grain's size; the full strength is reached this far from a wall
  return unit(math::grain_wall_distance(x, seed, grains_in_a_tile) / wall_width);
}

/// Weak veins, folded at every scale.
double marble(const Vec3& x, std::uint64_t seed) {
  constexpr double vein_frequency = 0.35;  // periods for each unit along each axis
  constexpr double fold_depth = 0.75;      // periods
  constexpr double fold_frequency = 0.7;
  constexpr int octaves = 4;
  constexpr int sharpness = 3;  // a higher power makes thinner veins

  const double phase = vein_frequency * (x[0] + x[1] + x[2]) + fold_depth * noise(fold_frequency * x, seed, octaves);
  return 1 - std::pow(wave(phase), sharpness);
}

/// Each bundle of fibres has its flaws at its own heights, which step from one growth ring to the next.
double wood(const Vec3& x, std::uint64_t seed) {
  constexpr double across_grain = 0.9;  // the noise's frequency
  constexpr double along_grain = 0.05;
  constexpr int octaves = 2;
  constexpr double flaw_spacing = 4;   // along the grain, in the pattern's size
  constexpr double ring_shift = 0.05;  // of that spacing
  constexpr double fibre_shift = 0.6;
  constexpr double early_wood = 1.4;  // twice the greatest strength between rings
  constexpr double late_wood = 0.6;   // and what a ring adds to that

  const double fibres = noise({across_grain * x[0], along_grain * x[1], across_grain * x[2]}, seed, octaves);
  const double ring = wave(std::hypot(x[0], x[2]));
  return (early_wood + late_wood * ring) * from_whole(x[1] / flaw_spacing + ring_shift * ring + fibre_shift * fibres);
}

/// Running bond, with bricks twice as long as high that go right through the wall.
double brick(const Vec3& x, std::uint64_t seed) {
  constexpr double joint_width = 0.3;  // of a brick's height; the full strength is reached this far from a joint
  constexpr double mortar = 0.05;      // the strength in a joint
  constexpr double brick_gain = 0.9;   // what a brick adds to that
  constexpr double speckle = 0.05;     // the noise's amplitude
  constexpr double speckle_frequency = 5;

  const double to_joint = std::min(from_whole(x[1]), 2 * from_whole((x[0] + std::floor(x[1])) / 2));
  return unit(brick_gain * unit(to_joint / joint_width) + mortar + speckle * noise(speckle_frequency * x, seed));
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
