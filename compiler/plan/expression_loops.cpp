/// \file
/// The part of ExpressionEmitter that loops: ranges, and the reductions over them.
#include <cstdint>
#include <string>

#include "check/expansion.h"
#include "plan/arithmetic.h"
#include "plan/expressions.h"
#include "plan/step_costs.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;
using check::Expr;

void ExpressionEmitter::for_each(const Expr& range, const std::string& name, const LoopBody& body) {
  // One walk over an orbit is bounded by the map. A loop over integers, or loops within loops, could run for ever.
  const bool is_over_integers = range.op == check::Op::Integers;
  const bool spends_steps = is_over_integers || loop_depth_ > 0;
  const std::int64_t cost = is_over_integers ? step_cost::iteration : step_cost::orbit_iteration;

  const auto iteration = [&](const Value& item) {
    if (spends_steps) map_.spend_steps_or_stop(cost, range.span);
    ++loop_depth_;
    body(item);
    --loop_depth_;
  };

  const Parts operands = concatenate(lower_operands(range));
  if (is_over_integers) {
    // The bounds go into variables, so that the body cannot change them.
    const Value end = code_.let("end", operands[1]);
    const Value first = code_.let("first", operands[0]);
    code_.for_loop(name, first, end, iteration);
  } else if (range.op == check::Op::AllCells) {
    for_each_cell_of_map(map_, name, range.inner, iteration);
  } else {
    for_each_around(range, operands[0], name, iteration);
  }
}

/// A range of the cells around a dart. If it is just the darts of an orbit that the match has listed, that list serves.
void ExpressionEmitter::for_each_around(const Expr& range, const Value& start, const std::string& name,
                                        const LoopBody& body) {
  const bool is_of_darts = range.inner == Orbit{};

  for (const ListedOrbit& listed : listed_orbits) {
    if (is_of_darts && listed.member == start && listed.type == range.outer) {
      listed.for_each(name, body);
      return;
    }
  }

  for_each_cell_around(map_, name, start, range.outer, range.inner, body);
}

/// sum, count, mean, min, max, any or all.
///
///     total = 0, or true for `all`
///     terms = 0
///     for (item in range)
///       if (filter) accumulate the term, ++terms
///     if (terms == 0) fail                             for mean, min and max, unless there must be a term
///     total, or total / terms for `mean`
Parts ExpressionEmitter::lower_reduction(const Expr& expr) {
  const std::string& name = expr.name;
  const Expr& range = expr.operands[1];
  const Expr& filter = expr.operands[2];

  Accumulator accumulator;
  const Parts initial = name == "all" ? Parts{truth(true)} : zero_parts(expr.type.stored());
  accumulator.total = var_parts(code_, name, initial);
  if (name == "mean" || name == "min" || name == "max") accumulator.term_count = code_.var("terms", integer(0));

  for_each(range, owner_->locals[expr.index].name, [&](const Value& item) {
    locals[expr.index] = {item};
    code_.if_then(scalar(filter), [&] {
      accumulate(expr, accumulator);
      if (accumulator.term_count) code_.increment(accumulator.term_count);
    });
  });

  if (check::can_fail(expr)) {
    map_.fail_if(equal(accumulator.term_count, 0), expr.span, "there is no " + name + " of no values");
  }

  if (name != "mean") return accumulator.total;
  const Parts divisor{convert(f64, accumulator.term_count)};
  return lower_builtin(map_, "/", {accumulator.total, divisor}, expr.span);
}

/// Evaluates the term of a reduction at the current item, and takes it into the total.
void ExpressionEmitter::accumulate(const Expr& reduction, const Accumulator& accumulator) {
  const std::string& name = reduction.name;
  const Parts& total = accumulator.total;
  Parts term = value(reduction.operands[0]);

  const auto combine_by = [&](const std::string& builtin) {
    const Parts combined = lower_builtin(map_, builtin, {total, term}, reduction.span);
    assign_parts(code_, total, combined);
  };

  if (name == "any" || name == "all") {
    // The first term that settles the answer ends the loop.
    code_.assign(total[0], term[0]);
    code_.break_if(name == "any" ? total[0] : logical_not(total[0]));
  } else if (name == "min" || name == "max") {
    // The first term replaces the initial zero.
    term = let_parts(code_, "term", term);
    const Value is_first = equal(accumulator.term_count, 0);
    code_.if_else(is_first, [&] { assign_parts(code_, total, term); }, [&] { combine_by(name); });
  } else {
    if (name == "count") term = {convert(i64, term[0])};
    combine_by("+");
  }
}

}  // namespace cleave::plan
