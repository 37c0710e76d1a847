// A seam is a pair of boundary facets that lie at the same places, but have different points in the file.
#include "mesh/loose_cells.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "gmap/storage.h"
#include "gmap/vertex_order.h"
#include "mesh/point_sets.h"
#include "mesh/weld.h"

namespace cleave::mesh {
namespace {

/// The boundary of a map, and which of its points lie at one place.
class LooseBoundary {
 public:
  explicit LooseBoundary(const GMap& map) : map_(map), position_(map.column<Vec3>("position")) {
    // Each side of a face has two darts, and the even one is at its start.
    // This loop is all that a closed surface pays, so it reads the links directly.
    const std::size_t links_per_dart = map.dimension() + 1;
    const std::uint32_t* top_links = gmap_internal::Storage::of(map).links + map.dimension();
    for (std::uint32_t dart = 0, end = map.slot_count(); dart < end; dart += 2) {
      if (top_links[dart * links_per_dart] == dart) sides_.push_back({dart});
    }
    if (!sides_.empty()) find_places();
  }

  std::optional<std::string> warning() const {
    if (crowded_places_ == 0 || !has_telling_seams()) return std::nullopt;
    return fmt::format(
        "its {} are not joined where they meet: {} vertices lie at {} places, such as points {} and {}; --weld 0 joins "
        "them",
        map_.dimension() == 2 ? "faces" : "volumes", crowded_points_, crowded_places_, example_[0] + 1,
        example_[1] + 1);
  }

 private:
  /// In the file. Where the loader has cut a point into several vertices, they all have its number.
  std::uint32_t point_at(Dart dart) const { return gmap_internal::vertex_sort_key(map_, position_.cell(dart)) >> 32U; }

  void find_places() {
    std::vector<Dart> dart_of;  // each point on the boundary
    for (const Dart side : sides_) {
      for (const Dart end : {side, map_.alpha(0, side)}) {
        const std::size_t point = point_at(end);
        if (point >= dart_of.size()) dart_of.resize(point + 1);
        dart_of[point] = end;
      }
    }

    std::vector<std::uint32_t> points;
    std::vector<Vec3> positions;
    for (std::uint32_t point = 0; point < dart_of.size(); ++point) {
      if (dart_of[point] == Dart{}) continue;
      points.push_back(point);
      positions.push_back(position_[dart_of[point]]);
    }

    const std::vector<std::uint32_t> earliest = earliest_within(positions, 0);
    std::vector<bool> is_crowded(points.size(), false);
    place_of_.resize(dart_of.size());
    for (std::uint32_t k = 0; k < points.size(); ++k) {
      place_of_[points[k]] = points[earliest[k]];
      if (earliest[k] == k) continue;

      if (crowded_points_ == 0) example_ = {points[earliest[k]], points[k]};
      ++crowded_points_;
      if (is_crowded[earliest[k]]) continue;
      is_crowded[earliest[k]] = true;
      ++crowded_points_;
      ++crowded_places_;
    }
  }

  /// A dart of each facet. The darts of a face are in a row, so only its first side follows a higher one.
  std::vector<Dart> facets() const {
    std::vector<Dart> found = sides_;
    if (map_.dimension() == 3) std::erase_if(found, [&](Dart side) { return map_.alpha(1, side) < side; });
    return found;
  }

  /// Sorted.
  std::vector<std::uint32_t> points_of(Dart facet) const {
    std::vector<std::uint32_t> points{point_at(facet)};
    for (Dart side = facet; (side = map_.alpha(1, map_.alpha(0, side))) != facet;) {
      points.push_back(point_at(side));
      if (map_.dimension() == 2) break;
    }
    std::ranges::sort(points);
    return points;
  }

  /// Whether the file gives two cells to different bodies: by their tags in a solid, or their objects in a surface.
  bool are_of_different_bodies(Dart a, Dart b) const {
    const char* name = map_.dimension() == 3 ? "tag" : field_names::object;
    const std::optional<Embedding> embedding = map_.find_embedding(name);
    if (!embedding || embedding->type != ValueType::Int) return false;
    const Column<const std::int64_t> body = map_.column<std::int64_t>(name);
    return body[a] != body[b];
  }

  /// A seam tells if it parts a body. One within a part may be a crack that was cut on purpose, so those tell only if
  /// they make up most of the boundary.
  bool has_telling_seams() const {
    const std::vector<Dart> all = facets();
    const auto places_of = [&](std::size_t k) {
      std::vector<std::uint32_t> places = points_of(all[k]);
      for (std::uint32_t& point : places) point = place_of_[point];
      return PointSet(places, k);
    };

    const std::vector<std::uint32_t> part_of = map_.label_cells(Orbit::component(map_.dimension()));
    bool is_body_parted = false;
    std::size_t facets_on_seams = 0;
    for_each_group(all.size(), place_of_.size(), places_of, [&](std::span<const PointSet> group) {
      const Dart first = all[group[0].item];
      for (const PointSet& each : group.subspan(1)) {
        const Dart other = all[each.item];
        const bool only_touch = are_of_different_bodies(first, other);
        if (points_of(first) == points_of(other) || (only_touch && map_.dimension() == 3)) continue;
        facets_on_seams += 2;
        is_body_parted = is_body_parted || (!only_touch && part_of[first.index] != part_of[other.index]);
      }
    });
    return is_body_parted || 2 * facets_on_seams > all.size();
  }

  const GMap& map_;
  Column<const Vec3> position_;
  std::vector<Dart> sides_;
  std::vector<std::uint32_t> place_of_;  // each point: the earliest point there
  std::size_t crowded_points_ = 0, crowded_places_ = 0;
  std::array<std::uint32_t, 2> example_{};
};

/// What a simulation has torn or broken has these fields, and is apart on purpose.
bool has_been_broken(const GMap& map) {
  constexpr std::array names{"crack", "piece", "rest_position"};
  return std::ranges::any_of(names, [&](const char* name) { return map.find_embedding(name).has_value(); });
}

}  // namespace

std::optional<std::string> find_loose_cells(const GMap& map) {
  if (has_been_broken(map)) return std::nullopt;
  return LooseBoundary(map).warning();
}

}  // namespace cleave::mesh
