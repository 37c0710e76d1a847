#include "check/interactions.h"

#include <fmt/core.h>

#include <algorithm>

#include "check/reach.h"

namespace cleave::check {

void redirect(const Scope& scope, const syntax::Declaration& written, Rule& rule) {
  const auto& [source, target] = *written.redirection;
  const auto found = scope.symbols.find(source.text);
  if (found == scope.symbols.end() || found->second.kind != Symbol::Kind::Rule ||
      !scope.module.rules[found->second.index].each) {
    scope.diagnostics.error(Diag::UnknownName, source.span, fmt::format("there is no interaction '{}'", source.text),
                            "name a rule that has `on ORBIT`");
    return;
  }

  const std::optional<int> embedding = scope.embedding(target);
  if (!embedding) return;

  // The copy differs in where it writes, and in its name.
  Rule copy = scope.module.rules[found->second.index];
  for (Setting& setting : copy.settings) {
    const EmbeddingInfo& from = scope.module.embeddings[setting.embedding];
    const EmbeddingInfo& to = scope.module.embeddings[*embedding];
    if (from.type != to.type || to.formula || copy.cells) {
      scope.diagnostics.error(Diag::BadInteraction, target.span,
                              fmt::format("'{}' cannot stand in for '{}'", to.name, from.name),
                              "it takes a plain embedding of the same type, and a rule in dart notation");
      return;
    }
    setting.embedding = *embedding;
  }

  copy.name = rule.name;
  copy.span = rule.span;
  copy.documentation = rule.documentation;
  rule = std::move(copy);
}

void check_interaction(const Module& module, const Rule& rule, syntax::Diagnostics& diagnostics) {
  const auto refuse = [&](const Span& span, const std::string& cause, const std::string& hint) {
    diagnostics.error(Diag::BadInteraction, span, fmt::format("'{}' is an interaction, so {}", rule.name, cause), hint);
  };

  // Its matches are rows of a table, which must stay valid during a sweep.
  if (rule.hooks.size() != 1 || rule.rank > 0)
    refuse(rule.span, "it has one hook, and each node is one dart", "write `hook a<>`, and spell the pattern out");
  if (rule.rewrites() || !rule.postconditions.empty() || rule.returned != no_node) {
    refuse(rule.span, "it has no `replace`, `ensure` or `return`", "yield the place, and change it with another rule");
  }
  for (std::size_t k = 0; k < rule.parameter_count; ++k) {
    if (rule.locals[k].type.is(Type::Kind::Dart))
      refuse(rule.span, "it takes no dart", "pass the values that it needs");
  }

  // The matches are applied in any order, so none may see what another writes.
  const std::set<int> read = reach_of(module, rule).embeddings;
  for (const Setting& setting : rule.settings) {
    const std::string& name = module.embeddings[setting.embedding].name;
    if (read.contains(setting.embedding)) {
      refuse(setting.span, fmt::format("it cannot both read and set '{}'", name),
             "the result would depend on the order of the matches; set another embedding");
    }
    for (const int derived : module.derived) {
      const Expr& formula = module.functions[*module.embeddings[derived].formula].body;
      if (!embeddings_read(module, formula).contains(setting.embedding)) continue;
      refuse(setting.span,
             fmt::format("it cannot set '{}', from which '{}' is derived", name, module.embeddings[derived].name),
             "leave out `on`");
    }
  }
}

}  // namespace cleave::check
