#include "check/scripts.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <string_view>

#include "check/expressions.h"

namespace cleave::check {
namespace {

using WrittenKind = syntax::Statement::Kind;
using StatementKind = Statement::Kind;

bool breaks(const std::vector<Statement>& body) {
  return std::ranges::any_of(body, [](const Statement& s) {
    return s.kind == StatementKind::Break || (s.kind == StatementKind::If && (breaks(s.body) || breaks(s.otherwise)));
  });
}

bool always_leaves(const std::vector<Statement>& body) {
  return std::ranges::any_of(body, [](const Statement& s) {
    if (s.kind == StatementKind::If) return always_leaves(s.body) && always_leaves(s.otherwise);
    if (s.kind == StatementKind::While) return s.value->op == Op::Constant && s.value->integer != 0 && !breaks(s.body);
    return s.kind == StatementKind::Return || s.kind == StatementKind::Fail;
  });
}

class ScriptChecker {
 public:
  ScriptChecker(const Scope& scope, Script& script)
      : scope_(scope), script_(script), expressions_(scope, script, true) {}

  std::vector<Statement> block(const std::vector<syntax::Statement>& written) {
    const std::size_t outside = expressions_.mark();
    std::vector<Statement> body;
    body.reserve(written.size());
    for (const syntax::Statement& each : written) {
      Statement& statement = body.emplace_back(Statement{StatementKind::Evaluate, each.name.span});
      statement.kind = fill(each, statement);
    }
    expressions_.forget(outside);
    return body;
  }

 private:
  StatementKind fill(const syntax::Statement& written, Statement& out) {
    switch (written.kind) {
      case WrittenKind::Let:
      case WrittenKind::Var:
        out.value = expressions_.check_value(written.value);
        out.local = expressions_.declare(written.name, out.value->type);
        if (written.kind == WrittenKind::Var) variables_.insert(out.local);
        return StatementKind::Declare;
      case WrittenKind::Worklist:
        out.local = expressions_.declare(written.name, {Type::Kind::Worklist});
        return StatementKind::Worklist;
      case WrittenKind::Assign: assignment(written, out); return StatementKind::Assign;
      case WrittenKind::If:
        out.value = expressions_.check_as(written.value, {Type::Kind::Bool});
        out.body = block(written.body);
        out.otherwise = block(written.otherwise);
        return StatementKind::If;
      case WrittenKind::While:
        out.value = expressions_.check_as(written.value, {Type::Kind::Bool});
        out.body = loop_body(written);
        return StatementKind::While;
      case WrittenKind::For: for_loop(written, out); return StatementKind::For;
      case WrittenKind::Break:
      case WrittenKind::Continue:
        if (loops_ == 0) {
          scope_.diagnostics.error(Diag::Misplaced, out.span,
                                   fmt::format("'{}' is outside any loop", written.name.text),
                                   "return leaves a script");
        }
        return written.kind == WrittenKind::Break ? StatementKind::Break : StatementKind::Continue;
      case WrittenKind::Return: result(written, out); return StatementKind::Return;
      case WrittenKind::Fail: failure(written, out); return StatementKind::Fail;
      default: out.value = expressions_.check(written.value); return StatementKind::Evaluate;
    }
  }

  void failure(const syntax::Statement& written, Statement& out) {
    out.message = written.name.text;
    for (const syntax::Expr& shown : written.value.operands) out.shown.push_back(expressions_.check_pure(shown));

    constexpr std::string_view placeholder = "{}";
    std::size_t placeholders = 0;
    std::size_t at = out.message.find(placeholder);
    while (at != std::string::npos) {
      ++placeholders;
      at = out.message.find(placeholder, at + placeholder.size());
    }
    if (placeholders == out.shown.size()) return;
    scope_.diagnostics.error(
        Diag::BadArguments, out.span,
        fmt::format("the message has {} of {{}}, but {} values follow", placeholders, out.shown.size()),
        "write: fail \"cell {} is flat\", number");
  }

  void assignment(const syntax::Statement& written, Statement& out) {
    const std::optional<int> local = expressions_.find_local(written.name.text);
    if (!local || !variables_.contains(*local)) {
      scope_.diagnostics.error(Diag::NotAssignable, out.span, fmt::format("'{}' is not a variable", written.name.text),
                               fmt::format("declare it with: var {} = ...", written.name.text));
      return;
    }
    out.local = *local;
    out.value = expressions_.check_as(written.value, script_.locals[*local].type);
  }

  std::vector<Statement> loop_body(const syntax::Statement& written) {
    ++loops_;
    std::vector<Statement> body = block(written.body);
    --loops_;
    return body;
  }

  void for_loop(const syntax::Statement& written, Statement& out) {
    const bool drains = written.value.kind == syntax::Expr::Kind::Name;
    out.value =
        drains ? expressions_.check_as(written.value, {Type::Kind::Worklist}) : expressions_.check_range(written.value);

    const std::size_t outside = expressions_.mark();
    out.local = expressions_.declare(
        written.name, out.value->type.is(Type::Kind::Worklist) ? Type{Type::Kind::Dart} : out.value->type);
    out.body = loop_body(written);
    expressions_.forget(outside);
  }

  void result(const syntax::Statement& written, Statement& out) {
    const bool gives = written.value.kind != syntax::Expr::Kind::Absent;
    const bool wants = !script_.result.is(Type::Kind::Nothing);
    if (gives && wants) out.value = expressions_.check_as(written.value, script_.result);
    if (gives == wants) return;
    scope_.diagnostics.error(
        Diag::TypeMismatch, out.span,
        fmt::format("script '{}' gives {}", script_.name, scope_.module.type_name(script_.result)),
        wants ? "write the value after return" : "declare its result, as in: script name() -> int");
  }

  const Scope& scope_;
  Script& script_;
  ExpressionChecker expressions_;
  std::set<int> variables_;
  int loops_ = 0;
};

}  // namespace

void check_script(const Scope& scope, const syntax::Declaration& written, Script& script) {
  script.body = ScriptChecker(scope, script).block(written.body);
  if (script.result.is(Type::Kind::Nothing) || always_leaves(script.body)) return;
  scope.diagnostics.error(Diag::MissingReturn, script.span,
                          fmt::format("script '{}' can end without a result", script.name),
                          "end every path with return or fail");
}

}  // namespace cleave::check
