#include "io/vtk/vtk_marks.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "io/vtk/vtk_cells.h"
#include "io/vtk/vtk_conventions.h"

namespace cleave::io {
namespace {

/// Cells of a lower dimension become tagged facets, if they alone have a facet tag.
void take_vtk_facets(mesh::CellList& mesh) {
  const mesh::Field* tags = mesh::find_ints(mesh.cell_data, vtk_conventions::facet_tags);
  if (tags == nullptr) return;

  const int dimension = highest_dimension(mesh);
  std::vector<mesh::TaggedFacet> facets;
  std::vector<std::uint32_t> others;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    if (tags->values[cell] == 0) {
      others.push_back(cell);
      continue;
    }
    if (cell_dimension(mesh.shapes[cell]) != dimension - 1) return;
    mesh::add_tagged_facet(facets, mesh.corners(cell), mesh::to_int(tags->values[cell]));
  }
  if (facets.empty() || facets.size() + others.size() != mesh.size()) return;

  mesh.facets = std::move(facets);
  mesh.cell_data.erase(mesh.cell_data.begin() + (tags - mesh.cell_data.data()));
  keep_cells(mesh, others);
}

/// Some components of an array, with a row for each corner. Nothing if it does not have them.
std::optional<std::vector<double>> vtk_corner_rows(const mesh::CellList& mesh, mesh::Carrier carrier,
                                                   const std::string& array, std::size_t first, std::size_t count) {
  const std::vector<mesh::Field>& fields = carrier == mesh::Carrier::Point ? mesh.point_data : mesh.cell_data;

  // The array has become one field, or one for each component.
  std::vector<std::pair<const mesh::Field*, std::size_t>> columns;
  const auto whole = std::ranges::find(fields, array, &mesh::Field::name);
  for (std::size_t k = first; k < first + count; ++k) {
    const auto part = std::ranges::find(fields, array + "_" + std::to_string(k), &mesh::Field::name);
    if (whole != fields.end() && std::cmp_less(k, width(whole->type))) columns.emplace_back(&*whole, k);
    if (whole == fields.end() && part != fields.end()) columns.emplace_back(&*part, 0);
  }
  if (array.empty() || columns.size() != count) return std::nullopt;

  std::vector<double> values;
  values.reserve(mesh.all_corners.size() * count);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    for (const std::uint32_t point : mesh.corners(cell)) {
      const std::size_t row = carrier == mesh::Carrier::Point ? point : cell;
      for (const auto& [field, k] : columns) values.push_back(field->values[row * width(field->type) + k]);
    }
  }
  return values;
}

void move_vtk_fields_to_corners(const std::set<std::string>& names, mesh::CellList& mesh) {
  std::vector<mesh::Field> staying;
  std::vector<mesh::Field> moving;
  for (mesh::Field& field : mesh.point_data)
    (names.contains(field.name) ? moving : staying).push_back(std::move(field));

  mesh.point_data = std::move(staying);
  mesh.corner_data = mesh::select_rows(moving, mesh.all_corners);
}

void copy_vtk_appearance(const VtkMarks& marks, mesh::CellList& mesh) {
  const auto add = [&](std::string name, ValueType type, std::optional<std::vector<double>> values, double unit) {
    if (!values) return;
    for (double& value : *values) value /= unit;

    const auto uses = std::ranges::count(mesh.point_data, name, &mesh::Field::name) +
                      std::ranges::count(mesh.cell_data, name, &mesh::Field::name);
    if (uses > 0) name.insert(0, mesh::field_names::displaced);
    mesh.corner_data.push_back({std::move(name), type, std::move(*values)});
  };

  using mesh::Carrier;
  namespace names = mesh::field_names;
  if (!marks.texture_coordinates.empty() && !mesh::find_texture_coordinates(mesh)) {
    add(names::uv, ValueType::Vec2, vtk_corner_rows(mesh, Carrier::Point, marks.texture_coordinates, 0, 2), 1);
  }
  if (!marks.normals.empty() && !mesh::find_normals(mesh)) {
    add(names::corner_normal, ValueType::Vec3, vtk_corner_rows(mesh, Carrier::Point, marks.normals, 0, 3), 1);
  }
  if (!marks.colours.empty() && !mesh::find_colours(mesh)) {
    const Carrier carrier = marks.colour_carrier;
    add(names::corner_colour, ValueType::Vec3, vtk_corner_rows(mesh, carrier, marks.colours, 0, 3), marks.white);
    add(names::corner_alpha, ValueType::Real, vtk_corner_rows(mesh, carrier, marks.colours, 3, 1), marks.white);
  }
}

std::shared_ptr<const mesh::Catalogue> vtk_catalogue(const VtkMarks& marks, VtkNotes& notes) {
  auto catalogue = std::make_shared<mesh::Catalogue>();
  for (const auto& [array, value] : marks.label_names) {
    const std::size_t cut = array.find(vtk_conventions::name_separator);
    catalogue->names[array.substr(0, cut)].try_emplace(mesh::to_int(value), system::plain_name(array.substr(cut + 1)));
  }

  // Materials are a list, so their numbers must run from 1 with no gap.
  const auto materials = catalogue->names.extract(mesh::field_names::material);
  if (materials.empty()) return catalogue;
  for (const auto& [number, name] : materials.mapped()) {
    if (number == std::ssize(catalogue->materials) + 1) {
      catalogue->materials.push_back({.name = name});
    } else {
      notes.add_named("names of materials whose numbers do not run from 1, left out", name);
    }
  }
  return catalogue;
}

}  // namespace

void VtkMarks::mark_colours(const std::string& array, bool on_points, Scalar type) {
  constexpr double largest_byte = 255;
  colours = array;
  colour_carrier = on_points ? mesh::Carrier::Point : mesh::Carrier::Cell;
  white = is_whole(type) ? largest_byte : 1;
}

bool is_label_name(std::string_view array) {
  const std::size_t cut = array.find(vtk_conventions::name_separator);
  return cut != std::string_view::npos &&
         std::ranges::count(vtk_conventions::named_embeddings, array.substr(0, cut)) > 0;
}

void apply_marks(const VtkMarks& marks, mesh::CellList& mesh, VtkNotes& notes) {
  take_vtk_facets(mesh);
  if (!marks.label_names.empty()) mesh.catalogue = vtk_catalogue(marks, notes);

  if (highest_dimension(mesh) != 2) return;
  move_vtk_fields_to_corners(marks.on_corners, mesh);
  copy_vtk_appearance(marks, mesh);
}

}  // namespace cleave::io
