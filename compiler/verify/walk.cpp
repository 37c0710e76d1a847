#include "verify/walk.h"

#include <algorithm>
#include <numeric>

namespace cleave::verify {
namespace {

using Kind = Outcome::Kind;

constexpr std::size_t most_growth = 8'000;  // darts; some rules multiply them

class Walker {
 public:
  Walker(const Bench& bench, const std::vector<Finding>& findings, const WalkSettings& settings)
      : bench_(bench), findings_(findings), settings_(settings), random_(settings.seed), tallies_(findings.size()) {}

  void walk(const Sample& sample, bool only_rewrites) {
    GMap map = sample.map;
    if (const std::vector<Dart> cells = map.cells(Orbit::cell(map.dimension())); cells.size() > settings_.patch_cells) {
      map = patch_around(std::move(map), cells[random_.below(cells.size())], settings_.patch_cells);
    }
    bench_.bind(map);

    const std::size_t most_darts = map.dart_count() + most_growth;
    const auto takes_step = [&](std::size_t choice) {
      return (!only_rewrites || bench_.module().rules[findings_[choice].rule].rewrites()) &&
             take_step(choice, map, sample.name);
    };
    for (std::int64_t k = 0; k < settings_.steps && map.dart_count() < most_darts; ++k) {
      if (!std::ranges::any_of(order(), takes_step)) return;
    }
  }

  std::vector<Tally> take_tallies() { return std::move(tallies_); }

 private:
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
  std::optional<Step> find_step(const Finding& finding, GMap map) {
    const Operator& rule = bench_.rule(finding.rule);
    std::vector<Dart> darts = map.darts();
    random_.shuffle(darts);

    Step step{&finding, std::vector<Dart>(rule.hooks)};
    for (const Parameter& parameter : rule.parameters) step.arguments.push_back(argument(parameter, map, darts));
    if (rule.hooks == 0) return darts.empty() && !rule.parameters.empty() ? std::nullopt : std::optional(step);

    // The first hook tries every dart, and the others are drawn at random.
    Rules rules = bench_.bind(map);
    for (const Dart dart : darts) {
      for (Dart& hook : step.hooks) hook = darts[random_.below(darts.size())];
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
  return walker.take_tallies();
}

}  // namespace cleave::verify
