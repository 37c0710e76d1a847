// No mesh is cut here. The surface is sampled once, and a part is the samples on one side of some planes.
// The counts and shares below were chosen by trial.
#include "rigid/convex_decomposition.h"

#include <algorithm>
#include <optional>
#include <unordered_set>

#include "math/noise.h"
#include "rigid/convex_hull.h"

namespace cleave::rigid {
namespace {

// About how many samples a surface gets: the greater of these two.
constexpr double least_samples = 2500;
constexpr double samples_per_part = 80;

/// A mesh of fewer vertices has them all among its samples, which keeps its corners sharp.
constexpr std::size_t small_mesh_vertices = 1000;
/// A larger mesh has just so many extreme ones.
constexpr std::size_t sampled_extremes = 60;
/// Along one edge of a triangle. This bounds the work on a long sliver.
constexpr int most_sampling_steps = 200;
/// About how many vertices measure the concavity of a solid that gets one hull anyway.
constexpr std::size_t single_hull_samples = 200;

/// A cut that leaves more tenths of the samples than this in one half makes too little progress.
constexpr std::size_t most_tenths_in_a_half = 9;
/// A solid that proves convex gets so many times the usual corners, so that a cylinder rolls.
constexpr std::size_t convex_corner_factor = 4;

struct Part {
  explicit Part(std::vector<Vec3> points) : samples(std::move(points)), concavity(concavity_of(samples)) {}

  std::vector<Vec3> samples;
  Concavity concavity;
  bool is_indivisible = false;  // no plane that was tried cuts it well
};

/// The samples on each side of a cut.
using Halves = std::array<std::vector<Vec3>, 2>;

/// Points on the surface, about `spacing` apart.
std::vector<Vec3> sample_surface(const Surface& surface, double spacing) {
  const bool is_small = surface.points.size() < small_mesh_vertices;
  std::vector<Vec3> samples = is_small ? surface.points : extreme_points(surface.points, sampled_extremes);

  // Each voxel of that spacing keeps the first point that falls in it.
  std::unordered_set<std::uint64_t> occupied;
  const auto offer = [&](const Vec3& point) {
    const Vec3 voxel{std::floor(point[0] / spacing), std::floor(point[1] / spacing), std::floor(point[2] / spacing)};
    const bool is_first = occupied.insert(math::mix(0, voxel)).second;
    if (is_first) samples.push_back(point);
  };

  // Each triangle offers a lattice of points. One that is smaller than the spacing offers just a corner.
  for (std::size_t k = 0; k < surface.size(); ++k) {
    if (surface.labels[k] == slit_face) continue;
    const auto [a, b, c] = surface.corners(k);
    const int steps =
        std::clamp(static_cast<int>(std::ceil(mesh::longest_edge({a, b, c}) / spacing)), 1, most_sampling_steps);
    const int last = steps > 1 ? steps : 0;
    for (int i = 0; i <= last; ++i) {
      for (int j = 0; i + j <= last; ++j) offer(a + (1.0 * i / steps) * (b - a) + (1.0 * j / steps) * (c - a));
    }
  }
  return samples;
}

/// Samples within `overlap` of the plane go to both halves, so that no gap opens between their hulls.
Halves cut_by_plane(const std::vector<Vec3>& samples, const Vec3& origin, const Vec3& normal, double overlap) {
  Halves halves;
  for (const Vec3& sample : samples) {
    const double height = dot(sample - origin, normal);
    if (height < overlap) halves[0].push_back(sample);
    if (height > -overlap) halves[1].push_back(sample);
  }
  return halves;
}

/// Tries six planes: across each principal axis, through the deepest point and through the centre. The best leaves the
/// least volume in the hulls of the two halves.
std::optional<Halves> best_cut(const Part& part, double overlap) {
  const PrincipalAxes axes = principal_axes(part.samples);

  std::optional<Halves> best;
  double least_volume = math::Bounds::huge;
  for (const Vec3& origin : {part.concavity.point, axes.centre}) {
    for (const Vec3& normal : axes.scatter.vectors) {
      Halves halves = cut_by_plane(part.samples, origin, normal, overlap);
      const std::size_t larger_half = std::max(halves[0].size(), halves[1].size());
      if (10 * larger_half > most_tenths_in_a_half * part.samples.size()) continue;

      const double volume = hull_volume(halves[0]) + hull_volume(halves[1]);
      if (volume >= least_volume) continue;
      least_volume = volume;
      best = std::move(halves);
    }
  }
  return best;
}

Hull single_hull(const Surface& surface, std::size_t most_corners) {
  Hull hull{extreme_points(surface.points, most_corners)};
  if (surface.size() <= 4) return hull;  // a tetrahedron has no hollow

  const std::size_t stride = 1 + surface.points.size() / single_hull_samples;
  std::vector<Vec3> samples;
  for (std::size_t k = 0; k < surface.points.size(); k += stride) samples.push_back(surface.points[k]);
  hull.concavity = concavity_of(samples).depth;
  return hull;
}

}  // namespace

std::vector<Hull> convex_decomposition(const Surface& surface, const DecompositionSettings& settings) {
  if (settings.most_parts == 1) return {single_hull(surface, settings.most_corners)};

  const double sample_count = std::max(least_samples, samples_per_part * static_cast<double>(settings.most_parts));
  const double spacing = std::sqrt(area(surface) / sample_count);
  std::vector<Part> parts{Part(sample_surface(surface, spacing))};

  const auto need_to_cut = [](const Part& part) { return part.is_indivisible ? 0 : part.concavity.depth; };
  while (parts.size() < settings.most_parts) {
    Part& worst = *std::ranges::max_element(parts, {}, need_to_cut);
    if (worst.is_indivisible || worst.concavity.depth <= settings.tolerance) break;

    std::optional<Halves> halves = best_cut(worst, spacing / 2);
    if (halves) {
      worst = Part(std::move((*halves)[0]));
      parts.emplace_back(std::move((*halves)[1]));
    } else {
      worst.is_indivisible = true;
    }
  }

  if (parts.size() == 1) {
    return {{extreme_points(surface.points, convex_corner_factor * settings.most_corners), parts[0].concavity.depth}};
  }
  std::vector<Hull> hulls(parts.size());
  std::ranges::transform(parts, hulls.begin(), [&](const Part& part) {
    return Hull{extreme_points(part.samples, settings.most_corners), part.concavity.depth};
  });
  return hulls;
}

}  // namespace cleave::rigid
