#include "plan/builder.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <ranges>
#include <set>
#include <stdexcept>
#include <utility>

namespace cleave::ir {
namespace {

using Kind = Statement::Kind;

/// C++'s keywords, the generated file's own names, and anything that a macro or a function of ours might be called.
bool is_reserved(const std::string& name) {
  static const std::string words =
      " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class "
      "co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype "
      "default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline "
      "int "
      "long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register "
      "reinterpret_cast requires return short signed sizeof static static_assert static_cast struct switch template "
      "this thread_local throw true try typedef typeid typename typeof union unsigned using virtual void volatile "
      "wchar_t while xor xor_eq linux unix u8 u16 u32 u64 i64 ";
  const auto starts = [&](const char* prefix) { return name.starts_with(prefix); };
  return words.find(' ' + name + ' ') != std::string::npos || std::islower(name[0]) == 0 ||
         std::ranges::any_of(
             std::array{"cleave_", "rule_", "sweep_", "script_", "derive_", "entry_", "match_", "rows_"}, starts);
}

void find_uses(const Value& value, std::set<const Node*>& used) {
  if (!value || !used.insert(value.get()).second) return;
  for (const Value& operand : value->operands) find_uses(operand, used);
}

bool has_effect(const Value& value) {
  if (value->op == Op::Call && (find_routine(value->name) == nullptr || !find_routine(value->name)->is_pure()))
    return true;
  return std::ranges::any_of(value->operands, has_effect);
}

/// Backwards, so that every use of a variable is seen before its declaration.
void prune(std::vector<Statement>& block, std::set<const Node*>& used) {
  std::vector<Statement> kept;
  for (Statement& statement : std::views::reverse(block)) {
    if ((statement.kind == Kind::Declare || statement.kind == Kind::Array) && !used.contains(statement.target.get())) {
      if (!has_effect(statement.value)) continue;
      statement = {.kind = Kind::Evaluate, .value = statement.value};
    }
    prune(statement.otherwise, used);
    prune(statement.body, used);
    if (statement.kind == Kind::For && statement.body.empty()) continue;
    for (const Value& value : {statement.target, statement.value, statement.end}) find_uses(value, used);
    kept.push_back(std::move(statement));
  }
  std::ranges::reverse(kept);
  block = std::move(kept);
}

}  // namespace

Builder::Builder(std::string name, Type result, std::string comment)
    : function_{std::move(name), std::move(comment), result} {}

Value Builder::variable(const std::string& name, Type type, bool is_mutable) {
  const std::string base = is_reserved(name) ? "my_" + name : name;
  std::string unique = base;
  while (!names_.emplace(unique, 1).second) unique = base + "_" + std::to_string(++names_[base]);
  return std::make_shared<Node>(Node{.op = Op::Variable, .type = type, .name = unique, .is_mutable = is_mutable});
}

Value Builder::parameter(const std::string& name, Type type) {
  return function_.parameters.emplace_back(variable(name, type, false));
}

Value Builder::let(const std::string& name, const Value& value) {
  if (is_constant(value) || (value->op == Op::Variable && !value->is_mutable)) return value;
  add({Kind::Declare, variable(name, value->type, false), value});
  return block_->back().target;
}

Value Builder::var(const std::string& name, const Value& value) {
  add({Kind::Declare, variable(name, value->type, true), value});
  return block_->back().target;
}

Value Builder::array(const std::string& name, Type element, std::int64_t count) {
  add({Kind::Array, variable(name, element.pointer(), false), integer(std::max<std::int64_t>(count, 1))});
  return block_->back().target;
}

Value Builder::late_constant(const std::string& name, std::shared_ptr<Node>& cell) {
  cell = std::make_shared<Node>(Node{Op::Constant, i64});
  add({Kind::Declare, variable(name, i64, false), cell});
  return block_->back().target;
}

void Builder::comment(std::string text) { add({.kind = Kind::Comment, .text = std::move(text)}); }

void Builder::assign(const Value& place, const Value& value) {
  if (place->type != value->type) throw std::logic_error("IR assignment changes type");
  add({Kind::Assign, place, value});
}

void Builder::evaluate(const Value& call) { add({.kind = Kind::Evaluate, .value = call}); }
void Builder::leave_loop() { add({Kind::Break}); }
void Builder::next_iteration() { add({Kind::Continue}); }
void Builder::give(const Value& result) { add({.kind = Kind::Return, .value = result}); }

std::vector<Statement> Builder::nested(const Body& body) {
  std::vector<Statement> statements;
  std::vector<Statement>* outer = std::exchange(block_, &statements);
  if (body) body();
  block_ = outer;
  return statements;
}

void Builder::when(const Value& condition, const Body& body, const Body& otherwise) {
  if (is_constant(condition)) {
    if (const Body& taken = condition->integer != 0 ? body : otherwise) taken();
    return;
  }
  add({.kind = Kind::If, .value = condition, .body = nested(body), .otherwise = nested(otherwise)});
}

void Builder::loop(const Value& condition, const Body& body) {
  add({.kind = Kind::While, .value = condition, .body = nested(body)});
}

void Builder::count(const std::string& name, const Value& begin, const Value& end, const BodyOf& body) {
  const Value counter = variable(name, i64, false);
  add({Kind::For, counter, convert(i64, begin), convert(i64, end), nested([&] { body(counter); })});
}

Function Builder::finish() {
  std::set<const Node*> used;
  prune(function_.body, used);
  return std::move(function_);
}

}  // namespace cleave::ir
