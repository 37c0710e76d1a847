/// \file
/// The main loop of the method (Hahn 2017, section 4.1).
#pragma once

#include "methods/bem/coarse_body.h"

namespace cleave::bem {

/// An impact may start more cracks than a static load, and short ones grow more easily in it.
enum class LoadKind { Static, Impact };

/// The growth of one piece's cracks under one loading. It changes both forms of the piece, and adds its count of
/// cracks, its utilisation and its times to `outcome`. All that it is given must outlive it. May throw Breakdown.
class Growth {
 public:
  /// Solves for the cracks that there are.
  Growth(CoarseBody& coarse, FineBody& fine, const Model& model, Loading loading, LoadKind kind,
         physics::Outcome& outcome);

  /// Starts new cracks, moves every front by up to a coarse edge, extends the sheets, and solves again. Returns whether
  /// a crack started or a front is still moving. `swept`, unless it is null, gets the fine triangles that the fronts
  /// swept in each substep.
  bool step(std::vector<Surface>* swept = nullptr);

  /// The latest solution.
  const Equilibrium& state() const { return state_; }
  /// Whether some front did more than creep in the last step.
  bool is_moving() const { return is_moving_; }

 private:
  /// Whether the intensities are estimated now.
  bool is_fast() const;
  void solve();
  void correlate_intensities();
  void estimate_intensities();
  void estimate_openings(const AssembledCrack& assembled, const std::vector<PassedNode>& passed);

  bool start_cracks(std::vector<Surface>* swept);
  double toughness_factor(const Crack& crack) const;
  std::vector<double> move_fronts(std::vector<Surface>* swept);

  CoarseBody& coarse_;
  FineBody& fine_;
  const Model& model_;
  Loading loading_;
  LoadKind kind_;
  physics::Outcome& outcome_;

  Equilibrium state_;
  BoundaryTerms estimated_;  // of all the openings that the fast mode has estimated
  bool is_moving_ = false;
};

}  // namespace cleave::bem
