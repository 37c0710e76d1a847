/// \file
/// A piece's boundary elements together with its cracks, which keep them in step.
#pragma once

#include <set>

#include "methods/bem/crack.h"
#include "methods/bem/elastostatics.h"

namespace cleave::bem {

/// How much of a crack the boundary elements have.
struct Linked {
  Crack crack;
  std::vector<std::uint32_t> points;  // the assembler's number for each node
  std::size_t triangles = 0, opened = 0;
};

class Specimen {
 public:
  Specimen(const Surface& coarse, const Model& model);

  const mesh::TriangleTree& coarse() const { return coarse_; }
  Elastostatics& elements() { return elements_; }
  const Elastostatics& elements() const { return elements_; }
  const Surface& mesh() const { return elements_.mesh(); }
  std::vector<Linked>& cracks() { return cracks_; }
  const std::vector<Linked>& cracks() const { return cracks_; }
  std::size_t crack_elements() const { return mesh().size() - coarse_.surface().size(); }

  /// Gives the assembler the cracks' new triangles.
  void link_sheets();
  /// Makes unknowns of the openings of all their inner nodes.
  void open_sheets();

  /// Condition (b) of section 4.4: an element starts one crack at most.
  std::set<std::size_t> spent;

 private:
  mesh::TriangleTree coarse_;
  Elastostatics elements_;
  std::vector<Linked> cracks_;
};

}  // namespace cleave::bem
