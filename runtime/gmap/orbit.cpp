/// \file
/// Orbit queries on a const map. They write nothing, so threads can share the map.
#include <algorithm>
#include <unordered_set>

#include "cleave/gmap.h"
#include "gmap/large_arrays.h"
#include "gmap/storage.h"

namespace cleave {

std::string to_string(Orbit orbit) {
  std::string text = "<";
  for (int i = 0; i < 32; ++i) {
    if (!orbit.contains(i)) continue;
    if (text.size() > 1) text += ',';
    text += std::to_string(i);
  }
  return text + ">";
}

std::vector<Dart> GMap::darts() const {
  std::vector<Dart> all;
  all.reserve(dart_count());
  for (std::uint32_t index = 0; index < slot_count(); ++index) {
    if (contains({index})) all.push_back({index});
  }
  return all;
}

std::vector<Dart> GMap::orbit(Dart dart, Orbit type) const {
  constexpr std::size_t searched_linearly = 48;  // darts; only those beyond go into a hash set
  std::vector<Dart> found{dart};
  found.reserve(24);  // the darts of a tetrahedron
  std::unordered_set<std::uint32_t> later;

  for (std::size_t next = 0; next < found.size(); ++next) {
    for (int i = 0; i <= dimension_; ++i) {
      if (!type.contains(i)) continue;
      const Dart neighbour = alpha(i, found[next]);
      const auto first = std::span(found).first(std::min(found.size(), searched_linearly));
      if (std::ranges::find(first, neighbour) != first.end()) continue;
      if (found.size() < searched_linearly || later.insert(neighbour.index).second) found.push_back(neighbour);
    }
  }
  return found;
}

/// Union-find in the order of the slots, which suits the caches better than a search. Each dart points to a lower one
/// of its orbit, or to itself if it is the lowest.
std::vector<std::uint32_t> gmap_internal::Storage::link_to_lower(Orbit type) const {
  std::vector<std::uint32_t> lower;
  make_room(lower, slots);
  lower.assign(slots, abi::none);
  for (std::uint32_t dart = 0; dart < slots; ++dart) {
    if ((marks[dart] & abi::mark_dead) != 0) continue;
    std::uint32_t own = lower[dart] = dart;
    for_each_neighbour(dart, type, [&](std::uint32_t other) {
      if (other >= dart) return;
      while (lower[other] != other) other = lower[other] = lower[lower[other]];  // path halving
      lower[std::max(own, other)] = std::min(own, other);
      own = std::min(own, other);
    });
  }
  return lower;
}

std::vector<std::uint32_t> gmap_internal::Storage::label_cells(Orbit type) const {
  std::vector<std::uint32_t> labels = link_to_lower(type);
  std::uint32_t count = 0;
  for (std::uint32_t dart = 0; dart < slots; ++dart) {
    if (labels[dart] != abi::none) labels[dart] = labels[dart] == dart ? count++ : labels[labels[dart]];
  }
  return labels;
}

std::vector<std::uint32_t> GMap::label_cells(Orbit type) const { return storage_->label_cells(type); }

std::vector<Dart> GMap::cells(Orbit type) const {
  const std::vector<std::uint32_t> lower = storage_->link_to_lower(type);
  std::vector<Dart> lowest;
  for (std::uint32_t index = 0; index < slot_count(); ++index) {
    if (lower[index] == index) lowest.push_back({index});
  }
  return lowest;
}

}  // namespace cleave
