/// \file
/// Making one mesh of the pieces of a VTK file, without its hidden cells.
#pragma once

#include <optional>
#include <vector>

#include "io/vtk/vtk_grid.h"
#include "io/vtk/vtk_notes.h"
#include "mesh/cell_list.h"

namespace cleave::io {

struct VtkPiece {
  mesh::CellList mesh;
  std::optional<GridExtent> extent;  // of structured data; all pieces of a file have one, or none has
};

/// Pieces of a grid are joined by their indices, and others along their seams. Blanked and ghost cells are left out,
/// unless the file is a single unstructured piece. Only the fields that all pieces have are kept.
mesh::CellList join_pieces(std::vector<VtkPiece> pieces, VtkNotes& notes);

// Bits of the array vtkGhostType, from VTK's vtkDataSetAttributes.
inline constexpr const char* vtk_ghost_array = "vtkGhostType";
inline constexpr int vtk_hidden_point = 2;
inline constexpr int vtk_duplicate_cell = 1;
inline constexpr int vtk_refined_cell = 8;
inline constexpr int vtk_hidden_cell = 32;

}  // namespace cleave::io
