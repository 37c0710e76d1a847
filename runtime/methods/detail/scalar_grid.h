/// \file
/// Values at the nodes of a regular grid. Points here are in *grid coordinates*: node (i, j, k) lies at (i, j, k).
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "math/vector.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {

/// The number of nodes along each axis, which is at least 2. Nodes are numbered along x first, then y, then z.
using GridSize = std::array<std::size_t, 3>;

/// Trilinear interpolation: calls visit(node, weight) for the eight corners of the cell around a point. A point outside
/// the grid is moved to its border.
template <class Visit>
void for_each_cell_corner(const GridSize& size, const Vec3& point, const Visit& visit) {
  constexpr double inset = 1e-6;  // keeps a point on the far border within the last cell
  GridSize cell{};
  std::array<float, 3> within{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double x = std::clamp(point[axis], 0.0, static_cast<double>(size[axis] - 1) - inset);
    cell[axis] = static_cast<std::size_t>(x);
    within[axis] = static_cast<float>(x - static_cast<double>(cell[axis]));
  }

  // Each bit of a corner's number tells whether it is on the high side along one axis.
#pragma GCC unroll 8
  for (std::size_t corner = 0; corner < 8; ++corner) {
    const auto offset = [&](std::size_t axis) { return corner >> axis & 1; };
    const auto weight = [&](std::size_t axis) { return offset(axis) != 0 ? within[axis] : 1 - within[axis]; };
    const std::size_t node = ((cell[2] + offset(2)) * size[1] + cell[1] + offset(1)) * size[0] + cell[0] + offset(0);
    visit(node, weight(0) * weight(1) * weight(2));
  }
}

struct ScalarGrid {
  /// Samples `function`, which takes a node's coordinates, on several threads.
  template <class Function>
  ScalarGrid(const GridSize& counts, const Function& function)
      : size(counts), values(counts[0] * counts[1] * counts[2]) {
    constexpr std::size_t rows_per_task = 32;
    system::parallel_ranges(size[1] * size[2], rows_per_task, [&](std::size_t from, std::size_t to) {
      system::throw_if_cancelled();
      for (std::size_t row = from; row < to; ++row) {
        const std::size_t y = row % size[1];
        const std::size_t z = row / size[1];
        for (std::size_t x = 0; x < size[0]; ++x) {
          const Vec3 node{static_cast<double>(x), static_cast<double>(y), static_cast<double>(z)};
          values[row * size[0] + x] = static_cast<float>(function(node));
        }
      }
    });
  }

  float interpolate(const Vec3& point) const {
    float sum = 0;
    for_each_cell_corner(size, point, [&](std::size_t node, float weight) { sum += weight * values[node]; });
    return sum;
  }

  GridSize size;
  std::vector<float> values;
};

/// The size of a grid that covers this one, with nodes `factor` times as far apart.
GridSize coarsened_size(const GridSize& size, std::size_t factor);

/// The sum of the first `levels` of the grid's Gaussian pyramid, at the grid's own nodes. The first level is the grid
/// itself. Each further one is the last, blurred and with half as many nodes along each axis.
ScalarGrid pyramid_sum(const ScalarGrid& grid, int levels);

}  // namespace cleave::detail
