#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "cleave/gmap.h"
#include "cleave/pose.h"

namespace cleave {
namespace mesh {

/// The labels on a fragment's triangles. A slit is a crack that has this same fragment on both sides.
inline constexpr int outer_face = 0, crack_face = 1, slit_face = 2;

/// A plain list of triangles.
struct Surface {
  std::vector<Vec3> points;
  std::vector<std::array<std::uint32_t, 3>> triangles;  // anticlockwise from outside
  std::vector<int> labels;                              // one for each triangle

  std::size_t size() const { return triangles.size(); }
  void add(const std::array<std::uint32_t, 3>& triangle, int label = 0) {
    triangles.push_back(triangle);
    labels.push_back(label);
  }
  std::array<Vec3, 3> corners(std::size_t k) const {
    return {points[triangles[k][0]], points[triangles[k][1]], points[triangles[k][2]]};
  }
};

}  // namespace mesh

using mesh::crack_face;
using mesh::outer_face;
using mesh::slit_face;
using mesh::Surface;

/// The triangles at a pose, sewn into a map that has their labels as `crack`: for rules, or for write_mesh().
/// Throws InputError if a triangle names a point that is not there, or if labels are missing.
GMap to_map(const Surface& surface, const Pose& pose = {});

}  // namespace cleave
