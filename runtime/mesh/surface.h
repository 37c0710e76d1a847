/// \file
/// Plain lists of triangles, and their measures.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cleave/surface.h"
#include "math/bounds.h"
#include "math/matrix.h"

namespace cleave::mesh {

using Triangle = std::array<std::uint32_t, 3>;
using Corners = std::array<Vec3, 3>;

inline Vec3 area_vector(const Corners& t) { return 0.5 * cross(t[1] - t[0], t[2] - t[0]); }
inline Vec3 centroid(const Corners& t) { return (1.0 / 3) * (t[0] + t[1] + t[2]); }
inline double longest_edge(const Corners& t) {
  return std::max({norm(t[1] - t[0]), norm(t[2] - t[1]), norm(t[0] - t[2])});
}
inline double signed_volume(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  return dot(cross(b - a, c - a), d - a) / 6;
}
/// The gradient of the linear function that is 1 at one corner of a triangle and 0 at the others.
inline Vec3 corner_gradient(const Corners& t, std::size_t corner) {
  const Vec3 area = area_vector(t);
  return (0.5 / dot(area, area)) * cross(area, t[(corner + 2) % 3] - t[(corner + 1) % 3]);
}
/// Of the point's projection on the triangle's plane.
Vec3 barycentric(const Corners& triangle, const Vec3& point);

/// Sums the mass of signed tetrahedra.
class MassSum {
 public:
  /// Rounding is least with `origin` near the body.
  explicit MassSum(const Vec3& origin) : origin_(origin) {}
  void add(const std::array<Vec3, 4>& tetrahedron, double density);

  double volume() const { return volume_; }
  double mass() const { return mass_; }
  Vec3 centre() const { return mass_ == 0 ? origin_ : origin_ + (1 / mass_) * first_; }
  /// About the centre.
  Mat3 inertia() const;

 private:
  Vec3 origin_, first_{};
  Mat3 second_{};
  double volume_ = 0, mass_ = 0;
};

/// Of the solid within a closed surface.
MassSum mass_within(const Surface& surface, double density = 1);
inline double volume(const Surface& surface) { return mass_within(surface).volume(); }
double area(const Surface& surface);
/// Weighted by area, and of unit length.
std::vector<Vec3> point_normals(const Surface& surface);

/// Across each triangle's edge from corner k to the next, 3 times the neighbour plus its edge's number.
/// It is abi::none unless exactly one triangle has that edge, and one has it the other way round.
std::vector<std::uint32_t> opposite_edges(const Surface& surface);
/// Whether every edge has an opposite, and the triangles at every point form one ring.
bool is_closed_manifold(const Surface& surface);

/// Some triangles, with the points that they use.
Surface select(const Surface& surface, std::span<const std::uint32_t> triangles);
/// The parts that share no point.
std::vector<Surface> components(const Surface& surface);
void append(Surface& surface, const Surface& more);
Surface moved(Surface surface, const Pose& pose);
void turn_inside_out(Surface& surface);

}  // namespace cleave::mesh
