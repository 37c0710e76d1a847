/// \file
/// A body or fragment that breaks by the boundary element method (Hahn 2017, chapter 7).
#pragma once

#include "methods/bem/coarse_body.h"

namespace cleave::bem {

/// Most pieces are never struck hard, so a piece makes its boundary elements only when it is first loaded.
class BreakablePiece : public physics::Piece {
 public:
  /// A solid of the body as it was given. The labels of its surface number the model's conditions.
  BreakablePiece(const Surface& given, std::shared_ptr<const Model> model);
  /// A fragment, with the voxels from which its surface was made.
  BreakablePiece(Surface surface, FineBody fine, std::shared_ptr<const Model> model);

  /// Takes one of the body's initial cracks, if any point of its sheet lies within this piece.
  void add_crack_if_inside(const Surface& sheet);

  std::optional<double> weakest() const override;
  /// A piece that cannot be meshed or solved gives a warning, and never breaks again.
  physics::Outcome strike(const physics::Impact& impact) override;
  /// Throws InputError if the piece cannot be meshed or solved.
  physics::Outcome load(const physics::Observer& observer) override;
  mesh::CellList mesh() const override;

 private:
  /// Makes it, if there is none yet.
  FineBody& fine_body();
  void ensure_coarse_body(physics::Outcome& outcome);

  int steps_during(const physics::Impact& impact) const;
  Loading static_loading(physics::Outcome& outcome) const;
  void report_initial_fronts(physics::Outcome& outcome);
  bool has_come_apart(bool fronts_are_moving);

  void split_into_fragments(physics::Outcome& outcome);
  void hand_down_to(BreakablePiece& fragment) const;

  std::shared_ptr<const Model> model_;
  std::optional<Surface> given_;  // with its conditions; a fragment has none
  std::optional<FineBody> fine_;
  std::shared_ptr<CoarseBody> coarse_;
  std::vector<Crack> pending_cracks_;  // until there is a coarse body to take them
  double meshed_volume_ = 0;  // m^3, of the ancestor for which the coarse body was made; 0 if it was this piece
  bool has_failed_ = false;
};

}  // namespace cleave::bem
