#include "plan/conditions.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// A condition is tested once, at the dart that the rule was given, or else at every position.
void for_each_tested_piece(Match& match, const check::Condition& condition, const PieceBody& body) {
  const SlotSet slots = condition.everywhere ? 0 : match.positions.whole().slots;
  match.positions.for_each_piece(slots, body);
}

}  // namespace

void check_guards(Match& match, ExpressionEmitter& expressions) {
  for (const check::Condition& guard : match.rule.guards) {
    for_each_tested_piece(match, guard, [&](const Piece& piece) {
      match.bind_nodes(expressions, piece);
      const Value holds = expressions.scalar(guard.test);
      match.refuse_if(logical_not(holds));
    });
  }
}

Postconditions::Postconditions(Match& match, ExpressionEmitter& expressions)
    : match_(match), expressions_(expressions), map_(match.map), rule_(match.rule) {}

void Postconditions::prepare() {
  if (rule_.postconditions.empty()) return;

  map_.code.comment("Keep what the postconditions need of the old map, and all that a rollback needs.");
  for (const check::Condition& condition : rule_.postconditions) saved_.push_back(save_earlier_values(condition));

  const DartList matched = match_.list_darts("matched", left_nodes(rule_));
  const Value most_new_darts = match_.positions.size() * std::ssize(rule_.nodes);
  map_.code.evaluate(map_.call_runtime("cleave_open_journal", {matched.darts, matched.count, most_new_darts}));
}

void Postconditions::check() const {
  if (rule_.postconditions.empty()) return;

  for (std::size_t index = 0; index < rule_.postconditions.size(); ++index) {
    const check::Condition& condition = rule_.postconditions[index];
    for_each_tested_piece(match_, condition, [&](const Piece& piece) {
      match_.bind_nodes(expressions_, piece, &check::Node::right);
      restore_earlier_values(condition, saved_[index], piece);
      roll_back_unless(condition);
    });
  }

  map_.code.evaluate(map_.call_runtime("cleave_close_journal"));
}

Postconditions::SavedValues Postconditions::save_earlier_values(const check::Condition& condition) const {
  SavedValues saved;
  saved.reserve(condition.earlier.size());
  for (const check::Expr& bind : condition.earlier) {
    saved.push_back(match_.positions.scratch_words(rule_.locals[bind.index].name, width(bind.type.stored())));
  }

  for_each_tested_piece(match_, condition, [&](const Piece& piece) {
    match_.bind_nodes(expressions_, piece);
    for (std::size_t k = 0; k < saved.size(); ++k) {
      const Parts value = expressions_.value(condition.earlier[k]);
      store_words(map_.code, element_address(saved[k], piece.number * std::ssize(value)), value);
    }
  });
  return saved;
}

/// Makes the condition's locals stand for what was saved for this piece.
void Postconditions::restore_earlier_values(const check::Condition& condition, const SavedValues& saved,
                                            const Piece& piece) const {
  for (std::size_t k = 0; k < saved.size(); ++k) {
    const check::Expr& bind = condition.earlier[k];
    const ValueType type = bind.type.stored();
    if (type == ValueType::Dart) continue;  // it only led to another value

    const Value words = element_address(saved[k], piece.number * width(type));
    expressions_.locals[bind.index] = load_words(words, type);
  }
}

void Postconditions::roll_back_unless(const check::Condition& condition) const {
  const Value holds = expressions_.scalar(condition.test);

  // One that the compiler derived has no `ensure` in the source to point at.
  const Value location = condition.derived ? string("") : source_location(condition.test.span);

  map_.code.if_then(logical_not(holds), [&] {
    map_.code.evaluate(map_.call_runtime("cleave_roll_back", {location}));
    match_.refuse();
  });
}

}  // namespace cleave::plan
