/// \file
/// The loop of Hahn 2017, section 4.1: solve, start cracks, move their fronts, and extend their sheets.
#pragma once

#include "methods/bem/specimen.h"

namespace cleave::bem {

/// One loading of one piece. May throw Breakdown.
class Growth {
 public:
  /// Solves for the cracks that there are. In an impact, short cracks are as weak as the material's strength says.
  Growth(Specimen& specimen, FineBody& body, const Model& model, Loading loading, bool is_impact,
         physics::Outcome& outcome);

  /// Returns whether anything has changed. `trails` gets the fine triangles of each sub-step, unless it is null.
  bool step(std::vector<Surface>* trails = nullptr);

  const Equilibrium& state() const { return state_; }
  bool is_fast() const;

  /// Whether some front moved in the last step.
  bool is_moving() const { return is_moving_; }

 private:
  void solve();
  void estimate_tips();
  bool start_cracks(std::vector<Surface>* trails);
  double toughness_factor(const Crack& crack) const;
  void guess_openings(std::size_t crack, const std::vector<Wake>& wakes);

  Specimen& specimen_;
  FineBody& body_;
  const Model& model_;
  Loading loading_;
  bool is_impact_;
  physics::Outcome& outcome_;
  Equilibrium state_;
  Influence guessed_;  // by the fast mode
  bool is_moving_ = false;
};

}  // namespace cleave::bem
