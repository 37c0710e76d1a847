#include "plan/conditions.h"

namespace cleave::plan {

using namespace ir;

void check_guards(const check::Rule& rule, Match& match, Evaluator& evaluator) {
  for (const check::Condition& guard : rule.guards) {
    match.for_each_piece(guard.everywhere ? 0 : match.whole().slots, [&](const Piece& piece) {
      match.show(evaluator, piece);
      match.refuse_if(negation(evaluator.condition(guard.test)));
    });
  }
}

Postconditions::Postconditions(const MapAccess& map, const check::Rule& rule, Match& match, Evaluator& evaluator)
    : map_(map), rule_(rule), match_(match), evaluator_(evaluator) {
  if (rule.postconditions.empty()) return;
  map.code.comment("Keep what the postconditions need of the old map, and all that a rollback needs.");
  for (const check::Condition& condition : rule.postconditions) {
    std::vector<Value>& arrays = saved_.emplace_back();
    for (const check::Expr& bind : condition.earlier)
      arrays.push_back(match.value_scratch(rule.locals[bind.index].name, width(bind.type.stored())));
    match.for_each_piece(slots_of(condition), [&](const Piece& piece) {
      match.show(evaluator, piece);
      for (std::size_t k = 0; k < arrays.size(); ++k) {
        const Parts value = evaluator.value(condition.earlier[k]);
        store_words(map.code, offset(arrays[k], piece.number * std::ssize(value)), value);
      }
    });
  }
  const DartList matched =
      match.list("matched", nodes_where(rule, [](const check::Node& node) { return node.left.has_value(); }));
  map.code.evaluate(
      map.routine("cleave_open_journal", {matched.darts, matched.count, match.size() * std::ssize(rule.nodes)}));
}

std::uint32_t Postconditions::slots_of(const check::Condition& condition) const {
  return condition.everywhere ? 0 : match_.whole().slots;
}

void Postconditions::check() const {
  for (std::size_t index = 0; index < saved_.size(); ++index) {
    const check::Condition& condition = rule_.postconditions[index];
    match_.for_each_piece(slots_of(condition), [&](const Piece& piece) {
      match_.show(evaluator_, piece, &check::Node::right);
      for (std::size_t k = 0; k < condition.earlier.size(); ++k) {
        const ValueType type = condition.earlier[k].type.stored();
        if (type == ValueType::Dart) continue;  // it only led to another value
        evaluator_.locals[condition.earlier[k].index] =
            load_words(offset(saved_[index][k], piece.number * width(type)), type);
      }
      map_.code.when(negation(evaluator_.condition(condition.test)), [&] {
        map_.code.evaluate(
            map_.routine("cleave_roll_back", {string(condition.derived ? "" : to_string(condition.test.span))}));
        match_.refuse_if(truth(true));
      });
    });
  }
  if (!saved_.empty()) map_.code.evaluate(map_.routine("cleave_close_journal"));
}

}  // namespace cleave::plan
