#include "mesh/cell_list.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "gmap/large_arrays.h"
#include "math/vector.h"

namespace cleave::mesh {
namespace {

/// By Shape: each face's corners, as digits.
constexpr std::array<std::string_view, 5> face_tables{"", "021 013 123 032 ", "0321 4567 0154 1265 2376 3047 ",
                                                      "021 345 0143 1254 2035 ", "0321 014 124 234 304 "};

}  // namespace

const Field* find_ints(const std::vector<Field>& fields, std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  return found != fields.end() && found->type == ValueType::Int ? &*found : nullptr;
}

void add_unless_zero(std::vector<Field>& fields, const std::string& name, std::vector<double> ints) {
  if (std::ranges::any_of(ints, [](double value) { return value != 0; }))
    fields.push_back({name, ValueType::Int, std::move(ints)});
}

void add_array(std::vector<Field>& fields, const std::string& name, bool is_whole, std::size_t components,
               std::vector<double> values) {
  const ValueType scalar = is_whole ? ValueType::Int : ValueType::Real;
  if (components == 1 || components == 3 || components == 9) {
    const ValueType compound = components == 3 ? ValueType::Vec3 : ValueType::Mat3;
    fields.push_back({name, components == 1 ? scalar : compound, std::move(values)});
    return;
  }

  // No type has this width, so each component becomes a field.
  for (std::size_t k = 0; k < components; ++k) {
    Field& field = fields.emplace_back(Field{name + "_" + std::to_string(k), scalar});
    for (std::size_t at = k; at < values.size(); at += components) field.values.push_back(values[at]);
  }
}

std::int64_t to_int(double value) {
  constexpr double largest = 9e18;  // just within 64 bits
  return std::isnan(value) ? 0 : static_cast<std::int64_t>(std::clamp(value, -largest, largest));
}

void add_tagged_facet(std::vector<TaggedFacet>& facets, CornerList corners, std::int64_t tag) {
  if (tag == 0 || corners.size() < 2 || corners.size() > 4) return;
  TaggedFacet& facet = facets.emplace_back(TaggedFacet{{}, static_cast<std::uint32_t>(corners.size()), tag});
  std::ranges::copy(corners, facet.points.begin());
}

std::vector<Field> select_rows(const std::vector<Field>& fields, std::span<const std::uint32_t> rows) {
  std::vector<Field> result;
  for (const Field& field : fields) {
    std::vector<double>& values = result.emplace_back(Field{field.name, field.type}).values;
    const std::ptrdiff_t count = width(field.type);
    gmap_internal::make_room(values, rows.size() * count);
    for (const std::uint32_t row : rows)
      std::copy_n(field.values.begin() + row * count, count, std::back_inserter(values));
  }
  return result;
}

void CellList::add(const ElementType& type, CornerList nodes) {
  add(type.shape, nodes.first(type.corners));
  inner_nodes.insert(inner_nodes.end(), nodes.begin() + static_cast<std::ptrdiff_t>(type.corners), nodes.end());
}

void CellList::renumber_points(const std::function<std::uint32_t(std::uint32_t)>& number) {
  for (std::size_t cell = 0; cell < size(); ++cell) {
    // A polyhedron lists each face as a count and then its points. The counts stay as they are.
    std::size_t next_arity = shapes[cell] == Shape::Polyhedron ? starts[cell] : starts[cell + 1];
    for (std::size_t at = starts[cell]; at < starts[cell + 1]; ++at) {
      if (at == next_arity) {
        next_arity += all_corners[at] + 1;
      } else {
        all_corners[at] = number(all_corners[at]);
      }
    }
  }

  for (TaggedFacet& facet : facets) std::ranges::transform(facet.corners(), facet.points.begin(), number);
  std::ranges::transform(inner_nodes, inner_nodes.begin(), number);
}

void CellList::add(Shape shape, CornerList corners) {
  gmap_internal::make_room(all_corners, corners.size());
  gmap_internal::make_room(starts, 1);
  shapes.push_back(shape);
  all_corners.insert(all_corners.end(), corners.begin(), corners.end());
  starts.push_back(all_corners.size());
}

void CellList::for_each_face(std::size_t cell, const std::function<void(CornerList)>& visit) const {
  const CornerList own = corners(cell);
  if (shapes[cell] == Shape::Polygon || shapes[cell] == Shape::Line) {
    visit(own);
  } else if (shapes[cell] == Shape::Polyhedron) {
    for (std::size_t at = 0; at < own.size(); at += own[at] + 1) visit(own.subspan(at + 1, own[at]));
  } else {
    std::array<std::uint32_t, 4> face{};
    std::size_t arity = 0;
    for (const char digit : face_tables[static_cast<std::size_t>(shapes[cell])]) {
      if (digit == ' ') {
        visit(CornerList(face).first(arity));
        arity = 0;
      } else {
        face[arity++] = own[digit - '0'];
      }
    }
  }
}

Vec3 area_vector(const std::vector<Vec3>& points, CornerList polygon) {
  Vec3 twice{};
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    twice += cross(points[polygon[k - 1]] - points[polygon[0]], points[polygon[k]] - points[polygon[0]]);
  }
  return 0.5 * twice;
}

Vec3 mean_point(const std::vector<Vec3>& points, CornerList corners) {
  Vec3 sum{};
  for (const std::uint32_t corner : corners) sum += points[corner];
  return (1.0 / static_cast<double>(corners.size())) * sum;
}

double signed_measure(const CellList& mesh, std::size_t cell) {
  if (mesh.shapes[cell] == Shape::Polygon) return norm(area_vector(mesh.points, mesh.corners(cell)));
  const Vec3 origin = mesh.points[mesh.corners(cell).back()];
  if (mesh.shapes[cell] == Shape::Tetrahedron) {
    const auto edge = [&](std::size_t k) { return mesh.points[mesh.corners(cell)[k]] - origin; };
    return dot(edge(1), cross(edge(0), edge(2))) / 6;
  }

  // V = sum over the faces of (c - origin) . A / 3, with c a face's mean point and A its area vector.
  double volume = 0;
  mesh.for_each_face(cell, [&](CornerList face) {
    volume += dot(mean_point(mesh.points, face) - origin, area_vector(mesh.points, face));
  });
  return volume / 3;
}

double measure(const CellList& mesh) {
  double total = 0;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) total += std::abs(signed_measure(mesh, cell));
  return total;
}

CellList select(const CellList& mesh, std::span<const std::uint32_t> cells) {
  CellList part;
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  std::vector<std::uint32_t> used;
  for (const std::uint32_t cell : cells) {
    part.add(mesh.shapes[cell], mesh.corners(cell));
    if (!mesh.components.empty()) part.components.push_back(mesh.components[cell]);
  }

  part.renumber_points([&](std::uint32_t point) {
    const auto [entry, is_new] = numbers.try_emplace(point, used.size());
    if (is_new) used.push_back(point);
    return entry->second;
  });

  for (const std::uint32_t point : used) part.points.push_back(mesh.points[point]);
  part.point_data = select_rows(mesh.point_data, used);
  part.cell_data = select_rows(mesh.cell_data, cells);
  part.catalogue = mesh.catalogue;
  if (mesh.corner_data.empty()) return part;

  std::vector<std::uint32_t> corners;
  for (const std::uint32_t cell : cells) {
    for (std::size_t at = mesh.starts[cell]; at < mesh.starts[cell + 1]; ++at) corners.push_back(at);
  }
  part.corner_data = select_rows(mesh.corner_data, corners);
  return part;
}

std::vector<CellList> split_components(const CellList& mesh) {
  std::vector<std::vector<std::uint32_t>> members;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    members.resize(std::max<std::size_t>(members.size(), mesh.components[cell] + 1));
    members[mesh.components[cell]].push_back(cell);
  }

  std::vector<CellList> parts;
  parts.reserve(members.size());
  for (const std::vector<std::uint32_t>& cells : members) parts.push_back(select(mesh, cells));
  return parts;
}

}  // namespace cleave::mesh
