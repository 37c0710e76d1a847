#include "io/cell_list.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "geometry/vector.h"

namespace cleave::io {
namespace {

/// By Shape: each face's corners, as digits.
constexpr std::array<std::string_view, 5> face_tables{"", "021 013 123 032 ", "0321 4567 0154 1265 2376 3047 ",
                                                      "021 345 0143 1254 2035 ", "0321 014 124 234 304 "};

std::vector<Field> select_rows(const std::vector<Field>& fields, std::span<const std::uint32_t> rows) {
  std::vector<Field> result;
  for (const Field& field : fields) {
    std::vector<double>& values = result.emplace_back(Field{field.name, field.type}).values;
    const std::ptrdiff_t count = width(field.type);
    for (const std::uint32_t row : rows)
      std::copy_n(field.values.begin() + row * count, count, std::back_inserter(values));
  }
  return result;
}

}  // namespace

void CellList::add(Shape shape, Corners corners) {
  shapes.push_back(shape);
  all_corners.insert(all_corners.end(), corners.begin(), corners.end());
  starts.push_back(all_corners.size());
}

void CellList::for_each_face(std::size_t cell, const std::function<void(Corners)>& visit) const {
  const Corners own = corners(cell);
  if (shapes[cell] == Shape::Polygon) {
    visit(own);
  } else if (shapes[cell] == Shape::Polyhedron) {
    for (std::size_t at = 0; at < own.size(); at += own[at] + 1) visit(own.subspan(at + 1, own[at]));
  } else {
    std::array<std::uint32_t, 4> face{};
    std::size_t arity = 0;
    for (const char digit : face_tables[static_cast<std::size_t>(shapes[cell])]) {
      if (digit != ' ') face[arity++] = own[digit - '0'];
      if (digit == ' ') visit(Corners(face).first(std::exchange(arity, 0)));
    }
  }
}

Vec3 area_vector(const std::vector<Vec3>& points, Corners polygon) {
  Vec3 twice{};
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    twice += cross(points[polygon[k - 1]] - points[polygon[0]], points[polygon[k]] - points[polygon[0]]);
  }
  return 0.5 * twice;
}

Vec3 mean_point(const std::vector<Vec3>& points, Corners corners) {
  Vec3 sum{};
  for (const std::uint32_t corner : corners) sum += points[corner];
  return (1.0 / static_cast<double>(corners.size())) * sum;
}

double signed_measure(const CellList& mesh, std::size_t cell) {
  if (mesh.shapes[cell] == Shape::Polygon) return norm(area_vector(mesh.points, mesh.corners(cell)));
  const Vec3 origin = mesh.points[mesh.corners(cell).back()];
  double volume = 0;
  mesh.for_each_face(cell, [&](Corners face) {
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
  std::vector<std::uint32_t> corners;
  for (const std::uint32_t cell : cells) {
    corners.assign(mesh.corners(cell).begin(), mesh.corners(cell).end());
    std::size_t next_arity = mesh.shapes[cell] == Shape::Polyhedron ? 0 : corners.size();
    for (std::size_t k = 0; k < corners.size(); ++k) {
      if (k == next_arity) {
        next_arity += corners[k] + 1;
        continue;
      }
      const auto [entry, is_new] = numbers.try_emplace(corners[k], used.size());
      if (is_new) used.push_back(corners[k]);
      corners[k] = entry->second;
    }
    part.add(mesh.shapes[cell], corners);
    if (!mesh.components.empty()) part.components.push_back(mesh.components[cell]);
  }
  for (const std::uint32_t point : used) part.points.push_back(mesh.points[point]);
  part.point_data = select_rows(mesh.point_data, used);
  part.cell_data = select_rows(mesh.cell_data, cells);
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

}  // namespace cleave::io
