/// \file
/// Derived inverses. On links an inverse is the rule with its sides exchanged, which undoes it exactly if that is
/// itself a safe rule. recovery.h proves the rest.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "check/model.h"
#include "syntax/diagnostics.h"

namespace cleave::check {

struct Refusal {
  std::string cause, hint;
};

/// Gives `inverse` its nodes and hooks, or says why there is no such rule.
std::optional<Refusal> invert_pattern(const Module& module, int forward, Rule& inverse);

/// Adds the settings and conditions that follow from the forward rule to those that the author wrote, and the proof.
/// That covers all the module's embeddings, also those of files that import the inverse.
void complete_inverse(const Module& module, Rule& inverse);

/// Completes each declared inverse, and reports the values that would be lost and that its own file can see.
void complete_inverses(Module& module, syntax::Diagnostics& diagnostics);

/// What becomes of an embedding that the module only carries.
Verdict judge_carried(const Module& module, const Rule& inverse, const Embedding& carried);

/// The node of the inverse that each node of the forward rule becomes.
std::vector<int> inverse_numbering(const Rule& forward);

/// The way from the dart that a rule returns to a hook of its inverse.
struct Route {
  std::size_t hook = 0;    // the position among the inverse's hooks
  std::vector<int> links;  // the dimensions to follow, in order
};

/// Nothing if the rule is no inverse, or if its forward rule returns nothing or a hook itself.
std::optional<Route> route_from_returned(const Module& module, const Rule& inverse);

}  // namespace cleave::check
