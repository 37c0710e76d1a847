/// \file
/// The frames and level sets in which a static run shows its course (Hahn 2017, section 6.4).
#pragma once

#include "meshing/level_set.h"
#include "methods/bem/coarse_body.h"

namespace cleave::bem {

/// Passes the observer what the model's settings ask for: a coarse frame at each step, or else a fine one at each step
/// or substep, and perhaps level sets. `coarse`, `model` and `observer` must outlive it.
class Recorder {
 public:
  /// Records the start. `fine` and `state` are as they are before the first step.
  Recorder(const CoarseBody& coarse, const FineBody& fine, const Equilibrium& state, const Model& model,
           const physics::Observer& observer);

  /// Whether `add_step` has any use for them.
  bool needs_swept_triangles() const { return replay_ || crack_level_set_; }
  /// Takes the solution after a step, and the triangles that the fronts swept in each of its substeps.
  void add_step(const Equilibrium& state, const std::vector<Surface>& swept);
  /// After coarse frames, adds one of the fragments, if the settings ask to see them displaced.
  void finish(const std::vector<const Surface*>& fragments);

 private:
  bool writes_coarse_frames() const { return observer_.frame && !replay_; }
  bool shows_displacement() const { return model_.settings.displacement > 0 || model_.settings.opening > 0; }
  /// In s.
  double time_after(double steps) const { return steps * model_.crack_edge / model_.crack_speed(); }

  void write_crack_level_set();
  // These two show the solution a share `progress` of the way from the last one to `state`.
  void write_fine_frame(const std::vector<const Surface*>& fragments, double steps, const Equilibrium& state,
                        double progress) const;
  void write_replay(double steps, const Equilibrium& state, double progress) const;

  const CoarseBody& coarse_;
  const Model& model_;
  const physics::Observer& observer_;

  /// A step's frames need the solution at its end, by which time the fine body has all that step's cuts. So the cuts
  /// are replayed on this copy.
  std::optional<FineBody> replay_;
  std::optional<meshing::LevelSet> crack_level_set_;
  Equilibrium last_state_;
  std::size_t step_count_ = 0;
  std::size_t level_set_count_ = 0;
};

}  // namespace cleave::bem
