#include "io/vtk/vtk_pieces.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "io/vtk/vtk_cells.h"
#include "io/vtk/vtk_seams.h"

namespace cleave::io {
namespace {

using VtkNumbers = std::vector<std::uint32_t>;

/// The cells that no array hides. Besides vtkGhostType there are its forerunner and VisIt's array.
std::optional<VtkNumbers> visible_vtk_cells(const mesh::CellList& mesh) {
  const mesh::Field* on_points = mesh::find_ints(mesh.point_data, vtk_ghost_array);
  const mesh::Field* on_cells = mesh::find_ints(mesh.cell_data, vtk_ghost_array);
  const mesh::Field* levels = mesh::find_ints(mesh.cell_data, "vtkGhostLevels");
  if (levels == nullptr) levels = mesh::find_ints(mesh.cell_data, "avtGhostZones");
  if (on_points == nullptr && on_cells == nullptr && levels == nullptr) return std::nullopt;

  const auto has_bits = [](const mesh::Field* field, std::size_t row, std::int64_t bits) {
    return field != nullptr && (mesh::to_int(field->values[row]) & bits) != 0;
  };
  constexpr std::int64_t any_bit = -1;

  VtkNumbers visible;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    bool is_hidden = has_bits(on_cells, cell, vtk_duplicate_cell | vtk_refined_cell | vtk_hidden_cell) ||
                     has_bits(levels, cell, any_bit);
    mesh.for_each_face(cell, [&](mesh::CornerList face) {
      for (const std::uint32_t point : face) is_hidden = is_hidden || has_bits(on_points, point, vtk_hidden_point);
    });
    if (!is_hidden) visible.push_back(cell);
  }
  return visible;
}

void append_vtk_fields(std::vector<mesh::Field>& whole, std::vector<mesh::Field> part, VtkNotes& notes) {
  constexpr std::string_view partial = "fields that some pieces lack, left out";

  std::vector<mesh::Field> common;
  for (mesh::Field& field : whole) {
    const auto twin = std::ranges::find(part, field.name, &mesh::Field::name);
    if (twin == part.end() || twin->type != field.type) {
      notes.add_named(partial, field.name);
      continue;
    }
    field.values.insert(field.values.end(), twin->values.begin(), twin->values.end());
    common.push_back(std::move(field));
    part.erase(twin);
  }

  for (const mesh::Field& field : part) notes.add_named(partial, field.name);
  whole = std::move(common);
}

void append_vtk_piece(mesh::CellList& whole, mesh::CellList part, VtkNotes& notes) {
  if (whole.size() == 0) {
    whole = std::move(part);
    return;
  }

  part.renumber_points([&](std::uint32_t point) { return point + whole.points.size(); });
  for (std::size_t cell = 0; cell < part.size(); ++cell) whole.add(part.shapes[cell], part.corners(cell));
  whole.inner_nodes.insert(whole.inner_nodes.end(), part.inner_nodes.begin(), part.inner_nodes.end());
  whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
  append_vtk_fields(whole.point_data, std::move(part.point_data), notes);
  append_vtk_fields(whole.cell_data, std::move(part.cell_data), notes);
}

/// Point p becomes number `numbers[p]`, and new point n has the place and the data of old point `kept[n]`. The data of
/// the points that are `compared` should agree with that.
void merge_vtk_points(mesh::CellList& mesh, const VtkNumbers& numbers, const VtkNumbers& kept,
                      const std::vector<bool>& compared, VtkNotes& notes) {
  const auto is_same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  for (const mesh::Field& field : mesh.point_data) {
    const std::size_t count = width(field.type);
    const auto row = [&](std::size_t point) { return std::span(field.values).subspan(point * count, count); };

    bool agrees = true;
    for (std::size_t point = 0; agrees && point < numbers.size(); ++point) {
      agrees = !compared[point] || std::ranges::equal(row(point), row(kept[numbers[point]]), is_same);
    }
    if (!agrees && field.name != vtk_ghost_array) {
      notes.add_named("fields that differ where pieces meet, and keep the earlier piece's values there", field.name);
    }
  }

  std::vector<Vec3> points(kept.size());
  std::ranges::transform(kept, points.begin(), [&](std::uint32_t point) { return mesh.points[point]; });
  mesh.points = std::move(points);
  mesh.point_data = mesh::select_rows(mesh.point_data, kept);
  mesh.renumber_points([&](std::uint32_t point) { return numbers[point]; });
}

/// `indices` has each point's place in the whole grid.
void join_by_indices(mesh::CellList& mesh, const std::vector<GridIndex>& indices, VtkNotes& notes) {
  std::vector<bool> is_used(mesh.points.size(), false);
  for (const std::uint32_t point : mesh.all_corners) is_used[point] = true;

  // In the order of the whole grid. Of the points with one index, those that only ghost cells had come last.
  VtkNumbers order(mesh.points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t point) {
    const auto [i, j, k] = indices[point];
    return std::array<std::int64_t, 5>{k, j, i, is_used[point] ? 0 : 1, point};
  });

  VtkNumbers numbers(order.size());
  VtkNumbers kept;
  for (const std::uint32_t point : order) {
    if (kept.empty() || indices[kept.back()] != indices[point]) kept.push_back(point);
    numbers[point] = kept.size() - 1;
  }
  merge_vtk_points(mesh, numbers, kept, is_used, notes);

  // Extents may overlap. A cell of a grid is known by its lowest point.
  std::vector<bool> has_cell(mesh.points.size(), false);
  VtkNumbers cells;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    const std::uint32_t lowest = std::ranges::min(mesh.corners(cell));
    if (!has_cell[lowest]) cells.push_back(cell);
    has_cell[lowest] = true;
  }
  notes.add("cells that an earlier piece has too, kept once", "", mesh.size() - cells.size());
  keep_cells(mesh, cells);
}

void join_by_facets(mesh::CellList& mesh, const VtkNumbers& piece_of_point, VtkNotes& notes) {
  const VtkSeams seams = find_seams(mesh, piece_of_point);
  notes.add("points at which pieces touch but are not joined (--weld joins them)", "", seams.loose_points);

  VtkNumbers numbers(mesh.points.size());
  VtkNumbers kept;
  for (std::uint32_t point = 0; point < numbers.size(); ++point) {
    const bool is_first = seams.first_twin[point] == point;
    numbers[point] = is_first ? kept.size() : numbers[seams.first_twin[point]];
    if (is_first) kept.push_back(point);
  }
  merge_vtk_points(mesh, numbers, kept, std::vector<bool>(numbers.size(), true), notes);
}

void remove_hidden_cells(mesh::CellList& mesh, VtkNotes& notes) {
  const std::optional<VtkNumbers> visible = visible_vtk_cells(mesh);
  if (!visible || visible->size() == mesh.size()) return;
  notes.add("blanked or ghost cells, left out", "", mesh.size() - visible->size());

  // Their points are accounted for, and so are no defect.
  std::vector<bool> is_listed(mesh.points.size(), false);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (std::ranges::binary_search(*visible, cell)) continue;
    mesh.for_each_face(cell, [&](mesh::CornerList face) {
      for (const std::uint32_t point : face) {
        if (!is_listed[point]) mesh.inner_nodes.push_back(point);
        is_listed[point] = true;
      }
    });
  }
  keep_cells(mesh, *visible);
}

}  // namespace

mesh::CellList join_pieces(std::vector<VtkPiece> pieces, VtkNotes& notes) {
  if (pieces.size() == 1 && !pieces[0].extent) {
    mesh::CellList& mesh = pieces[0].mesh;
    if (const std::optional<VtkNumbers> visible = visible_vtk_cells(mesh)) {
      notes.add("blanked or ghost cells of an unstructured piece, kept", "", mesh.size() - visible->size());
    }
    return std::move(mesh);
  }

  for (VtkPiece& piece : pieces) {
    remove_hidden_cells(piece.mesh, notes);
    if (piece.extent) turn_grid_outwards(piece.mesh);
  }
  std::erase_if(pieces, [](const VtkPiece& piece) { return piece.mesh.size() == 0; });
  if (pieces.empty()) return {};
  if (pieces.size() == 1) return std::move(pieces[0].mesh);

  mesh::CellList whole;
  VtkNumbers piece_of_point;
  std::vector<GridIndex> indices;
  for (std::uint32_t number = 0; number < pieces.size(); ++number) {
    auto& [part, extent] = pieces[number];
    piece_of_point.insert(piece_of_point.end(), part.points.size(), number);
    for (std::size_t point = 0; extent && point < part.points.size(); ++point)
      indices.push_back(extent->index_of(point));
    append_vtk_piece(whole, std::move(part), notes);
  }

  if (indices.empty()) {
    join_by_facets(whole, piece_of_point, notes);
  } else {
    join_by_indices(whole, indices, notes);
  }
  return whole;
}

}  // namespace cleave::io
