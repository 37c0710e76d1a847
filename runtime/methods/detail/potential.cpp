#include "methods/detail/potential.h"

#include <algorithm>

#include "system/parallel.h"

namespace cleave::detail {
namespace {

constexpr double nodes_in_a_feature = 16, most_nodes = 3e6;
constexpr double margin = 1.5;  // features, around the cracks
constexpr int levels = 4;
constexpr float least_value = 0.04F;

using Counts = std::array<std::size_t, 3>;

/// Calls visit(node, weight) for the corners of the cube around a point, which is in units of the spacing.
template <class Visit>
void around(const Counts& counts, const Vec3& point, const Visit& visit) {
  Counts low{};
  std::array<float, 3> part{};
  for (std::size_t k = 0; k < 3; ++k) {
    const double x = std::clamp(point[k], 0.0, static_cast<double>(counts[k] - 1) - 1e-6);
    low[k] = static_cast<std::size_t>(x);
    part[k] = static_cast<float>(x - static_cast<double>(low[k]));
  }
#pragma GCC unroll 8
  for (std::size_t corner = 0; corner < 8; ++corner) {
    const auto share = [&](std::size_t k) { return (corner >> k & 1) != 0 ? part[k] : 1 - part[k]; };
    visit(((low[2] + corner / 4) * counts[1] + low[1] + corner / 2 % 2) * counts[0] + low[0] + corner % 2,
          share(0) * share(1) * share(2));
  }
}

struct Volume {
  /// `value` takes a node's coordinates.
  template <class Value>
  Volume(const Counts& size, const Value& value) : counts(size), values(size[0] * size[1] * size[2]) {
    system::parallel_ranges(counts[1] * counts[2], 32, [&](std::size_t from, std::size_t to) {
      for (std::size_t line = from; line < to; ++line) {
        const std::size_t z = line / counts[1];
        for (std::size_t x = 0; x < counts[0]; ++x) {
          values[line * counts[0] + x] = static_cast<float>(
              value(Vec3{static_cast<double>(x), static_cast<double>(line % counts[1]), static_cast<double>(z)}));
        }
      }
    });
  }

  float operator()(const Vec3& point) const {
    float sum = 0;
    around(counts, point, [&](std::size_t node, float weight) { sum += weight * values[node]; });
    return sum;
  }

  Counts counts;
  std::vector<float> values;
};

Counts divided(const Counts& counts, std::size_t factor) {
  return {(counts[0] - 1) / factor + 2, (counts[1] - 1) / factor + 2, (counts[2] - 1) / factor + 2};
}

/// Eight samples half a spacing to each side make the binomial filter (1, 2, 1) along each axis.
Volume halved(const Volume& fine) {
  return {divided(fine.counts, 2), [&](const Vec3& node) {
            float sum = 0;
            for (int corner = 0; corner < 8; ++corner)
              sum += fine(2.0 * node + Vec3{(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2) - 0.5});
            return sum / 8;
          }};
}

Volume pyramid_sum(const Volume& fine, int count) {
  if (count == 1) return fine;
  const Volume coarser = pyramid_sum(halved(fine), count - 1);
  Volume sum(fine.counts, [&](const Vec3& node) { return coarser(0.5 * node); });
  std::ranges::transform(sum.values, fine.values, sum.values.begin(), std::plus{});
  return sum;
}

}  // namespace

Potential::Potential(const physics::Field& strength, const mesh::TriangleTree& cracks, double size,
                     double stress_weight) {
  const math::Bounds box = math::bounds(cracks.surface().points).grown(margin * size);
  const Vec3 extent = box.high - box.low;
  origin_ = box.low;
  spacing_ = std::max(size / nodes_in_a_feature, std::cbrt(extent[0] * extent[1] * extent[2] / most_nodes));
  for (std::size_t k = 0; k < 3; ++k) counts_[k] = static_cast<std::size_t>(extent[k] / spacing_) + 3;

  // Squared, it is smooth across the crack, so a coarser grid will do.
  constexpr std::size_t stride = 4;
  const double farthest = margin * size + stride * spacing_;
  const Volume distance(divided(counts_, stride), [&](const Vec3& node) {
    const auto spot = cracks.nearest(origin_ + stride * spacing_ * node, farthest);
    return std::pow((spot ? spot->distance : farthest) / size, 2);
  });
  const auto far = static_cast<float>(0.999 * std::pow(farthest / size, 2));
  Volume psi(counts_, [&](const Vec3& node) {
    const double value = distance((1.0 / stride) * node) < far ? strength(origin_ + spacing_ * node) : -1;
    return std::isfinite(value) ? value : 0;
  });
  const float strongest = std::max(std::ranges::max(psi.values), 1e-30F);
  const Volume stress(counts_, [&](const Vec3& node) { return stress_weight * distance((1.0 / stride) * node); });
  for (std::size_t k = 0; k < psi.values.size(); ++k) {
    psi.values[k] =
        least_value + (psi.values[k] == -1 ? 1 : std::max(psi.values[k], 0.0F) / strongest) + stress.values[k];
  }

  const Volume sum = pyramid_sum(psi, levels);
  const Counts strides{1, counts_[0], counts_[0] * counts_[1]};
  nodes_.resize(psi.values.size());
  system::parallel_each(nodes_.size(), [&](std::size_t node) {
    nodes_[node][0] = psi.values[node];
    if (node < strides[2] || node + strides[2] >= nodes_.size()) return;
    for (std::size_t k = 0; k < 3; ++k)
      nodes_[node][k + 1] = (sum.values[node + strides[k]] - sum.values[node - strides[k]]) / (2 * levels);
  });
}

Sample Potential::operator()(const Vec3& point) const {
  Node sum{};
  around(counts_, (1 / spacing_) * (point - origin_), [&](std::size_t node, float weight) {
    for (std::size_t k = 0; k < 4; ++k) sum[k] += weight * nodes_[node][k];
  });
  return {sum[0], (1 / spacing_) * Vec3{sum[1], sum[2], sum[3]}};
}

}  // namespace cleave::detail
