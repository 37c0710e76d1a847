#include "gmap/winding.h"

namespace cleave::detail {

Winding wind(const GMap& map) {
  Winding winding{std::vector<bool>(map.slot_count()), map.label_cells(Orbit::component(map.dimension()))};
  std::vector<bool> seen(map.slot_count(), false);
  std::vector<Dart> pending;
  for (const bool original_only : {true, false}) {
    for (std::uint32_t start = 0; start < map.slot_count(); ++start) {
      if (seen[start] || !map.contains({start}) || (original_only && map.handle({start}).generation != 0)) continue;
      seen[start] = true;
      winding.starts_edge[start] = start % 2 == 0;
      for (pending.push_back({start}); !pending.empty();) {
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

}  // namespace cleave::detail
