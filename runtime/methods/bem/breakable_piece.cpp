#include "methods/bem/breakable_piece.h"

#include <fmt/core.h>

#include <utility>

#include "methods/bem/coarse_frame.h"
#include "methods/bem/coarse_surface.h"
#include "methods/bem/contour.h"
#include "methods/bem/growth.h"
#include "methods/bem/loads.h"
#include "methods/bem/recorder.h"
#include "methods/bem/segment.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// A fragment keeps its parent's boundary elements if it has more than this share of the volume for which they were
/// made (Hahn 2017, section 7.3).
constexpr double nearly_whole_share = 0.95;

/// The share of a free body's tractions that may be out of balance without a warning. Remeshing alone upsets them a
/// little.
constexpr double tolerated_imbalance = 0.05;

/// A fragment that is too small to break again.
class SmallFragment : public physics::Piece {
 public:
  SmallFragment(Surface surface, const Model& model) : Piece(std::move(surface), model.material().density) {
    set_held(touches_held_faces(this->surface(), model));
  }

  mesh::CellList mesh() const override { return {}; }
};

Surface labelled_as_outer(Surface surface) {
  std::ranges::fill(surface.labels, outer_face);
  return surface;
}

}  // namespace

BreakablePiece::BreakablePiece(const Surface& given, std::shared_ptr<const Model> model)
    : Piece(labelled_as_outer(given), model->material().density), model_(std::move(model)), given_(given) {
  const auto is_held_face = [&](int label) { return model_->conditions[label].displacement.has_value(); };
  set_held(std::ranges::any_of(given.labels, is_held_face));
}

BreakablePiece::BreakablePiece(Surface surface, FineBody fine, std::shared_ptr<const Model> model)
    : Piece(std::move(surface), model->material().density), model_(std::move(model)), fine_(std::move(fine)) {
  set_held(touches_held_faces(this->surface(), *model_));
}

void BreakablePiece::add_crack_if_inside(const Surface& sheet) {
  const mesh::TriangleTree solid(surface());
  const auto is_inside = [&](const Vec3& point) { return solid.contains(point); };
  if (std::ranges::any_of(sheet.points, is_inside))
    pending_cracks_.emplace_back(sheet, CrackOrigin::Given, *model_, fine_body());
}

std::optional<double> BreakablePiece::weakest() const {
  if (has_failed_) return std::nullopt;
  const physics::Material& material = model_->material();
  double stress = material.strength;

  // A crack of length a grows under a stress of about K_c / sqrt(a), where K_c is the toughness. The root of the body's
  // area stands for the longest that there can be.
  const bool is_cracked = !pending_cracks_.empty() || (coarse_ && !coarse_->cracks().empty());
  if (is_cracked) stress = std::min(stress, *material.toughness / std::pow(model_->area, 0.25));

  return model_->substance.least_factor * stress;
}

mesh::CellList BreakablePiece::mesh() const {
  return coarse_ ? coarse_frame(*coarse_, nullptr, model_->material()) : mesh::CellList();
}

FineBody& BreakablePiece::fine_body() {
  if (!fine_) fine_.emplace(surface(), model_->voxel);
  return *fine_;
}

void BreakablePiece::ensure_coarse_body(physics::Outcome& outcome) {
  if (coarse_) return;
  system::Stopwatch stopwatch;

  const Surface coarse =
      given_ ? coarse_surface_of_body(*given_, *model_) : coarse_surface_of_fragment(surface(), *model_);
  outcome.seconds["coarse mesh"] += stopwatch.lap();

  // Made here so that its time goes to the right stage.
  fine_body();
  outcome.seconds["fragments"] += stopwatch.lap();

  coarse_ = std::make_shared<CoarseBody>(coarse, *model_);
  outcome.seconds["assemble"] += stopwatch.lap();

  for (Crack& crack : std::exchange(pending_cracks_, {})) coarse_->add_crack(std::move(crack));
}

/// Cracks grow for as long as the contact lasts, and a step takes the time in which the fastest crosses a coarse edge.
int BreakablePiece::steps_during(const physics::Impact& impact) const {
  if (impact.is_resting) return model_->settings.max_steps;
  const double steps = std::ceil(impact.duration * model_->crack_speed() / model_->crack_edge);
  return static_cast<int>(std::min<double>(model_->settings.max_steps, steps));
}

physics::Outcome BreakablePiece::strike(const physics::Impact& impact) {
  physics::Outcome outcome;
  bool has_grown = false;
  try {
    ensure_coarse_body(outcome);
    Loading loading{.tractions = contact_tractions(coarse_->outer(), impact.contacts, coarse_->solver().is_held()),
                    .applies_displacements = false};

    Growth growth(*coarse_, fine_body(), *model_, std::move(loading), LoadKind::Impact, outcome);
    const int steps = steps_during(impact);
    for (int step = 0; step < steps; ++step) {
      if (!growth.step()) break;
      has_grown = true;
    }
  } catch (const InputError& error) {
    // One awkward fragment should not end the whole simulation.
    outcome.warnings.push_back(
        fmt::format("a piece of {:.3g} kg stays whole from now on, since {}", mass().mass(), error.what()));
    has_failed_ = true;
    coarse_.reset();
  }

  if (has_grown) split_into_fragments(outcome);
  return outcome;
}

Loading BreakablePiece::static_loading(physics::Outcome& outcome) const {
  const Surface& outer = coarse_->outer().surface();
  Loading loading;
  for (const int label : outer.labels) loading.tractions.push_back(model_->conditions[label].traction);
  if (coarse_->solver().is_held()) return loading;

  // A free body has an equilibrium only under tractions that balance.
  const double imbalance = balance_tractions(outer, loading.tractions);
  if (imbalance > tolerated_imbalance) {
    outcome.warnings.emplace_back(
        "nothing holds it and its tractions do not balance, so the rest is taken to accelerate it");
  }
  return loading;
}

void BreakablePiece::report_initial_fronts(physics::Outcome& outcome) {
  for (const AssembledCrack& assembled : coarse_->cracks()) {
    for (const Front& front : assembled.crack.fronts()) {
      for (const FrontNode& node : front.nodes) {
        if (node.is_active && fine_body().contains(node.position))
          outcome.initial_front.push_back({node.position, node.intensity});
      }
    }
  }
}

/// Segmentation is slow, so the voxels are asked only once the fronts have come to rest.
bool BreakablePiece::has_come_apart(bool fronts_are_moving) {
  const auto is_active = [](const AssembledCrack& assembled) { return assembled.crack.is_active(); };
  if (fronts_are_moving && std::ranges::any_of(coarse_->cracks(), is_active)) return false;
  return segment(fine_body()).fragments().size() > 1;
}

physics::Outcome BreakablePiece::load(const physics::Observer& observer) {
  physics::Outcome outcome;
  ensure_coarse_body(outcome);
  Growth growth(*coarse_, fine_body(), *model_, static_loading(outcome), LoadKind::Static, outcome);
  report_initial_fronts(outcome);

  system::Stopwatch stopwatch;
  Recorder recorder(*coarse_, fine_body(), growth.state(), *model_, observer);
  outcome.seconds["frames"] += stopwatch.lap();

  std::vector<Surface> swept;
  for (int step = 0; step < model_->settings.max_steps; ++step) {
    if (!growth.step(recorder.needs_swept_triangles() ? &swept : nullptr)) break;
    {
      const system::Timed timed(outcome.seconds, "frames");
      recorder.add_step(growth.state(), swept);
    }

    // The sheets never part the coarse surface, so the loads would go on breaking what has fallen apart.
    const system::Timed timed(outcome.seconds, "fragments");
    if (has_come_apart(growth.is_moving())) break;
  }
  if (!coarse_->cracks().empty()) split_into_fragments(outcome);

  // The last frame shows the fragments, or this piece if it is as it was.
  std::vector<const Surface*> surfaces;
  surfaces.reserve(outcome.pieces.size());
  for (const auto& piece : outcome.pieces) surfaces.push_back(&piece->surface());
  if (surfaces.empty()) surfaces.push_back(&surface());
  recorder.finish(surfaces);
  return outcome;
}

/// Uses up the fine body. A piece that is cracked but still in one part gives one fragment.
void BreakablePiece::split_into_fragments(physics::Outcome& outcome) {
  const system::Timed timed(outcome.seconds, "fragments");
  if (coarse_) {
    for (const AssembledCrack& assembled : coarse_->cracks()) {
      if (assembled.crack.has_grown()) assembled.crack.weaken_ligaments(*model_, fine_body());
    }
  }
  std::vector<FineBody> parts = std::move(fine_body()).split();

  // Give each part a surface. Only the large ones keep their voxels, and can break again.
  outcome.pieces.resize(parts.size());
  std::vector<BreakablePiece*> breakable(parts.size(), nullptr);
  system::parallel_for(parts.size(), [&](std::size_t k) {
    system::throw_if_cancelled();
    Surface surface = contour(parts[k]);
    const bool can_break = !has_failed_ && volume(surface) > model_->substance.smallest_share * model_->volume;
    if (!model_->settings.close_gaps) open_gaps(surface, model_->voxel);

    if (can_break) {
      auto piece = std::make_unique<BreakablePiece>(std::move(surface), std::move(parts[k]), model_);
      breakable[k] = piece.get();
      outcome.pieces[k] = std::move(piece);
    } else {
      outcome.pieces[k] = std::make_unique<SmallFragment>(std::move(surface), *model_);
    }
  });

  for (BreakablePiece* fragment : breakable) {
    if (fragment != nullptr) hand_down_to(*fragment);
  }
}

void BreakablePiece::hand_down_to(BreakablePiece& fragment) const {
  // A fragment that has lost only chips goes on with the same matrices, and so with all the cracks in them.
  const double meshed_volume = meshed_volume_ > 0 ? meshed_volume_ : mass().volume();
  if (fragment.mass().volume() > nearly_whole_share * meshed_volume) {
    fragment.meshed_volume_ = meshed_volume;
    fragment.coarse_ = coarse_;
    return;
  }

  // Any other will be meshed anew, and takes the cracks that can still grow within it.
  for (const AssembledCrack& assembled : coarse_->cracks()) {
    if (!assembled.crack.is_active()) continue;
    system::throw_if_cancelled();
    Crack crack = assembled.crack;
    crack.confine_to(fragment.fine_body());
    if (crack.is_active() && !crack.inner_nodes().empty()) fragment.pending_cracks_.push_back(std::move(crack));
  }
}

}  // namespace cleave::bem
