/// \file
/// The code that keeps abi::mark_forward right, as check/orientation.h has worked out.
#pragma once

#include <map>

#include "check/orientation.h"
#include "plan/match.h"

namespace cleave::plan {

class Directions {
 public:
  /// Emits nothing.
  explicit Directions(const Match& match);

  /// Emits loads of the old directions at one position. It must come before any of them is overwritten.
  void load(const Value& position);

  /// Whether a node of the right side points as it did.
  bool is_unchanged(int node) const { return orientation_.directions[node].is_unchanged; }
  /// The marks of a node's dart at that position: its direction, and abi::mark_rewritten.
  Value marks_of(int node) const;

 private:
  const Match& match_;
  check::Orientation orientation_;
  std::map<std::pair<int, bool>, Value> marks_;  // by source, and whether reversed
};

}  // namespace cleave::plan
