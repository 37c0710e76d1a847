#include "plan/builder.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "plan/dead_code.h"

namespace cleave::ir {
namespace {

/// C++'s keywords, two macros that GCC defines, and the generated file's own types. Each stands between spaces.
constexpr std::string_view reserved_words =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class"
    " co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype"
    " default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline"
    " int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register"
    " reinterpret_cast requires return short signed sizeof static static_assert static_cast struct switch template"
    " this thread_local throw true try typedef typeid typename typeof union unsigned using virtual void volatile"
    " wchar_t while xor xor_eq"
    " linux unix"
    " u8 u16 u32 u64 i64 ";

/// How the names of routines and of generated functions begin. A variable must not hide one of these.
constexpr std::array reserved_prefixes{"cleave_", "rule_", "sweep_", "script_", "derive_", "entry_", "match_", "rows_"};

bool is_reserved(const std::string& name) {
  // A name that starts with a capital or an underscore could be a macro or a type.
  if (std::islower(name[0]) == 0) return true;

  if (reserved_words.find(' ' + name + ' ') != std::string_view::npos) return true;
  return std::ranges::any_of(reserved_prefixes, [&](const char* prefix) { return name.starts_with(prefix); });
}

}  // namespace

Builder::Builder(std::string name, Type result, std::string comment)
    : function_{.name = std::move(name), .comment = std::move(comment), .result = result} {}

Value Builder::parameter(const std::string& name, Type type) {
  function_.parameters.push_back(new_variable(name, type, /*is_mutable=*/false));
  return function_.parameters.back();
}

Value Builder::let(const std::string& name, const Value& value) {
  const bool is_fixed_variable = value->op == Op::Variable && !value->is_mutable;
  if (is_constant(value) || is_fixed_variable) return value;
  return declare(name, value, /*is_mutable=*/false);
}

Value Builder::var(const std::string& name, const Value& initial) {
  return declare(name, initial, /*is_mutable=*/true);
}

Value Builder::array(const std::string& name, Type element_type, std::int64_t count) {
  Value pointer = new_variable(name, element_type.pointer(), /*is_mutable=*/false);
  const std::int64_t length = std::max<std::int64_t>(count, 1);  // C++ has no empty arrays
  add({.kind = Statement::Kind::Array, .target = pointer, .value = integer(length)});
  return pointer;
}

Value Builder::array_of(const std::string& name, Type element_type, const std::vector<Value>& values) {
  Value pointer = array(name, element_type, std::ssize(values));
  for (std::int64_t k = 0; k < std::ssize(values); ++k) assign(element(pointer, k), values[k]);
  return pointer;
}

LateConstant Builder::late_constant(const std::string& name) {
  // Users see only the variable, so nothing is folded with the number that it has for now.
  const auto initializer = std::make_shared<Node>(Node{.op = Op::Constant, .type = i64});
  return {.variable = declare(name, initializer, /*is_mutable=*/false), .initializer = initializer};
}

void Builder::comment(std::string text) { add({.kind = Statement::Kind::Comment, .text = std::move(text)}); }

void Builder::assign(const Value& place, const Value& value) {
  if (place->type != value->type) throw std::logic_error("IR assignment changes type");
  add({.kind = Statement::Kind::Assign, .target = place, .value = value});
}

void Builder::evaluate(const Value& call) { add({.kind = Statement::Kind::Evaluate, .value = call}); }

void Builder::if_else(const Value& condition, const Body& body, const Body& otherwise) {
  if (is_constant(condition)) {
    const Body& taken = condition->integer != 0 ? body : otherwise;
    if (taken) taken();
    return;
  }

  Statement branch{.kind = Statement::Kind::If, .value = condition};
  branch.body = inner_block(body);
  branch.otherwise = inner_block(otherwise);
  add(std::move(branch));
}

void Builder::endless_loop(const Body& body) {
  Statement loop{.kind = Statement::Kind::While, .value = truth(true)};
  loop.body = inner_block(body);
  add(std::move(loop));
}

void Builder::for_loop(const std::string& name, const Value& begin, const Value& end, const LoopBody& body) {
  // The counter does not change within one iteration, so `let` need not copy it.
  const Value counter = new_variable(name, i64, /*is_mutable=*/false);

  Statement loop{
      .kind = Statement::Kind::For, .target = counter, .value = convert(i64, begin), .end = convert(i64, end)};
  loop.body = inner_block([&] { body(counter); });
  add(std::move(loop));
}

void Builder::breakable_block(const Body& body) {
  for_loop("once", integer(0), integer(1), [&](const Value& /*counter*/) { body(); });
}

void Builder::break_loop() { add({.kind = Statement::Kind::Break}); }

void Builder::break_if(const Value& condition) {
  if_then(condition, [&] { break_loop(); });
}

void Builder::continue_loop() { add({.kind = Statement::Kind::Continue}); }

void Builder::return_value(const Value& result) { add({.kind = Statement::Kind::Return, .value = result}); }

Function Builder::finish() {
  remove_dead_code(function_);
  return std::move(function_);
}

/// Gives dart, dart_2, dart_3 and so on. It passes over any that is taken, since a user may have named one so.
std::string Builder::unique_name(const std::string& hint) {
  const std::string base = is_reserved(hint) ? "my_" + hint : hint;

  std::string name = base;
  while (last_suffix_.contains(name)) {
    ++last_suffix_[base];
    name = base + "_" + std::to_string(last_suffix_[base]);
  }

  last_suffix_[name] = 1;
  return name;
}

Value Builder::new_variable(const std::string& name, Type type, bool is_mutable) {
  return std::make_shared<Node>(
      Node{.op = Op::Variable, .type = type, .name = unique_name(name), .is_mutable = is_mutable});
}

Value Builder::declare(const std::string& name, const Value& initial, bool is_mutable) {
  Value variable = new_variable(name, initial->type, is_mutable);
  add({.kind = Statement::Kind::Declare, .target = variable, .value = initial});
  return variable;
}

/// The statements that `body` emits.
std::vector<Statement> Builder::inner_block(const Body& body) {
  std::vector<Statement> statements;
  std::vector<Statement>* const outer = block_;

  block_ = &statements;
  if (body) body();
  block_ = outer;

  return statements;
}

void Builder::add(Statement statement) { block_->push_back(std::move(statement)); }

}  // namespace cleave::ir
