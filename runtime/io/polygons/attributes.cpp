#include "io/polygons/attributes.h"
#include "gmap/large_arrays.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace cleave::io::polygons {

double to_byte(double channel) { return channel > 0 ? std::round(std::min(channel, 1.0) * brightest_byte) : 0; }

mesh::Field on_corners(const mesh::CellList& mesh, const mesh::Field& field, mesh::Carrier carrier) {
  const std::size_t count = width(field.type);
  mesh::Field spread{field.name, field.type};
  gmap_internal::make_room(spread.values, mesh.all_corners.size() * count);

  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    for (const std::size_t point : mesh.corners(cell)) {
      const std::size_t row = carrier == mesh::Carrier::Point ? point : cell;
      const auto value = std::span(field.values).subspan(row * count, count);
      spread.values.insert(spread.values.end(), value.begin(), value.end());
    }
  }
  return spread;
}

std::optional<mesh::Attribute> on_faces(const mesh::CellList& mesh, const mesh::Attribute& attribute) {
  mesh::Attribute moved{mesh::Carrier::Cell, attribute.width, {}, attribute.fields};
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    const std::span<const double> first = attribute.at(mesh, cell, mesh.starts[cell]);
    for (std::size_t corner = mesh.starts[cell] + 1; corner < mesh.starts[cell + 1]; ++corner) {
      if (!std::ranges::equal(first, attribute.at(mesh, cell, corner))) return std::nullopt;
    }
    moved.values.insert(moved.values.end(), first.begin(), first.end());
  }
  return moved;
}

std::optional<mesh::Attribute> find_face_colours(const mesh::CellList& mesh) {
  if (std::optional<mesh::Attribute> found = mesh::find_colours(mesh, mesh::Carrier::Cell)) return found;

  // Look again, among copies that have their file's names back.
  mesh::CellList renamed;
  std::vector<std::string> sources;
  for (const std::string channel : {"red", "green", "blue", "alpha"}) {
    auto field = std::ranges::find(mesh.cell_data, channel + "_2", &mesh::Field::name);
    if (field == mesh.cell_data.end()) field = std::ranges::find(mesh.cell_data, channel, &mesh::Field::name);
    if (field == mesh.cell_data.end()) break;
    renamed.cell_data.push_back({channel, field->type, field->values});
    sources.push_back(field->name);
  }

  std::optional<mesh::Attribute> found = mesh::find_colours(renamed, mesh::Carrier::Cell);
  if (found) std::copy_n(sources.begin(), found->fields.size(), found->fields.begin());
  return found;
}

std::optional<mesh::Attribute> colours_for_points(const mesh::CellList& mesh) {
  std::optional<mesh::Attribute> colours = mesh::find_colours(mesh, mesh::Carrier::Corner);
  if (colours) colours = mesh::on_points(mesh, *colours);
  return colours ? colours : mesh::find_colours(mesh, mesh::Carrier::Point);
}

std::optional<mesh::Attribute> colours_for_faces(const mesh::CellList& mesh) {
  if (std::optional<mesh::Attribute> colours = find_face_colours(mesh)) return colours;
  const std::optional<mesh::Attribute> colours = mesh::find_colours(mesh, mesh::Carrier::Corner);
  return colours ? on_faces(mesh, *colours) : std::nullopt;
}

bool is_opaque(const mesh::Attribute& colours) {
  for (std::size_t at = 3; colours.width == 4 && at < colours.values.size(); at += 4) {
    if (to_byte(colours.values[at]) != brightest_byte) return false;
  }
  return true;
}

const gmap_internal::LabelNames& label_names(const mesh::CellList& mesh, std::string_view embedding) {
  static const gmap_internal::LabelNames none;
  if (mesh.catalogue == nullptr) return none;
  const auto found = mesh.catalogue->names.find(embedding);
  return found == mesh.catalogue->names.end() ? none : found->second;
}

std::string_view name_of(const gmap_internal::LabelNames& names, std::int64_t value) {
  const auto found = names.find(value);
  return found == names.end() ? std::string_view() : found->second;
}

void attach_catalogue(mesh::CellList& mesh, mesh::Catalogue catalogue) {
  std::erase_if(catalogue.names, [](const auto& entry) { return entry.second.empty(); });
  if (!catalogue.empty()) mesh.catalogue = std::make_shared<const mesh::Catalogue>(std::move(catalogue));
}

}  // namespace cleave::io::polygons
