#include "mesh/build_map.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "gmap/large_arrays.h"
#include "gmap/storage.h"
#include "gmap/vertex_order.h"
#include "mesh/facet_tagging.h"
#include "mesh/group_fields.h"
#include "mesh/outside.h"
#include "mesh/point_sets.h"
#include "mesh/sewing.h"
#include "system/text_file.h"

namespace cleave::mesh {
namespace {

using Rows = std::vector<std::pair<Dart, std::uint32_t>>;

int dimension_of(Shape shape) { return shape == Shape::Line ? 1 : 2 + static_cast<int>(shape != Shape::Polygon); }

std::vector<std::uint32_t> sorted_points(const CellList& mesh, std::size_t cell) {
  std::vector<std::uint32_t> points;
  mesh.for_each_face(cell, [&](CornerList face) { points.insert(points.end(), face.begin(), face.end()); });
  std::ranges::sort(points);
  return points;
}

/// The cells of the highest dimension, each once. Those of a lower one go to `lower`.
std::vector<std::uint32_t> choose_cells(const CellList& mesh, int dimension, std::vector<std::uint32_t>& lower,
                                        Defects& defects) {
  // Cells with the same points are repeats of the first of them.
  std::vector<bool> repeated(mesh.size(), false);
  const auto set_of = [&](std::size_t cell) {
    if (mesh.shapes[cell] == Shape::Polyhedron) return PointSet(sorted_points(mesh, cell), cell);
    return dimension_of(mesh.shapes[cell]) == dimension ? PointSet(mesh.corners(cell), cell) : PointSet();
  };
  for_each_group(mesh.size(), mesh.points.size(), set_of, [&](std::span<const PointSet> group) {
    for (const PointSet& later : group.subspan(1))
      repeated[later.item] = sorted_points(mesh, later.item) == sorted_points(mesh, group[0].item);
  });

  std::vector<std::uint32_t> chosen;
  gmap_internal::make_room(chosen, mesh.size());
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    if (dimension_of(mesh.shapes[cell]) < dimension) {
      lower.push_back(cell);
    } else if (repeated[cell]) {
      defects.note_cell("repeated cells, kept once", cell);
    } else {
      chosen.push_back(cell);
    }
  }
  return chosen;
}

void add_field(GMap& map, const Field& field, Orbit orbit, const Rows& rows) {
  std::string name = system::plain_name(field.name);

  // With a number after its name, `uv` would pass for a further set of texture coordinates.
  const bool is_appearance = orbit == Orbit::corner(2) && gmap_internal::is_appearance_name(name);
  if (is_appearance && map.find_embedding(name)) name = field_names::displaced + name;
  for (int copy = 2; map.find_embedding(name); ++copy)
    name = fmt::format("{}_{}", system::plain_name(field.name), copy);

  map.add_embedding(
      {.name = name, .type = field.type, .orbit = orbit, .merge = holds_reals(field.type) ? Merge::Mean : Merge::Keep});

  const gmap_internal::ColumnStore& column = *gmap_internal::Storage::of(map).find_column(name);
  const std::uint32_t* cell_of = gmap_internal::Storage::of(map).find_table(orbit)->index;
  for (const auto& [dart, row] : rows) {
    const double* value = &field.values[std::size_t{row} * width(field.type)];
    const std::int64_t whole = to_int(*value);
    std::memcpy(column.value(cell_of[dart.index]), holds_reals(field.type) ? static_cast<const void*>(value) : &whole,
                column.value_size());
  }
}

/// Whether this is an extra field of `tag` that only cells which are not in the map had a use for.
bool is_unused_extra(const Field& field, const Rows& cells) {
  if (field.type != ValueType::Int || group_field_rank("tag", field.name).value_or(0) == 0) return false;
  return std::ranges::all_of(cells, [&](const Rows::value_type& cell) { return field.values[cell.second] == 0; });
}

/// Returns a dart and the point of each vertex.
Rows add_positions(const CellList& mesh, Sewing& sewing, Defects& defects) {
  GMap& map = sewing.map;
  map.add_embedding({"position", ValueType::Vec3, Orbit::vertex(map.dimension())});
  const Column<Vec3> position = map.column<Vec3>("position");

  Rows vertices;  // cells are numbered in the order of their lowest darts
  gmap_internal::make_room(vertices, mesh.points.size());
  std::vector<bool> used(mesh.points.size(), false);
  std::vector<bool> explained = sewing.on_cut;
  for (std::uint32_t dart = 0; dart < map.slot_count(); ++dart) {
    if (position.cell({dart}) != vertices.size()) continue;
    const std::uint32_t point = sewing.point_at(dart);
    vertices.emplace_back(Dart{dart}, point);
    position[{dart}] = mesh.points[point];
    if (used[point] && !explained[point]) {
      defects.note_points("pinched vertices, made into one for each fan of cells", {&point, 1});
      explained[point] = true;
    }
    used[point] = true;
  }

  for (const std::uint32_t point : mesh.inner_nodes) used[point] = true;
  for (std::uint32_t point = 0; point < used.size(); ++point) {
    if (!used[point]) defects.note_points("unused vertices, left out", {&point, 1});
  }
  return vertices;
}

/// A dart and the place in all_corners of each corner of a surface. As in Sewing, a point repeated in a row counts
/// once.
Rows list_corners(const CellList& mesh, const Sewing& sewing) {
  Rows corners;
  gmap_internal::make_room(corners, mesh.all_corners.size());
  for (const auto& [first_dart, cell] : sewing.cells) {
    const CornerList points = mesh.corners(cell);
    std::uint32_t dart = first_dart.index;
    for (std::size_t k = 0; k < points.size(); ++k) {
      if (points[k] == points[k + 1 == points.size() ? 0 : k + 1]) continue;
      corners.emplace_back(Dart{dart}, mesh.starts[cell] + k);
      dart += 2;
    }
  }
  return corners;
}

void keep_vertex_order(GMap& map, const Rows& vertices) {
  std::vector<std::uint32_t> ranks(vertices.size());
  std::ranges::transform(vertices, ranks.begin(), &Rows::value_type::second);
  gmap_internal::set_vertex_order(map, std::move(ranks));
}

}  // namespace

GMap build_map(const CellList& mesh, const Warn& warn, const Warn& note) {
  if (mesh.size() > most_cells)
    throw InputError(fmt::format("it has {} cells, and the limit is {}", mesh.size(), most_cells));
  if (std::max({mesh.point_data.size(), mesh.corner_data.size(), mesh.cell_data.size()}) > most_fields)
    throw InputError(fmt::format("a mesh may have at most {} fields", most_fields));

  const int dimension = map_dimension(mesh);
  Defects defects;
  std::vector<std::uint32_t> lower_cells;
  Sewing sewing(mesh, choose_cells(mesh, dimension, lower_cells, defects), dimension, defects);
  FacetTagging tagging(mesh, dimension, std::move(lower_cells));
  sewing.sew_facets(tagging.facets(), [&](Dart dart, std::int64_t key) { tagging.place(dart, key); });
  GMap& map = sewing.map;
  const Rows vertices = add_positions(mesh, sewing, defects);

  tagging.add_embeddings(map);
  for (const Field& field : mesh.point_data) add_field(map, field, Orbit::vertex(dimension), vertices);
  for (const Field& field : mesh.cell_data) {
    if (!is_unused_extra(field, sewing.cells)) add_field(map, field, Orbit::cell(dimension), sewing.cells);
  }
  if (dimension == 2 && !mesh.corner_data.empty()) {
    const Rows corners = list_corners(mesh, sewing);
    for (const Field& field : mesh.corner_data) add_field(map, field, Orbit::corner(dimension), corners);
  }
  turn_outside_out(map, mesh, sewing.cells, defects);
  keep_vertex_order(map, vertices);
  gmap_internal::set_catalogue(map, mesh.catalogue);

  // These searches serve only the warnings.
  if (warn) {
    tagging.report(defects, note);
    sewing.find_pinched_edges();
    defects.report(warn);
  }
  return std::move(map);
}

}  // namespace cleave::mesh
