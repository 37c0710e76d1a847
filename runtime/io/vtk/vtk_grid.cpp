#include "io/vtk/vtk_grid.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace cleave::io {
namespace {

// docs/formats.md lists this limit. In a map, 64^3 hexahedra take about half a gigabyte.
constexpr double free_grid_hexahedra = 262'144;
constexpr double quads_for_a_hexahedron = 6;  // which have as many darts

std::int64_t read_grid_index(Scanner& in) {
  constexpr std::int64_t largest = std::numeric_limits<std::int32_t>::max();  // VTK's own
  const std::int64_t index = in.integer("a whole number for the size of the grid");
  if (index < -largest || index > largest) in.fail(fmt::format("{} is beyond the limit for a grid's size", index));
  return index;
}

}  // namespace

GridExtent GridExtent::read(Scanner& in) {
  GridExtent extent;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    extent.first[axis] = read_grid_index(in);
    extent.last[axis] = read_grid_index(in);
  }
  return extent;
}

GridExtent GridExtent::read_dimensions(Scanner& in) {
  GridExtent extent;
  for (std::int64_t& last : extent.last) last = read_grid_index(in) - 1;
  return extent;
}

int GridExtent::dimension() const {
  int axes = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) axes += static_cast<int>(points_along(axis) > 1);
  return empty() ? 0 : axes;
}

GridIndex GridExtent::index_of(std::size_t point) const {
  const auto number = static_cast<std::int64_t>(point);
  const std::int64_t row = number / points_along(0);
  return {first[0] + number % points_along(0), first[1] + row % points_along(1), first[2] + row / points_along(1)};
}

GridBudget::GridBudget(std::size_t file_size) : hexahedra_(free_grid_hexahedra + static_cast<double>(file_size)) {}

void GridBudget::spend(const Scanner& place, const GridExtent& extent) {
  const auto refuse = [&](const std::string& cause) {
    place.fail(fmt::format("a grid of {} by {} by {} points {}", extent.points_along(0), extent.points_along(1),
                           extent.points_along(2), cause));
  };
  if (extent.dimension() < 2) refuse("has no faces or volumes");

  // Counted in reals, since the product may not fit in 64 bits.
  double cells = 1;
  for (std::size_t axis = 0; axis < 3; ++axis)
    cells *= std::max(static_cast<double>(extent.points_along(axis) - 1), 1.0);
  if (cells > mesh::most_cells) refuse(fmt::format("has more cells than the limit, {}", mesh::most_cells));

  hexahedra_ -= extent.dimension() == 3 ? cells : cells / quads_for_a_hexahedron;
  if (hexahedra_ < 0) {
    refuse(fmt::format("is beyond the limit: {} hexahedra and one for each byte of the file, or {} times as many quads",
                       free_grid_hexahedra, quads_for_a_hexahedron));
  }
}

std::vector<double> lattice_coordinates(const GridExtent& extent, const GridLattice& lattice) {
  std::vector<double> coordinates;
  coordinates.reserve(3 * extent.point_count());
  for (std::size_t point = 0; point < extent.point_count(); ++point) {
    const GridIndex index = extent.index_of(point);
    for (std::size_t row = 0; row < 3; ++row) {
      double offset = 0;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        offset += lattice.direction[3 * row + axis] * lattice.spacing[axis] * static_cast<double>(index[axis]);
      }
      coordinates.push_back(lattice.origin[row] + offset);
    }
  }
  return coordinates;
}

std::vector<double> rectilinear_coordinates(const Scanner& place, const GridExtent& extent,
                                            std::array<std::vector<double>, 3> axes) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (axes[axis].empty() && extent.points_along(axis) == 1) axes[axis] = {0};
    if (std::ssize(axes[axis]) == extent.points_along(axis)) continue;
    place.fail(fmt::format("the grid has {} points along {}, but {} coordinates", extent.points_along(axis),
                           "xyz"[axis], axes[axis].size()));
  }

  std::vector<double> coordinates;
  coordinates.reserve(3 * extent.point_count());
  for (const double z : axes[2]) {
    for (const double y : axes[1]) {
      for (const double x : axes[0]) coordinates.insert(coordinates.end(), {x, y, z});
    }
  }
  return coordinates;
}

void add_grid_cells(const GridExtent& extent, mesh::CellList& mesh) {
  // An axis with one point does not affect the numbering, so a flat grid in any plane is one in the plane of i and j.
  std::array<std::uint32_t, 3> sizes{1, 1, 1};
  std::size_t dimension = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (extent.points_along(axis) > 1) sizes[dimension++] = extent.points_along(axis);
  }

  const std::uint32_t row = sizes[0];
  const std::uint32_t layer = row * sizes[1];
  for (std::uint32_t k = 0; k < std::max(sizes[2] - 1, 1U); ++k) {
    for (std::uint32_t j = 0; j + 1 < sizes[1]; ++j) {
      for (std::uint32_t i = 0; i + 1 < sizes[0]; ++i) {
        const std::uint32_t a = k * layer + j * row + i;
        const std::uint32_t b = a + layer;
        const std::array corners{a, a + 1, a + row + 1, a + row, b, b + 1, b + row + 1, b + row};
        if (dimension == 3) {
          mesh.add(mesh::Shape::Hexahedron, corners);
        } else {
          mesh.add(mesh::Shape::Polygon, mesh::CornerList(corners).first(4));
        }
      }
    }
  }
}

void turn_grid_outwards(mesh::CellList& mesh) {
  if (mesh.size() == 0 || mesh.shapes[0] != mesh::Shape::Hexahedron) return;

  constexpr std::size_t most_votes = 1000;
  int balance = 0;
  for (std::size_t cell = 0; cell < mesh.size(); cell += 1 + mesh.size() / most_votes) {
    const double volume = mesh::signed_measure(mesh, cell);
    balance += static_cast<int>(volume > 0) - static_cast<int>(volume < 0);
  }
  if (balance >= 0) return;

  // The bottom and the top change places.
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    std::uint32_t* bottom = &mesh.all_corners[mesh.starts[cell]];
    std::swap_ranges(bottom, bottom + 4, bottom + 4);
  }
}

}  // namespace cleave::io
