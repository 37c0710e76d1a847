#include "mesh/welded_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mesh/appearance.h"
#include "mesh/group_fields.h"

namespace cleave::mesh {
namespace {

bool differs_where_joined(const std::vector<double>& values, std::size_t count,
                          std::span<const std::uint32_t> earliest) {
  const auto row = [&](std::size_t point) { return std::span(values).subspan(point * count, count); };
  for (std::size_t point = 0; point < earliest.size(); ++point) {
    if (earliest[point] != point && !std::ranges::equal(row(point), row(earliest[point]))) return true;
  }
  return false;
}

/// Adds some components of an attribute of points, from `first` on, as a field on corners.
void copy_to_corners(CellList& mesh, const Attribute& attribute, std::size_t first, const char* name, ValueType type) {
  Field& field = mesh.corner_data.emplace_back(Field{name, type});
  for (const std::uint32_t point : mesh.all_corners) {
    const std::span<const double> value = attribute.row(point).subspan(first, width(type));
    field.values.insert(field.values.end(), value.begin(), value.end());
  }
}

/// Returns the fields whose values are now on corners too.
std::set<std::string> keep_seams(CellList& mesh, std::span<const std::uint32_t> earliest) {
  std::set<std::string> kept;
  const auto keep = [&](const std::optional<Attribute>& attribute, const char* name, ValueType type) {
    if (!attribute || attribute->carrier != Carrier::Point) return;
    if (!differs_where_joined(attribute->values, attribute->width, earliest)) return;

    const std::size_t count = width(type);
    copy_to_corners(mesh, *attribute, 0, name, type);
    if (attribute->width > count) copy_to_corners(mesh, *attribute, count, field_names::corner_alpha, ValueType::Real);

    // One that had the name of the new field gives way to it.
    std::erase_if(mesh.point_data, [&](const Field& field) { return field.name == name; });
    kept.insert(attribute->fields.begin(), attribute->fields.end());
  };

  keep(find_texture_coordinates(mesh), field_names::uv, ValueType::Vec2);
  keep(find_normals(mesh), field_names::corner_normal, ValueType::Vec3);
  keep(find_colours(mesh), field_names::corner_colour, ValueType::Vec3);
  return kept;
}

void share_markers(Field& field, std::span<const std::uint32_t> earliest) {
  for (std::size_t point = 0; point < earliest.size(); ++point) {
    if (field.values[earliest[point]] == 0) field.values[earliest[point]] = field.values[point];
  }
  for (std::size_t point = 0; point < earliest.size(); ++point) {
    if (field.values[point] == 0) field.values[point] = field.values[earliest[point]];
  }
}

}  // namespace

void rescue_point_data(CellList& mesh, std::span<const std::uint32_t> earliest) {
  if (mesh.point_data.empty()) return;
  const std::set<std::string> kept = map_dimension(mesh) == 2 ? keep_seams(mesh, earliest) : std::set<std::string>();

  std::vector<std::string> lost;
  for (Field& field : mesh.point_data) {
    if (field.type == ValueType::Int && group_field_rank("marker", field.name)) share_markers(field, earliest);
    if (!kept.contains(field.name) && differs_where_joined(field.values, width(field.type), earliest)) {
      lost.push_back("'" + field.name + "'");
    }
  }

  if (lost.empty()) return;
  mesh.notes.push_back(
      fmt::format("welded vertices differ in {}, and keep the first one's values", fmt::join(lost, ", ")));
}

}  // namespace cleave::mesh
