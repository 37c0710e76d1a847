// Numbers that name no source were chosen by trial.
#include "methods/detail/modified_strength.h"

#include "methods/detail/scalar_grid.h"

namespace cleave::detail {
namespace {

/// psi_0, where the greatest strength is 1.
constexpr float least_psi = 0.04F;
/// The paper uses 4 to 6 (section 4.3).
constexpr int pyramid_levels = 4;

/// Along one feature of the strength, unless that makes too many in all.
constexpr double nodes_per_feature = 16;
/// They take 16 bytes each.
constexpr double most_nodes = 3e6;
/// In features: how far from the coarse cracks the strength is sampled.
constexpr double band_width = 1.5;

/// The squared distance is smooth across a crack, so it is sampled at only every so many nodes.
constexpr std::size_t distance_stride = 4;
/// The distance is capped. A squared distance of this share of the cap is the cap, but for rounding.
constexpr double capped_share = 0.999;

/// Stands for the strength at a node that is too far from the cracks to be sampled.
constexpr float not_sampled = -1;
/// Divides a strength that is zero everywhere.
constexpr float least_greatest_strength = 1e-30F;

/// Psi at the nodes of a grid.
ScalarGrid sample_psi(const physics::Field& strength, const mesh::TriangleTree& coarse_cracks, double feature_size,
                      double stress_weight, const Vec3& origin, double spacing, const GridSize& size) {
  // (d / s)^2, on a coarser grid.
  const double cap = band_width * feature_size + distance_stride * spacing;
  const ScalarGrid coarse_distances(coarsened_size(size, distance_stride), [&](const Vec3& node) {
    const std::optional<mesh::Spot> nearest = coarse_cracks.nearest(origin + distance_stride * spacing * node, cap);
    return std::pow((nearest ? nearest->distance : cap) / feature_size, 2);
  });
  const auto squared_distance = [&](const Vec3& node) {
    return coarse_distances.interpolate((1.0 / distance_stride) * node);
  };

  // The strength is costly to evaluate, and no crack will go beyond the band.
  const auto edge_of_band = static_cast<float>(capped_share * std::pow(cap / feature_size, 2));
  ScalarGrid grid(size, [&](const Vec3& node) {
    const double value = squared_distance(node) < edge_of_band ? strength(origin + spacing * node) : not_sampled;
    return std::isfinite(value) ? value : 0;
  });
  const float greatest = std::max(std::ranges::max(grid.values), least_greatest_strength);

  // Turn the strength into psi. Beyond the band, the material counts as the strongest.
  const ScalarGrid stress_drop(size, [&](const Vec3& node) { return stress_weight * squared_distance(node); });
  for (std::size_t k = 0; k < grid.values.size(); ++k) {
    const float relative_strength = grid.values[k] == not_sampled ? 1 : std::max(grid.values[k], 0.0F) / greatest;
    grid.values[k] = least_psi + relative_strength + stress_drop.values[k];
  }
  return grid;
}

}  // namespace

ModifiedStrength::ModifiedStrength(const physics::Field& strength, const mesh::TriangleTree& coarse_cracks,
                                   double feature_size, double stress_weight) {
  // The grid covers the band, with a node or two to spare along each axis.
  const math::Bounds box = math::bounds(coarse_cracks.surface().points).grown(band_width * feature_size);
  const Vec3 extent = box.high - box.low;
  origin_ = box.low;
  spacing_ = std::max(feature_size / nodes_per_feature, std::cbrt(extent[0] * extent[1] * extent[2] / most_nodes));
  for (std::size_t axis = 0; axis < 3; ++axis) size_[axis] = static_cast<std::size_t>(extent[axis] / spacing_) + 3;

  const ScalarGrid psi = sample_psi(strength, coarse_cracks, feature_size, stress_weight, origin_, spacing_, size_);

  // The mean of the levels' gradients is the gradient of their mean, by central differences.
  const ScalarGrid sum = pyramid_sum(psi, pyramid_levels);
  const GridSize strides{1, size_[0], size_[0] * size_[1]};
  nodes_.resize(psi.values.size());
  system::parallel_each(nodes_.size(), [&](std::size_t node) {
    nodes_[node][0] = psi.values[node];

    // The first and last layers lack a neighbour. At the other borders it is the wrong one, but no crack goes there.
    if (node < strides[2] || node + strides[2] >= nodes_.size()) return;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const float difference = sum.values[node + strides[axis]] - sum.values[node - strides[axis]];
      nodes_[node][axis + 1] = difference / (2 * pyramid_levels);
    }
  });
}

StrengthSample ModifiedStrength::operator()(const Vec3& point) const {
  Node sum{};
  for_each_cell_corner(size_, (1 / spacing_) * (point - origin_), [&](std::size_t node, float weight) {
    for (std::size_t k = 0; k < 4; ++k) sum[k] += weight * nodes_[node][k];
  });
  return {.value = sum[0], .gradient = (1 / spacing_) * Vec3{sum[1], sum[2], sum[3]}};
}

}  // namespace cleave::detail
