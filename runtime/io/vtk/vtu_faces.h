/// \file
/// The faces of a piece's polyhedra, in the layout of VTK 9.4, where cells may share them, or in the older one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/vtk/vtu_arrays.h"

namespace cleave::io {

class VtuFaces {
 public:
  VtuFaces(VtuArrays& arrays, const pugi::xml_node& cells);

  /// The number of faces, and then each one's arity and points. Polyhedra must be asked for in their order.
  std::span<const double> stream_of(std::size_t cell);
  bool may_share_faces() const { return shares_faces_; }

 private:
  void add_face(std::int64_t face);

  Scanner place_;
  bool shares_faces_ = false;
  std::vector<double> points_, cell_ends_, face_ends_, faces_, stream_;
  double previous_end_ = 0;
  std::size_t sides_ = 0;  // of all the polyhedra so far
};

}  // namespace cleave::io
