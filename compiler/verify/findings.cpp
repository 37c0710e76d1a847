#include "verify/findings.h"

#include <fmt/format.h>

#include <algorithm>

#include "check/inverse.h"
#include "check/recovery.h"

namespace cleave::verify {
namespace {

using check::Certainty;
using check::Rule;

Certainty worst(const Rule& inverse) {
  return inverse.proof.empty() ? Certainty::Exact
                               : std::ranges::max(inverse.proof, {}, &check::Verdict::certainty).certainty;
}

/// An inverse that loses only its importers' values is still a rule, and the walks can test all the rest.
bool loses_own_value(const check::Module& module, const Rule& inverse) {
  return std::ranges::any_of(inverse.proof, [&](const check::Verdict& verdict) {
    const auto embedding = std::ranges::find(module.embeddings, verdict.embedding, &check::EmbeddingInfo::name);
    return verdict.certainty == Certainty::Lost &&
           can_see(inverse, static_cast<int>(embedding - module.embeddings.begin()));
  });
}

bool has_own_conditions(const Rule& rule) {
  return !std::ranges::all_of(rule.guards, &check::Condition::derived) ||
         !std::ranges::all_of(rule.postconditions, &check::Condition::derived);
}

std::string losses(const Rule& inverse) {
  std::vector<std::string> causes;
  for (const check::Verdict& verdict : inverse.proof) {
    if (verdict.certainty == Certainty::Lost) causes.push_back(verdict.cause);
  }
  return fmt::format("{}", fmt::join(causes, "; "));
}

std::string what_comes_back(const check::Module& module, const Rule& inverse) {
  std::string text = "links";
  for (const check::Verdict& verdict : inverse.proof)
    text += verdict.certainty == Certainty::Exact ? ", " + verdict.embedding : "";
  text += " come back exactly";

  for (const check::Verdict& verdict : inverse.proof) {
    if (verdict.certainty == Certainty::Rounded)
      text += fmt::format("; {} only to within rounding, relative to {}", verdict.embedding, verdict.cause);
    if (verdict.certainty == Certainty::Assumed)
      text += fmt::format("; {} only if `set` recomputes it rightly, which is not proven", verdict.embedding);
  }

  // A map may carry embeddings that the module does not know. Those on vertices and cells are the usual ones.
  for (const Orbit orbit : {Orbit::vertex(module.dimension), Orbit::cell(module.dimension)}) {
    if (judge_carried(module, inverse, {.orbit = orbit}).certainty == Certainty::Exact) continue;
    text += fmt::format("; {} data that the module does not declare can be lost",
                        orbit == Orbit::cell(module.dimension) ? "cell" : "vertex");
  }
  return text;
}

Finding by_inverse(const check::Module& module, int rule, int inverse) {
  const Rule& undo = module.rules[inverse];
  if (loses_own_value(module, undo)) return {.rule = rule, .reason = losses(undo)};

  const bool rounds = std::ranges::count(undo.proof, Certainty::Rounded, &check::Verdict::certainty) > 0;
  const bool may_decline = has_own_conditions(undo) || rounds;
  if (worst(undo) == Certainty::Lost) return {rule, false, false, losses(undo), inverse, inverse, may_decline};

  std::string reason = what_comes_back(module, undo);
  if (undo.exported)
    reason = fmt::format("by {}{}: {}", undo.name, has_own_conditions(undo) ? ", where its own conditions hold" : "",
                         reason);
  return {rule, true, worst(undo) == Certainty::Exact, reason, inverse, inverse, may_decline};
}

/// A declared inverse is undone by its forward rule.
Finding by_forward(const check::Module& module, int rule, std::optional<int> mirror) {
  const Rule& inverse = module.rules[rule];
  const Rule& forward = module.rules[*inverse.inverse_of];
  if (loses_own_value(module, inverse))
    return {.rule = rule, .reason = fmt::format("it cannot be derived from {}: {}", forward.name, losses(inverse))};

  Finding finding{rule, true, worst(inverse) == Certainty::Exact, "the inverse of " + forward.name};
  if (!mirror || worst(module.rules[*mirror]) != Certainty::Exact)
    finding.reason += ", which reverses it wherever it made the match";

  if (worst(inverse) == Certainty::Lost) {
    finding.reversible = false;
    finding.reason = fmt::format("{} cannot be wholly undone, because {}", forward.name, losses(inverse));
  }

  // A walk can undo it with the forward rule only if that rule needs no arguments.
  if (mirror && forward.parameter_count == 0) {
    finding.undo = inverse.inverse_of;
    finding.mirror = mirror;
    finding.may_decline = true;
  }
  return finding;
}

/// Its position in the module, or why there is none.
std::pair<std::optional<int>, std::string> add_inverse(check::Module& module, int forward) {
  const Rule& source = module.rules[forward];
  Rule inverse{
      {"inverse_of_" + source.name, "", source.span, source.locals, source.parameter_count, {check::Type::Kind::Bool}}};
  inverse.locals.resize(source.parameter_count);
  inverse.embeddings = source.embeddings;

  if (const std::optional<check::Refusal> refusal = invert_pattern(module, forward, inverse))
    return {std::nullopt, refusal->cause};
  complete_inverse(module, inverse);
  module.rules.push_back(std::move(inverse));
  return {static_cast<int>(module.rules.size()) - 1, ""};
}

}  // namespace

std::vector<Finding> examine(check::Module& module) {
  std::vector<Finding> findings;
  const int declared = static_cast<int>(module.rules.size());
  for (int rule = 0; rule < declared; ++rule) {
    if (!module.rules[rule].exported) continue;

    // The inverses that the author declared.
    for (int other = 0; other < declared; ++other) {
      if (module.rules[other].exported && module.rules[other].inverse_of == rule)
        findings.push_back(by_inverse(module, rule, other));
    }
    if (!findings.empty() && findings.back().rule == rule) continue;

    // With none, derive one.
    const auto [inverse, obstacle] = add_inverse(module, rule);
    if (module.rules[rule].inverse_of) {
      findings.push_back(by_forward(module, rule, inverse));
    } else {
      findings.push_back(inverse ? by_inverse(module, rule, *inverse) : Finding{.rule = rule, .reason = obstacle});
    }
  }

  for (Finding& finding : findings)
    finding.orientation = derive_orientation(module, module.rules[finding.rule]).verdict;
  return findings;
}

}  // namespace cleave::verify
