#include "methods/fem/stiffness.h"

#include <algorithm>
#include <span>

#include "system/parallel.h"

namespace cleave::fem {
namespace {

/// Enough work to be worth handing to another thread.
constexpr std::size_t rows_per_task = 2048;

/// For each node, the corners that lie on it. Corner 4 e + k is the node k of element e.
std::vector<std::vector<std::uint32_t>> corners_by_node(const Elements& elements) {
  std::vector<std::vector<std::uint32_t>> corners(elements.points.size());
  for (std::size_t corner = 0; corner < 4 * elements.cells.size(); ++corner)
    corners[elements.cells[corner / 4].nodes[corner % 4]].push_back(corner);
  return corners;
}

}  // namespace

void BlockMatrix::multiply(const NodeVectors& x, NodeVectors& product) const {
  system::parallel_ranges(x.size(), rows_per_task, [&](std::size_t from, std::size_t to) {
    for (std::size_t node = from; node < to; ++node) {
      Vec3 sum{};
      for (std::size_t block = starts[node]; block < starts[node + 1]; ++block)
        sum += blocks[block] * x[columns[block]];
      product[node] = sum;
    }
  });
}

BlockMatrix assemble_stiffness(const Elements& elements, const physics::Material& material) {
  const std::size_t count = elements.points.size();
  const std::vector<std::vector<std::uint32_t>> corners = corners_by_node(elements);

  BlockMatrix matrix;
  std::vector<std::uint32_t> last_row_with(count, abi::none);  // by column
  std::vector<std::size_t> block_at(count);                    // by column, in the current row
  for (std::uint32_t node = 0; node < count; ++node) {
    // The row has a block for each node that shares an element with this one.
    for (const std::uint32_t corner : corners[node]) {
      for (const std::uint32_t other : elements.cells[corner / 4].nodes) {
        if (last_row_with[other] != node) matrix.columns.push_back(other);
        last_row_with[other] = node;
      }
    }

    const std::size_t start = matrix.starts.back();
    const std::size_t end = matrix.columns.size();
    std::ranges::sort(std::span(matrix.columns).subspan(start));
    for (std::size_t block = start; block < end; ++block) block_at[matrix.columns[block]] = block;
    matrix.blocks.resize(end);
    matrix.starts.push_back(end);

    // For now a block holds S = sum of V g_i g_j^T, which does not depend on the material.
    for (const std::uint32_t corner : corners[node]) {
      const Element& cell = elements.cells[corner / 4];
      const Vec3 weighted_gradient = cell.effective_volume * cell.gradients[corner % 4];
      for (std::size_t j = 0; j < 4; ++j)
        matrix.blocks[block_at[cell.nodes[j]]] += outer(weighted_gradient, cell.gradients[j]);
    }
  }

  // K_ij = lambda S + mu (S^T + tr(S) I).
  const double lambda = material.lambda();
  const double mu = material.mu();
  for (Mat3& block : matrix.blocks) block = lambda * block + mu * (transposed(block) + trace(block) * identity);
  return matrix;
}

}  // namespace cleave::fem
