#include "meshing/flaws.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "mesh/triangle_tree.h"
#include "system/cancellation.h"

namespace cleave::meshing {
namespace {

/// Of a part, over its area to the power 3/2. Rounding can explain this much.
constexpr double least_enclosed_volume = 1e-9;

using PointPair = std::array<std::uint32_t, 2>;

std::string coordinates_of(const Vec3& point) { return fmt::format("[{:.6g}]", fmt::join(point, ", ")); }

std::string count_of(std::size_t count, std::string_view one, std::string_view several) {
  return fmt::format("{} {}", count, count == 1 ? one : several);
}

/// Puts a surface's points, edges and triangles into words. Of several, it names the first in the file.
class PlaceNamer {
 public:
  PlaceNamer(const Surface& surface, const FileNumbers& numbers)
      : points_(surface.points), numbers_(numbers ? numbers() : std::vector(surface.points.size(), abi::none)) {}

  std::string vertex(const std::vector<std::uint32_t>& points) const {
    const std::uint32_t point = std::ranges::min(points, {}, [&](std::uint32_t each) { return numbers_[each]; });
    return fmt::format("{} at {}", name("vertex", std::array{point}, ""), coordinates_of(points_[point]));
  }

  std::string edge(std::vector<PointPair> edges) const {
    for (PointPair& ends : edges) {
      if (numbers_[ends[1]] < numbers_[ends[0]]) std::swap(ends[0], ends[1]);
    }
    const PointPair ends = std::ranges::min(
        edges, {}, [&](const PointPair& each) { return std::pair(numbers_[each[0]], numbers_[each[1]]); });
    return fmt::format("{} from {} to {}", name("edge", ends, "-"), coordinates_of(points_[ends[0]]),
                       coordinates_of(points_[ends[1]]));
  }

  std::string triangle(const mesh::Triangle& corners) const { return name("triangle", corners, "-"); }

 private:
  /// "edge 1-2", or "the edge" if a number is not known.
  std::string name(std::string_view kind, std::span<const std::uint32_t> points, std::string_view separator) const {
    std::vector<std::uint32_t> from_one;
    for (const std::uint32_t point : points) {
      if (numbers_[point] == abi::none) return fmt::format("the {}", kind);
      from_one.push_back(numbers_[point] + 1);
    }
    return fmt::format("{} {}", kind, fmt::join(from_one, separator));
  }

  const std::vector<Vec3>& points_;
  std::vector<std::uint32_t> numbers_;
};

/// Some edge has no opposite.
std::string describe_edges(const Surface& surface, const std::vector<std::uint32_t>& opposite,
                           const PlaceNamer& namer) {
  std::map<PointPair, int> triangles_at;
  for (std::size_t side = 0; side < opposite.size(); ++side) {
    if (opposite[side] != abi::none) continue;
    const mesh::Triangle& triangle = surface.triangles[side / 3];
    const auto [low, high] = std::minmax(triangle[side % 3], triangle[(side + 1) % 3]);
    ++triangles_at[{low, high}];
  }

  std::vector<PointPair> borders;
  std::vector<PointPair> twisted;
  std::vector<PointPair> crowded;
  for (const auto& [edge, triangles] : triangles_at) {
    if (triangles == 1) borders.push_back(edge);
    if (triangles == 2) twisted.push_back(edge);
    if (triangles > 2) crowded.push_back(edge);
  }

  if (!borders.empty()) {
    return fmt::format("is open ({}, such as {})", count_of(borders.size(), "border edge", "border edges"),
                       namer.edge(borders));
  }
  if (!crowded.empty()) {
    return fmt::format("is not a manifold ({} of more than two faces, such as {})",
                       count_of(crowded.size(), "edge", "edges"), namer.edge(crowded));
  }
  return fmt::format("has only one side ({} between faces that are wound against each other, such as {})",
                     count_of(twisted.size(), "edge", "edges"), namer.edge(twisted));
}

/// Every edge has an opposite, but some point has more than one ring of triangles.
std::string describe_pinches(const Surface& surface, const std::vector<std::uint32_t>& opposite,
                             const PlaceNamer& namer) {
  std::vector<int> rings(surface.points.size(), 0);
  std::vector<bool> seen(opposite.size(), false);
  std::vector<std::uint32_t> pinched;
  for (std::uint32_t side = 0; side < opposite.size(); ++side) {
    if (seen[side]) continue;
    const std::uint32_t point = surface.triangles[side / 3][side % 3];
    if (++rings[point] == 2) pinched.push_back(point);
    for (std::uint32_t spoke = side; !seen[spoke]; spoke = opposite[spoke / 3 * 3 + (spoke + 2) % 3])
      seen[spoke] = true;
  }

  return fmt::format("is not a manifold ({}, such as {})",
                     count_of(pinched.size(), "pinched vertex", "pinched vertices"), namer.vertex(pinched));
}

/// Where an edge of one triangle passes through another.
std::optional<Vec3> piercing_point(const mesh::Corners& piercing, const mesh::Corners& pierced) {
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3& from = piercing[k];
    const Vec3& to = piercing[(k + 1) % 3];
    if (const std::optional<double> share = mesh::crossing(pierced, from, to)) return from + *share * (to - from);
  }
  return std::nullopt;
}

std::string describe_crossings(const Surface& surface, const std::vector<std::uint32_t>& crossed,
                               const PlaceNamer& namer) {
  const mesh::Corners first = surface.corners(crossed[0]);
  Vec3 place = mesh::centroid(first);
  for (const std::uint32_t other : std::span(crossed).subspan(1)) {
    const mesh::Corners second = surface.corners(other);
    if (!mesh::triangles_cross(first, second)) continue;
    place = piercing_point(first, second).value_or(piercing_point(second, first).value_or(place));
    break;
  }

  return fmt::format("crosses itself ({} triangles cross others, such as {} at {})", crossed.size(),
                     namer.triangle(surface.triangles[crossed[0]]), coordinates_of(place));
}

/// A point of each part that encloses nothing.
std::vector<std::uint32_t> find_flat_parts(Surface surface) {
  for (std::size_t k = 0; k < surface.size(); ++k) surface.labels[k] = static_cast<int>(surface.triangles[k][0]);

  std::vector<std::uint32_t> points;
  for (const Surface& part : mesh::components(surface)) {
    if (std::abs(mesh::volume(part)) < least_enclosed_volume * std::pow(mesh::area(part), 1.5))
      points.push_back(part.labels[0]);
  }
  return points;
}

}  // namespace

std::optional<std::string> find_flaw(const Surface& surface, const FileNumbers& numbers) {
  if (surface.size() == 0) return "has no faces";

  if (!mesh::is_closed_manifold(surface)) {
    const PlaceNamer namer(surface, numbers);
    const std::vector<std::uint32_t> opposite = mesh::opposite_edges(surface);
    if (std::ranges::count(opposite, abi::none) > 0) return describe_edges(surface, opposite, namer);
    return describe_pinches(surface, opposite, namer);
  }

  system::throw_if_cancelled();
  const std::vector<std::uint32_t> crossed = mesh::self_intersections(surface);
  if (!crossed.empty()) return describe_crossings(surface, crossed, PlaceNamer(surface, numbers));

  const std::vector<std::uint32_t> flat = find_flat_parts(surface);
  if (flat.empty()) return std::nullopt;
  return fmt::format("has {} nothing (such as that of {})",
                     count_of(flat.size(), "part that encloses", "parts that enclose"),
                     PlaceNamer(surface, numbers).vertex(flat));
}

}  // namespace cleave::meshing
