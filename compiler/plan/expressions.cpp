#include "plan/expressions.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "check/expansion.h"
#include "plan/arithmetic.h"
#include "plan/walks.h"

namespace cleave::plan {

using check::Expr;

namespace {

bool is_dart(const Expr& expr) { return expr.type.is(check::Type::Kind::Dart); }

Parts flatten(const std::vector<Parts>& values) {
  Parts all;
  for (const Parts& value : values) all.insert(all.end(), value.begin(), value.end());
  return all;
}

}  // namespace

Evaluator::Evaluator(const MapAccess& map, const check::Callable& owner, std::vector<Parts> known_locals)
    : locals(std::move(known_locals)), map_(map), code_(map.code), owner_(&owner) {
  locals.resize(owner.locals.size());
}

Parts Evaluator::value(const Expr& expr) {
  Parts parts = lower(expr);
  if (is_dart(expr) && parts[0]->type == ir::i64) return {map_.resolve(parts[0], expr.span)};
  return parts;
}

Parts Evaluator::held(const Expr& expr) {
  Parts parts = lower(expr);
  if (is_dart(expr) && parts[0]->type == ir::u32) return {map_.handle(parts[0])};
  return parts;
}

std::vector<Parts> Evaluator::operands(const Expr& expr) {
  std::vector<Parts> values;
  values.reserve(expr.operands.size());
  for (const Expr& operand : expr.operands) {
    values.push_back(in_script ? let_parts(code_, "t", value(operand)) : value(operand));
  }
  return values;
}

/// A dart comes as an index or as a handle, whichever is at hand.
Parts Evaluator::lower(const Expr& expr) {
  const auto first = [&] { return value(expr.operands[0])[0]; };
  switch (expr.op) {
    case check::Op::Constant:
      return {expr.type.is(check::Type::Kind::Real) ? ir::real(expr.real)
                                                    : ir::constant(part_type(expr.type.stored()), expr.integer)};
    case check::Op::Local: return locals[expr.index];
    case check::Op::Node: return {nodes[expr.index]};
    case check::Op::Bind:
      if (row != nullptr && open_functions_ == 0 && !locals[expr.index].empty()) return locals[expr.index];
      return locals[expr.index] = let_parts(code_, owner_->locals[expr.index].name, value(expr.operands[0]));
    case check::Op::Let: return operands(expr).back();
    case check::Op::Link: return {row != nullptr ? row->follow(first(), expr.index) : map_.link(first(), expr.index)};
    case check::Op::Free: {
      const ir::Value dart = code_.let("dart", first());
      return {ir::equal(map_.link(dart, expr.index), dart)};
    }
    case check::Op::Read: {
      Parts parts = row != nullptr ? row->values(expr.index, first()) : map_.values(expr.index, first());
      return expr.type.is(check::Type::Kind::Bool) ? Parts{ir::convert(ir::boolean, parts[0])} : parts;
    }
    case check::Op::Same: return same(expr);
    case check::Op::Alike: return alike(expr);
    case check::Op::Exists: return {map_.exists(held(expr.operands[0])[0])};
    case check::Op::Builtin: return apply_builtin(map_, expr.name, operands(expr), expr.span);
    case check::Op::And:
    case check::Op::Or: return logical(expr);
    case check::Op::Conditional: return conditional(expr);
    case check::Op::Reduce: return reduce(expr);
    case check::Op::Function: return expand(expr);
    case check::Op::Kernel: return call_kernel(expr);
    case check::Op::Rule:
    case check::Op::Sweep:
    case check::Op::Script: return call_operator(expr);
    case check::Op::Push:
      map_.spend(ir::integer(16));
      code_.evaluate(map_.routine("cleave_push", {first(), held(expr.operands[1])[0]}));
      return {};
    case check::Op::Watch: code_.evaluate(map_.routine("cleave_watch", {first()})); return {};
    default: throw std::logic_error("a range is used as a value");
  }
}

Parts Evaluator::logical(const Expr& expr) {
  const ir::Value left = condition(expr.operands[0]);
  const bool is_and = expr.op == check::Op::And;
  if (ir::is_constant(left)) return {(left->integer != 0) == is_and ? condition(expr.operands[1]) : left};
  const ir::Value result = code_.var(is_and ? "both" : "either", left);
  code_.when(is_and ? result : ir::negation(result), [&] { code_.assign(result, condition(expr.operands[1])); });
  return {result};
}

Parts Evaluator::conditional(const Expr& expr) {
  const ir::Value test = condition(expr.operands[0]);
  if (ir::is_constant(test)) return lower(expr.operands[test->integer != 0 ? 1 : 2]);
  const bool as_handle = in_script && is_dart(expr);
  Parts result = var_parts(code_, "chosen", zero(as_handle ? ValueType::Int : expr.type.stored()));
  const auto choose = [&](const Expr& branch) {
    assign_parts(code_, result, as_handle ? held(branch) : value(branch));
  };
  code_.when(test, [&] { choose(expr.operands[1]); }, [&] { choose(expr.operands[2]); });
  return result;
}

Parts Evaluator::same(const Expr& expr) {
  const Parts darts = let_parts(code_, "pair", flatten(operands(expr)));
  if (const std::optional<int> table = map_.layout.table_of(expr.inner)) {
    return {ir::equal(map_.cell(*table, darts[0]), map_.cell(*table, darts[1]))};
  }
  const ir::Value result = code_.var("same", ir::truth(false));
  for_each_cell(map_, "dart", darts[0], expr.inner, {}, [&](const ir::Value& dart) {
    code_.assign(result, ir::equal(dart, darts[1]));
    code_.when(result, [&] { code_.leave_loop(); });
  });
  return {result};
}

Parts Evaluator::alike(const Expr& expr) {
  const Parts darts = flatten(operands(expr));
  const std::optional<int> table = map_.layout.table_of(expr.inner);
  if (!table) return {ir::truth(true)};
  const ir::Value agree =
      ir::call_routine("cleave_alike", {map_.cells(*table), map_.cell(*table, darts[0]), map_.cell(*table, darts[1])});
  return {code_.let("alike", ir::unequal(agree, 0))};
}

void Evaluator::for_each(const Expr& range, const std::string& name, const ir::BodyOf& body) {
  // One walk over an orbit is bounded by the map; other loops could run for ever.
  const bool metered = open_loops_ > 0 || range.op == check::Op::Integers;
  const auto iteration = [&](const ir::Value& item) {
    if (metered) map_.spend_or_stop(ir::integer(range.op == check::Op::Integers ? 4 : 1), range.span);
    ++open_loops_;
    body(item);
    --open_loops_;
  };
  const Parts bounds = flatten(operands(range));
  const auto is_range = [&](const KnownOrbit& known) {
    return bounds[0] == known.member && range.outer == known.type && range.inner == Orbit{};
  };
  if (range.op == check::Op::Integers) {
    code_.count(name, code_.let("first", bounds[0]), code_.let("end", bounds[1]), iteration);
  } else if (range.op == check::Op::AllCells) {
    for_each_cell(map_, name, range.inner, iteration);
  } else if (const auto known = std::ranges::find_if(known_orbits, is_range); known != known_orbits.end()) {
    known->for_each(name, iteration);
  } else {
    for_each_cell(map_, name, bounds[0], range.outer, range.inner, iteration);
  }
}

Parts Evaluator::reduce(const Expr& expr) {
  const std::string& name = expr.name;
  const bool is_extreme = name == "min" || name == "max";
  Parts total = var_parts(code_, name, name == "all" ? Parts{ir::truth(true)} : zero(expr.type.stored()));
  const ir::Value terms = is_extreme || name == "mean" ? code_.var("terms", ir::integer(0)) : nullptr;
  const auto combine = [&](const std::string& operation, const Parts& term) {
    assign_parts(code_, total, apply_builtin(map_, operation, {total, term}, expr.span));
  };
  for_each(expr.operands[1], owner_->locals[expr.index].name, [&](const ir::Value& item) {
    locals[expr.index] = {item};
    code_.when(condition(expr.operands[2]), [&] {
      const Parts term = is_extreme ? let_parts(code_, "term", value(expr.operands[0])) : value(expr.operands[0]);
      if (name == "any" || name == "all") {
        code_.assign(total[0], term[0]);
        code_.when(name == "any" ? total[0] : ir::negation(total[0]), [&] { code_.leave_loop(); });
      } else if (is_extreme) {
        code_.when(ir::equal(terms, 0), [&] { assign_parts(code_, total, term); }, [&] { combine(name, term); });
      } else {
        combine("+", name == "count" ? Parts{ir::convert(ir::i64, term[0])} : term);
      }
      if (terms) code_.increase(terms, ir::integer(1));
    });
  });
  if (check::can_fail(expr)) map_.fail_if(ir::equal(terms, 0), expr.span, "there is no " + name + " of no values");
  return name == "mean" ? apply_builtin(map_, "/", {total, {ir::convert(ir::f64, terms)}}, expr.span) : total;
}

Parts Evaluator::expand(const Expr& expr) {
  const check::Function& callee = map_.layout.module.functions[expr.index];
  std::vector<Parts> inner = operands(expr);
  for (std::size_t k = 0; k < inner.size(); ++k) inner[k] = let_parts(code_, callee.locals[k].name, inner[k]);
  inner.resize(callee.locals.size());
  std::swap(locals, inner);
  const check::Callable* caller = std::exchange(owner_, &callee);
  const bool caller_in_script = std::exchange(in_script, false);
  ++open_functions_;
  Parts result = let_parts(code_, callee.name, value(callee.body));
  --open_functions_;
  in_script = caller_in_script;
  owner_ = caller;
  std::swap(locals, inner);
  return result;
}

ir::Body Evaluator::yield(const std::vector<Expr>& values) {
  if (values.empty()) return [] {};
  std::string types;
  Parts parts;
  for (const Expr& each : values) {
    types += std::to_string(static_cast<int>(each.type.stored()));
    std::ranges::copy(held(each), std::back_inserter(parts));
  }
  const ir::Value words = code_.array("yielded", ir::i64, std::ssize(parts));
  store_words(code_, words, parts);
  return [this, types, words] { code_.evaluate(map_.routine("cleave_yield", {ir::string(types), words})); };
}

Parts Evaluator::call_kernel(const Expr& expr) {
  const Parts given = flatten(operands(expr));
  const ir::Value arguments = code_.array("arguments", ir::i64, std::ssize(given));
  const ir::Value result = code_.array("result", ir::i64, width(expr.type.stored()));
  store_words(code_, arguments, given);
  if (row == nullptr) map_.spend(ir::integer(64));  // rows may run on several threads
  code_.evaluate(map_.routine("cleave_call_kernel",
                              {ir::integer(expr.index), arguments, result, ir::string(to_string(expr.span))}));
  return load_words(result, expr.type.stored());
}

Parts Evaluator::call_operator(const Expr& expr) {
  const Layout& layout = map_.layout;
  Parts arguments{map_.context};
  if (expr.op == check::Op::Rule) arguments.push_back(ir::constant(ir::u32, Apply));
  if (expr.op == check::Op::Script) arguments.push_back(code_.array("result", ir::i64, width(expr.type.stored())));
  for (const Expr& operand : expr.operands) {
    for (const ir::Value& part : expr.op == check::Op::Rule ? value(operand) : held(operand)) arguments.push_back(part);
  }
  if (expr.op == check::Op::Sweep)
    return {code_.let("swept", ir::call(ir::i64, layout.sweep_function(expr.index), arguments))};
  if (expr.op == check::Op::Rule) {
    const ir::Value result = code_.let("result", ir::call(ir::i64, layout.rule_function(expr.index), arguments));
    return {is_dart(expr) ? result : ir::unequal(result, abi::no_handle)};
  }
  code_.evaluate(ir::call(ir::nothing, layout.script_function(expr.index), arguments));
  return expr.type.is(check::Type::Kind::Nothing) ? Parts{} : load_words(arguments[1], expr.type.stored());
}

}  // namespace cleave::plan
