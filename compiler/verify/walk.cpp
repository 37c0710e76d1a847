#include "verify/walk.h"

#include <algorithm>
#include <numeric>

namespace cleave::verify {
namespace {

using Kind = Outcome::Kind;

constexpr std::size_t most_growth = 8'000;  // darts; some rules multiply them

// A round of a survey tries every rule once, so it stands for this many steps of a walk.
constexpr std::int64_t steps_per_round = 20;
constexpr std::size_t most_growth_in_survey = 600;  // darts; each step is made three times, and measured

class Walker {
 public:
  Walker(const Bench& bench, const std::vector<Finding>& findings, const WalkSettings& settings)
      : bench_(bench), findings_(findings), settings_(settings), random_(settings.seed), tallies_(findings.size()) {}

  void walk(const Sample& sample, bool only_rewrites) {
    GMap map = start_of_walk(sample);
    const std::size_t most_darts = map.dart_count() + most_growth;
    const auto takes_step = [&](std::size_t choice) {
      return (!only_rewrites || bench_.module().rules[findings_[choice].rule].rewrites()) &&
             take_step(choice, map, sample.name);
    };
    for (std::int64_t k = 0; k < settings_.steps && map.dart_count() < most_darts; ++k) {
      if (!std::ranges::any_of(order(), takes_step)) return;
    }
  }

  /// A walk that takes back each step that spoils the mesh, so that every rule is judged on a sound one.
  void survey(const Sample& sample) {
    GMap map = start_of_walk(sample);
    if (!is_sound(map)) return;

    const std::size_t most_darts = map.dart_count() + most_growth_in_survey;
    for (std::int64_t steps = 0; steps < settings_.steps; steps += steps_per_round) {
      for (const std::size_t choice : order()) {
        std::optional<GMap> after = inspect_step(choice, map, sample.name);
        // Half of the steps stand, so that an inverse finds its match and the mesh stays near its first shape.
        const bool stands = after && after->dart_count() > 0 && after->dart_count() <= most_darts;
        if (stands && random_.below(2) == 0) map = std::move(*after);
      }
    }
  }

  std::vector<Tally> take_tallies() { return std::move(tallies_); }

 private:
  GMap start_of_walk(const Sample& sample) {
    GMap map = sample.map;
    if (const std::vector<Dart> cells = map.cells(Orbit::cell(map.dimension())); cells.size() > settings_.patch_cells) {
      map = patch_around(std::move(map), cells[random_.below(cells.size())], settings_.patch_cells);
    }
    bench_.bind(map);
    return map;
  }

  /// Mostly the rules that have been applied least come first, which leads a walk to the states that they need.
  std::vector<std::size_t> order() {
    std::vector<std::size_t> choices(findings_.size());
    std::iota(choices.begin(), choices.end(), 0);
    random_.shuffle(choices);

    constexpr int inverse_weight = 4;  // so that inverses do not undo all that the walk builds
    const auto weight = [&](std::size_t k) {
      return tallies_[k].applied * (bench_.module().rules[findings_[k].rule].inverse_of ? inverse_weight : 1);
    };
    constexpr std::size_t unsorted_one_in = 3;
    if (random_.below(unsorted_one_in) > 0) std::ranges::stable_sort(choices, {}, weight);
    return choices;
  }

  Value argument(const Parameter& parameter, const GMap& map, const std::vector<Dart>& darts) {
    if (parameter.default_value) return *parameter.default_value;

    // A real is often a fraction along an edge, so it keeps clear of 0 and 1. A matrix is an invertible shear.
    constexpr std::size_t distinct_ints = 4;
    constexpr double least_real = 0.1;
    constexpr double real_range = 0.8;
    switch (parameter.type) {
      case ValueType::Bool: return random_.below(2) == 0;
      case ValueType::Int:
        return static_cast<std::int64_t>(
            random_.below(parameter.members.empty() ? distinct_ints : parameter.members.size()));
      case ValueType::Real: return least_real + real_range * random_.real();
      case ValueType::Vec2: return Vec3{random_.real(), random_.real(), 0};
      case ValueType::Vec3: return Vec3{random_.real(), random_.real(), random_.real()};
      case ValueType::Mat3: return Mat3{1, random_.real(), 0, 0, 1, random_.real(), 0, 0, 1};
      default: return darts.empty() ? Handle{} : map.handle(darts[random_.below(darts.size())]);
    }
  }

  /// The first place, in a random order, where the rule applies, fails or is rolled back.
  std::optional<Step> find_step(const Finding& finding, GMap map, bool hooks_share_a_cell = false) {
    const Operator& rule = bench_.rule(finding.rule);
    std::vector<Dart> darts = map.darts();
    random_.shuffle(darts);

    Step step{&finding, std::vector<Dart>(rule.hooks)};
    for (const Parameter& parameter : rule.parameters) step.arguments.push_back(argument(parameter, map, darts));
    if (rule.hooks == 0) return darts.empty() && !rule.parameters.empty() ? std::nullopt : std::optional(step);

    // The first hook tries every dart, and the others are drawn at random.
    Rules rules = bench_.bind(map);
    for (const Dart dart : darts) {
      const std::vector<Dart> cell =
          hooks_share_a_cell ? map.orbit(dart, Orbit::cell(map.dimension())) : std::vector<Dart>{};
      const std::vector<Dart>& choices = hooks_share_a_cell ? cell : darts;
      for (Dart& hook : step.hooks) hook = choices[random_.below(choices.size())];
      step.hooks[0] = dart;
      try {
        if (rules.apply(rule, step.hooks, step.arguments) || !rules.failed_postcondition().empty()) return step;
      } catch (const InputError&) {
        return step;
      }
    }
    return std::nullopt;
  }

  bool take_step(std::size_t choice, GMap& map, const std::string& sample) {
    Tally& tally = tallies_[choice];
    const std::optional<Step> step = tally.failure ? std::nullopt : find_step(findings_[choice], map);
    if (!step) return false;

    GMap after = map;
    const Outcome outcome = bench_.attempt(*step, after);
    if (outcome.kind == Kind::Failed) {
      tally.failure = shrink(bench_, {map, *step, outcome});
      tally.failed_on = sample;
    }

    tally.rolled_back += static_cast<int>(outcome.kind == Kind::RolledBack);
    tally.declined += static_cast<int>(outcome.kind == Kind::Declined);
    tally.undone += static_cast<int>(outcome.kind == Kind::Undone);

    // Half of the rollbacks count as a step, so that other rules get their turn too.
    if (outcome.kind < Kind::Applied || outcome.kind == Kind::Failed)
      return outcome.kind == Kind::RolledBack && random_.below(2) == 0;

    ++tally.applied;
    map = std::move(after);
    return true;
  }

  /// The map after the step, if the rule applies and leaves it sound.
  std::optional<GMap> inspect_step(std::size_t choice, const GMap& map, const std::string& sample) {
    const Finding& finding = findings_[choice];
    Tally& tally = tallies_[choice];
    if (tally.failure || !bench_.module().rules[finding.rule].rewrites()) return std::nullopt;

    // Darts that are drawn from the whole map would seldom cut one cell in two.
    const bool hooks_share_a_cell = bench_.rule(finding.rule).hooks > 1 && random_.below(2) == 0;
    const std::optional<Step> step = find_step(finding, map, hooks_share_a_cell);
    if (!step) return std::nullopt;

    // Rollbacks and errors are for the other walks to judge.
    GMap after = map;
    try {
      if (!bench_.bind(after).apply(bench_.rule(finding.rule), step->hooks, step->arguments)) return std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }

    const SideEffects effects = side_effects_of(bench_, *step, map, after);
    ++tally.inspected;
    tally.kept_geometry += static_cast<int>(effects.keeps_geometry);
    for (const auto& [concern, message] : effects.found)
      ++tally.warnings.try_emplace(concern, message, sample).first->second.steps;
    return effects.leaves_sound_map ? std::optional(std::move(after)) : std::nullopt;
  }

  const Bench& bench_;
  const std::vector<Finding>& findings_;
  const WalkSettings& settings_;
  math::Random random_;
  std::vector<Tally> tallies_;
};

}  // namespace

std::vector<Tally> walk(const Bench& bench, const std::vector<Finding>& findings, const std::vector<Sample>& samples,
                        const WalkSettings& settings) {
  Walker walker(bench, findings, settings);
  // Every other round leaves out the rules that only set values, which can keep the others from applying.
  for (std::int64_t k = 0; k < settings.walks; ++k)
    walker.walk(samples[k % samples.size()], k / samples.size() % 2 == 1);
  for (std::int64_t k = 0; k < settings.walks; ++k) walker.survey(samples[k % samples.size()]);
  return walker.take_tallies();
}

}  // namespace cleave::verify
