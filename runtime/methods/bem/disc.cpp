#include "methods/bem/disc.h"

#include <algorithm>
#include <numbers>

namespace cleave::bem {
namespace {

/// Ring k has k times this many points, which keeps the triangles nearly equilateral.
constexpr std::uint32_t points_in_first_ring = 6;
/// The intensities come from the opening one ring behind the front, so even a small disc needs several.
constexpr double fewest_rings = 5;

/// Points that are evenly spaced on a circle, and consecutive in the sheet.
struct Ring {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  double phase = 0;  // by which it is turned, in spacings of its points

  std::uint32_t point(std::uint32_t k) const { return first + k % count; }
  /// How far round the middle of edge k is, in whole turns.
  double middle_of_edge(std::uint32_t k) const { return (k + 0.5 + phase) / count; }
};

Ring add_ring(Surface& sheet, const physics::Disc& disc, double radius, std::uint32_t count, double phase) {
  const Ring ring{static_cast<std::uint32_t>(sheet.points.size()), count, phase};
  const Vec3 u = math::any_normal(disc.normal);
  const Vec3 v = cross(disc.normal, u);
  for (std::uint32_t k = 0; k < count; ++k) {
    const double angle = 2 * std::numbers::pi * (k + phase) / count;
    sheet.points.push_back(disc.centre + radius * (std::cos(angle) * u + std::sin(angle) * v));
  }
  return ring;
}

/// Goes once round two rings, and makes a triangle on whichever has the next edge.
void fill_between_rings(Surface& sheet, const Ring& inner, const Ring& outer) {
  std::uint32_t i = 0;
  std::uint32_t o = 0;
  while (i < inner.count || o < outer.count) {
    const bool is_outer_next =
        i == inner.count || (o < outer.count && outer.middle_of_edge(o) < inner.middle_of_edge(i));
    if (is_outer_next) {
      sheet.add({inner.point(i), outer.point(o), outer.point(o + 1)});
      ++o;
    } else {
      sheet.add({inner.point(i), outer.point(o), inner.point(i + 1)});
      ++i;
    }
  }
}

}  // namespace

Surface hexagon_sheet(const physics::Disc& disc) {
  Surface sheet{{disc.centre}};
  const Ring ring = add_ring(sheet, disc, disc.radius, points_in_first_ring, 0);
  for (std::uint32_t k = 0; k < ring.count; ++k) sheet.add({0, ring.point(k), ring.point(k + 1)});
  return sheet;
}

Surface disc_sheet(const physics::Disc& disc, double edge) {
  const auto rings = static_cast<std::uint32_t>(std::max(fewest_rings, std::round(disc.radius / edge)));
  Surface sheet = hexagon_sheet({disc.centre, disc.normal, disc.radius / rings});

  Ring inner{.first = 1, .count = points_in_first_ring};
  for (std::uint32_t number = 2; number <= rings; ++number) {
    // The last ring has as many points as the one before, staggered. Every edge of the front then has a triangle of the
    // same shape behind it, and so the same error in its intensity.
    const bool is_last = number == rings;
    const std::uint32_t count = is_last ? inner.count : points_in_first_ring * number;
    const double phase = is_last ? 0.5 : 0;

    const Ring outer = add_ring(sheet, disc, 1.0 * number / rings * disc.radius, count, phase);
    fill_between_rings(sheet, inner, outer);
    inner = outer;
  }
  return sheet;
}

}  // namespace cleave::bem
