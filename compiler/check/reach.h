/// \file
/// What a rule or a script reads and calls, directly or not.
#pragma once

#include <set>

#include "check/expansion.h"

namespace cleave::check {

struct Reach {
  std::set<int> embeddings, rules, scripts;
  bool reduces = false;
};

Reach reach_of(const Module& module, const Rule& rule);
Reach reach_of(const Module& module, const Script& script);

}  // namespace cleave::check
