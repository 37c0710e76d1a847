#include "check/expressions.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numbers>
#include <ranges>
#include <set>

#include "check/builtins.h"

namespace cleave::check {

using Kind = Type::Kind;
using Written = syntax::Expr::Kind;

namespace {

bool failed(const Expr& expr) { return expr.type.is(Kind::Error); }

Expr constant(Type type, const Span& span, std::int64_t integer, double real = 0) {
  Expr expr = make(Op::Constant, type, span);
  expr.integer = integer;
  expr.real = real;
  return expr;
}

void find_locals(const Expr& expr, std::set<int>& used) {
  if (expr.op == Op::Local) used.insert(expr.index);
  for (const Expr& operand : expr.operands) find_locals(operand, used);
}

}  // namespace

ExpressionChecker::ExpressionChecker(const Scope& scope, Callable& owner, bool acts, const Rule* rule)
    : scope_(scope), owner_(owner), in_script_(acts), acts_(acts), rule_(rule) {
  for (std::size_t k = 0; k < owner.parameter_count; ++k) visible_.push_back(static_cast<int>(k));
}

Expr ExpressionChecker::error(Diag kind, const Span& span, std::string cause, std::string hint) const {
  scope_.diagnostics.error(kind, span, std::move(cause), std::move(hint));
  return make(Op::Constant, {}, span);
}

int ExpressionChecker::declare(const syntax::Word& name, Type type) {
  owner_.locals.push_back({name.text, type});
  return visible_.emplace_back(static_cast<int>(owner_.locals.size()) - 1);
}

std::optional<int> ExpressionChecker::find_local(const std::string& name) const {
  for (const int local : std::views::reverse(visible_)) {
    if (owner_.locals[local].name == name) return local;
  }
  return std::nullopt;
}

Expr ExpressionChecker::convert(Expr expr, Type wanted) const {
  const Span span = expr.span;
  if (expr.type == wanted || failed(expr) || wanted.is(Kind::Error)) return expr;
  if (expr.type.is(Kind::Int) && wanted.is(Kind::Real)) return make_builtin("real", wanted, span, std::move(expr));
  if (expr.type.is(Kind::Dart) && wanted.is(Kind::Bool) && in_script_)
    return make(Op::Exists, wanted, span, std::move(expr));

  // No conversion exists. Of the hints that fit, the last is given.
  std::string hint = "only ints convert by themselves, to reals";
  if (expr.type.is(Kind::Real) && wanted.is(Kind::Int)) hint = "int(x) rounds towards zero";
  if (wanted.is(Kind::Bool)) hint = "a condition is a comparison, such as x > 0";
  if (wanted.is(Kind::Vec2)) hint = "vec2(x, y) makes a vector";
  if (wanted.is(Kind::Vec3)) hint = "vec3(x, y, z) makes a vector";
  if (expr.type.is(Kind::Dart)) hint = "read a value at the dart, as in d.position";
  if (wanted.is(Kind::Enumeration)) {
    const Enumeration& enumeration = scope_.module.enumerations[wanted.enumeration];
    hint = fmt::format("write a member, such as {}.{}", enumeration.name, enumeration.members[0]);
  }

  return error(
      Diag::TypeMismatch, span,
      fmt::format("expected {}, found {}", scope_.module.type_name(wanted), scope_.module.type_name(expr.type)), hint);
}

void ExpressionChecker::unify(Expr& a, Expr& b) const {
  if (a.type.is(Kind::Int) && b.type.is(Kind::Real)) a = convert(std::move(a), b.type);
  b = convert(std::move(b), a.type);
}

Expr ExpressionChecker::check_as(const syntax::Expr& expr, Type wanted) { return convert(check(expr), wanted); }

Expr ExpressionChecker::check_value(const syntax::Expr& expr) {
  Expr value = check(expr);
  if (!value.type.is(Kind::Worklist) && !value.type.is(Kind::Nothing)) return value;
  return error(Diag::TypeMismatch, expr.span, "expected a value, found " + scope_.module.type_name(value.type),
               value.type.is(Kind::Nothing) ? "a script gives a value if it is declared with -> type"
                                            : "a work list can only be pushed to and looped over");
}

Expr ExpressionChecker::check(const syntax::Expr& expr) {
  switch (expr.kind) {
    case Written::Int:
    case Written::Real: return number(expr);
    case Written::Name: return name(expr);
    case Written::Link: return link(expr);
    case Written::Member: return member(expr);
    case Written::Unary:
      if (expr.text == "not") return builtin("not", expr.span, {check_as(expr.operands[0], {Kind::Bool})});
      return builtin("neg", expr.span, {check_value(expr.operands[0])});
    case Written::Binary: return binary(expr);
    case Written::Conditional: return conditional(expr);
    case Written::Call:
    case Written::Sweep: return call(expr);
    case Written::Orbit:
      return error(Diag::Misplaced, expr.span, "an orbit type is not a value",
                   "it belongs in orbit(), cells() or same()");
    default:
      return error(Diag::Misplaced, expr.span, "`for` belongs in a reduction",
                   "the reductions are sum, mean, min, max, count, any and all");
  }
}

Expr ExpressionChecker::number(const syntax::Expr& expr) const {
  const bool is_int = expr.kind == Written::Int;
  Expr value = constant({is_int ? Kind::Int : Kind::Real}, expr.span, 0);
  const char* end = expr.text.data() + expr.text.size();
  const auto parsed = is_int ? std::from_chars(expr.text.data(), end, value.integer)
                             : std::from_chars(expr.text.data(), end, value.real);
  if (parsed.ec == std::errc{}) return value;
  return error(Diag::BadNumber, expr.span, "this number is out of range",
               is_int ? "ints reach 9223372036854775807; write a real, such as 1e20" : "reals span 1e-308 to 1e308");
}

Expr ExpressionChecker::name(const syntax::Expr& expr) const {
  const std::string& text = expr.text;
  // The innermost meaning wins: a local, a part of the rule, a declaration, and last a built-in name.
  if (const auto local = find_local(text)) {
    if (aliases_.contains(*local)) return aliases_.at(*local);
    return with_index(*local, make(Op::Local, owner_.locals[*local].type, expr.span));
  }

  std::vector<std::string> known;
  if (rule_ != nullptr) {
    if (std::optional<Expr> part = part_of_rule(expr, known)) return *part;
  }

  if (const auto found = scope_.symbols.find(text); found != scope_.symbols.end()) {
    const Symbol symbol = found->second;
    if (symbol.kind == Symbol::Kind::Constant) {
      const Function& callee = scope_.module.functions[symbol.index];
      if (!callee.result.is(Kind::Nothing))
        return with_index(symbol.index, make(Op::Function, callee.result, expr.span));
      return error(Diag::Recursion, expr.span, fmt::format("constant '{}' has no value yet", text),
                   "a constant can use only the constants above it");
    }
    if (symbol.kind == Symbol::Kind::Ambiguous) return ambiguous(expr);
    return error(Diag::Misplaced, expr.span, fmt::format("'{}' is not a value", text),
                 symbol.kind == Symbol::Kind::Enumeration ? "name one of its members" : "call it: " + text + "(...)");
  }

  if (text == "true" || text == "false") return make_bool(text == "true", expr.span);
  if (text == "pi") return constant({Kind::Real}, expr.span, 0, std::numbers::pi);
  if (text == "dimension" || text == "top") return constant({Kind::Int}, expr.span, scope_.module.dimension);

  for (const int local : visible_) known.push_back(owner_.locals[local].name);
  for (const auto& [other, symbol] : scope_.symbols) known.push_back(other);
  return error(Diag::UnknownName, expr.span, fmt::format("there is nothing named '{}' here", text),
               scope_.embeddings.contains(text) ? "an embedding is read at a dart, as in d." + text
                                                : syntax::suggest(text, known, "declare it above, with let or const"));
}

std::optional<Expr> ExpressionChecker::part_of_rule(const syntax::Expr& expr, std::vector<std::string>& known) const {
  const std::string& text = expr.text;
  const bool before = side == &Node::left;

  if (rule_->cells) {
    const std::map<std::string, Place>& here = rule_->cell_side(side).names;
    if (here.contains(text)) return make_place(here.at(text), expr.span);
    known = names_in(here);
    if (!rule_->cell_side(before ? &Node::right : &Node::left).names.contains(text)) return std::nullopt;
  } else {
    for (const Node& node : rule_->nodes) known.push_back(node.name);
    const int node = static_cast<int>(std::ranges::find(known, text) - known.begin());
    if (node == std::ssize(known)) return std::nullopt;
    if (rule_->nodes[node].*side) return make_node(node, expr.span);
  }

  // The name exists, but only on the other side.
  return error(
      Diag::WrongSide, expr.span,
      fmt::format("{}'{}' does not exist {} the rule", rule_->cells ? "" : "node ", text, before ? "before" : "after"),
      before ? "expressions read the map as it was: use the names of the left side"
             : "`ensure` reads the map as the rule leaves it: keep an earlier value with let");
}

void ExpressionChecker::check_carrier(const syntax::Word& name, int embedding, Side of) const {
  if (rule_ == nullptr || !rule_->cells || !rule_->cell_side(of).names.contains(name.text)) return;
  const int n = scope_.module.dimension;
  const VertexNames& vertices = rule_->cell_side(of).names.at(name.text).vertices;
  const EmbeddingInfo& info = scope_.module.embeddings[embedding];

  // The simplex has one value if its own orbit lies within the embedding's.
  if (info.type.is(Kind::Error) || info.orbit.contains(Orbit::i_cell(static_cast<int>(vertices.size()) - 1, n))) return;
  error(Diag::WrongCarrier, name.span,
        fmt::format("'{}' is on each {}, so {} has no one value of it", info.name, orbit_name(info.orbit, n),
                    describe_simplex(vertices, n)),
        "a name stands for a vertex, or with `as` for a cell, an edge or a face");
}

Expr ExpressionChecker::ambiguous(const syntax::Expr& expr) const {
  return error(Diag::DuplicateName, expr.span, fmt::format("several imported modules declare '{}'", expr.text),
               "rename it in one of them");
}

Expr ExpressionChecker::member(const syntax::Expr& expr) {
  const syntax::Expr& object = expr.operands[0];

  // `Enumeration.member`
  const auto symbol = scope_.symbols.find(object.text);
  if (object.kind == Written::Name && !find_local(object.text) && symbol != scope_.symbols.end() &&
      symbol->second.kind == Symbol::Kind::Enumeration) {
    const std::vector<std::string>& members = scope_.module.enumerations[symbol->second.index].members;
    const auto found = std::ranges::find(members, expr.text);
    if (found != members.end())
      return constant({Kind::Enumeration, symbol->second.index}, expr.span, found - members.begin());
    return error(Diag::UnknownName, expr.span, fmt::format("'{}' has no member '{}'", object.text, expr.text),
                 syntax::suggest(expr.text, members, "its first is " + members[0]));
  }

  // `dart.embedding`
  Expr value = check_value(object);
  if (failed(value)) return value;
  if (value.type.is(Kind::Dart)) {
    const std::optional<int> embedding = scope_.embedding({expr.text, expr.span});
    if (!embedding) return make(Op::Constant, {}, expr.span);
    if (object.kind == Written::Name && !find_local(object.text))
      check_carrier({object.text, expr.span}, *embedding, side);
    return with_index(*embedding,
                      make(Op::Read, scope_.module.embeddings[*embedding].type, expr.span, std::move(value)));
  }

  // `vector.x` or `matrix.x`
  const bool has_axes = value.type.is(Kind::Vec3) || value.type.is(Kind::Mat3);
  if ((has_axes || (value.type.is(Kind::Vec2) && expr.text != "z")) && !builtin_signatures("." + expr.text).empty()) {
    return builtin("." + expr.text, expr.span, {std::move(value)});
  }

  return error(
      Diag::UnknownName, expr.span, fmt::format("{} has no part '{}'", scope_.module.type_name(value.type), expr.text),
      value.type.is(Kind::Vec2) ? "it has x and y" : "vectors and matrices have x, y and z; darts have embeddings");
}

Expr ExpressionChecker::link(const syntax::Expr& expr) {
  Expr dart = check_as(expr.operands[0], {Kind::Dart});
  const std::optional<int> dimension = scope_.dimension({expr.text, expr.span});
  if (!dimension || failed(dart)) return make(Op::Constant, {}, expr.span);
  // A module for both dimensions, seen in dimension 2: every dart is 3-free.
  if (*dimension > scope_.module.dimension) return dart;
  return with_index(*dimension, make(Op::Link, {Kind::Dart}, expr.span, std::move(dart)));
}

Expr ExpressionChecker::binary(const syntax::Expr& expr) {
  if (expr.text == "and" || expr.text == "or") {
    Expr left = check_as(expr.operands[0], {Kind::Bool});
    Expr right = check_as(expr.operands[1], {Kind::Bool});
    return make(expr.text == "and" ? Op::And : Op::Or, {Kind::Bool}, expr.span, std::move(left), std::move(right));
  }

  std::vector<Expr> operands;
  operands.reserve(2);
  for (const syntax::Expr& operand : expr.operands) operands.push_back(check_value(operand));
  if (expr.text != "==" && expr.text != "!=") return builtin(expr.text, expr.span, std::move(operands));
  unify(operands[0], operands[1]);
  return make_builtin(expr.text, {Kind::Bool}, expr.span, std::move(operands[0]), std::move(operands[1]));
}

Expr ExpressionChecker::conditional(const syntax::Expr& expr) {
  Expr condition = check_as(expr.operands[0], {Kind::Bool});
  Expr yes = check_value(expr.operands[1]);
  Expr no = check_value(expr.operands[2]);
  unify(yes, no);
  const Type type = yes.type;
  return make(Op::Conditional, type, expr.span, std::move(condition), std::move(yes), std::move(no));
}

Expr ExpressionChecker::builtin(const std::string& name, const Span& span, std::vector<Expr> operands) const {
  if (std::ranges::any_of(operands, failed)) return make(Op::Constant, {}, span);

  // The first signature that fits is taken. The others are spelt out for the hint.
  const auto fits = [](const Expr& operand, Kind kind) {
    return operand.type.is(kind) || (operand.type.is(Kind::Int) && kind == Kind::Real);
  };
  std::string forms;
  for (const Signature& signature : builtin_signatures(name)) {
    if (std::ranges::equal(operands, signature.parameters, fits)) {
      Expr result = make_builtin(name, {signature.result}, span);
      for (std::size_t k = 0; k < operands.size(); ++k) {
        result.operands.push_back(convert(std::move(operands[k]), {signature.parameters[k]}));
      }
      return result;
    }

    std::string form;
    for (const Kind kind : signature.parameters) form += (form.empty() ? "" : ", ") + scope_.module.type_name({kind});
    forms += (forms.empty() ? "(" : ", (") + form + ")";
  }

  std::string given;
  for (const Expr& operand : operands) given += (given.empty() ? "" : ", ") + scope_.module.type_name(operand.type);
  return error(Diag::TypeMismatch, span, fmt::format("'{}' does not take ({})", name == "neg" ? "-" : name, given),
               given == "vec3, vec3" && name == "*" ? "use dot(a, b) or cross(a, b)" : "it takes " + forms);
}

Expr make_place(const Place& place, const Span& span) {
  Expr dart = make_node(place.node, span);
  for (const int dimension : place.path)
    dart = with_index(dimension, make(Op::Link, {Kind::Dart}, span, std::move(dart)));
  return dart;
}

Expr within(const std::vector<Expr>& binds, Expr body) {
  std::set<int> used;
  find_locals(body, used);

  // Backwards, because a let that is needed can need earlier ones.
  Expr result = make(Op::Let, body.type, body.span);
  for (const Expr& bind : std::views::reverse(binds)) {
    if (!used.contains(bind.index)) continue;
    find_locals(bind, used);
    result.operands.push_back(bind);
  }

  if (result.operands.empty()) return body;
  std::ranges::reverse(result.operands);
  result.operands.push_back(std::move(body));
  return result;
}

void Lets::add(const syntax::Clause& clause, ExpressionChecker& checker) {
  const Expr value = checker.check_value(clause.value);
  const int local = checker.declare(clause.name, value.type);
  binds_.push_back(with_index(local, make(Op::Bind, value.type, value.span, value)));
}

std::vector<Expr> Lets::needed_by(const Expr& body) const {
  Expr whole = around(body);
  if (whole.op != Op::Let) return {};
  whole.operands.pop_back();
  return whole.operands;
}

}  // namespace cleave::check
