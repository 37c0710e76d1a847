#include "plan/script.h"

#include <algorithm>

#include "plan/expressions.h"

namespace cleave::plan {

using namespace ir;
using Checked = check::Statement::Kind;

namespace {

constexpr std::int64_t steps_per_iteration = 4;
constexpr std::int64_t steps_per_call = 16;

std::int64_t lists_in(const std::vector<check::Statement>& body) {
  std::int64_t count = 0;
  for (const check::Statement& s : body) {
    const bool lists_range = s.kind == Checked::For && s.value->type.is(check::Type::Kind::Dart);
    count += static_cast<std::int64_t>(s.kind == Checked::Worklist || lists_range) + lists_in(s.body) +
             lists_in(s.otherwise);
  }
  return count;
}

/// Any rule may move the map's arrays, so a script never pins their addresses.
class ScriptBody {
 public:
  ScriptBody(const MapAccess& map, const check::Script& script)
      : map_(map),
        code_(map.code),
        script_(script),
        result_(code_.parameter("result", i64.pointer())),
        evaluator_(map, script, declare_parameters(code_, script, i64)) {
    evaluator_.in_script = true;
  }

  void emit() {
    code_.increase(map_.depth_left(), integer(-1));
    map_.stop_if(less(map_.depth_left(), 0), script_.span);
    map_.spend_or_stop(integer(steps_per_call), script_.span);
    if (const std::int64_t count = lists_in(script_.body))
      lists_ = code_.let("lists", map_.routine("cleave_open_lists", {integer(count)}));
    block(script_.body);
    if (script_.result.is(check::Type::Kind::Nothing)) leave();
  }

 private:
  void leave() {
    if (lists_) code_.evaluate(map_.routine("cleave_close_lists", {lists_}));
    code_.increase(map_.depth_left(), integer(1));
    code_.give();
  }

  Value empty_list(const std::string& name) {
    Value list = code_.let(name, lists_ + lists_used_++);
    code_.evaluate(map_.routine("cleave_clear_list", {list}));
    return list;
  }

  void block(const std::vector<check::Statement>& body) {
    for (const check::Statement& each : body) statement(each);
  }

  void statement(const check::Statement& s) {
    const auto name = [&] { return script_.locals[s.local].name; };
    switch (s.kind) {
      case Checked::Declare: evaluator_.locals[s.local] = var_parts(code_, name(), evaluator_.held(*s.value)); break;
      case Checked::Worklist: evaluator_.locals[s.local] = {empty_list(name())}; break;
      case Checked::Assign:
        assign_parts(code_, evaluator_.locals[s.local], let_parts(code_, "t", evaluator_.held(*s.value)));
        break;
      case Checked::If:
        code_.when(evaluator_.condition(*s.value), [&] { block(s.body); }, [&] { block(s.otherwise); });
        break;
      case Checked::While: loop_while(s, [&] { return evaluator_.condition(*s.value); }); break;
      case Checked::For: loop_for(s, name()); break;
      case Checked::Break: code_.leave_loop(); break;
      case Checked::Continue: code_.next_iteration(); break;
      case Checked::Return:
        if (s.value) store_words(code_, result_, evaluator_.held(*s.value));
        leave();
        break;
      case Checked::Fail: fail(s); break;
      case Checked::Evaluate: evaluator_.held(*s.value); break;
    }
  }

  void fail(const check::Statement& s) {
    std::string types;
    Parts shown;
    for (const check::Expr& each : s.shown) {
      types += std::to_string(static_cast<int>(each.type.stored()));
      std::ranges::copy(evaluator_.held(each), std::back_inserter(shown));
    }
    const Value words = code_.array("shown", i64, std::ssize(shown));
    store_words(code_, words, shown);
    code_.evaluate(
        call_routine("cleave_fail_with", {string(to_string(s.span)), string(s.message), string(types), words}));
  }

  void loop_while(const check::Statement& s, const std::function<Value()>& goes_on) {
    code_.loop(truth(true), [&] {
      map_.spend_or_stop(integer(steps_per_iteration), s.span);
      code_.when(negation(goes_on()), [&] { code_.leave_loop(); });
      block(s.body);
    });
  }

  void loop_for(const check::Statement& s, const std::string& name) {
    const check::Expr& range = *s.value;
    if (range.op == check::Op::Integers) {
      evaluator_.for_each(range, name, [&](const Value& number) {
        evaluator_.locals[s.local] = {number};
        block(s.body);
      });
      return;
    }
    const bool is_list = range.type.is(check::Type::Kind::Worklist);
    const Value list = is_list ? evaluator_.value(range)[0] : empty_list("pending");
    if (!is_list) {
      evaluator_.for_each(range, name, [&](const Value& dart) {
        code_.evaluate(map_.routine("cleave_push", {list, map_.handle(dart)}));
      });
    }
    loop_while(s, [&] {
      evaluator_.locals[s.local] = {code_.let(name, map_.routine("cleave_pop", {list}))};
      return unequal(evaluator_.locals[s.local][0], abi::no_handle);
    });
  }

  const MapAccess& map_;
  Builder& code_;
  const check::Script& script_;
  Value result_, lists_;
  Evaluator evaluator_;
  std::int64_t lists_used_ = 0;
};

}  // namespace

Function script_function(Layout& layout, int index) {
  const check::Script& script = layout.module.scripts[index];
  Builder code(layout.script_function(index), nothing, script.documentation);
  const MapAccess map(layout, code);
  ScriptBody(map, script).emit();
  return code.finish();
}

}  // namespace cleave::plan
