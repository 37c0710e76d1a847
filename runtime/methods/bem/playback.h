/// \file
/// What a static run shows of its course (Hahn 2017, section 6.4).
#pragma once

#include "meshing/level_set.h"
#include "methods/bem/specimen.h"

namespace cleave::bem {

/// The coarse triangles, with `crack` on them. A solution adds `displacement`, `stress`, and `intensity` at the fronts.
mesh::CellList coarse_frame(const Specimen& specimen, const Equilibrium* state, const physics::Material& material);

/// Moves the faces of cracks apart, as a level set's thickness would.
void open_gaps(Surface& fine, double voxel);

class Playback {
 public:
  /// `body` and `state` are as they are before the first step.
  Playback(const Specimen& specimen, const FineBody& body, const Equilibrium& state, const Model& model,
           const physics::Observer& observer);

  bool needs_trails() const { return body_ || cracks_; }
  void add_step(const Equilibrium& state, const std::vector<Surface>& trails);
  void finish(const std::vector<const Surface*>& fragments);

 private:
  void write_level_set();
  /// With the displacements a share of the way from the last state to this one.
  void write_fine(const std::vector<const Surface*>& fragments, double steps, const Equilibrium& state,
                  double share) const;
  void write_body(double steps, const Equilibrium& state, double share) const;

  const Specimen& specimen_;
  const Model& model_;
  const physics::Observer& observer_;
  std::optional<FineBody> body_;  // follows the run, one sub-step at a time
  std::optional<meshing::LevelSet> cracks_;
  Equilibrium last_;
  std::size_t steps_ = 0, level_sets_ = 0;
};

}  // namespace cleave::bem
