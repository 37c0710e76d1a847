#include "methods/fem/stress.h"

#include <algorithm>

namespace cleave::fem {
namespace {

/// grad u = sum of (u_k - u_0) g_k^T over the nodes k, with displacements u_k and shape functions' gradients g_k.
Mat3 displacement_gradient(const Element& cell, const NodeVectors& displacements) {
  Mat3 gradient{};
  for (std::size_t k = 1; k < 4; ++k)
    gradient += outer(displacements[cell.nodes[k]] - displacements[cell.nodes[0]], cell.gradients[k]);
  return gradient;
}

}  // namespace

std::vector<Mat3> nodal_stress(const Elements& elements, const physics::Material& material,
                               const NodeVectors& displacements) {
  // Hooke's law is linear, so it can be applied once to each node's mean gradient.
  std::vector<Mat3> tensors(elements.points.size());
  for (const Element& cell : elements.cells) {
    const Mat3 weighted_gradient = (cell.effective_volume / 4) * displacement_gradient(cell, displacements);
    for (const std::uint32_t node : cell.nodes) tensors[node] += weighted_gradient;
  }

  for (std::size_t node = 0; node < tensors.size(); ++node) {
    const Mat3 mean_gradient = (1 / elements.node_volumes[node]) * tensors[node];
    tensors[node] = material.stress(mean_gradient);
  }
  return tensors;
}

std::vector<double> peak_stress(const Elements& elements, const physics::Material& material,
                                const NodeVectors& displacements) {
  std::vector<double> peaks(elements.points.size(), 0);
  for (const Element& cell : elements.cells) {
    if (cell.is_cut) continue;
    const double tension = math::largest_eigenvalue(material.stress(displacement_gradient(cell, displacements)));
    for (const std::uint32_t node : cell.nodes) peaks[node] = std::max(peaks[node], tension);
  }
  return peaks;
}

}  // namespace cleave::fem
