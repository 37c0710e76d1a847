// The paper gives none of the numbers below. Unless they say otherwise, they were chosen by trial.
#include "methods/detail/split_faces.h"

#include <algorithm>

#include "math/noise.h"
#include "mesh/triangle_quality.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// A sample's weights on the corners differ by at most this share. Near a corner, a new vertex would add nothing.
constexpr double sample_jitter = 0.4;

/// A vertex amid a triangle with sides L comes to rest about L^2 / 36 times the relative slope of psi away from it. For
/// an equilateral one, the three new triangles give it a stiffness of 3 sqrt(3) psi, against a force of sqrt(3) L^2 /
/// 12 times the slope.
constexpr double sag_divisor = 36;
/// Of the slope of psi in any direction, that counts beside the slope across the triangle. It keeps a large triangle
/// from hiding a feature that the sample happens to miss.
constexpr double any_slope_share = 0.5;
/// Per feature size. The relative slope is capped, or the weakest places would take all the triangles.
constexpr double steepest_slope = 10;

/// One call splits at most three quarters of the cracks' triangles, so that the fine ones wait for the coarse. But it
/// may always split this many.
constexpr std::size_t least_split_allowance = 8;
/// A triangle of a lower mesh::quality() is a sliver.
constexpr double sliver_quality = 0.5;

/// sqrt(3) / 4: the area of an equilateral triangle, over the square of its side.
constexpr double equilateral_area = 0.433;
/// Of the cracks' typical edge: the longest edge of an exterior triangle at a rim.
constexpr double longest_rim_edge = 2.5;
/// Of the cracks' tolerance: how far a triangle may stay from a new exterior.
constexpr double exterior_tolerance_factor = 4;

/// The barycentric weights of a triangle's random point.
Vec3 sample_weights(std::uint64_t seed, std::size_t triangle) {
  const Vec3 weights = Vec3{1, 1, 1} + sample_jitter * math::unit_cube_point(math::mix(seed, triangle));
  return (1 / (weights[0] + weights[1] + weights[2])) * weights;
}

/// In m: about how far the flow would take a new vertex, with these weights, from its triangle.
double expected_sag(const mesh::Corners& corners, const Vec3& weights, const FlowDomain& domain) {
  const StrengthSample psi = domain.psi(weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2]);
  const Vec3 normal = normalized(mesh::area_vector(corners));
  const double slope = std::abs(dot(psi.gradient, normal)) + any_slope_share * norm(psi.gradient);
  const double relative_slope = std::min(slope / psi.value, steepest_slope / domain.feature_size);

  const double length = mesh::longest_edge(corners);
  return length * length / sag_divisor * relative_slope;
}

/// Those of the greatest sag, in no order.
std::vector<std::size_t> crack_triangles_to_split(const Surface& surface, const FlowDomain& domain,
                                                  const SplitSettings& settings) {
  std::vector<std::pair<double, std::size_t>> sags(surface.size());
  system::parallel_each(surface.size(), [&](std::size_t k) {
    const bool in_crack = surface.labels[k] != exterior_sheet;
    sags[k] = {in_crack ? expected_sag(surface.corners(k), sample_weights(settings.seed, k), domain) : 0, k};
  });
  std::erase_if(sags, [&](const auto& entry) { return entry.first <= settings.tolerance; });

  // A split adds two triangles.
  const std::size_t allowance = std::max(count_crack_triangles(surface) * 3 / 4, least_split_allowance);
  const std::size_t count = std::min({sags.size(), settings.more_triangles / 2, allowance});
  std::ranges::nth_element(sags, sags.begin() + static_cast<std::ptrdiff_t>(count), std::greater{});

  std::vector<std::size_t> chosen(count);
  for (std::size_t k = 0; k < count; ++k) chosen[k] = sags[k].second;
  return chosen;
}

/// Beside a rim, the exterior must be nearly as fine as the crack. A new exterior is also split until it fits.
std::vector<std::size_t> exterior_triangles_to_split(const Surface& surface, const FlowDomain& domain,
                                                     double tolerance) {
  std::vector<bool> in_crack(surface.points.size(), false);
  double crack_area = 0;
  for (std::size_t k = 0; k < surface.size(); ++k) {
    if (surface.labels[k] == exterior_sheet) continue;
    for (const std::uint32_t vertex : surface.triangles[k]) in_crack[vertex] = true;
    crack_area += norm(mesh::area_vector(surface.corners(k)));
  }
  const double crack_edge =
      std::sqrt(crack_area / (equilateral_area * static_cast<double>(count_crack_triangles(surface))));

  std::vector<std::size_t> chosen;
  for (std::size_t k = 0; k < surface.size(); ++k) {
    if (surface.labels[k] != exterior_sheet) continue;
    const mesh::Corners corners = surface.corners(k);
    const double length = mesh::longest_edge(corners);

    const bool is_at_rim =
        std::ranges::any_of(surface.triangles[k], [&](std::uint32_t vertex) { return in_crack[vertex]; });
    const bool is_too_long_for_rim = is_at_rim && length > longest_rim_edge * crack_edge;
    const bool may_fit_better = domain.is_exterior_new && length > crack_edge;
    if (is_too_long_for_rim || (may_fit_better && !domain.exterior.nearest(mesh::centroid(corners), tolerance))) {
      chosen.push_back(k);
    }
  }
  return chosen;
}

/// `face` is the dart at the first of the corners.
Dart longest_edge_of(const PieceMap& pieces, Dart face, const mesh::Corners& corners) {
  const Vec3 lengths{norm(corners[1] - corners[0]), norm(corners[2] - corners[1]), norm(corners[0] - corners[2])};
  const std::ptrdiff_t longest = std::ranges::max_element(lengths) - lengths.begin();

  Dart edge = face;
  for (std::ptrdiff_t side = 0; side < longest; ++side) edge = pieces.next(edge);
  return edge;
}

void split_face(PieceMap& pieces, const MapSurface& faces, std::size_t number, std::uint64_t seed) {
  // The split of a neighbour's edge may have divided it already.
  const Dart face = faces.darts[number];
  const mesh::Triangle& triangle = faces.surface.triangles[number];
  if (pieces.vertex(pieces.next(face)) != triangle[1] || pieces.vertex(pieces.previous(face)) != triangle[2]) return;

  // A split in three keeps the old edges, and leaves them to the flips. Where no flip would shorten the longest edge,
  // that edge is split instead: on the exterior, at the border of a sheet, and in a sliver.
  const mesh::Corners corners = corners_of(triangle, pieces.points());
  const Dart longest = longest_edge_of(pieces, face, corners);
  const bool is_exterior = faces.surface.labels[number] == exterior_sheet;
  if (is_exterior || !pieces.is_regular(longest) || mesh::quality(corners) < sliver_quality) {
    pieces.split_edge(longest);
  } else {
    pieces.split_triangle(face, sample_weights(seed, number));
  }
}

}  // namespace

std::size_t split_faces(PieceMap& pieces, const MapSurface& faces, const FlowDomain& domain,
                        const SplitSettings& settings) {
  const std::vector<std::size_t> in_cracks = crack_triangles_to_split(faces.surface, domain, settings);
  std::vector<std::size_t> chosen =
      exterior_triangles_to_split(faces.surface, domain, exterior_tolerance_factor * settings.tolerance);
  chosen.insert(chosen.end(), in_cracks.begin(), in_cracks.end());

  // The result depends on the order of the splits.
  std::ranges::sort(chosen);
  for (const std::size_t number : chosen) {
    system::throw_if_cancelled();
    split_face(pieces, faces, number, settings.seed);
  }
  return in_cracks.size();
}

}  // namespace cleave::detail
