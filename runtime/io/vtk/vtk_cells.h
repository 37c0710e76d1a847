/// \file
/// What VTK's legacy and XML formats share: the types of cells, and arrays of any number of components.
#pragma once

#include <string>
#include <vector>

#include "io/scanner.h"
#include "mesh/cell_list.h"

namespace cleave::io {

inline constexpr int vtk_vertices = 2;
inline constexpr int vtk_lines = 4;
inline constexpr int vtk_strip = 6;
inline constexpr int vtk_polygon = 7;
inline constexpr int vtk_polyhedron = 42;

/// Errors are placed where the scanner that is passed stands.
class VtkMesh {
 public:
  void add_points(const Scanner& in, const std::vector<double>& coordinates);
  /// A polyhedron lists its number of faces, then each one's arity and corners.
  void add_cell(const Scanner& in, std::int64_t type, std::span<const double> nodes);
  /// Cell k has the entries of `connectivity` from `ends[k - 1]`, or 0, to `ends[k]`.
  static std::span<const double> slice(const Scanner& in, std::span<const double> connectivity,
                                       std::span<const double> ends, std::size_t k);
  void add_data(const Scanner& in, bool on_points, const std::string& name, Scalar type, std::size_t components,
                std::vector<double> values);

  mesh::CellList finish();

 private:
  void add_polyhedron(const Scanner& in, std::span<const double> stream);
  void add_prism(const Scanner& in, std::uint32_t sides);

  mesh::CellList mesh_;
  std::vector<std::uint32_t> corners_;
  std::vector<std::uint32_t> rows_;  // of each cell in the file's cell data: a strip gives several
  std::uint32_t cells_ = 0;
};

}  // namespace cleave::io
