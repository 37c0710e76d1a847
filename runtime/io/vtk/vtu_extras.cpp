#include "io/vtk/vtu_extras.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "io/vtk/vtk_conventions.h"
#include "mesh/point_sets.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

void add_vtu_corner_data(const mesh::CellList& mesh, VtuExtras& extras, Output& output) {
  std::vector<std::string> with_seams;
  for (const mesh::Field& field : mesh.corner_data) {
    const mesh::Attribute on_corners{mesh::Carrier::Corner, static_cast<std::size_t>(width(field.type)), field.values};
    if (std::optional<mesh::Attribute> seamless = mesh::on_points(mesh, on_corners)) {
      extras.from_corners.push_back({field.name, field.type, std::move(seamless->values)});
    } else {
      with_seams.push_back("'" + field.name + "'");
    }
  }

  // This says why, which the general warning cannot.
  output.keep(mesh.corner_data);
  if (with_seams.empty()) return;
  output.say(fmt::format("has no room for {}, since a point's corners differ; .gmap keeps everything",
                         fmt::join(with_seams, ", ")));
}

/// The name of the array of point data that holds an attribute, or nothing. Several fields are joined in a copy.
std::string vtu_array_for(const mesh::CellList& mesh, std::optional<mesh::Attribute> attribute, std::string name,
                          VtuExtras& extras) {
  const auto is_written = [&](const std::string& array) {
    return std::ranges::count(mesh.point_data, array, &mesh::Field::name) > 0 ||
           std::ranges::count(extras.from_corners, array, &mesh::Field::name) > 0;
  };
  if (!attribute || !std::ranges::all_of(attribute->fields, is_written)) return "";
  if (attribute->fields.size() == 1) return attribute->fields[0];
  if (attribute->carrier != mesh::Carrier::Point) return "";

  while (is_written(name)) name += "_";
  const ValueType type = attribute->width == 2 ? ValueType::Vec2 : ValueType::Vec3;
  extras.copies.push_back({name, type, std::move(attribute->values)});
  return name;
}

/// Nothing if some are missing, since ParaView would draw those corners black.
std::optional<mesh::Attribute> complete_vtu_normals(const mesh::CellList& mesh) {
  std::optional<mesh::Attribute> normals = mesh::find_normals(mesh);
  for (std::size_t row = 0; normals && row < normals->values.size() / 3; ++row) {
    if (std::ranges::count(normals->row(row), 0.0) == 3) return std::nullopt;
  }
  return normals;
}

/// For each tagged facet, a cell that has it.
std::vector<std::uint32_t> vtu_facet_owners(const mesh::CellList& mesh) {
  std::vector<bool> is_tagged(mesh.points.size(), false);
  for (const mesh::TaggedFacet& facet : mesh.facets) {
    for (const std::uint32_t point : facet.corners()) is_tagged[point] = true;
  }

  // The items are the cells, once for each facet that may be tagged, and after them the tagged facets.
  std::vector<mesh::PointSet> sets;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    const auto add = [&](mesh::CornerList corners) {
      if (std::ranges::all_of(corners, [&](std::uint32_t point) { return is_tagged[point]; })) {
        sets.emplace_back(corners, cell);
      }
    };
    const mesh::CornerList ring = mesh.corners(cell);
    if (mesh.shapes[cell] == mesh::Shape::Polygon) {
      for (std::size_t k = 0; k < ring.size(); ++k) add(std::array{ring[k], ring[(k + 1) % ring.size()]});
    } else {
      mesh.for_each_face(cell, add);
    }
  }
  for (std::size_t k = 0; k < mesh.facets.size(); ++k) sets.emplace_back(mesh.facets[k].corners(), mesh.size() + k);

  std::vector<std::uint32_t> owners(mesh.facets.size(), 0);
  const auto set_of = [&](std::size_t k) { return sets[k]; };
  mesh::for_each_group(sets.size(), mesh.points.size(), set_of, [&](std::span<const mesh::PointSet> group) {
    if (group[0].item >= mesh.size()) return;
    for (const mesh::PointSet& set : group) {
      if (set.item >= mesh.size()) owners[set.item - mesh.size()] = group[0].item;
    }
  });
  return owners;
}

void add_vtu_facets(const mesh::CellList& mesh, VtuExtras& extras, Output& output) {
  if (mesh.facets.empty()) return;

  // meshio cannot mix polyhedra with other cells. Among polygons alone, a face would pass for a cell.
  const bool has_polyhedra = std::ranges::count(mesh.shapes, mesh::Shape::Polyhedron) > 0;
  const bool has_solids = std::cmp_less(std::ranges::count(mesh.shapes, mesh::Shape::Polygon), mesh.size());
  if (has_polyhedra || mesh.size() == 0 || has_solids != (mesh.facets[0].size > 2)) return;
  extras.facets = mesh.facets;
  output.keep_facet_tags();

  // A facet repeats its cell's data, so that it does not show as a patch of zeros on the cell.
  if (!mesh.cell_data.empty()) {
    std::vector<std::uint32_t> rows(mesh.size());
    std::iota(rows.begin(), rows.end(), 0);
    const std::vector<std::uint32_t> owners = vtu_facet_owners(mesh);
    rows.insert(rows.end(), owners.begin(), owners.end());
    extras.cell_data = mesh::select_rows(mesh.cell_data, rows);
  }

  mesh::Field tags{vtk_conventions::facet_tags, ValueType::Int, std::vector<double>(mesh.size(), 0)};
  for (const mesh::TaggedFacet& facet : mesh.facets) tags.values.push_back(static_cast<double>(facet.tag));
  extras.cell_data.push_back(std::move(tags));
}

void add_vtu_names(const mesh::Catalogue& catalogue, VtuExtras& extras, Output& output) {
  std::size_t changed = 0;
  const auto add = [&](const std::string& embedding, std::int64_t value, const std::string& name) {
    const std::string plain = system::plain_name(name);
    if (plain != name) ++changed;
    extras.label_names.emplace_back(embedding + vtk_conventions::name_separator + plain, value);
  };

  for (const auto& [embedding, names] : catalogue.names) {
    const bool has_room = std::ranges::count(vtk_conventions::named_embeddings, embedding) > 0;
    if (!has_room || embedding == mesh::field_names::material) continue;
    for (const auto& [value, name] : names) add(embedding, value, name);
    output.keep_names(embedding);
  }

  bool has_more_than_names = false;
  for (std::size_t k = 0; k < catalogue.materials.size(); ++k) {
    const mesh::Material& material = catalogue.materials[k];
    add(mesh::field_names::material, static_cast<std::int64_t>(k + 1), material.name);
    if (material != mesh::Material{.name = material.name}) has_more_than_names = true;
  }
  output.keep_materials();

  if (has_more_than_names) output.say("has no room for the materials, but for their names; .gmap keeps everything");
  if (changed > 0) output.say(fmt::format("takes short names in plain UTF-8, so some are changed: {}", changed));
}

}  // namespace

VtuExtras find_vtu_extras(const mesh::CellList& mesh, Output& output) {
  VtuExtras extras;
  add_vtu_corner_data(mesh, extras, output);
  extras.normals = vtu_array_for(mesh, complete_vtu_normals(mesh), "Normals", extras);
  extras.texture_coordinates = vtu_array_for(mesh, mesh::find_texture_coordinates(mesh), "TCoords", extras);

  add_vtu_facets(mesh, extras, output);
  if (mesh.catalogue != nullptr) add_vtu_names(*mesh.catalogue, extras, output);
  return extras;
}

}  // namespace cleave::io
