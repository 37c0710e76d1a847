/// \file
/// The least that a match must load and compare, worked out from the left side alone. Nothing here emits code.
#pragma once

#include <vector>

#include "check/model.h"

namespace cleave::plan {

/// One link of a node of the left side: an arc to another node, or the link of one of its slots.
struct NodeLink {
  int node = 0;
  int dimension = 0;
  auto operator<=>(const NodeLink&) const = default;
};

struct MatchOrder {
  /// A spanning forest of arcs from the hooks. Each leads from a node that is placed by then to one that is not.
  std::vector<NodeLink> followed;
  /// The other links of the left side, less those that must hold in any valid map if the earlier ones do.
  std::vector<NodeLink> compared;
};

/// For a rule with at least one hook.
MatchOrder match_order(const check::Rule& rule);

/// The other nodes at which the same darts match the left side, for a rule of one hook.
std::vector<int> symmetric_hooks(const check::Rule& rule);

}  // namespace cleave::plan
