#include "plan/script.h"

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "plan/expressions.h"
#include "plan/step_costs.h"

namespace cleave::plan {

using namespace ir;

namespace {

using StatementKind = check::Statement::Kind;

/// How many of the runtime's lists some statements need: one for each work list, and one for each loop over cells.
std::int64_t count_lists(const std::vector<check::Statement>& block) {
  std::int64_t count = 0;
  for (const check::Statement& statement : block) {
    const bool is_loop_over_cells =
        statement.kind == StatementKind::For && statement.value->type.is(check::Type::Kind::Dart);
    if (statement.kind == StatementKind::Worklist || is_loop_over_cells) ++count;

    count += count_lists(statement.body);
    count += count_lists(statement.otherwise);
  }
  return count;
}

/// Any rule may move the map's arrays or delete a dart. So a script never pins addresses, and keeps darts as handles.
class ScriptEmitter {
 public:
  ScriptEmitter(const MapAccess& map, const check::Script& script, Value result, const std::vector<Parts>& parameters)
      : map_(map), code_(map.code), script_(script), result_(std::move(result)), expressions_(map, script, parameters) {
    expressions_.in_script = true;
  }

  void emit() {
    emit_prologue();
    emit_block(script_.body);

    // The checker has made sure that a script with a result ends in a `return` or a `fail`.
    if (script_.result.is(check::Type::Kind::Nothing)) emit_epilogue();
  }

 private:
  /// Scripts may call themselves, so each call counts against the limits, and has lists of its own.
  void emit_prologue() {
    code_.increase(map_.depth_left(), integer(-1));
    map_.stop_at_limit_if(less(map_.depth_left(), 0), script_.span);
    map_.spend_steps_or_stop(step_cost::script_call, script_.span);

    const std::int64_t list_count = count_lists(script_.body);
    if (list_count > 0) first_list_ = code_.let("lists", map_.call_runtime("cleave_open_lists", {integer(list_count)}));
  }

  void emit_epilogue() {
    if (first_list_) code_.evaluate(map_.call_runtime("cleave_close_lists", {first_list_}));
    code_.increment(map_.depth_left());
    code_.return_void();
  }

  /// Takes the next of the script's lists. It is cleared here, since the statement may run more than once.
  Value take_empty_list(const std::string& name) {
    Value list = code_.let(name, first_list_ + lists_taken_);
    ++lists_taken_;

    code_.evaluate(map_.call_runtime("cleave_clear_list", {list}));
    return list;
  }

  const std::string& local_name(const check::Statement& statement) const {
    return script_.locals[statement.local].name;
  }

  void emit_block(const std::vector<check::Statement>& block) {
    for (const check::Statement& statement : block) emit_statement(statement);
  }

  void emit_statement(const check::Statement& statement) {
    switch (statement.kind) {
      case StatementKind::Declare: emit_declaration(statement); break;
      case StatementKind::Worklist: emit_worklist(statement); break;
      case StatementKind::Assign: emit_assignment(statement); break;
      case StatementKind::If: emit_if(statement); break;
      case StatementKind::While: emit_while(statement); break;
      case StatementKind::For: emit_for(statement); break;
      case StatementKind::Break: code_.break_loop(); break;
      case StatementKind::Continue: code_.continue_loop(); break;
      case StatementKind::Return: emit_return(statement); break;
      case StatementKind::Fail: emit_fail(statement); break;
      case StatementKind::Evaluate: expressions_.storable_value(*statement.value); break;
    }
  }

  void emit_declaration(const check::Statement& statement) {
    const Parts initial = expressions_.storable_value(*statement.value);
    expressions_.locals[statement.local] = var_parts(code_, local_name(statement), initial);
  }

  void emit_worklist(const check::Statement& statement) {
    expressions_.locals[statement.local] = {take_empty_list(local_name(statement))};
  }

  void emit_assignment(const check::Statement& statement) {
    // All parts are evaluated before any is stored, as v = cross(v, w) needs.
    const Parts value = let_parts(code_, "t", expressions_.storable_value(*statement.value));
    assign_parts(code_, expressions_.locals[statement.local], value);
  }

  void emit_if(const check::Statement& statement) {
    const Value condition = expressions_.scalar(*statement.value);
    code_.if_else(condition, [&] { emit_block(statement.body); }, [&] { emit_block(statement.otherwise); });
  }

  void emit_return(const check::Statement& statement) {
    if (statement.value) store_words(code_, result_, expressions_.storable_value(*statement.value));
    emit_epilogue();
  }

  void emit_fail(const check::Statement& statement) {
    const TypedWords shown = expressions_.typed_words("shown", statement.shown);
    const Value location = source_location(statement.span);
    code_.evaluate(call_routine("cleave_fail_with", {location, string(statement.message), shown.types, shown.words}));
  }

  /// A condition may need statements of its own, so it is evaluated inside the loop.
  ///
  ///     loop
  ///       spend steps
  ///       if (!condition) break
  ///       body
  void emit_loop(const check::Statement& statement, const std::function<Value()>& emit_condition) {
    code_.endless_loop([&] {
      map_.spend_steps_or_stop(step_cost::iteration, statement.span);
      const Value goes_on = emit_condition();
      code_.break_if(logical_not(goes_on));
      emit_block(statement.body);
    });
  }

  void emit_while(const check::Statement& statement) {
    emit_loop(statement, [&] { return expressions_.scalar(*statement.value); });
  }

  void emit_for(const check::Statement& statement) {
    const check::Expr& range = *statement.value;

    if (range.op == check::Op::Integers) {
      expressions_.for_each(range, local_name(statement), [&](const Value& number) {
        expressions_.locals[statement.local] = {number};
        emit_block(statement.body);
      });
    } else if (range.type.is(check::Type::Kind::Worklist)) {
      emit_loop_over_list(statement, expressions_.scalar(range));
    } else {
      // The body may change the map, so all cells are listed before it runs.
      const Value list = take_empty_list("pending");
      expressions_.for_each(range, local_name(statement), [&](const Value& dart) {
        const Value handle = map_.handle_of(dart);
        code_.evaluate(map_.call_runtime("cleave_push", {list, handle}));
      });
      emit_loop_over_list(statement, list);
    }
  }

  /// Runs until the list is empty. cleave_pop passes over the darts that have been deleted.
  void emit_loop_over_list(const check::Statement& statement, const Value& list) {
    emit_loop(statement, [&] {
      const Value handle = code_.let(local_name(statement), map_.call_runtime("cleave_pop", {list}));
      expressions_.locals[statement.local] = {handle};
      return not_equal(handle, abi::no_handle);
    });
  }

  const MapAccess& map_;
  Builder& code_;
  const check::Script& script_;
  Value result_;
  ExpressionEmitter expressions_;
  Value first_list_;  // the number of the first of this call's lists; null if it needs none
  std::int64_t lists_taken_ = 0;
};

}  // namespace

Function script_function(Layout& layout, int index) {
  const check::Script& script = layout.module.scripts[index];

  Builder code(layout.script_name(index), nothing, script.documentation);
  const MapAccess map(layout, code);
  const Value result = code.parameter("result", i64.pointer());
  const std::vector<Parts> parameters = declare_parameters(code, script, dart_handle_type);

  ScriptEmitter(map, script, result, parameters).emit();
  return code.finish();
}

}  // namespace cleave::plan
