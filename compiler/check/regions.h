/// \file
/// What a rule does to the orbits of one type, as far as the rule alone decides it.
#pragma once

#include <cstdint>
#include <vector>

#include "check/model.h"

namespace cleave::check {

/// Nodes of one side that arcs of an orbit type connect. In a match, the region's darts fall into one connected
/// piece for each class of the hook's darts under `slots`.
struct Region {
  std::vector<int> nodes;   // sorted
  std::uint32_t slots = 0;  // bit s: some node has a dimension of the orbit type at position s

  bool closed = true;  // no link leads out of it, so its pieces are whole cells

  bool contains(int node) const;
};

std::vector<Region> regions(const Rule& rule, Side side, Orbit orbit);

/// A region of the right side.
struct Fate : Region {
  enum class Kind {
    Preserved,  // each piece is an old cell, with darts added or removed
    New,        // of created darts alone
    Reshaped,   // cells may split or merge
  };
  Kind kind = Kind::New;
  bool merges = false;
  std::vector<Region> parents;  // of the left side, in the order of the kept nodes that they hold
  std::vector<int> kept;

  bool descends_from(const Region& region) const;
};

/// In cell notation, a replaced cell that shares no facet with the other side is related to all replaced cells there.
std::vector<Fate> fates(const Rule& rule, Orbit orbit);

/// The kept nodes of the right side that arcs of an orbit type reach first from some others.
std::vector<int> nearest_kept_nodes(const Rule& rule, const std::vector<int>& nodes, Orbit along);

/// The nodes of the left side from which a new region inherits.
std::vector<int> ancestors(const Rule& rule, const Region& region, Orbit orbit);

}  // namespace cleave::check
