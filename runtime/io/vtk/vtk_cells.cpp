#include "io/vtk/vtk_cells.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "io/file_limits.h"
#include "io/vtk/vtk_polyhedra.h"

namespace cleave::io {
namespace {

// VTK's numbers for the types of cell that only this file tells apart.
constexpr int vtk_empty = 0;
constexpr int vtk_pentagonal_prism = 15;
constexpr int vtk_hexagonal_prism = 16;
constexpr int vtk_quadratic_polygon = 36;

struct VtkType {
  mesh::Shape shape = mesh::Shape::Polyhedron;
  std::string_view order;  // the corners among the nodes, as digits
};

/// The types with a fixed number of corners.
VtkType fixed_type(std::int64_t type) {
  // clang-format off
  switch (type) {
    case 21: case 35: case 60: case 68: case 75: return {mesh::Shape::Line, "01"};
    case 5: case 22: case 34: case 61: case 69: case 76: return {mesh::Shape::Polygon, "012"};
    case 9: case 23: case 28: case 30: case 62: case 70: case 77: return {mesh::Shape::Polygon, "0123"};
    case 8: return {mesh::Shape::Polygon, "0132"};
    case 10: case 24: case 64: case 71: case 78: return {mesh::Shape::Tetrahedron, "0123"};
    case 12: case 25: case 29: case 33: case 67: case 72: case 79: return {mesh::Shape::Hexahedron, "01234567"};
    case 11: return {mesh::Shape::Hexahedron, "01324576"};
    case 13: case 26: case 31: case 32: case 65: case 73: case 80: return {mesh::Shape::Wedge, "021354"};  // the mirror image of Gmsh's
    case 14: case 27: case 37: case 66: case 74: case 81: return {mesh::Shape::Pyramid, "01234"};
    default: return {};
  }
  // clang-format on
}

}  // namespace

int cell_dimension(mesh::Shape shape) {
  if (shape == mesh::Shape::Line) return 1;
  return shape == mesh::Shape::Polygon ? 2 : 3;
}

int highest_dimension(const mesh::CellList& mesh) {
  int highest = 0;
  for (std::size_t cell = 0; cell < mesh.size() && highest < 3; ++cell) {
    highest = std::max(highest, cell_dimension(mesh.shapes[cell]));
  }
  return highest;
}

void keep_cells(mesh::CellList& mesh, std::span<const std::uint32_t> cells) {
  mesh::CellList kept;
  for (const std::uint32_t cell : cells) kept.add(mesh.shapes[cell], mesh.corners(cell));

  mesh.shapes = std::move(kept.shapes);
  mesh.starts = std::move(kept.starts);
  mesh.all_corners = std::move(kept.all_corners);
  mesh.cell_data = mesh::select_rows(mesh.cell_data, cells);
}

void VtkMesh::add_points(const Scanner& in, const std::vector<double>& coordinates) {
  mesh_.points.reserve(mesh_.points.size() + coordinates.size() / 3);
  for (std::size_t k = 0; k + 2 < coordinates.size(); k += 3) {
    mesh_.points.push_back(
        {in.coordinate(coordinates[k]), in.coordinate(coordinates[k + 1]), in.coordinate(coordinates[k + 2])});
  }
}

std::span<const double> VtkMesh::slice(const Scanner& in, std::span<const double> connectivity,
                                       std::span<const double> ends, std::size_t k) {
  const std::int64_t begin = k == 0 ? 0 : in.whole(ends[k - 1]);
  const std::int64_t end = in.whole(ends[k]);
  if (begin < 0 || end < begin || end > std::ssize(connectivity))
    in.fail(fmt::format("the offset {} is out of order, or beyond the connectivity", end));
  return connectivity.subspan(begin, end - begin);
}

void VtkMesh::add_cell(const Scanner& in, std::int64_t type, std::span<const double> nodes) {
  corners_.clear();
  for (const double node : type == vtk_polyhedron ? std::span<const double>() : nodes)
    corners_.push_back(in.index(in.whole(node), 0, mesh_.points.size()));

  if (const VtkType fixed = fixed_type(type); !fixed.order.empty()) {
    if (corners_.size() < fixed.order.size())
      in.fail(fmt::format("cell {} has too few points for its type, {}", cells_ + 1, type));
    std::array<std::uint32_t, 8> ordered{};
    std::ranges::transform(fixed.order, ordered.begin(), [&](char digit) { return corners_[digit - '0']; });
    std::ranges::copy(std::span(ordered).first(fixed.order.size()), corners_.begin());
    mesh_.add({fixed.shape, fixed.order.size()}, corners_);
    if (corners_.size() > fixed.order.size()) ++higher_order_cells_;
  } else if (type == vtk_strip) {
    // Every second triangle of a strip is wound the other way.
    for (std::size_t k = 2; k < corners_.size(); ++k)
      mesh_.add(mesh::Shape::Polygon, {corners_[k - 2 + k % 2], corners_[k - 1 - k % 2], corners_[k]});
  } else if (type == vtk_polygon || type == vtk_quadratic_polygon) {
    mesh_.add({mesh::Shape::Polygon, corners_.size() / (type == vtk_polygon ? 1 : 2)}, corners_);
    if (type == vtk_quadratic_polygon) ++higher_order_cells_;
  } else if (type == vtk_polyhedron) {
    add_polyhedron(in, nodes);
  } else if (type == vtk_pentagonal_prism || type == vtk_hexagonal_prism) {
    add_prism(in, type == vtk_pentagonal_prism ? 5 : 6);
  } else if (type >= 1 && type <= vtk_lines) {
    mesh_.add(mesh::Shape::Line, corners_);
  } else if (type != vtk_empty) {
    unknown_type_ = type;
    notes_.add("cells of unknown types, left out", fmt::format("cell {}, of type {}", cells_ + 1, type));
    mesh_.inner_nodes.insert(mesh_.inner_nodes.end(), corners_.begin(), corners_.end());
  }

  rows_.resize(mesh_.size(), cells_++);
}

void VtkMesh::wind_faces_outwards() { wind_polyhedron(mesh_, mesh_.size() - 1); }

void VtkMesh::add_grid(const Scanner& in, const GridExtent& extent) {
  if (mesh_.points.size() != extent.point_count()) {
    in.fail(fmt::format("the grid's size calls for {} points, but there are {}", extent.point_count(),
                        mesh_.points.size()));
  }

  add_grid_cells(extent, mesh_);
  cells_ = mesh_.size();
  rows_.resize(cells_);
  std::iota(rows_.begin(), rows_.end(), 0);
}

void VtkMesh::add_polyhedron(const Scanner& in, std::span<const double> stream) {
  if (stream.size() > most_polyhedron_sides)
    in.fail(fmt::format("the faces of a polyhedron may have at most {} sides in all", most_polyhedron_sides));

  // After the number of faces, each face is a count and then its points.
  for (std::size_t at = 1; at < stream.size();) {
    const std::int64_t arity = in.whole(stream[at++]);
    if (arity < 1 || std::cmp_greater(arity, stream.size() - at)) in.fail("a polyhedron's list of faces is cut short");
    corners_.push_back(arity);
    for (const double node : stream.subspan(at, arity))
      corners_.push_back(in.index(in.whole(node), 0, mesh_.points.size()));
    at += arity;
  }

  if (corners_.empty()) in.fail("a polyhedron has no faces");
  mesh_.add(mesh::Shape::Polyhedron, corners_);
}

void VtkMesh::add_prism(const Scanner& in, std::uint32_t sides) {
  if (corners_.size() != std::size_t{2} * sides) in.fail("a prism has the wrong number of points");

  // The bottom, reversed so that it faces outwards; the top; and a quad for each side.
  std::vector<std::uint32_t> stream{sides};
  stream.insert(stream.end(), corners_.rend() - sides, corners_.rend());
  stream.push_back(sides);
  stream.insert(stream.end(), corners_.begin() + sides, corners_.end());
  for (std::uint32_t k = 0; k < sides; ++k) {
    const std::uint32_t next = (k + 1) % sides;
    stream.insert(stream.end(), {4, corners_[k], corners_[next], corners_[next + sides], corners_[k + sides]});
  }
  mesh_.add(mesh::Shape::Polyhedron, stream);
}

void VtkMesh::add_data(const Scanner& in, bool on_points, const std::string& name, Scalar type, std::size_t components,
                       std::vector<double> values, bool is_vec2) {
  const std::size_t rows = on_points ? mesh_.points.size() : cells_;
  if (components == 0 || components > mesh::most_fields || values.size() != rows * components) {
    in.fail(fmt::format("'{}' has {} values, for {} {} of {} components", excerpt(name), values.size(), rows,
                        on_points ? "points" : "cells", components));
  }

  std::vector<mesh::Field>& fields = on_points ? mesh_.point_data : mesh_.cell_data;
  if (is_vec2 && components == 2) {
    fields.push_back({name, ValueType::Vec2, std::move(values)});
  } else {
    mesh::add_array(fields, name, is_whole(type), components, std::move(values));
  }
  if (fields.size() > mesh::most_fields) in.fail(fmt::format("a mesh may have at most {} fields", mesh::most_fields));
}

mesh::CellList VtkMesh::finish(const Scanner& in) {
  if (unknown_type_ && highest_dimension(mesh_) < 2) in.fail(fmt::format("cell type {} is not known", *unknown_type_));
  notes_.add("cells of higher order, which count by their corners", "", higher_order_cells_);

  mesh_.cell_data = mesh::select_rows(mesh_.cell_data, rows_);
  return std::move(mesh_);
}

}  // namespace cleave::io
