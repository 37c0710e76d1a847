#include "check/values.h"

#include <fmt/core.h>

#include "check/invariance.h"
#include "check/regions.h"

namespace cleave::check {
namespace {

using syntax::Diag;

void check_region(const Module& module, const Rule& rule, int index, const Fate& fate,
                  syntax::Diagnostics& diagnostics) {
  const EmbeddingInfo& embedding = module.embeddings[index];
  const std::string cell = orbit_name(embedding.orbit, module.dimension);
  const Setting* first = nullptr;
  for (const Setting& setting : rule.settings) {
    if (setting.embedding != index || setting.adds || !fate.contains(setting.node)) continue;
    if (first != nullptr) {
      diagnostics.error(Diag::SetTwice, setting.span,
                        fmt::format("'{}' is already set for this {}, through node '{}'", embedding.name, cell,
                                    rule.nodes[first->node].name),
                        "keep one expression for each orbit");
    } else {
      first = &setting;
    }
  }
  if (first != nullptr) return;
  const Node& node = rule.nodes[fate.nodes[0]];
  if (fate.kind == Fate::Kind::New && !embedding.fill) {
    diagnostics.error(Diag::MissingValue, node.right->span,
                      fmt::format("the new {} at node '{}' has no '{}'", cell, node.name, embedding.name),
                      fmt::format("add: set {}.{} = ..., or give the embedding a default", node.name, embedding.name));
  }
  if (fate.merges && !embedding.merge) {
    diagnostics.error(
        Diag::UnresolvedMerge, node.right->span,
        fmt::format("the {} at node '{}' joins orbits that may differ in '{}'", cell, node.name, embedding.name),
        fmt::format("add: set {}.{} = ..., or give the embedding a merge clause", node.name, embedding.name));
  }
}

void warn(const Module& module, const EmbeddingInfo& embedding, const Span& span, syntax::Diagnostics& diagnostics) {
  diagnostics.warning(Diag::DartDependent, span,
                      fmt::format("this value of '{}' may depend on which dart of the {} is used", embedding.name,
                                  orbit_name(embedding.orbit, module.dimension)),
                      "it is evaluated at one dart only; treat all alike, as mean(... for d in orbit(...)) does");
}

}  // namespace

void check_values(const Module& module, const Rule& rule, int embedding, syntax::Diagnostics& diagnostics) {
  const EmbeddingInfo& info = module.embeddings[embedding];
  if (info.formula || info.type.is(Type::Kind::Error)) return;
  for (const Fate& fate : fates(rule, info.orbit)) check_region(module, rule, embedding, fate, diagnostics);
}

void check_dart_independence(const Module& module, const Rule& rule, syntax::Diagnostics& diagnostics) {
  for (const Setting& setting : rule.settings) {
    const EmbeddingInfo& embedding = module.embeddings[setting.embedding];
    for (const Region& region : regions(rule, &Node::right, embedding.orbit)) {
      for (int slot = 0; region.contains(setting.node) && slot < static_cast<int>(rule.rank); ++slot) {
        if ((region.slots >> slot & 1U) != 0 && !is_invariant(module, rule, setting.value, slot)) {
          warn(module, embedding, setting.value.span, diagnostics);
        }
      }
    }
  }
}

void check_dart_independence(const Module& module, const EmbeddingInfo& derived, syntax::Diagnostics& diagnostics) {
  const Function& formula = module.functions[*derived.formula];
  for (int i = 0; i <= module.dimension; ++i) {
    if (derived.orbit.contains(i) && !is_invariant(module, formula, i))
      warn(module, derived, formula.body.span, diagnostics);
  }
}

}  // namespace cleave::check
