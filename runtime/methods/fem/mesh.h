/// \file
/// A piece's tetrahedra, and the rules that change them. rules/fem.clv describes the embeddings.
#pragma once

#include <memory>

#include "cleave/rules.h"
#include "mesh/tetrahedron.h"
#include "methods/fem/crack.h"
#include "methods/fem/polyhedron.h"

namespace cleave::fem {

/// One side of a crack, after the cuts that a cell already had.
struct Cut {
  std::int64_t earlier = 0;
  std::shared_ptr<const Crack> crack;
  double side = 1;         // the sign of the distance in the material
  std::int64_t flank = 0;  // the same in all cuts of this crack and side
};

/// Below this, `hold` has been interpolated from a vertex that is free.
inline constexpr double fully_held = 0.999;

class Mesh {
 public:
  Mesh(GMap map, const CompiledModule& module, Kernels kernels);

  GMap& map() { return *map_; }
  const GMap& map() const { return *map_; }
  Rules& rules() { return rules_; }
  void run(std::string_view script, const Rules::Arguments& arguments = {}) {
    rules_.run(rules_.module().find(script), arguments);
  }

  /// Number 0 stands for no cut.
  const Cut& cut(std::int64_t number) const { return cuts_[number]; }
  std::int64_t next_cut() const { return std::ssize(cuts_); }
  void add_cut(Cut cut) { cuts_.push_back(std::move(cut)); }
  /// A cell's cuts, earliest first, given its last.
  std::vector<const Cut*> history(std::int64_t last) const;
  /// What is left of a tetrahedron after them.
  Polyhedron material(const std::array<Vec3, 4>& corners, std::int64_t last) const;

  bool is_held() const;
  /// Its connected parts.
  std::vector<Mesh> separate() &&;

 private:
  std::unique_ptr<GMap> map_;  // rules_ point to it
  Kernels kernels_;
  Rules rules_;
  std::vector<Cut> cuts_{Cut{}};
};

Weights distances(const Crack& crack, const std::array<Vec3, 4>& corners, double side = 1);

}  // namespace cleave::fem
