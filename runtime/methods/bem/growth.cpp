#include "methods/bem/growth.h"

#include <numbers>
#include <utility>

#include "methods/bem/disc.h"
#include "methods/bem/initiation.h"
#include "methods/bem/interior_field.h"
#include "methods/bem/surface_stress.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

// The defaults of max_cracks.
constexpr int usual_cracks_in_an_impact = 30;
constexpr int usual_cracks_at_rest = 10;

/// In voxels per substep. A front slows down as its intensity falls to the toughness, but need never quite stop. One
/// that is slower than this counts as stopped.
constexpr double creep_speed = 0.02;

/// In longest edges of the nearest outer triangle. Nearer to the surface than this, the integrals for the interior
/// stress are too rough (Hahn 2017, section 5.1).
constexpr double least_interior_depth = 0.1;

}  // namespace

Growth::Growth(CoarseBody& coarse, FineBody& fine, const Model& model, Loading loading, LoadKind kind,
               physics::Outcome& outcome)
    : coarse_(coarse),
      fine_(fine),
      model_(model),
      loading_(std::move(loading)),
      kind_(kind),
      outcome_(outcome),
      estimated_(coarse.outer().surface()) {
  outcome_.utilisation = 0;
  solve();
}

bool Growth::is_fast() const {
  const Settings& settings = model_.settings;
  if (settings.mode == Mode::Hybrid) return std::cmp_greater(coarse_.crack_triangle_count(), settings.switch_at);
  return settings.mode == Mode::Fast;
}

/// Brings the solution, and the intensities on every front, up to date with the cracks.
void Growth::solve() {
  {
    // The fast mode is fast because its system does not grow.
    const system::Timed timed(outcome_.seconds, "assemble");
    coarse_.update_mesh();
    if (!is_fast()) coarse_.update_unknowns();
  }

  const system::Timed timed(outcome_.seconds, "solve");
  state_ = coarse_.solver().solve(loading_, &estimated_);
  if (is_fast()) {
    estimate_intensities();
  } else {
    correlate_intensities();
  }
}

void Growth::correlate_intensities() {
  for (AssembledCrack& assembled : coarse_.cracks()) {
    const auto opening_at = [&](std::uint32_t node) { return state_.displacements[assembled.points[node]]; };
    assembled.crack.correlate_intensities(opening_at, model_.material());
  }
}

void Growth::estimate_intensities() {
  // One list of the nodes of all cracks, so that the threads share the work evenly.
  struct ActiveNode {
    FrontNode* node;
    double crack_area;
  };
  std::vector<ActiveNode> active;
  for (AssembledCrack& assembled : coarse_.cracks()) {
    for (Front& front : assembled.crack.fronts()) {
      for (FrontNode& node : front.nodes) {
        if (node.is_active) active.push_back({&node, assembled.crack.area()});
      }
    }
  }

  // Near the surface, and outside it, the stress on the nearest triangle stands in for the interior stress.
  const physics::Material& material = model_.material();
  const mesh::TriangleTree& outer = coarse_.outer();
  const InteriorField field(outer.surface(), state_, material);
  const auto stress_at = [&](const Vec3& point) {
    const mesh::Spot nearest = *outer.nearest(point);
    const double triangle_size = mesh::longest_edge(outer.surface().corners(nearest.triangle));
    const bool is_shallow = nearest.distance < least_interior_depth * triangle_size || !outer.contains(point);
    return is_shallow ? surface_stress(outer.surface(), nearest.triangle, state_, material) : field.stress(point);
  };

  system::parallel_for(active.size(), [&](std::size_t k) {
    system::throw_if_cancelled();
    FrontNode& node = *active[k].node;
    node.intensity = estimate_intensity(stress_at(node.position), node.frame, active[k].crack_area, material.poisson,
                                        model_.settings.compression);
  });
}

/// Hahn 2017, section 5.2. A node that the front has passed is given the opening that its last intensity implies at
/// that distance behind the front. So the outer surface feels the crack weaken the body, with no new unknowns.
void Growth::estimate_openings(const AssembledCrack& assembled, const std::vector<PassedNode>& passed) {
  if (passed.empty()) return;
  const system::Timed timed(outcome_.seconds, "assemble");

  std::vector<std::uint32_t> points;
  std::vector<Vec3> openings;
  for (const auto& [node, distance] : passed) {
    points.push_back(assembled.points[node.number]);
    openings.push_back(opening_from_intensity(node.intensity, distance, node.frame, model_.material()));
  }
  estimated_.add(coarse_.solver().terms_of_openings(points, openings));
}

/// Returns whether any started.
bool Growth::start_cracks(std::vector<Surface>* swept) {
  const int usual_limit = kind_ == LoadKind::Impact ? usual_cracks_in_an_impact : usual_cracks_at_rest;
  const int limit = model_.settings.max_cracks.value_or(usual_limit);
  if (outcome_.cracks >= limit) return false;

  // The stress on a crack's faces needs its openings, which the fast mode does not solve for.
  const system::Timed timed(outcome_.seconds, "initiate");
  const bool can_branch = !is_fast();
  const Seeds seeds = find_seeds(coarse_, state_, fine_, model_, limit - outcome_.cracks, can_branch);
  outcome_.utilisation = std::max(outcome_.utilisation, seeds.utilisation);

  for (const physics::Disc& disc : seeds.discs) {
    const Surface sheet = hexagon_sheet(disc);
    coarse_.add_crack(Crack(sheet, CrackOrigin::Initiated, model_, fine_));
    if (swept != nullptr) append(swept->front(), sheet);
    ++outcome_.cracks;
  }
  return !seeds.discs.empty();
}

/// By its intensity alone, a tiny crack would need a stress far above the strength. So in an impact the toughness K_c
/// is scaled by sqrt(a / (a + a0)), after El Haddad et al. 1979. a is the radius of a disc with the crack's area, and
/// a0 = (pi / 4) (K_c / strength)^2 is that of the penny crack that grows at just the strength. A crack much smaller
/// than a0 then grows wherever the stress exceeds the strength.
double Growth::toughness_factor(const Crack& crack) const {
  if (kind_ != LoadKind::Impact) return 1;

  const physics::Material& material = model_.material();
  const double radius = std::sqrt(crack.area() / std::numbers::pi);
  const double intrinsic_radius = std::numbers::pi / 4 * std::pow(*material.toughness / material.strength, 2);
  return std::sqrt(radius / (radius + intrinsic_radius));
}

/// Returns, for each crack, the longest move in m that any marker made in one substep.
std::vector<double> Growth::move_fronts(std::vector<Surface>* swept) {
  std::vector<AssembledCrack>& cracks = coarse_.cracks();
  std::vector<double> longest_moves(cracks.size(), 0);

  // The cracks take turns in each substep, so that the first to reach a place is the one that stops the others.
  const int substeps = model_.substeps();
  for (int substep = 0; substep < substeps; ++substep) {
    const double progress = (substep + 1.0) / substeps;
    Surface* const triangles = swept != nullptr ? &(*swept)[substep] : nullptr;

    for (std::size_t k = 0; k < cracks.size(); ++k) {
      // The intensities are fixed during a step, so a crack that did not move at first never will.
      Crack& crack = cracks[k].crack;
      const bool is_stuck = substep > 0 && longest_moves[k] == 0;
      if (!crack.is_active() || is_stuck) continue;

      system::throw_if_cancelled();
      const double move = crack.advance(progress, toughness_factor(crack), model_, fine_, triangles);
      longest_moves[k] = std::max(longest_moves[k], move);
    }
  }
  return longest_moves;
}

bool Growth::step(std::vector<Surface>* swept) {
  system::throw_if_cancelled();
  if (swept != nullptr) swept->assign(model_.substeps(), {});

  // New cracks need intensities before they can move.
  const bool has_started = start_cracks(swept);
  if (has_started) solve();

  // Move the fronts at the fine resolution, and then let the coarse sheets catch up.
  std::vector<AssembledCrack>& cracks = coarse_.cracks();
  std::vector<std::vector<PassedNode>> passed(cracks.size());
  double longest_move = 0;
  {
    const system::Timed timed(outcome_.seconds, "propagate");
    const std::vector<double> moves = move_fronts(swept);
    for (std::size_t k = 0; k < cracks.size(); ++k) {
      if (moves[k] > 0) passed[k] = cracks[k].crack.extend_sheet(model_);
      longest_move = std::max(longest_move, moves[k]);
    }
  }
  is_moving_ = longest_move > creep_speed * model_.voxel;
  if (longest_move == 0) return has_started;

  // A front has moved, so the load has reached what the material bears.
  outcome_.utilisation = std::max(outcome_.utilisation, 1.0);

  // The new triangles come first, since they may be what switches the hybrid mode to fast.
  coarse_.update_mesh();
  if (is_fast()) {
    for (std::size_t k = 0; k < cracks.size(); ++k) estimate_openings(cracks[k], passed[k]);
  }
  solve();
  return has_started || is_moving_;
}

}  // namespace cleave::bem
