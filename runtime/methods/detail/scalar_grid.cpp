#include "methods/detail/scalar_grid.h"

#include <functional>

namespace cleave::detail {
namespace {

/// The mean of eight samples, half a spacing to each side, is the binomial filter (1, 2, 1) / 4 along each axis.
ScalarGrid next_pyramid_level(const ScalarGrid& fine) {
  const auto blurred = [&](const Vec3& node) {
    float sum = 0;
    for (int corner = 0; corner < 8; ++corner) {
      const Vec3 offset{(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2) - 0.5};
      sum += fine.interpolate(2.0 * node + offset);
    }
    return sum / 8;
  };
  return {coarsened_size(fine.size, 2), blurred};
}

}  // namespace

GridSize coarsened_size(const GridSize& size, std::size_t factor) {
  return {(size[0] - 1) / factor + 2, (size[1] - 1) / factor + 2, (size[2] - 1) / factor + 2};
}

ScalarGrid pyramid_sum(const ScalarGrid& grid, int levels) {
  if (levels == 1) return grid;

  const ScalarGrid coarser = pyramid_sum(next_pyramid_level(grid), levels - 1);
  ScalarGrid sum(grid.size, [&](const Vec3& node) { return coarser.interpolate(0.5 * node); });
  std::ranges::transform(sum.values, grid.values, sum.values.begin(), std::plus{});
  return sum;
}

}  // namespace cleave::detail
