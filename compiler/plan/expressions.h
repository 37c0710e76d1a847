/// \file
/// Checked expressions to IR. Loops and reductions are in expression_loops.cpp, and calls in expression_calls.cpp.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "plan/map_access.h"
#include "plan/row.h"

namespace cleave::plan {

/// An orbit whose darts are already listed, so that a reduction over it need not walk it again.
struct ListedOrbit {
  Value member;  // one of its darts, recognised by the identity of its IR node
  Orbit type;
  std::function<void(const std::string& name, const ir::LoopBody& body)> for_each;
};

/// Values of any types, as cleave_yield and cleave_fail_with take them.
struct TypedWords {
  Value types;  // a string with a digit for each value, its ValueType
  Value words;
};

/// Lowers the expressions of one rule, script or formula. Each call emits the statements that an expression needs,
/// and returns IR that gives its value. That IR may still read the map, so a caller who is about to change the map
/// must first put it into variables.
class ExpressionEmitter {
 public:
  /// `parameters` are the first locals of `owner`.
  ExpressionEmitter(const MapAccess& map, const check::Callable& owner, std::vector<Parts> parameters);

  /// A dart comes as its index. If a script's handle turns out to be stale, the run fails.
  Parts value(const check::Expr& expr);
  /// For an expression of one part.
  Value scalar(const check::Expr& expr) { return value(expr)[0]; }
  /// For a value that is kept while the map changes: a dart comes as its handle, which may be stale.
  Parts storable_value(const check::Expr& expr);
  /// Evaluates the expressions into a new array.
  TypedWords typed_words(const std::string& name, const std::vector<check::Expr>& expressions);

  /// Emits a loop over a range of integers or of cells.
  void for_each(const check::Expr& range, const std::string& name, const ir::LoopBody& body);

  /// Evaluates the values of a `yield` now. The result emits the call that hands them over.
  ir::Body prepare_yield(const std::vector<check::Expr>& values);

  // What expressions can see. The owner's planner keeps these up to date.

  std::vector<Parts> locals;
  std::vector<Value> nodes;  // the dart of each node of a rule
  std::vector<ListedOrbit> listed_orbits;
  Row* row = nullptr;      // set in the loop of an interaction
  bool in_script = false;  // where an operand may be followed by another that changes the map

 private:
  /// The state of a sum, a minimum or the like, while its loop runs.
  struct Accumulator {
    Parts total;
    Value term_count;  // null unless the reduction needs it
  };

  // expressions.cpp
  Parts lower(const check::Expr& expr);
  std::vector<Parts> lower_operands(const check::Expr& expr);
  Parts lower_bind(const check::Expr& expr);
  Value lower_link(const check::Expr& expr);
  Value lower_free(const check::Expr& expr);
  Parts lower_read(const check::Expr& expr);
  Value lower_same(const check::Expr& expr);
  Value lower_alike(const check::Expr& expr);
  Value lower_short_circuit(const check::Expr& expr);
  Parts lower_conditional(const check::Expr& expr);

  // expression_faces.cpp
  Value is_forward(const Value& dart) const;
  Parts lower_normal(const check::Expr& expr);
  Value lower_seam(const check::Expr& expr);

  // expression_loops.cpp
  void for_each_around(const check::Expr& range, const Value& start, const std::string& name, const ir::LoopBody& body);
  Parts lower_reduction(const check::Expr& expr);
  void accumulate(const check::Expr& reduction, const Accumulator& accumulator);

  // expression_calls.cpp
  Parts inline_function(const check::Expr& expr);
  Parts call_kernel(const check::Expr& expr);
  Value call_rule(const check::Expr& expr);
  Value call_sweep(const check::Expr& expr);
  Parts call_script(const check::Expr& expr);
  void push_onto_list(const check::Expr& expr);
  void watch_with_list(const check::Expr& expr);
  void append_storable_operands(const check::Expr& expr, Parts& arguments);

  const MapAccess& map_;
  ir::Builder& code_;
  const check::Callable* owner_;  // whose locals these are: changes while a function is inlined
  int loop_depth_ = 0;
  int inline_depth_ = 0;
};

}  // namespace cleave::plan
