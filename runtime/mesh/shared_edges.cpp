// The polygons that ordinary edges join form patches. A patch that has two sides at a shared edge is taken to go on
// across it. That settles most edges without any geometry, and so also for bodies that overlap. But a loop of shared
// edges cuts a body into several patches, and a body that touches itself has four sides of one patch at an edge. Such
// sides are sorted by their angles, and each is paired with the one across the inside of its body:
//
//            |  B          Going round the edge, the winding of each polygon tells
//        ----+----         whether it leads into a body or out of one. These nest
//         A  |             as brackets do.
#include "mesh/shared_edges.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/partition.h"
#include "math/vector.h"

namespace cleave::mesh {
namespace {

/// In radians. Two bodies may lie face to face. Each is narrowed by this on both sides, which is well above the
/// rounding of single precision, so that one ends before the next begins.
constexpr double wedge_margin = 1e-4;

class SharedEdgePairer {
 public:
  SharedEdgePairer(const PolygonSides& sides, std::span<const SharedEdge> edges)
      : sides_(sides), edges_(edges), polygon_of_(sides.tails.size()), polygons_(sides.starts.size() - 1) {
    for (std::uint32_t polygon = 0; polygon < polygons_.size(); ++polygon)
      std::fill(polygon_of_.begin() + sides.starts[polygon], polygon_of_.begin() + sides.starts[polygon + 1], polygon);

    for (std::uint32_t polygon = 0; polygon < polygons_.size(); ++polygon) {
      if (polygons_[polygon].patch == abi::none) grow_patch(polygon);
    }
    find_borders();
    turn_outwards();
  }

  std::vector<SidePairs> run() && {
    for (std::uint32_t edge = 0; edge < edges_.size(); ++edge) pairs_.push_back(pair_sides(edge));

    // A patch that ends at a cut is open. Then it bounds no body, and the edges that counted on that are cut too.
    for (std::uint32_t edge = 0; edge < edges_.size(); ++edge) {
      if (pairs_[edge].empty()) cut(edge);
    }
    while (!newly_open_.empty()) {
      const std::uint32_t patch = newly_open_.back();
      newly_open_.pop_back();
      for (const std::uint32_t edge : patches_[patch].edges_by_angle) {
        if (!pairs_[edge].empty()) cut(edge);
      }
    }
    return std::move(pairs_);
  }

 private:
  struct Polygon {
    std::uint32_t patch = abi::none;
    bool is_reversed = false;  // it counts as wound against its list of corners
    Vec3 area{};               // normal to it as it is listed, and twice as long as its area
  };
  struct Patch {
    bool is_open = false;
    std::vector<std::uint32_t> edges_by_angle;
  };

  const Polygon& polygon_at(std::uint32_t side) const { return polygons_[polygon_of_[side]]; }
  std::uint32_t patch_at(std::uint32_t side) const { return polygon_at(side).patch; }
  std::uint32_t head(std::uint32_t side) const {
    const std::uint32_t polygon = polygon_of_[side];
    return sides_.tails[side + 1 == sides_.starts[polygon + 1] ? sides_.starts[polygon] : side + 1];
  }
  /// Whether a side runs from the lower of its points to the higher, as its patch is wound.
  bool ascends(std::uint32_t side) const { return (sides_.tails[side] < head(side)) != polygon_at(side).is_reversed; }

  /// The patch is wound as most of its polygons are.
  void grow_patch(std::uint32_t seed) {
    const std::uint32_t patch = patches_.size();
    patches_.emplace_back();
    polygons_[seed].patch = patch;

    std::vector<std::uint32_t> members{seed};
    for (std::size_t k = 0; k < members.size(); ++k) {
      Polygon& here = polygons_[members[k]];
      const Vec3& origin = sides_.points[sides_.tails[sides_.starts[members[k]]]];
      for (std::uint32_t side = sides_.starts[members[k]]; side < sides_.starts[members[k] + 1]; ++side) {
        here.area += cross(sides_.points[sides_.tails[side]] - origin, sides_.points[head(side)] - origin);

        const std::uint32_t twin = sides_.twins[side];
        if (twin == abi::none || patch_at(twin) != abi::none) continue;
        Polygon& there = polygons_[polygon_of_[twin]];
        there.patch = patch;
        there.is_reversed = here.is_reversed != (sides_.tails[twin] == sides_.tails[side]);
        members.push_back(polygon_of_[twin]);
      }
    }

    const std::size_t reversed =
        std::ranges::count_if(members, [&](std::uint32_t polygon) { return polygons_[polygon].is_reversed; });
    if (2 * reversed <= members.size()) return;
    for (const std::uint32_t polygon : members) polygons_[polygon].is_reversed = !polygons_[polygon].is_reversed;
  }

  void find_borders() {
    std::vector<bool> is_shared(sides_.tails.size(), false);
    for (const SharedEdge& edge : edges_) {
      for (const std::uint32_t side : edge) is_shared[side] = true;
    }
    for (std::uint32_t side = 0; side < is_shared.size(); ++side) {
      if (sides_.twins[side] == abi::none && !is_shared[side]) patches_[patch_at(side)].is_open = true;
    }
  }

  /// Reverses each cluster of touching patches that encloses less than nothing.
  void turn_outwards() {
    math::Partition clusters(patches_.size());
    for (const SharedEdge& edge : edges_) {
      for (const std::uint32_t side : edge) clusters.join(patch_at(edge[0]), patch_at(side));
    }

    // Six times the volume is the sum of (corner - origin) . area, with any origin. One in the cluster rounds least.
    std::vector<const Vec3*> origins(patches_.size(), nullptr);
    std::vector<double> volumes(patches_.size(), 0);
    for (std::uint32_t k = 0; k < polygons_.size(); ++k) {
      const Polygon& polygon = polygons_[k];
      if (patches_[polygon.patch].is_open) continue;
      const std::uint32_t cluster = clusters.find(polygon.patch);
      const Vec3& corner = sides_.points[sides_.tails[sides_.starts[k]]];
      if (origins[cluster] == nullptr) origins[cluster] = &corner;
      volumes[cluster] += (polygon.is_reversed ? -1 : 1) * dot(corner - *origins[cluster], polygon.area);
    }

    for (Polygon& polygon : polygons_) {
      if (volumes[clusters.find(polygon.patch)] < 0) polygon.is_reversed = !polygon.is_reversed;
    }
  }

  /// Calls `visit` with the sides that each patch has at an edge.
  template <class Visit>
  void for_each_patch(std::uint32_t edge, const Visit& visit) const {
    SharedEdge sorted = edges_[edge];
    std::ranges::sort(sorted, {}, [&](std::uint32_t side) { return std::pair(patch_at(side), side); });
    for (std::size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
      while (end < sorted.size() && patch_at(sorted[end]) == patch_at(sorted[begin])) ++end;
      visit(std::span<const std::uint32_t>(sorted).subspan(begin, end - begin));
    }
  }

  SidePairs pair_sides(std::uint32_t edge) {
    const auto is_open = [&](std::uint32_t side) { return patches_[patch_at(side)].is_open; };
    if (std::ranges::all_of(edges_[edge], is_open)) return {};

    SidePairs pairs;
    std::vector<std::uint32_t> rest;
    for_each_patch(edge, [&](std::span<const std::uint32_t> own) {
      if (own.size() == 2 && ascends(own[0]) != ascends(own[1])) {
        pairs.push_back({own[0], own[1]});
      } else {
        rest.insert(rest.end(), own.begin(), own.end());
      }
    });
    if (rest.empty()) return pairs;

    const std::size_t ascending = std::ranges::count_if(rest, [&](std::uint32_t side) { return ascends(side); });
    if (2 * ascending != rest.size() || std::ranges::any_of(rest, is_open)) return {};

    for (const std::uint32_t side : rest) patches_[patch_at(side)].edges_by_angle.push_back(edge);
    pair_by_angle(rest, pairs);
    return pairs;
  }

  /// Half of the sides ascend. Angles go anticlockwise about the ascending edge, so a polygon that descends has its
  /// body at the angles above its own, and one that ascends at those below.
  void pair_by_angle(const std::vector<std::uint32_t>& unpaired, SidePairs& pairs) const {
    const std::uint32_t low = std::min(sides_.tails[unpaired[0]], head(unpaired[0]));
    const std::uint32_t high = std::max(sides_.tails[unpaired[0]], head(unpaired[0]));
    const Vec3 axis = normalized(sides_.points[high] - sides_.points[low]);
    const Vec3 across = normalized(cross(axis, std::abs(axis[0]) < std::abs(axis[1]) ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
    const Vec3 up = cross(axis, across);

    std::vector<std::pair<double, std::uint32_t>> round;  // an angle, and the side
    for (const std::uint32_t side : unpaired) {
      // A polygon lies to the left of its side, as seen from where its normal points.
      const Vec3 inwards = (sides_.tails[side] == low ? 1.0 : -1.0) * cross(polygon_at(side).area, axis);
      const double angle = std::atan2(dot(inwards, up), dot(inwards, across));
      const double narrowed = angle + (ascends(side) ? -wedge_margin : wedge_margin);
      const double wrapped = std::atan2(std::sin(narrowed), std::cos(narrowed));
      round.emplace_back(std::isnan(wrapped) ? 0 : wrapped, side);
    }
    std::ranges::sort(round);

    std::vector<std::uint32_t> entered;
    std::vector<std::uint32_t> left_early;
    for (const auto& [angle, side] : round) {
      if (!ascends(side)) {
        entered.push_back(side);
      } else if (entered.empty()) {
        left_early.push_back(side);
      } else {
        pairs.push_back({entered.back(), side});
        entered.pop_back();
      }
    }

    // What remains lies across the angle at which the round began.
    for (const std::uint32_t side : left_early) {
      pairs.push_back({entered.back(), side});
      entered.pop_back();
    }
  }

  /// A patch with an even number of sides here passes through the edge, as a body does that has a fin.
  void cut(std::uint32_t edge) {
    pairs_[edge].clear();
    for_each_patch(edge, [&](std::span<const std::uint32_t> own) {
      Patch& patch = patches_[patch_at(own[0])];
      if (own.size() % 2 == 0 || patch.is_open) return;
      patch.is_open = true;
      newly_open_.push_back(patch_at(own[0]));
    });
  }

  const PolygonSides& sides_;
  std::span<const SharedEdge> edges_;
  std::vector<std::uint32_t> polygon_of_;  // each side
  std::vector<Polygon> polygons_;
  std::vector<Patch> patches_;
  std::vector<SidePairs> pairs_;
  std::vector<std::uint32_t> newly_open_;
};

}  // namespace

std::vector<SidePairs> pair_shared_edges(const PolygonSides& sides, std::span<const SharedEdge> edges) {
  return SharedEdgePairer(sides, edges).run();
}

}  // namespace cleave::mesh
