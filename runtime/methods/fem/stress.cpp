#include "methods/fem/stress.h"

#include <algorithm>

#include "math/partition.h"

namespace cleave::fem {
namespace {

Mat3 gradient_in(const Element& cell, const NodeVectors& displacements) {
  Mat3 gradient{};
  for (std::size_t k = 1; k < 4; ++k)
    gradient += outer(displacements[cell.nodes[k]] - displacements[cell.nodes[0]], cell.gradients[k]);
  return gradient;
}

}  // namespace

std::vector<Mat3> nodal_stress(const Elements& elements, const physics::Material& material,
                               const NodeVectors& displacements) {
  std::vector<Mat3> sums(elements.points.size());
  for (const Element& cell : elements.cells) {
    const Mat3 gradient = (cell.weight / 4) * gradient_in(cell, displacements);
    for (const std::uint32_t node : cell.nodes) sums[node] += gradient;
  }
  for (std::size_t node = 0; node < sums.size(); ++node)
    sums[node] = material.stress((1 / elements.node_volumes[node]) * sums[node]);
  return sums;
}

std::vector<double> peak_stress(const Elements& elements, const physics::Material& material,
                                const NodeVectors& displacements) {
  std::vector<double> peaks(elements.points.size(), 0);
  for (const Element& cell : elements.cells) {
    if (cell.is_cut) continue;
    const double peak = math::largest_eigenvalue(material.stress(gradient_in(cell, displacements)));
    for (const std::uint32_t node : cell.nodes) peaks[node] = std::max(peaks[node], peak);
  }
  return peaks;
}

std::vector<std::uint32_t> regional_maxima(const Elements& elements, const std::vector<double>& values,
                                           double threshold) {
  math::Partition regions(values.size());
  for (const Element& cell : elements.cells) {
    std::uint32_t first = abi::none;
    for (const std::uint32_t node : cell.nodes) {
      if (values[node] <= threshold) continue;
      if (first == abi::none) first = node;
      regions.join(first, node);
    }
  }
  std::vector<std::uint32_t> peaks(values.size(), abi::none);
  for (std::uint32_t node = 0; node < values.size(); ++node) {
    std::uint32_t& peak = peaks[regions.find(node)];
    if (values[node] > threshold && (peak == abi::none || values[node] > values[peak])) peak = node;
  }
  std::erase(peaks, abi::none);
  std::ranges::stable_sort(peaks, std::greater{}, [&](std::uint32_t node) { return values[node]; });
  return peaks;
}

}  // namespace cleave::fem
