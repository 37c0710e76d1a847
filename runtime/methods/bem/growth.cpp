#include "methods/bem/growth.h"

#include <numbers>

#include "methods/bem/fields.h"
#include "methods/bem/initiation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

using system::Timed;

constexpr int usual_cracks_in_an_impact = 30, usual_cracks_at_rest = 10;
/// In voxels in a sub-step: a slower front has stopped.
constexpr double creeping = 0.02;

}  // namespace

Growth::Growth(Specimen& specimen, FineBody& body, const Model& model, Loading loading, bool is_impact,
               physics::Outcome& outcome)
    : specimen_(specimen),
      body_(body),
      model_(model),
      loading_(std::move(loading)),
      is_impact_(is_impact),
      outcome_(outcome),
      guessed_{std::vector<Vec3>(specimen.coarse().surface().points.size()),
               std::vector<Vec3>(specimen.coarse().surface().size())} {
  outcome_.utilisation = 0;
  solve();
}

bool Growth::is_fast() const {
  const Settings& settings = model_.settings;
  return settings.mode == Mode::Fast ||
         (settings.mode == Mode::Hybrid && std::cmp_greater(specimen_.crack_elements(), settings.switch_at));
}

void Growth::solve() {
  {
    const Timed timed(outcome_.seconds, "assemble");
    specimen_.link_sheets();
    if (!is_fast()) specimen_.open_sheets();
  }
  const Timed timed(outcome_.seconds, "solve");
  state_ = specimen_.elements().solve(loading_, &guessed_);
  if (is_fast()) {
    estimate_tips();
    return;
  }
  for (Linked& linked : specimen_.cracks()) {
    linked.crack.correlate([&](std::uint32_t node) { return state_.displacements[linked.points[node]]; },
                           model_.material());
  }
}

/// Near the surface the integrals are too rough, and its own stress stands in.
void Growth::estimate_tips() {
  const mesh::TriangleTree& coarse = specimen_.coarse();
  const InteriorField field(coarse.surface(), state_, model_.material());
  std::vector<std::pair<Tip*, double>> tips;
  for (Linked& linked : specimen_.cracks()) {
    for (Front& front : linked.crack.fronts()) {
      for (Tip& tip : front.tips) {
        if (tip.is_live) tips.emplace_back(&tip, linked.crack.area());
      }
    }
  }
  system::parallel_for(tips.size(), [&](std::size_t k) {
    Tip& tip = *tips[k].first;
    const mesh::Spot spot = *coarse.nearest(tip.position);
    const bool is_shallow = spot.distance < 0.1 * mesh::longest_edge(coarse.surface().corners(spot.triangle)) ||
                            !coarse.contains(tip.position);
    const Mat3 stress = is_shallow ? surface_stress(coarse.surface(), spot.triangle, state_, model_.material())
                                   : field.stress(tip.position);
    tip.intensity =
        estimate_intensity(stress, tip.frame, tips[k].second, model_.material().poisson, model_.settings.compression);
  });
}

/// Eqs. 5.5 and 5.6.
void Growth::guess_openings(std::size_t crack, const std::vector<Wake>& wakes) {
  const Timed timed(outcome_.seconds, "assemble");

  std::vector<std::uint32_t> points;
  std::vector<Vec3> openings;
  for (const auto& [tip, distance] : wakes) {
    points.push_back(specimen_.cracks()[crack].points[tip.node]);
    openings.push_back(opening_from(tip.intensity, distance, tip.frame, model_.material()));
  }
  if (!points.empty()) guessed_.add(specimen_.elements().influence(points, openings));
}

/// A crack much shorter than (K_c / strength)^2 grows wherever the stress is above the strength (El Haddad et al.
/// 1979).
double Growth::toughness_factor(const Crack& crack) const {
  if (!is_impact_) return 1;
  const double radius = std::sqrt(crack.area() / std::numbers::pi);
  return std::sqrt(radius / (radius + std::numbers::pi / 4 *
                                          std::pow(*model_.material().toughness / model_.material().strength, 2)));
}

bool Growth::start_cracks(std::vector<Surface>* trails) {
  const int most = model_.settings.max_cracks.value_or(is_impact_ ? usual_cracks_in_an_impact : usual_cracks_at_rest);
  if (outcome_.cracks >= most) return false;
  const Timed timed(outcome_.seconds, "initiate");
  const Seeds seeds = find_seeds(specimen_, state_, body_, model_, most - outcome_.cracks, !is_fast());
  outcome_.utilisation = std::max(outcome_.utilisation, seeds.utilisation);
  for (const physics::Disc& disc : seeds.discs) {
    specimen_.cracks().push_back({Crack(hexagon(disc), true, model_, body_)});
    if (trails != nullptr) append(trails->front(), hexagon(disc));
    ++outcome_.cracks;
  }
  return !seeds.discs.empty();
}

bool Growth::step(std::vector<Surface>* trails) {
  const int substeps = model_.substeps();
  if (trails != nullptr) trails->assign(substeps, {});
  const bool has_started = start_cracks(trails);
  if (has_started) solve();
  std::vector<Linked>& cracks = specimen_.cracks();
  std::vector<double> longest(cracks.size(), 0);
  std::vector<std::vector<Wake>> wakes(cracks.size());
  {
    const Timed timed(outcome_.seconds, "propagate");
    for (int substep = 0; substep < substeps; ++substep) {
      for (std::size_t k = 0; k < cracks.size(); ++k) {
        Crack& crack = cracks[k].crack;
        if (!crack.is_live() || (substep > 0 && longest[k] == 0)) continue;
        const double move = crack.advance((substep + 1.0) / substeps, toughness_factor(crack), model_, body_,
                                          trails != nullptr ? &(*trails)[substep] : nullptr);
        longest[k] = std::max(longest[k], move);
      }
    }
    for (std::size_t k = 0; k < cracks.size(); ++k) {
      if (longest[k] > 0) wakes[k] = cracks[k].crack.extend_sheet(model_);
    }
  }
  const double fastest = longest.empty() ? 0 : std::ranges::max(longest);
  is_moving_ = fastest > creeping * model_.voxel;

  if (fastest == 0) return has_started;
  outcome_.utilisation = std::max(outcome_.utilisation, 1.0);
  specimen_.link_sheets();
  for (std::size_t k = 0; k < cracks.size() && is_fast(); ++k) guess_openings(k, wakes[k]);
  solve();
  return has_started || is_moving_;
}

}  // namespace cleave::bem
