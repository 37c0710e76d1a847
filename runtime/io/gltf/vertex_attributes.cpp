#include "io/gltf/vertex_attributes.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <limits>
#include <set>

#include "gmap/large_arrays.h"
#include "math/bounds.h"

namespace cleave::io::gltf {
namespace {

constexpr double largest_float = std::numeric_limits<float>::max();
constexpr double largest_whole_float = 1 << std::numeric_limits<float>::digits;

/// In diagonals of the mesh's box. Further from the origin than this, more than two of seven digits would be wasted.
constexpr double furthest_uncentred = 100;
/// The share of its length by which an edge may change unremarked; chosen as about what shading shows.
constexpr double visible_change = 0.01;

bool fits_float(double value) { return std::abs(value) <= largest_float; }

std::size_t count_changed_triangles(const mesh::CellList& mesh, const std::vector<Vec3>& rounded) {
  std::size_t changed = 0;
  for (std::size_t face = 0; face < mesh.size(); ++face) {
    const mesh::CornerList corners = mesh.corners(face);
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t from = corners[k];
      const std::uint32_t to = corners[(k + 1) % 3];
      const Vec3 edge = mesh.points[to] - mesh.points[from];
      if (norm(rounded[to] - rounded[from] - edge) <= visible_change * norm(edge)) continue;
      ++changed;
      break;
    }
  }
  return changed;
}

void add_texture_coordinates(const mesh::CellList& mesh, const Output& output,
                             std::vector<VertexAttribute>& attributes) {
  std::size_t unfit = 0;
  for (std::size_t set = 0; std::optional<mesh::Attribute> uv = mesh::find_texture_coordinates(mesh, set); ++set) {
    for (std::size_t at = 0; at < uv->values.size(); ++at) {
      double& value = uv->values[at];
      if (!fits_float(value)) {
        value = 0;
        ++unfit;
      }
      if (at % 2 == 1) value = 1 - value;
    }
    attributes.push_back({fmt::format("TEXCOORD_{}", set), std::move(*uv)});
  }
  if (unfit > 0) output.say(fmt::format("takes only finite texture coordinates, so others become 0: {}", unfit));
}

/// Zero if it has no direction.
Vec3 unit_or_zero(const Vec3& vector) {
  const double length = std::hypot(vector[0], vector[1], vector[2]);
  return std::isnormal(length) ? (1 / length) * vector : Vec3{};
}

/// On corners. One that lacks a normal takes its triangle's, unless all three do.
mesh::Attribute unit_normals(const mesh::CellList& mesh, const mesh::Attribute& given) {
  mesh::Attribute normals{mesh::Carrier::Corner, 3, {}, given.fields};
  gmap_internal::make_room(normals.values, 3 * mesh.all_corners.size());
  for (std::size_t face = 0; face < mesh.size(); ++face) {
    std::array<Vec3, 3> units{};
    for (std::size_t k = 0; k < 3; ++k) {
      const std::span<const double> normal = given.at(mesh, face, 3 * face + k);
      units[k] = unit_or_zero({normal[0], normal[1], normal[2]});
    }

    const auto missing = std::ranges::count(units, Vec3{});
    if (missing == 1 || missing == 2) {
      Vec3 flat = unit_or_zero(mesh::area_vector(mesh.points, mesh.corners(face)));
      if (flat == Vec3{}) flat = *std::ranges::find_if(units, [](const Vec3& unit) { return unit != Vec3{}; });
      std::ranges::replace(units, Vec3{}, flat);
    }
    for (const Vec3& unit : units) normals.values.insert(normals.values.end(), unit.begin(), unit.end());
  }
  return normals;
}

mesh::Attribute clamped_colours(mesh::Attribute colours, const Output& output) {
  constexpr double rounding = 1e-6;  // by which a blend of colours may overshoot
  std::size_t clamped = 0;
  for (double& value : colours.values) {
    const double within = std::isnan(value) ? 0 : std::clamp(value, 0.0, 1.0);
    if (std::isnan(value) || std::abs(value - within) > rounding) ++clamped;
    value = within;
  }
  if (clamped > 0) output.say(fmt::format("takes colours from 0 to 1, so others are clamped: {}", clamped));
  return colours;
}

bool fits_attribute(const mesh::Field& field) {
  const double largest = holds_reals(field.type) ? largest_float : largest_whole_float;
  return width(field.type) <= 3 && field.type != ValueType::Dart &&
         std::ranges::all_of(field.values, [&](double value) { return std::abs(value) <= largest; });
}

/// Viewers paste the name into a shader, so it is an identifier.
std::string attribute_name_for(const std::string& field, const AttributeFields& taken) {
  std::string stem = "_";
  for (const unsigned char c : field) {
    stem += c <= '~' && std::isalnum(c) != 0 ? static_cast<char>(std::toupper(c)) : '_';
  }

  std::string name = stem;
  for (int copy = 2; taken.contains(name); ++copy) name = fmt::format("{}_{}", stem, copy);
  return name;
}

void add_custom_attributes(const mesh::CellList& mesh, std::vector<VertexAttribute>& attributes, Annex& annex) {
  std::set<std::string> used;
  for (const VertexAttribute& attribute : attributes) {
    used.insert(attribute.source.fields.begin(), attribute.source.fields.end());
  }

  for (const mesh::Carrier carrier : {mesh::Carrier::Point, mesh::Carrier::Corner}) {
    for (const mesh::Field& field : carrier == mesh::Carrier::Point ? mesh.point_data : mesh.corner_data) {
      if (used.contains(field.name) || !fits_attribute(field)) continue;
      const std::string name = attribute_name_for(field.name, annex.attributes);
      attributes.push_back({name, {carrier, static_cast<std::size_t>(width(field.type)), field.values, {field.name}}});

      // On reading, the standard attributes take these names.
      const bool is_taken = field.name == colour_name || field.name == alpha_name ||
                            field.name == mesh::field_names::corner_normal || field.name == mesh::field_names::uv;
      const std::string kept_name = is_taken ? "_" + field.name : field.name;
      annex.attributes[name] = {kept_name, field.type};
      if (carrier == mesh::Carrier::Corner) annex.on_corners.push_back(kept_name);
    }
  }
}

}  // namespace

RoundedPoints round_points(const mesh::CellList& mesh, const Output& output) {
  RoundedPoints rounded;
  const math::Bounds box = math::bounds(mesh.points);
  if (norm(box.centre()) > furthest_uncentred * box.diagonal()) rounded.origin = box.centre();

  rounded.points.reserve(mesh.points.size());
  for (const Vec3& point : mesh.points) {
    Vec3 near = point - rounded.origin;
    if (!std::ranges::all_of(point, fits_float)) {
      throw InputError(
          fmt::format("cannot write {}: glTF holds no coordinate above {:.1e}", output.path.string(), largest_float));
    }
    for (double& x : near) x = static_cast<float>(x);
    rounded.points.push_back(near);
  }

  if (const std::size_t changed = count_changed_triangles(mesh, rounded.points)) {
    output.say(fmt::format("has single precision, which visibly changes some triangles: {}", changed));
  }
  return rounded;
}

std::vector<VertexAttribute> choose_attributes(const mesh::CellList& mesh, Output& output, Annex& annex) {
  std::vector<VertexAttribute> attributes;
  add_texture_coordinates(mesh, output, attributes);
  if (const std::optional<mesh::Attribute> normals = mesh::find_normals(mesh)) {
    attributes.push_back({"NORMAL", unit_normals(mesh, *normals)});
  }
  if (std::optional<mesh::Attribute> colours = mesh::find_colours(mesh)) {
    attributes.push_back({"COLOR_0", clamped_colours(std::move(*colours), output)});
  }
  add_custom_attributes(mesh, attributes, annex);

  for (const VertexAttribute& attribute : attributes) output.keep(attribute.source);
  return attributes;
}

}  // namespace cleave::io::gltf
