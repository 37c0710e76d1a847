/// \file
/// The least that a match must load and compare, worked out from the left side alone.
#pragma once

#include <vector>

#include "check/model.h"

namespace cleave::plan {

struct NodeLink {
  int node, dimension;
  auto operator<=>(const NodeLink&) const = default;
};

struct MatchOrder {
  std::vector<NodeLink> followed;  // each leads from a node that is placed to one that is not
  std::vector<NodeLink> compared;  // the others, less those that the cycles of a valid map imply
};

MatchOrder match_order(const check::Rule& rule);

/// The other nodes at which the same darts match the left side, for a rule of one hook.
std::vector<int> symmetric_hooks(const check::Rule& rule);

}  // namespace cleave::plan
