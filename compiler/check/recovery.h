/// \file
/// The proof that a rule and then its inverse give back one embedding, and the clauses that the inverse needs for it.
#pragma once

#include <set>
#include <vector>

#include "check/model.h"

namespace cleave::check {

/// A rule and its inverse, with their nodes and locals numbered alike.
struct Reversal {
  const Module& module;
  Rule forward;           // with its conditions split at each `and`
  const Rule& inverse;    // clauses that are not `derived` are its author's
  std::set<int> unknown;  // the forward rule's parameters that the inverse does not take

  /// Whether the inverse has all the parameters that an expression uses.
  bool can_evaluate(const Expr& expr) const;
};

struct Recovery {
  Verdict verdict;
  std::vector<Setting> settings;
  std::vector<Condition> guards;
  // Parts of the forward rule that these settings satisfy by construction:
  std::set<const Setting*> solved;
  std::set<const Condition*> used;
};

/// Whether a rule's own file can see an embedding. If not, a file that imports the rule declares it, or a sibling.
bool can_see(const Rule& rule, int embedding);

/// An embedding that the inverse cannot see never gives it a guard, so it applies wherever its author meant it to.
/// The cause of a `Rounded` verdict says what is rounded.
Recovery recover(const Reversal& reversal, const EmbeddingInfo& embedding);

}  // namespace cleave::check
