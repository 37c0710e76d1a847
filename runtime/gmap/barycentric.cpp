#include "gmap/barycentric.h"

namespace cleave::gmap_internal {

/// By Gram-Schmidt on the edges from the first corner.
Weights barycentric(std::span<const Vec3> corners, const Vec3& point) {
  const auto offset = [&](const Vec3& to) {
    const Vec3& from = corners[0];
    return Vec3{to[0] - from[0], to[1] - from[1], to[2] - from[2]};
  };
  const auto dot = [](const Vec3& a, const Vec3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; };

  // Take from each edge, and last from the point, its parts along the axes before it.
  const std::size_t size = corners.size();
  std::array<Vec3, 5> axes{};
  std::array<Weights, 5> along{};  // of each edge, and last of the point, on the axes before it
  for (std::size_t k = 1; k <= size; ++k) {
    axes[k] = offset(k < size ? corners[k] : point);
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

}  // namespace cleave::gmap_internal
