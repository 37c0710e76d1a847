#include "methods/bem/recorder.h"

#include <fmt/core.h>

#include "mesh/conversion.h"
#include "methods/bem/coarse_frame.h"
#include "methods/bem/contour.h"
#include "methods/bem/fine_displacement.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

/// The replay has no fronts to tell cracks apart, so one number serves for them all.
constexpr int replayed_crack = 1;

/// A share of the way from one solution to a later one. The points that cracks have gained in between start shut.
Equilibrium blended_state(Equilibrium from, const Equilibrium& to, double share) {
  from.displacements.resize(to.displacements.size());
  for (std::size_t k = 0; k < to.displacements.size(); ++k)
    from.displacements[k] += share * (to.displacements[k] - from.displacements[k]);
  for (std::size_t k = 0; k < to.tractions.size(); ++k)
    from.tractions[k] += share * (to.tractions[k] - from.tractions[k]);
  return from;
}

}  // namespace

Recorder::Recorder(const CoarseBody& coarse, const FineBody& fine, const Equilibrium& state, const Model& model,
                   const physics::Observer& observer)
    : coarse_(coarse), model_(model), observer_(observer), last_state_(state) {
  if (observer.frame && model.settings.fine_frames != Moments::End) replay_.emplace(fine);

  if (observer.file && model.settings.level_sets) {
    meshing::LevelSet solid("body", model.voxel);
    solid.set_solid(model.skin->surface());
    observer.file("body.vdb", solid.file());

    crack_level_set_.emplace("cracks", model.voxel);
    for (const AssembledCrack& assembled : coarse.cracks()) crack_level_set_->add_sheet(assembled.crack.sheet().mesh());
    write_crack_level_set();
  }

  if (replay_) write_replay(0, state, 1);
  if (writes_coarse_frames()) observer.frame(0, coarse_frame(coarse, &state, model.material()));
}

void Recorder::write_crack_level_set() {
  observer_.file(fmt::format("cracks_{:04}.vdb", level_set_count_), crack_level_set_->file());
  ++level_set_count_;
}

void Recorder::write_fine_frame(const std::vector<const Surface*>& fragments, double steps, const Equilibrium& state,
                                double progress) const {
  std::optional<FineDisplacement> displacement;
  if (shows_displacement()) displacement.emplace(coarse_, blended_state(last_state_, state, progress), model_);

  // All the fragments go in one mesh, and the field `piece` tells them apart.
  mesh::CellList frame;
  for (std::size_t piece = 0; piece < fragments.size(); ++piece) {
    Surface fine = *fragments[piece];
    if (displacement) displacement->apply_to(fine);

    mesh::CellList cells = mesh::to_cells(fine, "crack");
    cells.cell_data.push_back({"piece", ValueType::Int, std::vector(cells.size(), static_cast<double>(piece))});
    append(frame, cells);
  }
  observer_.frame(time_after(steps), frame);
}

void Recorder::write_replay(double steps, const Equilibrium& state, double progress) const {
  // Splitting uses a body up, so it is done to a copy.
  std::vector<Surface> surfaces;
  for (const FineBody& part : FineBody(*replay_).split()) {
    surfaces.push_back(contour(part));
    if (!model_.settings.close_gaps) open_gaps(surfaces.back(), model_.voxel);
  }

  std::vector<const Surface*> fragments(surfaces.size());
  std::ranges::transform(surfaces, fragments.begin(), [](const Surface& surface) { return &surface; });
  write_fine_frame(fragments, steps, state, progress);
}

void Recorder::add_step(const Equilibrium& state, const std::vector<Surface>& swept) {
  // The swept triangles are gathered until something is due: at every substep, or only at the last.
  Surface gathered;
  for (std::size_t substep = 0; substep < swept.size(); ++substep) {
    system::throw_if_cancelled();
    append(gathered, swept[substep]);
    const bool is_due = substep + 1 == swept.size() || model_.settings.fine_frames == Moments::Substeps;
    if (!is_due) continue;

    if (crack_level_set_) {
      crack_level_set_->add_sheet(gathered);
      write_crack_level_set();
    }
    if (replay_) {
      for (std::size_t k = 0; k < gathered.size(); ++k) replay_->cut(gathered.corners(k), replayed_crack);
      const double progress = static_cast<double>(substep + 1) / static_cast<double>(swept.size());
      write_replay(static_cast<double>(step_count_) + progress, state, progress);
    }
    gathered = {};
  }

  last_state_ = state;
  ++step_count_;
  if (writes_coarse_frames())
    observer_.frame(time_after(static_cast<double>(step_count_)), coarse_frame(coarse_, &state, model_.material()));
}

void Recorder::finish(const std::vector<const Surface*>& fragments) {
  if (writes_coarse_frames() && shows_displacement())
    write_fine_frame(fragments, static_cast<double>(step_count_ + 1), last_state_, 1);
}

}  // namespace cleave::bem
