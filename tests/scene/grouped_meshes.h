/// \file
/// Unit cubes with named groups, as the readers give them.
#pragma once

#include <functional>
#include <memory>

#include "mesh/build_map.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace cleave::test {

/// Gives each cell the number that its centre has.
inline void label_cells(mesh::CellList& cells, const std::string& name, const std::function<int(const Vec3&)>& label) {
  mesh::Field& field = cells.cell_data.emplace_back(mesh::Field{name, ValueType::Int});
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    field.values.push_back(label(mesh::mean_point(cells.points, cells.corners(cell))));
}

/// Gives each item of an orbit this number if all its points pass the test.
inline void add_group(GMap& map, const std::string& name, Orbit orbit, std::int64_t number,
                      const std::function<bool(const Vec3&)>& holds) {
  if (!map.find_embedding(name))
    map.add_embedding({.name = name, .type = ValueType::Int, .orbit = orbit, .merge = Merge::Keep});
  const Column<Vec3> position = map.column<Vec3>("position");
  for (const Dart item : map.cells(orbit)) {
    if (std::ranges::all_of(map.orbit(item, orbit), [&](Dart dart) { return holds(position[dart]); }))
      map.column<std::int64_t>(name)[item] = number;
  }
}

/// Four cells across. "end" is both the vertices at x = 0 and the cells behind them, as Abaqus has it.
inline GMap grouped_solid(const Shape& block) {
  GMap map = to_map(block);
  add_group(map, "facet_tag", Orbit::facet(3), 7, [](const Vec3& p) { return p[0] == 0; });
  add_group(map, "facet_tag", Orbit::facet(3), 8, [](const Vec3& p) { return p[0] == 1; });
  add_group(map, "extra_facet_tag_1", Orbit::facet(3), 9, [](const Vec3& p) { return p[0] == 1 && p[1] <= 0.5; });
  add_group(map, "tag", Orbit::cell(3), 7, [](const Vec3& /*p*/) { return true; });
  add_group(map, "extra_tag_1", Orbit::cell(3), 2, [](const Vec3& p) { return p[0] <= 0.5; });
  add_group(map, "marker", Orbit::vertex(3), 3, [](const Vec3& p) { return p[0] == 0; });
  add_group(map, "extra_marker_1", Orbit::vertex(3), 4, [](const Vec3& p) { return p[0] == 0 && p[1] == 0; });
  add_group(map, "extra_marker_1", Orbit::vertex(3), 5, [](const Vec3& p) { return p == Vec3{1, 1, 1}; });

  mesh::Catalogue catalogue;
  catalogue.names["facet_tag"] = {{7, "clamp"}, {8, "pull"}, {9, "lower pull"}};
  catalogue.names["tag"] = {{7, "steel"}, {2, "end"}};
  catalogue.names["marker"] = {{3, "end"}, {4, "hinge"}, {5, "tip"}};
  gmap_internal::set_catalogue(map, std::make_shared<mesh::Catalogue>(catalogue));
  return map;
}

/// With texture coordinates and normals. Its half below x = 0.5 is "glass".
inline GMap grouped_surface() {
  mesh::CellList cells = mesh::to_cells(box_surface({}, {1, 1, 1}, 4));
  label_cells(cells, "material_index", [](const Vec3& p) { return p[0] < 0.5 ? 1 : 2; });
  label_cells(cells, "group_index", [](const Vec3& p) { return int{p[0] == 0} + 2 * int{p[0] > 0.999}; });

  cells.corner_data = {{"uv", ValueType::Vec2}, {"corner_normal", ValueType::Vec3}};
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const Vec3 normal = normalized(mesh::area_vector(cells.points, cells.corners(cell)));
    for (const std::uint32_t point : cells.corners(cell)) {
      std::copy_n(cells.points[point].begin(), 2, std::back_inserter(cells.corner_data[0].values));
      std::ranges::copy(normal, std::back_inserter(cells.corner_data[1].values));
    }
  }

  mesh::Catalogue catalogue;
  catalogue.materials = {{.name = "glass"}, {.name = "wood"}};
  catalogue.names["group_index"] = {{1, "clamp ends"}, {2, "pull ends"}};
  cells.catalogue = std::make_shared<mesh::Catalogue>(catalogue);
  return mesh::build_map(cells);
}

}  // namespace cleave::test
