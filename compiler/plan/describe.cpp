#include "plan/describe.h"

#include <array>
#include <stdexcept>

#include "check/reach.h"
#include "plan/expressions.h"

namespace cleave::plan {
namespace {

/// Enough words for a value of any type.
using ValueWords = std::array<abi::Word, mat3_parts>;

/// The value of a default. The checker has made sure that it is a constant, so it folds as it is lowered, here into a
/// function that is thrown away.
ValueWords evaluate_default(Layout& layout, const check::Expr& expr) {
  ir::Builder discarded("constant", ir::nothing);
  const MapAccess map(layout, discarded);
  const check::Callable no_locals;
  const Parts parts = ExpressionEmitter(map, no_locals, {}).value(expr);

  ValueWords words{};
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (!ir::is_constant(parts[k])) throw std::logic_error("a default did not fold");

    const Value word = parts[k]->type == ir::f64 ? ir::reinterpret(ir::i64, parts[k]) : parts[k];
    words[k] = word->integer;
  }
  return words;
}

Parameter describe_parameter(Layout& layout, const check::Local& local) {
  Parameter parameter{local.name, local.type.stored()};

  if (local.default_value) {
    const ValueWords words = evaluate_default(layout, *local.default_value);
    parameter.default_value = gmap_internal::from_words(parameter.type, words.data());
  }
  if (local.type.is(check::Type::Kind::Enumeration)) {
    parameter.members = layout.module.enumerations[local.type.enumeration].members;
  }
  return parameter;
}

/// What rules and scripts have in common.
Operator describe_operator(Layout& layout, const check::Callable& callable, const check::Reach& reach, int entry) {
  Operator described{.name = callable.name, .entry = entry};

  for (std::size_t k = 0; k < callable.parameter_count; ++k) {
    described.parameters.push_back(describe_parameter(layout, callable.locals[k]));
  }
  for (const int embedding : reach.embeddings) described.reads.push_back(layout.module.embeddings[embedding].name);
  return described;
}

}  // namespace

gmap_internal::DeclaredEmbedding describe_embedding(Layout& layout, const check::EmbeddingInfo& info) {
  Embedding embedding{info.name, info.type.stored(), info.orbit};
  if (info.split) embedding.split = *info.split;
  if (info.merge) embedding.merge = *info.merge;
  if (info.fill) embedding.fill = *info.fill;
  if (info.default_value) embedding.default_value = evaluate_default(layout, *info.default_value);

  return {.embedding = embedding,
          .states_split = info.split.has_value(),
          .states_merge = info.merge.has_value(),
          .states_fill = info.fill.has_value(),
          .derived = info.formula.has_value()};
}

gmap_internal::DeclaredKernel describe_kernel(const check::Callable& kernel) {
  gmap_internal::DeclaredKernel described{.name = kernel.name, .result = kernel.result.stored()};
  for (const check::Local& parameter : kernel.locals) described.parameters.push_back(parameter.type.stored());
  return described;
}

Operator describe_rule(Layout& layout, const check::Rule& rule, int entry) {
  Operator described = describe_operator(layout, rule, check::reach_of(layout.module, rule), entry);
  described.is_rule = true;
  described.hooks = static_cast<int>(rule.hooks.size());

  // To the checker, a rule that returns no dart gives a bool: whether it applied. The runtime sees no result in that.
  if (!rule.result.is(check::Type::Kind::Bool)) described.result = rule.result.stored();
  return described;
}

Operator describe_script(Layout& layout, const check::Script& script, int entry) {
  Operator described = describe_operator(layout, script, check::reach_of(layout.module, script), entry);
  described.is_rule = false;
  described.hooks = 0;

  if (!script.result.is(check::Type::Kind::Nothing)) described.result = script.result.stored();
  return described;
}

}  // namespace cleave::plan
