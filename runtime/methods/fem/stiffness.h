/// \file
/// The stiffness matrix of linear tetrahedra.
#pragma once

#include "methods/fem/elements.h"
#include "physics/material.h"

namespace cleave::fem {

/// A sparse matrix of 3 x 3 blocks in compressed rows, with a row and a column for each node.
struct BlockMatrix {
  std::vector<std::size_t> starts{0};  // row i has the blocks from starts[i] up to starts[i + 1]
  std::vector<std::uint32_t> columns;  // of each block, rising within a row
  std::vector<Mat3> blocks;

  /// Writes this matrix times x into `product`, which has the size of x.
  void multiply(const NodeVectors& x, NodeVectors& product) const;
};

/// K, in N/m (Koschier et al. 2014, eq. 3). The block for the nodes i and j is
///   K_ij = sum of V (lambda g_i g_j^T + mu g_j g_i^T + mu (g_i . g_j) I)
/// over the elements that have both. V is an element's volume, g_i the gradient of node i's shape function in it, and
/// lambda and mu are Lame's constants.
BlockMatrix assemble_stiffness(const Elements& elements, const physics::Material& material);

}  // namespace cleave::fem
