/// \file
/// A piece at the coarse resolution: its boundary elements, and the cracks whose sheets they include.
#pragma once

#include <set>

#include "methods/bem/crack.h"
#include "methods/bem/elastostatics.h"

namespace cleave::bem {

/// A crack, and how much of it the solver has been given so far.
struct AssembledCrack {
  Crack crack;
  std::vector<std::uint32_t> points;  // the number in the solver's mesh of each node of the sheet
  std::size_t triangle_count = 0;     // of the sheet's triangles, those that are in that mesh
  std::size_t unknown_count = 0;      // of the crack's inner nodes, those whose openings are unknowns
};

class CoarseBody {
 public:
  /// Assembles and factorises. The labels of `outer` number the model's conditions. May throw Breakdown.
  CoarseBody(const Surface& outer, const Model& model);

  const mesh::TriangleTree& outer() const { return outer_; }
  const Elastostatics& solver() const { return solver_; }
  /// The outer surface, followed by the cracks' sheets.
  const Surface& mesh() const { return solver_.mesh(); }
  std::size_t crack_triangle_count() const { return mesh().size() - outer_.surface().size(); }

  std::vector<AssembledCrack>& cracks() { return cracks_; }
  const std::vector<AssembledCrack>& cracks() const { return cracks_; }
  void add_crack(Crack crack) { cracks_.push_back({std::move(crack)}); }

  /// Adds to the mesh whatever the cracks' sheets have gained.
  void update_mesh();
  /// Makes unknowns of the openings at all the cracks' inner nodes. The mesh must be up to date.
  void update_unknowns();

  /// A triangle of the mesh gets one chance to start a crack (Hahn 2017, section 4.4, condition b).
  bool has_initiated(std::size_t triangle) const { return initiators_.contains(triangle); }
  void mark_initiated(std::size_t triangle) { initiators_.insert(triangle); }

 private:
  mesh::TriangleTree outer_;
  Elastostatics solver_;
  std::vector<AssembledCrack> cracks_;
  std::set<std::size_t> initiators_;
};

}  // namespace cleave::bem
