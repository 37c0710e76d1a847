#include "check/values.h"

#include <fmt/core.h>

#include "check/facts.h"
#include "check/invariance.h"
#include "check/lineage.h"
#include "check/regions.h"

namespace cleave::check {
namespace {

using syntax::Diag;

/// How the author can set a value on a region.
std::string remedy(const Module& module, const Rule& rule, const Fate& fate, const EmbeddingInfo& embedding) {
  if (!rule.cells) return fmt::format("add: set {}.{} = ...", rule.nodes[fate.nodes[0]].name, embedding.name);
  for (const auto& [name, place] : rule.cells->right.names) {
    const Orbit named = Orbit::i_cell(static_cast<int>(place.vertices.size()) - 1, module.dimension);
    if (place.path.empty() && fate.contains(place.node) && embedding.orbit.contains(named)) {
      return fmt::format("add: set {}.{} = ...", name, embedding.name);
    }
  }
  return fmt::format("name it with `as x` and add: set x.{} = ...", embedding.name);
}

/// Condition 5 of docs/language.md, for one region of the right side.
void check_region(const Module& module, const Rule& rule, int index, const Fate& fate,
                  syntax::Diagnostics& diagnostics) {
  const EmbeddingInfo& embedding = module.embeddings[index];
  const auto describe = [&](int node) {
    return describe_orbit(rule, &Node::right, node, embedding.orbit, module.dimension);
  };

  // No orbit has two values.
  const Setting* first = nullptr;
  for (const Setting& setting : rule.settings) {
    if (setting.embedding != index || setting.adds || !fate.contains(setting.node)) continue;
    if (first != nullptr) {
      diagnostics.error(Diag::SetTwice, setting.span,
                        fmt::format("'{}' is already set for the {}", embedding.name, describe(first->node)),
                        "keep one expression for each orbit");
    } else {
      first = &setting;
    }
  }
  if (first != nullptr || (is_linear(embedding, module.dimension) && !rule.hooks.empty())) return;

  // With no `set`, a new orbit needs a default, and orbits that merge need a merge clause or equal values.
  const Span& span = rule.nodes[fate.nodes[0]].right->span;
  if (fate.kind == Fate::Kind::New && !embedding.fill) {
    diagnostics.error(Diag::MissingValue, span,
                      fmt::format("the new {} has no '{}'", describe(fate.nodes[0]), embedding.name),
                      remedy(module, rule, fate, embedding) + ", or give the embedding a default");
  }
  if (fate.merges && !embedding.merge && !merges_equal_values(module, rule, embedding, fate)) {
    diagnostics.error(Diag::UnresolvedMerge, span,
                      fmt::format("the {} joins {} that may differ in '{}'", describe(fate.nodes[0]),
                                  rule.cells ? "cells" : "orbits", embedding.name),
                      remedy(module, rule, fate, embedding) + ", or give the embedding a merge clause");
  }
}

void warn(const Module& module, const EmbeddingInfo& embedding, const Span& span, bool of_cells,
          syntax::Diagnostics& diagnostics) {
  const std::string choice =
      of_cells ? "of the repeated cells" : "dart of the " + orbit_name(embedding.orbit, module.dimension);
  diagnostics.warning(Diag::DartDependent, span,
                      fmt::format("this value of '{}' may depend on which {} is used", embedding.name, choice),
                      of_cells
                          ? "it is evaluated for one of them only; use the vertices that they share"
                          : "it is evaluated at one dart only; treat all alike, as mean(... for d in orbit(...)) does");
}

}  // namespace

void check_values(const Module& module, const Rule& rule, int embedding, syntax::Diagnostics& diagnostics) {
  const EmbeddingInfo& info = module.embeddings[embedding];
  if (info.formula || info.type.is(Type::Kind::Error)) return;
  for (const Fate& fate : fates(rule, info.orbit)) check_region(module, rule, embedding, fate, diagnostics);
}

void check_dart_independence(const Module& module, const Rule& rule, syntax::Diagnostics& diagnostics) {
  for (const Setting& setting : rule.settings) {
    if (setting.derived) continue;
    const EmbeddingInfo& embedding = module.embeddings[setting.embedding];
    for (const Region& region : regions(rule, &Node::right, embedding.orbit)) {
      if (region.contains(setting.node) && !is_uniform(module, rule, setting.value, region.slots)) {
        warn(module, embedding, setting.value.span, rule.cells.has_value(), diagnostics);
      }
    }
  }
}

void check_dart_independence(const Module& module, const EmbeddingInfo& derived, syntax::Diagnostics& diagnostics) {
  const Function& formula = module.functions[*derived.formula];
  for (int i = 0; i <= module.dimension; ++i) {
    if (derived.orbit.contains(i) && !is_invariant(module, formula, i))
      warn(module, derived, formula.body.span, false, diagnostics);
  }
}

}  // namespace cleave::check
