/// \file
/// Finding the items, such as faces, that have the same points, in time linear in their number.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "gmap/large_arrays.h"
#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Tells apart sets of points, all but certainly; callers confirm a match where it matters.
struct PointSet {
  std::uint32_t lowest = abi::none;
  std::uint32_t item = 0;
  std::uint64_t hash = 0;

  PointSet() = default;
  PointSet(CornerList corners, std::size_t number) : item(static_cast<std::uint32_t>(number)) {
    for (const std::uint32_t corner : corners) {
      lowest = std::min(lowest, corner);
      std::uint64_t mixed = (corner + std::uint64_t{1}) * 0x9E3779B97F4A7C15U;
      mixed = (mixed ^ mixed >> 29U) * 0xBF58476D1CE4E5B9U;
      hash += mixed ^ mixed >> 32U;
    }
  }
};

/// Visits each run of equal sets, its items in order. `set_of(k)` gives the k-th of `count`, or an empty one to skip.
template <class SetOf, class Visit>
void for_each_group(std::size_t count, std::size_t points, SetOf set_of, Visit visit) {
  // A counting sort on the lowest point comes first.
  std::vector<std::uint32_t> ends(points + 1, 0);
  for (std::size_t k = 0; k < count; ++k) {
    if (const std::uint32_t lowest = set_of(k).lowest; lowest != abi::none) ++ends[lowest + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<PointSet> sorted;
  gmap_internal::make_room(sorted, ends.back());
  sorted.resize(ends.back());
  for (std::size_t k = 0; k < count; ++k) {
    if (const PointSet set = set_of(k); set.lowest != abi::none) sorted[ends[set.lowest]++] = set;
  }
  for (std::size_t point = 0, begin = 0; point < points; begin = ends[point++]) {
    std::span<PointSet> bucket = std::span(sorted).subspan(begin, ends[point] - begin);
    std::ranges::sort(bucket, [](const PointSet& a, const PointSet& b) {
      return a.hash != b.hash ? a.hash < b.hash : a.item < b.item;
    });
    while (!bucket.empty()) {
      const std::size_t run =
          std::ranges::find_if(bucket, [&](const PointSet& set) { return set.hash != bucket[0].hash; }) -
          bucket.begin();
      visit(std::span<const PointSet>(bucket.first(run)));
      bucket = bucket.subspan(run);
    }
  }
}

}  // namespace cleave::mesh
