/// \file
/// Which way faces are wound. Each dart has abi::mark_forward or not, and rules keep that up. On an oriented map it
/// differs across every link; but a rule may sew parts that disagree, and some maps have no orientation at all.
#pragma once

#include <cstdint>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::gmap_internal {

struct Winding {
  std::vector<bool> starts_edge;  // by slot; neighbouring darts differ, as far as the map can be oriented
  std::vector<std::uint32_t> component;
};

/// Each component is wound as most of it is. Without an orientation, each face still agrees with itself.
Winding wind(const GMap& map);

/// Who decides for a component whose darts disagree.
enum class Vote { LowestDart, Majority };

/// For loaders: the even darts become forward.
void mark_even_darts(Storage& storage);
/// Makes the marks of each component agree, as far as it can be oriented.
void orient(Storage& storage, Vote vote);

/// A numbering with no gaps that keeps the winding: each dart that starts an edge is even, and its other end is next.
struct Packing {
  std::vector<Dart> darts;
  std::vector<std::uint32_t> numbers;  // by slot
};
Packing pack(const GMap& map);

}  // namespace cleave::gmap_internal
