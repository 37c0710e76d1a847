/// \file
/// Guards, and postconditions with the journal that lets them undo an application.
#pragma once

#include <vector>

#include "plan/match.h"

namespace cleave::plan {

/// Emits the guards, which leave the function if one is false.
void check_guards(const check::Rule& rule, Match& match, Evaluator& evaluator);

class Postconditions {
 public:
  /// Emits all that must come before the rewrite. Does nothing for a rule that has none.
  Postconditions(const MapAccess& map, const check::Rule& rule, Match& match, Evaluator& evaluator);

  /// Emits the tests, which restore the map and leave the function if one is false.
  void check() const;

 private:
  std::uint32_t slots_of(const check::Condition& condition) const;

  const MapAccess& map_;
  const check::Rule& rule_;
  Match& match_;
  Evaluator& evaluator_;
  std::vector<std::vector<ir::Value>> saved_;  // an array for each earlier value of each postcondition
};

}  // namespace cleave::plan
