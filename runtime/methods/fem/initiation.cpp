#include "methods/fem/initiation.h"

#include <algorithm>

#include "math/partition.h"
#include "methods/fem/stress.h"

namespace cleave::fem {
namespace {

/// The highest node of each connected region in which `values` exceed `threshold`, highest first.
std::vector<std::uint32_t> regional_maxima(const Elements& elements, const std::vector<double>& values,
                                           double threshold) {
  // Nodes above the threshold are in one region if they share an element.
  math::Partition regions(values.size());
  for (const Element& cell : elements.cells) {
    std::uint32_t first = abi::none;
    for (const std::uint32_t node : cell.nodes) {
      if (values[node] <= threshold) continue;
      if (first == abi::none) first = node;
      regions.join(first, node);
    }
  }

  std::vector<std::uint32_t> peaks(values.size(), abi::none);  // by region
  for (std::uint32_t node = 0; node < values.size(); ++node) {
    std::uint32_t& peak = peaks[regions.find(node)];
    if (values[node] > threshold && (peak == abi::none || values[node] > values[peak])) peak = node;
  }

  std::erase(peaks, abi::none);
  std::ranges::stable_sort(peaks, std::greater{}, [&](std::uint32_t node) { return values[node]; });
  return peaks;
}

struct Origins {
  Vec3 at_node, in_element;
};

Origins origins_at(const Elements& elements, std::uint32_t node) {
  Origins origins{elements.points[node], elements.points[node]};
  double largest_volume = 0;
  bool are_all_cut = true;
  for (const Element& cell : elements.cells) {
    if (std::ranges::count(cell.nodes, node) == 0) continue;
    are_all_cut = are_all_cut && cell.is_cut;
    if (cell.volume > largest_volume) origins.in_element = cell.centre;
    largest_volume = std::max(largest_volume, cell.volume);
  }

  // A node that only cut elements use may be virtual, and so lie outside the material.
  if (are_all_cut) origins.at_node = origins.in_element;
  return origins;
}

}  // namespace

std::vector<CrackSite> find_crack_sites(const Body& body, const Elements& elements, const Solution& solution,
                                        std::optional<double> duration, std::uint64_t seed) {
  const Settings& settings = body.settings;
  const physics::Material& material = body.substance.material;
  const double size = math::bounds(elements.points).diagonal();

  // By default, stress is falling too fast if it would lose the whole strength within the contact.
  const std::vector<Mat3> stress_rates = nodal_stress(elements, material, solution.velocities);
  const double least_rate = duration ? settings.stress_rate.value_or(-material.strength / *duration) : 0;

  std::vector<CrackSite> sites;
  const double threshold = settings.gamma * solution.highest_utilisation;
  for (const std::uint32_t node : regional_maxima(elements, solution.utilisation, threshold)) {
    const Vec3 normal = math::eigensystem(solution.stress[node]).vectors[2];
    const double rate = dot(normal, stress_rates[node] * normal);
    if (solution.utilisation[node] <= 1 || rate < least_rate) continue;

    const Origins origins = origins_at(elements, node);
    sites.push_back({Crack(origins.at_node, normal, size, settings, seed),
                     Crack(origins.in_element, normal, size, settings, seed)});
    if (!duration) break;
  }
  return sites;
}

}  // namespace cleave::fem
