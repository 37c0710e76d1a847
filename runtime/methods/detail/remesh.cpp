#include "methods/detail/remesh.h"

#include <algorithm>

#include "math/noise.h"
#include "mesh/triangle_quality.h"
#include "methods/detail/collision.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

using mesh::Corners;
using mesh::quality;

std::size_t longest_side(const Corners& t) {
  const Vec3 lengths{norm(t[1] - t[0]), norm(t[2] - t[1]), norm(t[0] - t[2])};
  return std::ranges::max_element(lengths) - lengths.begin();
}

/// Away from the corners, where a new vertex would add nothing.
Vec3 sample_weights(std::uint64_t hash) {
  const Vec3 weights = Vec3{1, 1, 1} + 0.4 * math::unit_cube_point(hash);
  return (1 / (weights[0] + weights[1] + weights[2])) * weights;
}

/// How far the flow would take a new vertex from its triangle. The first term is the slope of psi over the stiffness of
/// the three new triangles; the second keeps large triangles from hiding a feature that the sample happens to miss.
double sag(const Corners& corners, const Vec3& weights, const Surroundings& around) {
  const Sample sample = around.potential(weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2]);
  const double length = mesh::longest_edge(corners);
  const double slope =
      std::abs(dot(sample.gradient, normalized(mesh::area_vector(corners)))) + 0.5 * norm(sample.gradient);
  return length * length / 36 * std::min(slope / sample.value, 10 / around.size);
}

/// Beside a rim, the exterior keeps up with the crack. A new one is split until it fits.
std::vector<std::size_t> exterior_to_split(const Faces& faces, std::span<const Vec3> points, const Surroundings& around,
                                           double tolerance) {
  std::vector<bool> in_crack(points.size(), false);
  double area = 0;
  for (std::size_t k = 0; k < faces.size(); ++k) {
    if (faces.sheets[k] == 0) continue;
    for (const std::uint32_t vertex : faces.triangles[k]) in_crack[vertex] = true;
    area += norm(mesh::area_vector(corners_of(faces.triangles[k], points)));
  }
  const double edge = std::sqrt(area / (0.433 * static_cast<double>(faces.in_cracks())));
  std::vector<std::size_t> chosen;
  for (std::size_t k = 0; k < faces.size(); ++k) {
    if (faces.sheets[k] != 0) continue;
    const Corners corners = corners_of(faces.triangles[k], points);
    const double length = mesh::longest_edge(corners);
    const bool is_at_rim =
        std::ranges::any_of(faces.triangles[k], [&](std::uint32_t vertex) { return in_crack[vertex]; });
    if ((is_at_rim && length > 2.5 * edge) ||
        (around.is_exterior_new && length > edge && !around.exterior.nearest(mesh::centroid(corners), tolerance))) {
      chosen.push_back(k);
    }
  }
  return chosen;
}

bool gains_by_flip(const Complex& complex, Dart edge) {
  const std::span<const Vec3> at = complex.points();
  const Vec3& a = at[complex.vertex(edge)];
  const Vec3& b = at[complex.vertex(complex.next(edge))];
  const Vec3& p = at[complex.vertex(complex.next(complex.next(edge)))];
  const Vec3& q = at[complex.vertex(complex.next(complex.next(complex.map().alpha(2, edge))))];
  if (dot(p - q, p - q) > 2 * dot(a - b, a - b)) return false;
  const double before = std::min(quality({a, b, p}), quality({b, a, q}));
  if (std::min(quality({p, a, q}), quality({q, b, p})) < 1.02 * before + 1e-6) return false;
  const Vec3 first = mesh::area_vector({p, a, q});
  const Vec3 second = mesh::area_vector({q, b, p});
  // The volume that changes hands, as a slope over the new triangles.
  const double slope = 3 * std::abs(mesh::signed_volume(a, b, p, q)) / (norm(first + second) * norm(p - q));
  const bool is_exterior = complex.sheet(edge) == 0;
  return dot(normalized(first), normalized(second)) > (is_exterior ? 0.97 : 0.5) && slope < (is_exterior ? 0.02 : 0.25);
}

}  // namespace

std::size_t split_faces(Complex& complex, const Faces& faces, const Surroundings& around, std::size_t room,
                        double tolerance, std::uint64_t seed) {
  std::vector<std::pair<double, std::size_t>> sags(faces.size());
  const auto weights = [&](std::size_t k) { return sample_weights(math::mix(seed, k)); };
  system::parallel_each(faces.size(), [&](std::size_t k) {
    sags[k] = {faces.sheets[k] == 0 ? 0 : sag(corners_of(faces.triangles[k], complex.points()), weights(k), around), k};
  });
  std::erase_if(sags, [&](const auto& entry) { return entry.first <= tolerance; });
  // Not all at once, so that the fine triangles can wait for the coarse.
  const auto count = static_cast<std::ptrdiff_t>(
      std::min({sags.size(), room / 2, std::max<std::size_t>(faces.in_cracks() * 3 / 4, 8)}));
  std::ranges::nth_element(sags, sags.begin() + count, std::greater{});
  std::vector<std::size_t> chosen = exterior_to_split(faces, complex.points(), around, 4 * tolerance);
  std::ranges::transform(sags.begin(), sags.begin() + count, std::back_inserter(chosen),
                         [](const auto& entry) { return entry.second; });
  std::ranges::sort(chosen);
  for (const std::size_t k : chosen) {
    Dart face = faces.darts[k];
    const mesh::Triangle& triangle = faces.triangles[k];
    if (complex.vertex(complex.next(face)) != triangle[1] ||
        complex.vertex(complex.next(complex.next(face))) != triangle[2])
      continue;
    const Corners corners = corners_of(triangle, complex.points());
    Dart longest = face;
    for (std::size_t side = 0; side < longest_side(corners); ++side) longest = complex.next(longest);
    // No flip can turn a rim or a junction, or mend a sliver, so those are split along their length.
    if (faces.sheets[k] == 0 || !complex.is_plain(longest) || quality(corners) < 0.5) {
      complex.split_edge(longest);
    } else {
      complex.split_triangle(face, weights(k));
    }
  }
  return static_cast<std::size_t>(count);
}

Faces flip_edges(Complex& complex) {
  Faces faces = complex.faces();
  std::vector<std::array<Dart, 3>> wanted(faces.size());
  system::parallel_each(faces.size(), [&](std::size_t k) {
    Dart edge = faces.darts[k];
    for (std::size_t side = 0; side < 3; ++side, edge = complex.next(edge)) {
      const bool is_first = faces.triangles[k][side] < faces.triangles[k][(side + 1) % 3];
      if (is_first && complex.is_plain(edge) && gains_by_flip(complex, edge)) wanted[k][side] = edge;
    }
  });
  // No face takes part in two flips, so any of them can be taken back.
  const GMap& map = complex.map();
  const Column<const std::int64_t> sides = map.column<std::int64_t>("sheet");
  std::vector<bool> is_touched;
  const auto touched = [&](Dart dart) {
    is_touched.resize(sides.values().size(), false);
    return is_touched[sides.cell(dart)];
  };
  std::vector<Dart> flipped;
  for (const std::array<Dart, 3>& edges : wanted) {
    for (const Dart edge : edges) {
      if (edge == Dart{} || !map.contains(edge) || touched(edge) || touched(map.alpha(2, edge))) continue;
      const std::optional<Dart> turned = complex.flip(edge);
      if (!turned) continue;
      flipped.push_back(*turned);
      for (const Dart dart : {*turned, map.alpha(2, *turned)}) touched(dart) = touched(map.alpha(3, dart)) = true;
    }
  }
  for (std::size_t before = flipped.size() + 1; flipped.size() < before;) {
    faces = complex.faces();
    const std::vector<bool> crossing = crossing_faces(faces, complex.points());
    is_touched.assign(is_touched.size(), false);
    for (std::size_t k = 0; k < faces.size(); ++k) {
      if (crossing[k]) touched(faces.darts[k]) = touched(map.alpha(3, faces.darts[k])) = true;
    }
    std::vector<Dart> guilty;
    before = flipped.size();
    std::erase_if(flipped, [&](Dart edge) {
      return (touched(edge) || touched(map.alpha(2, edge))) && (guilty.push_back(edge), true);
    });
    for (const Dart edge : guilty) complex.flip(edge);
  }
  return faces;
}

}  // namespace cleave::detail
