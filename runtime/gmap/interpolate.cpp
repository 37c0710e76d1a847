/// \file
/// The values of a new vertex of cell notation: linear in the simplex where it lies.
#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "gmap/storage.h"

namespace cleave::abi {
namespace {

using Weights = std::array<double, 4>;

constexpr double negligible_weight = 1e-12;  // a share of one; anything smaller is rounding

/// Of the nearest point in the corners' span, by Gram-Schmidt on their edges. Not finite if the simplex is flat.
Weights barycentric(std::span<const std::uint32_t> corners, const double* positions, const double* point) {
  const auto offset = [&](const double* to) {
    const double* from = positions + std::size_t{3} * corners[0];
    return Vec3{to[0] - from[0], to[1] - from[1], to[2] - from[2]};
  };
  const auto dot = [](const Vec3& a, const Vec3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; };

  // Take from each edge, and last from the point, its parts along the axes before it.
  const std::size_t size = corners.size();
  std::array<Vec3, 5> axes{};
  std::array<Weights, 5> along{};  // of each edge, and last of the point, on the axes before it
  for (std::size_t k = 1; k <= size; ++k) {
    axes[k] = offset(k < size ? positions + std::size_t{3} * corners[k] : point);
    for (std::size_t j = 1; j < k; ++j) {
      along[k][j] = dot(axes[k], axes[j]) / dot(axes[j], axes[j]);
      for (int x = 0; x < 3; ++x) axes[k][x] -= along[k][j] * axes[j][x];
    }
  }

  // Back substitution turns the point's parts along the axes into weights of the corners.
  Weights weights = along[size];
  weights[0] = 1;
  for (std::size_t k = size - 1; k > 0; --k) {
    for (std::size_t j = 1; j < k; ++j) weights[j] -= weights[k] * along[k][j];
    weights[0] -= weights[k];
  }
  return weights;
}

/// Offsets from the heaviest corner, so that equal values stay exact. Ints and bools take that corner's.
void blend(const gmap_internal::ColumnStore& column, std::uint32_t target, std::span<const std::uint32_t> corners,
           const Weights& weights) {
  const std::uint32_t heaviest = corners[std::ranges::max_element(weights) - weights.begin()];
  column.copy(heaviest, target);

  const std::size_t stride = holds_reals(column.embedding.type) ? width(column.embedding.type) : 0;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    for (std::size_t x = 0; x < stride && weights[k] > 0 && corners[k] != heaviest; ++x) {
      column.reals[target * stride + x] +=
          weights[k] * (column.reals[corners[k] * stride + x] - column.reals[heaviest * stride + x]);
    }
  }
}

}  // namespace

void cleave_interpolate(Cells* cells, std::uint32_t cell, const std::uint32_t* corners, std::int64_t simplices,
                        std::int64_t size, const Values* position, const double* point) {
  // Find the simplex that holds the point most deeply: the one whose least weight is greatest.
  std::span<const std::uint32_t> best;
  Weights weights{};
  double depth = -HUGE_VAL;
  for (std::int64_t k = 0; k < simplices; ++k) {
    const std::span<const std::uint32_t> simplex(corners + k * size, size);
    const Weights found = barycentric(simplex, position->reals, point);
    const double least = *std::min_element(found.begin(), found.begin() + size);
    if (!std::isfinite(found[0]) || least <= depth) continue;
    best = simplex;
    weights = found;
    depth = least;
  }
  if (best.empty()) {
    cleave_inherit(cells, cell, corners, simplices * size);
    return;
  }

  // A point outside takes the values of the simplex's side; nothing is extrapolated.
  double total = 0;
  for (double& weight : weights) {
    if (weight < negligible_weight) weight = 0;
    total += weight;
  }
  for (double& weight : weights) weight /= total;

  for (const auto& column : static_cast<gmap_internal::CellTable&>(*cells).columns) {
    if (column->embedding.fill == Fill::Default) {
      column->reset(cell);
    } else {
      blend(*column, cell, best, weights);
    }
  }
}

}  // namespace cleave::abi
