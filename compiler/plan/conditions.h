/// \file
/// Guards, and postconditions with the journal that lets them undo an application.
#pragma once

#include <vector>

#include "plan/match.h"

namespace cleave::plan {

/// Emits the guards, which leave the function if one is false.
void check_guards(Match& match, ExpressionEmitter& expressions);

/// A rule's postconditions. For a rule that has none, neither method emits anything.
class Postconditions {
 public:
  Postconditions(Match& match, ExpressionEmitter& expressions);

  /// Before the map changes: saves the old values that the tests need, and opens the journal.
  void prepare();
  /// Afterwards: the tests, which restore the map and leave the function if one is false.
  void check() const;

 private:
  /// For each of a condition's earlier values, an array that holds it for each piece.
  using SavedValues = std::vector<Value>;

  SavedValues save_earlier_values(const check::Condition& condition) const;
  void restore_earlier_values(const check::Condition& condition, const SavedValues& saved, const Piece& piece) const;
  void roll_back_unless(const check::Condition& condition) const;

  Match& match_;
  ExpressionEmitter& expressions_;
  const MapAccess& map_;
  const check::Rule& rule_;
  std::vector<SavedValues> saved_;  // by postcondition
};

}  // namespace cleave::plan
