#pragma once

#include <cstdint>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::gmap_internal {

/// A map has no orientation of its own, so one is chosen for writing it.
struct Winding {
  std::vector<bool> starts_edge;  // by slot; neighbouring darts differ, as far as the map can be oriented
  std::vector<std::uint32_t> component;
};

/// Each component is wound as it was loaded, which its lowest anchor tells (see WindingAnchors).
Winding wind(const GMap& map);

/// A numbering with no gaps that keeps the winding: each dart that starts an edge is even, and its other end is next.
struct Packing {
  std::vector<Dart> darts;
  std::vector<std::uint32_t> numbers;  // by slot
};
Packing pack(const GMap& map);

}  // namespace cleave::gmap_internal
