/// \file
/// A piece's tetrahedra, and the rules that change them. rules/fem.clv describes the embeddings.
///
/// A crack splits no cell. A cell that it crosses stays a whole tetrahedron, and remembers the cuts that bound its
/// material: its embedding `cut` is the number of the last one, which leads to those before.
#pragma once

#include <memory>

#include "cleave/rules.h"
#include "mesh/tetrahedron.h"
#include "methods/fem/crack.h"
#include "methods/fem/polyhedron.h"

namespace cleave::fem {

/// The number of the last cut of a cell that is whole.
inline constexpr std::int64_t no_cut = 0;

/// A vertex is held if its `hold` is above this. A lower value was interpolated from a vertex that is free.
inline constexpr double fully_held = 0.999;

/// A cycle of rules/refine.clv has the five steps A to E, and each makes a new generation of cells.
inline constexpr std::int64_t generations_per_cycle = 5;

/// One side of a crack, after the cuts that a cell already had.
struct Cut {
  std::int64_t earlier = no_cut;
  std::shared_ptr<const Crack> crack;
  double side = 1;         // 1 or -1: the sign of the crack's distance in the material
  std::int64_t flank = 0;  // a number above 0 that all cuts of this crack and side share
};

class Mesh {
 public:
  Mesh(GMap map, const CompiledModule& module, Kernels kernels);

  GMap& map() { return *map_; }
  const GMap& map() const { return *map_; }
  Rules& rules() { return rules_; }
  /// Runs a script of the module. Throws Cancelled before it starts, and never within it.
  void run(std::string_view script, const Rules::Arguments& arguments = {});

  /// The number that add_cut() gives next.
  std::int64_t next_cut() const { return std::ssize(cuts_); }
  void add_cut(Cut cut) { cuts_.push_back(std::move(cut)); }
  /// A cell's cuts, earliest first.
  std::vector<const Cut*> history(std::int64_t last_cut) const;
  /// What they leave of a tetrahedron with these corners.
  Polyhedron material(const std::array<Vec3, 4>& corners, std::int64_t last_cut) const;

  /// Whether a load holds any vertex.
  bool is_held() const;
  /// One mesh for each connected part.
  std::vector<Mesh> separate() &&;

 private:
  std::unique_ptr<GMap> map_;  // rules_ point to it, so it must not move with the mesh
  Kernels kernels_;
  Rules rules_;
  std::vector<Cut> cuts_{Cut{}};  // by number; the first stands for no_cut
};

/// The crack's signed distance at each corner, times `side`.
CornerValues corner_distances(const Crack& crack, const std::array<Vec3, 4>& corners, double side = 1);

}  // namespace cleave::fem
