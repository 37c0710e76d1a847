#include "check/embeddings.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "check/expressions.h"

namespace cleave::check {
namespace {

void conflict(const Scope& scope, const Span& span, const EmbeddingInfo& first, const std::string& what) {
  scope.diagnostics.error(
      Diag::EmbeddingConflict, span,
      fmt::format("'{}' is declared with another {} at {}", first.name, what, to_string(first.span)),
      "a map has one embedding of each name: make the declarations agree, or rename one");
}

class PolicyReader {
 public:
  PolicyReader(const Scope& scope, EmbeddingInfo& embedding) : scope_(scope), embedding_(embedding) {}

  /// `choices` are in the order of the enumeration.
  template <class Choice>
  void choose(const syntax::Policy& policy, const std::vector<std::string>& choices, std::optional<Choice>& chosen) {
    const auto found = std::ranges::find(choices, policy.value.text);
    if (policy.value.kind != syntax::Expr::Kind::Name || found == choices.end()) {
      refuse(policy.value.span, fmt::format("this is no way to {}", policy.clause.text),
             fmt::format("the choices are {}", fmt::join(choices, ", ")));
      return;
    }

    const bool needs_reals = *found == "share" || *found == "mean";
    if ((needs_reals && !holds_reals(embedding_.type.stored())) ||
        (*found == "sum" && !embedding_.type.is(Type::Kind::Int) && !holds_reals(embedding_.type.stored()))) {
      refuse(policy.value.span, fmt::format("{} values have no {}", scope_.module.type_name(embedding_.type), *found),
             policy.clause.text == "split" ? "use copy or reset" : "use keep, min or max");
    }

    record(policy, static_cast<Choice>(found - choices.begin()), chosen);
  }

  void fill(const syntax::Policy& policy) {
    if (policy.value.kind == syntax::Expr::Kind::Name && policy.value.text == "inherit") {
      record(policy, Fill::Inherit, embedding_.fill);
      return;
    }

    Callable nothing_visible;
    Expr value = ExpressionChecker(scope_, nothing_visible).check_as(policy.value, embedding_.type);
    if (embedding_.default_value && !same_expression(*embedding_.default_value, value)) {
      conflict(scope_, policy.clause.span, embedding_, "default");
    }
    embedding_.default_value = std::move(value);
    record(policy, Fill::Default, embedding_.fill);
  }

  void refuse(const Span& span, std::string cause, std::string hint) {
    scope_.diagnostics.error(Diag::BadPolicy, span, std::move(cause), std::move(hint));
  }

 private:
  template <class Choice>
  void record(const syntax::Policy& policy, Choice choice, std::optional<Choice>& chosen) {
    if (chosen && *chosen != choice) conflict(scope_, policy.clause.span, embedding_, policy.clause.text);
    chosen = choice;
  }

  const Scope& scope_;
  EmbeddingInfo& embedding_;
};

}  // namespace

std::optional<int> declare_embedding(Scope& scope, const syntax::Declaration& written) {
  const std::optional<Orbit> orbit = scope.orbit(written.orbit);
  EmbeddingInfo declared{written.name.text, written.name.span, scope.type(*written.type), orbit.value_or(Orbit{})};
  if (declared.type.is(Type::Kind::Dart)) {
    scope.diagnostics.error(Diag::TypeMismatch, written.type->span, "an embedding cannot hold darts",
                            "a rule could delete them; store an int that names the cell instead");
  }
  if (!orbit || declared.type.is(Type::Kind::Dart)) declared.type = {};

  // A map has one embedding of each name, so a declaration in another file must agree with this one.
  std::vector<EmbeddingInfo>& all = scope.module.embeddings;
  const auto first = std::ranges::find(all, declared.name, &EmbeddingInfo::name);
  const int index = static_cast<int>(first - all.begin());
  scope.embeddings[declared.name] = index;
  if (first == all.end()) {
    all.push_back(declared);
  } else if (first->formula || written.kind == syntax::Declaration::Kind::Derived) {
    conflict(scope, declared.span, *first, "source of values");
    return std::nullopt;
  } else if (first->type != declared.type || first->orbit != declared.orbit) {
    if (!declared.type.is(Type::Kind::Error)) conflict(scope, declared.span, *first, "type or orbit");
    return std::nullopt;
  }

  return declared.type.is(Type::Kind::Error) ? std::nullopt : std::optional(index);
}

void add_policies(const Scope& scope, const syntax::Declaration& written, EmbeddingInfo& embedding) {
  PolicyReader reader(scope, embedding);

  std::set<std::string> given;
  for (const syntax::Policy& policy : written.policies) {
    const auto& [clause, span] = policy.clause;
    if (!given.insert(clause).second) {
      reader.refuse(span, fmt::format("'{}' is given twice", clause), "keep one");
    } else if (clause == "split") {
      reader.choose(policy, {"copy", "share", "reset"}, embedding.split);
    } else if (clause == "merge") {
      reader.choose(policy, {"mean", "sum", "min", "max", "keep"}, embedding.merge);
    } else if (clause == "default") {
      reader.fill(policy);
    } else if (clause == "undo") {
      embedding.is_lossy = policy.value.kind == syntax::Expr::Kind::Name && policy.value.text == "lossy";
      if (!embedding.is_lossy) reader.refuse(policy.value.span, "this is no way to undo", "the one choice is lossy");
    } else {
      reader.refuse(span, fmt::format("an embedding has no clause '{}'", clause),
                    "the clauses are split, merge and default");
    }
  }
}

}  // namespace cleave::check
