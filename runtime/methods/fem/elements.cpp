#include "methods/fem/elements.h"

#include <algorithm>

namespace cleave::fem {
namespace {

/// An element counts as filled to at least this share. With less, its virtual nodes would have almost no mass or
/// stiffness, and the matrix would be nearly singular.
constexpr double least_fill = 1e-3;

/// The `stamp` of rules/refine.clv is 0 on the first vertices, and rises by this much in each cycle.
constexpr std::int64_t stamps_per_cycle = 3;

/// With the edges x_k - x_0 as the rows of a matrix E, the gradients at the corners 1 to 3 are the rows of E^-T. The
/// shape functions add up to 1, so the four gradients add up to zero.
std::array<Vec3, 4> shape_gradients(const std::array<Vec3, 4>& x) {
  const Mat3 edges = from_rows(x[1] - x[0], x[2] - x[0], x[3] - x[0]);
  const Mat3 g = transposed(inverse(edges));
  return {-1.0 * (row(g, 0) + row(g, 1) + row(g, 2)), row(g, 0), row(g, 1), row(g, 2)};
}

std::int64_t cycle_of(std::int64_t stamp) { return (stamp + stamps_per_cycle - 1) / stamps_per_cycle; }

}  // namespace

Elements::Elements(const Mesh& mesh) {
  const GMap& map = mesh.map();
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> last_cut = map.column<std::int64_t>("cut");
  const Column<const double> fill = map.column<double>("fill");
  const Column<const Vec3> material_centre = map.column<Vec3>("material_centre");

  std::vector<std::uint32_t> node_of_vertex(position.values().size(), abi::none);
  for (const Dart dart : mesh::cells_of(map, last_cut)) {
    Element& cell = cells.emplace_back(Element{mesh::upright(map, position, dart)});
    const std::array<Vec3, 4> corners = mesh::corner_points(map, position, cell.dart);
    const double whole_volume = mesh::signed_volume(corners);

    cell.gradients = shape_gradients(corners);
    cell.is_cut = last_cut[dart] != no_cut;
    cell.volume = fill[dart] * whole_volume;
    cell.effective_volume = std::max(fill[dart], least_fill) * whole_volume;
    cell.centre = cell.is_cut ? material_centre[dart] : mesh::centre_of(corners);

    // Nodes are numbered in the order in which the elements reach them.
    const std::array<Dart, 4> corner_darts = mesh::corner_darts(map, cell.dart);
    for (std::size_t k = 0; k < 4; ++k) {
      std::uint32_t& node = node_of_vertex[position.cell(corner_darts[k])];
      if (node == abi::none) {
        node = vertices.size();
        vertices.push_back(corner_darts[k]);
        points.push_back(corners[k]);
        node_volumes.push_back(0);
      }
      cell.nodes[k] = node;
      node_volumes[node] += cell.effective_volume / 4;
    }
  }
}

/// N_k(x) = 1 + g_k . (x - x_k), for the node k at x_k with the gradient g_k.
Barycentric Elements::shape_at(const Element& element, const Vec3& point) const {
  Barycentric shape{};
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
  std::vector<double>& stresses = list.point_data[0].values;
  std::vector<double>& fills = list.cell_data[0].values;
  std::vector<double>& cycles = list.cell_data[1].values;

  for (const Dart vertex : elements.vertices) stresses.push_back(stress[vertex]);

  for (const Element& cell : elements.cells) {
    list.add(mesh::Shape::Tetrahedron, cell.nodes);
    fills.push_back(fill[cell.dart]);

    // A cell is as young as its youngest vertex.
    std::int64_t cycle = 0;
    for (const std::uint32_t node : cell.nodes) cycle = std::max(cycle, cycle_of(stamp[elements.vertices[node]]));
    cycles.push_back(static_cast<double>(cycle));
  }
  return list;
}

}  // namespace cleave::fem
