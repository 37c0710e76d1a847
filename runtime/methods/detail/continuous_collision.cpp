// A vertex can touch a triangle, or an edge an edge, only at a time when their four vertices lie in one plane. So we
// find those times, and then look at each in that plane. Time runs from 0 to 1.
#include "methods/detail/continuous_collision.h"

#include <algorithm>

#include "mesh/triangle_tree.h"

namespace cleave::detail {
namespace {

/// Four points whose volume varies by less than the root of this, relative to the product of three edges, stay in one
/// plane throughout. Any root of the cubic would be rounding.
constexpr double squared_flatness = 1e-22;

/// A change of sign is looked for in so many equal intervals of time. Two roots within one are missed.
constexpr int root_intervals = 6;
/// These narrow a root down to about 1e-5 of the move.
constexpr int root_bisections = 14;

/// c_0 (1 - t)^3 + 3 c_1 t (1 - t)^2 + 3 c_2 t^2 (1 - t) + c_3 t^3. From t = 0 to 1 it stays between the least and the
/// greatest of its coefficients c.
struct BernsteinCubic {
  std::array<double, 4> c;

  bool is_positive_at(double t) const {
    return (1 - t) * (1 - t) * ((1 - t) * c[0] + 3 * t * c[1]) + t * t * (3 * (1 - t) * c[2] + t * c[3]) > 0;
  }

  /// A time just before a root, given two times at which the signs differ.
  double bisect(double early, double late) const {
    const bool early_sign = is_positive_at(early);
    for (int k = 0; k < root_bisections; ++k) {
      const double middle = (early + late) / 2;
      if (is_positive_at(middle) == early_sign) {
        early = middle;
      } else {
        late = middle;
      }
    }
    return early;
  }
};

/// Whether `touches` holds at some time at which the four vertices lie in one plane. It gets the three vectors from the
/// first vertex to the others.
template <class Touches>
bool touch_when_coplanar(const std::array<std::uint32_t, 4>& vertices, std::span<const Vec3> from,
                         std::span<const Vec3> to, const Touches& touches) {
  const auto edges_at = [&](std::span<const Vec3> points) {
    const Vec3& origin = points[vertices[0]];
    return std::array{points[vertices[1]] - origin, points[vertices[2]] - origin, points[vertices[3]] - origin};
  };
  const auto [u0, v0, w0] = edges_at(from);
  const auto [u1, v1, w1] = edges_at(to);

  // With u(t) = (1 - t) u0 + t u1, and v and w likewise, the points are coplanar when (u x v) . w = 0.
  const Vec3 mixed = cross(u0, v1) + cross(u1, v0);
  const BernsteinCubic volume{{dot(cross(u0, v0), w0), (dot(mixed, w0) + dot(cross(u0, v0), w1)) / 3,
                               (dot(mixed, w1) + dot(cross(u1, v1), w0)) / 3, dot(cross(u1, v1), w1)}};

  // Nearly always the coefficients have one sign, and there is no root.
  const auto [least, most] = std::ranges::minmax(volume.c);
  if (least > 0 || most < 0) return false;
  if (std::pow(most - least, 2) < squared_flatness * dot(u0, u0) * dot(v0, v0) * dot(w0, w0)) return false;

  for (int k = 0; k < root_intervals; ++k) {
    const double early = 1.0 * k / root_intervals;
    const double late = (k + 1.0) / root_intervals;
    if (volume.is_positive_at(early) == volume.is_positive_at(late)) continue;

    const double t = volume.bisect(early, late);
    if (touches(u0 + t * (u1 - u0), v0 + t * (v1 - v0), w0 + t * (w1 - w0))) return true;
  }
  return false;
}

/// The s and t for which w = s u + t v, where w lies in the plane of u and v.
std::pair<double, double> plane_coordinates(const Vec3& u, const Vec3& v, const Vec3& w) {
  const Vec3 normal = cross(u, v);
  return {dot(cross(w, v), normal) / dot(normal, normal), dot(cross(u, w), normal) / dot(normal, normal)};
}

bool vertex_hits_triangle(std::uint32_t vertex, const mesh::Triangle& triangle, std::span<const Vec3> from,
                          std::span<const Vec3> to) {
  if (std::ranges::count(triangle, vertex) != 0) return false;

  const auto is_in_triangle = [](const Vec3& first_side, const Vec3& second_side, const Vec3& point) {
    const auto [s, t] = plane_coordinates(first_side, second_side, point);
    return s >= 0 && t >= 0 && s + t <= 1;
  };
  return touch_when_coplanar({triangle[0], triangle[1], triangle[2], vertex}, from, to, is_in_triangle);
}

/// The first two vertices are the ends of one edge, and the last two of the other.
bool edge_hits_edge(const std::array<std::uint32_t, 4>& ends, std::span<const Vec3> from, std::span<const Vec3> to) {
  if (ends[0] == ends[2] || ends[0] == ends[3] || ends[1] == ends[2] || ends[1] == ends[3]) return false;

  // Their lines meet where s edge = start + t (end - start).
  const auto edges_cross = [](const Vec3& edge, const Vec3& start, const Vec3& end) {
    const auto [s, t] = plane_coordinates(edge, start - end, start);
    return s >= 0 && s <= 1 && t >= 0 && t <= 1;
  };
  return touch_when_coplanar(ends, from, to, edges_cross);
}

}  // namespace

bool triangles_collide(const mesh::Triangle& a, const mesh::Triangle& b, std::span<const Vec3> from,
                       std::span<const Vec3> to) {
  for (std::size_t i = 0; i < 3; ++i) {
    if (vertex_hits_triangle(a[i], b, from, to) || vertex_hits_triangle(b[i], a, from, to)) return true;
    for (std::size_t j = 0; j < 3; ++j) {
      if (edge_hits_edge({a[i], a[(i + 1) % 3], b[j], b[(j + 1) % 3]}, from, to)) return true;
    }
  }

  // The search for roots can miss one. An exact test of the result makes sure that no crossing is left.
  return mesh::triangles_cross(corners_of(a, to), corners_of(b, to));
}

}  // namespace cleave::detail
