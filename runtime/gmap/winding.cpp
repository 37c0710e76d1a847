#include "gmap/winding.h"

#include <algorithm>
#include <optional>

#include "gmap/session.h"

namespace cleave::gmap_internal {
namespace {

/// Loaded darts alternate, with the even one at the start of its edge. An entry of `heirs` is 2 (generation + 1), plus
/// one if the dart starts its edge; zero says nothing.
std::optional<bool> known_to_start_edge(const Storage& storage, std::uint32_t dart) {
  const std::uint32_t generation = storage.generations[dart];
  if (dart < storage.anchors.loaded && generation == 0) return dart % 2 == 0;
  const std::vector<std::uint32_t>& heirs = storage.anchors.heirs;
  if (dart < heirs.size() && heirs[dart] / 2 == generation + 1) return heirs[dart] % 2 == 1;
  return std::nullopt;
}

}  // namespace

Winding wind(const GMap& map) {
  Winding winding{std::vector<bool>(map.slot_count()), map.label_cells(Orbit::component(map.dimension()))};
  std::vector<bool> seen(map.slot_count(), false);
  std::vector<Dart> pending;

  // Start from darts whose direction is known, and guess only in components that have none.
  for (const bool anchors_only : {true, false}) {
    for (std::uint32_t start = 0; start < map.slot_count(); ++start) {
      if (seen[start] || !map.contains({start})) continue;
      const std::optional<bool> known = known_to_start_edge(Storage::of(map), start);
      if (anchors_only && !known) continue;
      seen[start] = true;
      winding.starts_edge[start] = known.value_or(start % 2 == 0);

      // Every link reverses the direction.
      pending.push_back({start});
      while (!pending.empty()) {
        const Dart dart = pending.back();
        pending.pop_back();
        for (int i = map.dimension(); i >= 0; --i) {
          const Dart neighbour = map.alpha(i, dart);
          if (seen[neighbour.index]) continue;
          seen[neighbour.index] = true;
          winding.starts_edge[neighbour.index] = !winding.starts_edge[dart.index];
          pending.push_back(neighbour);
        }
      }
    }
  }
  return winding;
}

Packing pack(const GMap& map) {
  const Winding winding = wind(map);
  Packing packing{{}, std::vector<std::uint32_t>(map.slot_count(), abi::none)};
  const auto add = [&](Dart dart) {
    if (packing.numbers[dart.index] != abi::none) return;
    packing.numbers[dart.index] = packing.darts.size();
    packing.darts.push_back(dart);
  };

  const std::vector<Dart> darts = map.darts();
  for (const Dart dart : darts) {
    if (!winding.starts_edge[dart.index] || map.is_free(0, dart)) continue;
    add(dart);
    add(map.alpha(0, dart));
  }
  for (const Dart dart : darts) add(dart);
  return packing;
}

}  // namespace cleave::gmap_internal

/// Knowledge spreads among the doomed darts until it has reached their neighbours.
void cleave::abi::cleave_keep_winding(Context* context, const std::uint32_t* darts, std::int64_t count) {
  gmap_internal::Storage& storage = gmap_internal::Session::of(context).storage;
  std::vector<std::uint32_t>& heirs = storage.anchors.heirs;
  for (bool spreading = true; spreading;) {
    spreading = false;
    for (const std::uint32_t dart : std::span(darts, count)) {
      const std::optional<bool> starts = gmap_internal::known_to_start_edge(storage, dart);
      storage.for_each_neighbour(dart, starts ? Orbit::component(2) : Orbit{}, [&](std::uint32_t neighbour) {
        if (gmap_internal::known_to_start_edge(storage, neighbour)) return;
        if (heirs.size() <= neighbour) heirs.resize(std::size_t{2} * storage.slots);
        heirs[neighbour] = 2 * (storage.generations[neighbour] + 1U) + (*starts ? 0 : 1);
        spreading = true;
      });
    }
  }
}
