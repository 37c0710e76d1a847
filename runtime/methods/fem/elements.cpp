#include "methods/fem/elements.h"

namespace cleave::fem {
namespace {

constexpr double least_fill = 1e-3;

}  // namespace

Elements::Elements(const Mesh& mesh) {
  const GMap& map = mesh.map();
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> cut = map.column<std::int64_t>("cut");
  const Column<const double> fill = map.column<double>("fill");
  const Column<const Vec3> centre = map.column<Vec3>("material_centre");
  std::vector<std::uint32_t> numbers(position.values().size(), abi::none);
  for (const Dart first : mesh::cells_of(map, cut)) {
    Element& cell = cells.emplace_back(Element{mesh::upright(map, position, first)});
    const std::array<Vec3, 4> at = mesh::corner_points(map, position, cell.dart);
    const Mat3 slopes = transposed(inverse(from_rows(at[1] - at[0], at[2] - at[0], at[3] - at[0])));
    cell.gradients = {-1.0 * (row(slopes, 0) + row(slopes, 1) + row(slopes, 2)), row(slopes, 0), row(slopes, 1),
                      row(slopes, 2)};
    cell.is_cut = cut[first] != 0;
    cell.volume = fill[first] * mesh::signed_volume(at);
    cell.weight = std::max(fill[first], least_fill) * mesh::signed_volume(at);
    cell.centre = cell.is_cut ? centre[first] : mesh::centre_of(at);
    const std::array<Dart, 4> corners = mesh::corner_darts(map, cell.dart);
    for (std::size_t k = 0; k < 4; ++k) {
      std::uint32_t& number = numbers[position.cell(corners[k])];
      if (number == abi::none) {
        number = vertices.size();
        vertices.push_back(corners[k]);
        points.push_back(at[k]);
        node_volumes.push_back(0);
      }
      cell.nodes[k] = number;
      node_volumes[number] += cell.weight / 4;
    }
  }
}

Weights Elements::shape_at(const Element& element, const Vec3& point) const {
  Weights shape{};
  for (std::size_t k = 0; k < 4; ++k) shape[k] = 1 + dot(element.gradients[k], point - points[element.nodes[k]]);
  return shape;
}

double Elements::volume() const {
  double sum = 0;
  for (const Element& cell : cells) sum += cell.volume;
  return sum;
}

mesh::CellList to_cells(const Mesh& mesh) {
  const Elements elements(mesh);
  const Column<const double> stress = mesh.map().column<double>("stress");
  const Column<const double> fill = mesh.map().column<double>("fill");
  const Column<const std::int64_t> stamp = mesh.map().column<std::int64_t>("stamp");
  mesh::CellList list{
      .points = elements.points, .point_data = {{"stress"}}, .cell_data = {{"fill"}, {"cycle", ValueType::Int}}};
  for (const Dart vertex : elements.vertices) list.point_data[0].values.push_back(stress[vertex]);
  for (const Element& cell : elements.cells) {
    list.add(mesh::Shape::Tetrahedron, cell.nodes);
    std::int64_t cycle = 0;
    for (const std::uint32_t node : cell.nodes) cycle = std::max(cycle, (stamp[elements.vertices[node]] + 2) / 3);
    list.cell_data[0].values.push_back(fill[cell.dart]);
    list.cell_data[1].values.push_back(static_cast<double>(cycle));
  }
  return list;
}

}  // namespace cleave::fem
