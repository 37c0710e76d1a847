/// \file
/// How a rule keeps the outside out: the direction of each dart of its right side, from those of its left side.
///
/// On an oriented map every link joins a forward dart to a backward one. So one known dart settles a whole connected
/// part of the right side, and the question is only which dart to trust:
///
/// 1. One with a link that leaves the match, since the rest of the map stays as it is.
/// 2. Otherwise the part stands alone, as a dual does. A dart is a small triangle, with one corner at its vertex, one
///    in its edge and one in its face. A node that relabels the hook's dimensions takes those corners in another order,
///    so it is mirrored if that permutation is odd. In cell notation the vertices' names tell the same.
/// 3. In a part that is made from nothing, the returned node is forward, or else the first.
#pragma once

#include <vector>

#include "check/model.h"

namespace cleave::check {

struct Direction {
  int source = no_node;  // of the left side, at the same position; with none, a forward dart stands for it
  bool is_reversed = false;
  bool is_unchanged = false;  // the node is kept, and on an oriented map points as it did
};

struct Orientation {
  enum class Verdict {
    Kept,              // an oriented map stays oriented
    KeptIfHooksAgree,  // it joins darts of different hooks, which the caller must choose to fit
    Twisted,           // it joins darts that point the same way
  };
  Verdict verdict = Verdict::Kept;
  std::vector<Direction> directions;  // by node; only those of the right side count
};

Orientation derive_orientation(const Module& module, const Rule& rule);

}  // namespace cleave::check
