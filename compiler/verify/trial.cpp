#include "verify/trial.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "backend/machine_code.h"
#include "check/inverse.h"
#include "cleave/kernels.h"
#include "plan/plan.h"
#include "verify/inspection.h"
#include "verify/replacement.h"

namespace cleave::verify {
namespace {

using check::Rule;
using Kind = Outcome::Kind;

/// Far beyond what one rule needs on a sample, so that a rule that runs away stops with an error.
constexpr Limits limits{.steps = 100'000'000, .darts = 10'000'000};

/// The nodes of a rule that are the hooks of the one that undoes it.
std::vector<int> undo_hooks(const check::Module& module, const Finding& finding) {
  const Rule& undo = module.rules[*finding.undo];
  const bool undoes_by_inverse = undo.inverse_of == finding.rule;
  const std::vector<int> numbers = inverse_numbering(undoes_by_inverse ? module.rules[finding.rule] : undo);
  std::vector<int> nodes(undo.hooks.size());
  std::ranges::transform(undo.hooks, nodes.begin(), [&](int hook) {
    return undoes_by_inverse ? static_cast<int>(std::ranges::find(numbers, hook) - numbers.begin()) : numbers[hook];
  });
  return nodes;
}

std::string operator_name(int index) { return "r" + std::to_string(index); }

}  // namespace

Bench::Bench(check::Module module, const std::vector<Finding>& findings, const MapShape& shape, bool allow_rollbacks)
    : module_(std::move(module)), allow_rollbacks_(allow_rollbacks) {
  check::Module compiled = module_;
  compiled.scripts.clear();

  // A rule returns one node, so it is compiled once for each hook of the rule that undoes it. The first of these
  // finders can be the rule itself, unless an earlier finding has taken it.
  std::set<int> needed;
  for (const Finding& finding : findings) {
    const bool is_unused = needed.insert(finding.rule).second;
    for (const int node : finding.undo ? undo_hooks(module_, finding) : std::vector<int>{}) {
      const bool is_first = is_unused && finders_[&finding].empty();
      if (!is_first) compiled.rules.push_back(module_.rules[finding.rule]);
      const int finder = is_first ? finding.rule : static_cast<int>(compiled.rules.size()) - 1;
      finders_[&finding].push_back(finder);
      compiled.rules[finder].returned = node;
      needed.insert(finder);
    }
  }
  for (const Finding& finding : findings) needed.insert(finding.undo.value_or(finding.rule));

  // Only those rules are compiled, each named by its position, since copies share a name.
  std::vector<Rule> rules;
  for (const int index : needed) {
    rules.push_back(std::move(compiled.rules[index]));
    rules.back().name = operator_name(index);
    rules.back().exported = true;
    rules.back().inverse_of.reset();
  }
  compiled.rules = std::move(rules);

  code_ =
      backend::link_object(to_object(plan::plan_module({compiled}, shape), backend::Processor::Host), compiled.name);
}

const Operator& Bench::rule(int index) const { return code_->find(operator_name(index)); }
Rules Bench::bind(GMap& map) const { return {*code_, map, standard_kernels(), limits}; }

std::optional<std::string> Bench::fault_in(const Finding& finding, const GMap& before, const GMap& after) const {
  if (const std::vector<std::string> faults = violations(after); !faults.empty())
    return "the map is invalid: " + faults[0];

  // A module that declares positions is about meshes, and not about maps at large.
  const auto is_position = [&](const check::EmbeddingInfo& embedding) {
    return embedding.name == "position" && embedding.type.is(check::Type::Kind::Vec3) &&
           embedding.orbit == Orbit::vertex(module_.dimension);
  };
  const bool is_placed = std::ranges::any_of(module_.embeddings, is_position);

  // Only a rule in cell notation promises simplices with distinct vertices.
  std::optional<std::string> fault;
  if (module_.rules[finding.rule].cells) fault = new_defect(before, after, is_placed);
  if (!fault && is_placed) fault = new_fold(before, after);
  if (fault) return fault;

  if (finding.orientation == check::Orientation::Verdict::Kept && !is_oriented(after) && is_oriented(before))
    return "it leaves cells that are wound against each other, though it was proven not to";
  return std::nullopt;
}

Outcome Bench::attempt(const Step& step, GMap& map) const {
  const Finding& finding = *step.finding;
  const std::vector<int> finders = finders_.contains(&finding) ? finders_.at(&finding) : std::vector<int>{};

  try {
    Rules rules = bind(map);
    const GMap before = map;
    const std::optional<Handle> first =
        rules.apply(rule(finders.empty() ? finding.rule : finders[0]), step.hooks, step.arguments);

    // A rule that does not apply must leave no trace.
    if (!first) {
      if (map.dart_count() != before.dart_count() || !violations(map).empty() || !isomorphic(before, map, 0)) {
        return {Kind::Failed, "it did not apply, but changed the map"};
      }
      if (rules.failed_postcondition().empty()) return {};
      if (allow_rollbacks_) return {Kind::RolledBack};
      return {Kind::Failed,
              fmt::format("its guards pass, but its postcondition at {} fails", rules.failed_postcondition())};
    }

    if (const std::optional<std::string> fault = fault_in(finding, before, map)) return {Kind::Failed, *fault};
    if (!finding.undo) return {Kind::Applied};

    // Each further finder is applied to a fresh copy, where it makes the same darts and returns another of them.
    std::vector<Dart> hooks;
    for (const int finder : finders) {
      GMap again = before;
      const std::uint32_t index =
          hooks.empty() ? first->index : bind(again).apply(rule(finder), step.hooks, step.arguments)->index;
      hooks.push_back({index});
    }
    return go_back(step, before, map, std::move(hooks));
  } catch (const InputError& error) {
    return {Kind::Failed, std::string("it stops with ") + error.what()};
  }
}

std::optional<Rules::Arguments> Bench::undo_arguments(const Step& step) const {
  const std::vector<Parameter>& given = rule(step.finding->rule).parameters;
  Rules::Arguments arguments;
  for (const Parameter& wanted : rule(*step.finding->undo).parameters) {
    const auto twin = std::ranges::find_if(
        given, [&](const Parameter& each) { return each.name == wanted.name && each.type == wanted.type; });
    if (wanted.type == ValueType::Dart || (twin == given.end() && !wanted.default_value)) return std::nullopt;
    arguments.push_back(twin != given.end() ? step.arguments[twin - given.begin()] : *wanted.default_value);
  }
  return arguments;
}

Outcome Bench::go_back(const Step& step, const GMap& before, GMap after, std::vector<Dart> hooks) const {
  const Finding& finding = *step.finding;
  const std::optional<Rules::Arguments> arguments = undo_arguments(step);
  if (!arguments) return {Kind::Applied};

  const std::string& name = module_.rules[*finding.undo].name;
  if (!bind(after).apply(rule(*finding.undo), hooks, *arguments)) {
    if (finding.may_decline) return {Kind::Declined};
    return {Kind::Failed, fmt::format("{} does not apply to what it has just made", name), std::move(hooks)};
  }

  // Each embedding must come back as well as the proof says.
  const Rule& mirror = module_.rules[*finding.mirror];
  std::vector<std::string> exact;
  std::vector<std::string> rounded;
  for (const Embedding& embedding : before.embeddings()) {
    const auto proven = std::ranges::find(mirror.proof, embedding.name, &check::Verdict::embedding);
    const auto declared = std::ranges::find(module_.embeddings, embedding.name, &check::EmbeddingInfo::name);
    if (declared != module_.embeddings.end() && declared->formula) continue;
    const check::Certainty certainty =
        (proven != mirror.proof.end() ? *proven : judge_carried(module_, mirror, embedding)).certainty;
    if (certainty == check::Certainty::Rounded) {
      rounded.push_back(embedding.name);
    } else if (certainty != check::Certainty::Lost) {
      exact.push_back(embedding.name);
    }
  }

  const std::vector<std::string> faults = violations(after);
  const std::optional<std::string> fault =
      faults.empty() ? difference(before, after, exact, rounded) : "the map is invalid: " + faults[0];
  return fault ? Outcome{Kind::Failed, fmt::format("after {}, {}", name, *fault), std::move(hooks)}
               : Outcome{Kind::Undone};
}

}  // namespace cleave::verify
