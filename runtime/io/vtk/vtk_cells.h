/// \file
/// What VTK's legacy and XML formats share: the types of cells, and arrays of any number of components.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/scanner.h"
#include "io/vtk/vtk_grid.h"
#include "io/vtk/vtk_notes.h"
#include "mesh/cell_list.h"

namespace cleave::io {

inline constexpr int vtk_vertices = 2;
inline constexpr int vtk_lines = 4;
inline constexpr int vtk_strip = 6;
inline constexpr int vtk_polygon = 7;
inline constexpr int vtk_polyhedron = 42;

int cell_dimension(mesh::Shape shape);
int highest_dimension(const mesh::CellList& mesh);
/// Leaves these cells with their data, and all the points. The mesh has no corner data.
void keep_cells(mesh::CellList& mesh, std::span<const std::uint32_t> cells);

/// One piece of a file. Errors are placed where the scanner that is passed stands.
class VtkMesh {
 public:
  explicit VtkMesh(VtkNotes& notes) : notes_(notes) {}

  void add_points(const Scanner& in, const std::vector<double>& coordinates);
  /// A polyhedron lists its number of faces, then each one's arity and corners.
  void add_cell(const Scanner& in, std::int64_t type, std::span<const double> nodes);
  /// Of the cell that was added last, which is a polyhedron.
  void wind_faces_outwards();
  /// All the cells of a structured piece, after its points.
  void add_grid(const Scanner& in, const GridExtent& extent);
  /// Cell k has the entries of `connectivity` from `ends[k - 1]`, or 0, to `ends[k]`.
  static std::span<const double> slice(const Scanner& in, std::span<const double> connectivity,
                                       std::span<const double> ends, std::size_t k);
  /// Two components make a vec2 only if `is_vec2` says so.
  void add_data(const Scanner& in, bool on_points, const std::string& name, Scalar type, std::size_t components,
                std::vector<double> values, bool is_vec2 = false);

  /// Fails if the only cells were of unknown types.
  mesh::CellList finish(const Scanner& in);

 private:
  void add_polyhedron(const Scanner& in, std::span<const double> stream);
  void add_prism(const Scanner& in, std::uint32_t sides);

  VtkNotes& notes_;
  mesh::CellList mesh_;
  std::vector<std::uint32_t> corners_;
  std::vector<std::uint32_t> rows_;  // of each cell in the file's cell data: a strip gives several
  std::uint32_t cells_ = 0;
  std::size_t higher_order_cells_ = 0;
  std::optional<std::int64_t> unknown_type_;
};

}  // namespace cleave::io
