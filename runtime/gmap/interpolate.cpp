/// \file
/// The values of a new vertex of cell notation: linear in the simplex where it lies.
#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "gmap/barycentric.h"
#include "gmap/roles.h"
#include "gmap/storage.h"

namespace cleave::abi {
namespace {

using gmap_internal::negligible_weight;
using gmap_internal::Weights;

Weights weights_in(std::span<const std::uint32_t> simplex, const double* positions, const double* point) {
  std::array<Vec3, 4> corners{};
  for (std::size_t k = 0; k < simplex.size(); ++k)
    std::copy_n(positions + std::size_t{3} * simplex[k], 3, corners[k].begin());
  return gmap_internal::barycentric(std::span(corners).first(simplex.size()), {point[0], point[1], point[2]});
}

/// Offsets from the heaviest corner, so that equal values stay exact. Labels take that corner's.
void blend(const gmap_internal::ColumnStore& column, std::uint32_t target, std::span<const std::uint32_t> corners,
           const Weights& weights) {
  const std::uint32_t heaviest = corners[std::ranges::max_element(weights) - weights.begin()];
  column.copy(heaviest, target);

  if (column.role == gmap_internal::Role::Colour && !holds_reals(column.embedding.type)) {
    double channel = 0;
    for (std::size_t k = 0; k < corners.size(); ++k)
      channel += weights[k] * static_cast<double>(column.integers[corners[k]]);
    column.integers[target] = std::llround(channel);
  }

  // A vertex is in a group only if all that it lies between are.
  for (std::size_t k = 0; k < corners.size() && column.role == gmap_internal::Role::Marker; ++k) {
    if (weights[k] > 0 && column.integers[corners[k]] == 0) column.integers[target] = 0;
  }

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
    const Weights found = weights_in(simplex, position->reals, point);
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

  auto& table = static_cast<gmap_internal::CellTable&>(*cells);
  const gmap_internal::UnitNormals normals(table, best[std::ranges::max_element(weights) - weights.begin()]);
  for (const auto& column : table.columns) {
    if (column->embedding.fill == Fill::Default) {
      column->reset(cell);
    } else {
      blend(*column, cell, best, weights);
    }
  }
  normals.restore(cell);
}

}  // namespace cleave::abi
