#include "rigid/convex.h"

#include <LinearMath/btConvexHullComputer.h>

#include <algorithm>
#include <numbers>
#include <unordered_set>

#include "math/noise.h"
#include "rigid/support.h"

namespace cleave::rigid {
namespace {

using Points = std::vector<Vec3>;

constexpr double samples = 2500;

struct Frame {
  Vec3 centre{};
  math::Eigensystem spread;
};

Frame principal_frame(const Points& points) {
  Frame frame;
  for (const Vec3& point : points) frame.centre += (1 / static_cast<double>(points.size())) * point;
  Mat3 spread{};
  for (const Vec3& point : points) spread += outer(point - frame.centre, point - frame.centre);
  frame.spread = math::eigensystem(spread);
  return frame;
}

/// The farthest point in each of `count` directions, which are even once the points are stretched into a ball.
Points extremes(const Points& points, std::size_t count) {
  if (points.size() <= count) return points;
  const auto [values, axes] = principal_frame(points).spread;
  const Support support(points);
  std::vector<std::size_t> chosen;
  for (std::size_t k = 0; k < count; ++k) {
    const double z = 1 - (2 * static_cast<double>(k) + 1) / static_cast<double>(count);
    const double turn = static_cast<double>(k) * 2 * std::numbers::pi / std::numbers::phi;
    const Vec3 even{z, std::sqrt(1 - z * z) * std::cos(turn), std::sqrt(1 - z * z) * std::sin(turn)};
    Vec3 way{};
    for (std::size_t i = 0; i < 3; ++i)
      way += (even[i] / std::sqrt(std::max(values[i], 0.0) + 1e-6 * values[2] + 1e-300)) * axes[i];
    const std::size_t best = support.farthest(way);
    if (std::ranges::count(chosen, best) == 0) chosen.push_back(best);
  }
  Points corners(chosen.size());
  std::ranges::transform(chosen, corners.begin(), [&](std::size_t k) { return points[k]; });
  return corners;
}

struct Plane {
  Vec3 area{}, point{};
};

std::vector<Plane> hull_faces(const Points& corners) {
  btConvexHullComputer hull;
  hull.compute(corners[0].data(), sizeof(Vec3), static_cast<int>(corners.size()), 0, 0);
  const auto at = [&](int k) { return Vec3{hull.vertices[k].x(), hull.vertices[k].y(), hull.vertices[k].z()}; };
  std::vector<Plane> faces;
  for (int k = 0; k < hull.faces.size(); ++k) {
    const btConvexHullComputer::Edge* first = &hull.edges[hull.faces[k]];
    Plane& face = faces.emplace_back(Plane{{}, at(first->getSourceVertex())});
    for (const auto* edge = first->getNextEdgeOfFace(); edge != first; edge = edge->getNextEdgeOfFace()) {
      face.area += mesh::area_vector({face.point, at(edge->getSourceVertex()), at(edge->getTargetVertex())});
    }
  }
  return faces;
}

double hull_volume(const Points& points) {
  double sum = 0;
  for (const Plane& face : hull_faces(extremes(points, 40))) sum += dot(face.area, face.point - points[0]) / 3;
  return std::abs(sum);
}

struct Part {
  Points points;
  double depth = 0;  // of the point that lies deepest within the hull
  Vec3 deepest{};
  bool is_final = false;

  explicit Part(Points given) : points(std::move(given)) {
    std::vector<Plane> faces = hull_faces(extremes(points, 100));
    for (Plane& face : faces) face.area = normalized(face.area);
    for (const Vec3& point : faces.empty() ? Points() : points) {
      double least = math::Bounds::huge;
      for (std::size_t k = 0; k < faces.size() && least > depth; ++k) {
        least = std::min(least, dot(faces[k].point - point, faces[k].area));
      }
      if (least <= depth) continue;
      depth = least;
      deepest = point;
    }
  }
};

/// About `spacing` apart, with every corner of a small mesh.
Points sample(const Surface& surface, double spacing) {
  Points points = surface.points.size() < 1000 ? surface.points : extremes(surface.points, 60);
  std::unordered_set<std::uint64_t> taken;
  for (std::size_t k = 0; k < surface.size(); ++k) {
    if (surface.labels[k] == slit_face) continue;
    const auto [a, b, c] = surface.corners(k);
    const int steps = std::clamp(static_cast<int>(std::ceil(mesh::longest_edge({a, b, c}) / spacing)), 1, 200);
    for (int i = 0; i <= steps; ++i) {
      for (int j = 0; i + j <= steps && (steps > 1 || i + j == 0); ++j) {
        const Vec3 point = a + (1.0 * i / steps) * (b - a) + (1.0 * j / steps) * (c - a);
        const Vec3 cube{std::floor(point[0] / spacing), std::floor(point[1] / spacing), std::floor(point[2] / spacing)};
        if (taken.insert(math::mix(0, cube)).second) points.push_back(point);
      }
    }
  }
  return points;
}

/// By the plane that leaves the smallest hulls. Points near it go to both halves, so that no gap opens between them.
std::optional<std::array<Points, 2>> halve(const Part& part, double overlap) {
  const Frame frame = principal_frame(part.points);
  std::optional<std::array<Points, 2>> best;
  double least = math::Bounds::huge;
  for (const Vec3& through : {part.deepest, frame.centre}) {
    for (const Vec3& normal : frame.spread.vectors) {
      std::array<Points, 2> halves;
      for (const Vec3& point : part.points) {
        if (dot(point - through, normal) < overlap) halves[0].push_back(point);
        if (dot(point - through, normal) > -overlap) halves[1].push_back(point);
      }
      if (10 * std::max(halves[0].size(), halves[1].size()) > 9 * part.points.size()) continue;
      const double size = hull_volume(halves[0]) + hull_volume(halves[1]);
      if (size >= least) continue;
      least = size;
      best = std::move(halves);
    }
  }
  return best;
}

}  // namespace

std::vector<Hull> convex_parts(const Surface& surface, const ConvexSettings& settings) {
  if (settings.most_parts == 1) {
    Points some;
    for (std::size_t k = 0; k < surface.points.size(); k += 1 + surface.points.size() / 200)
      some.push_back(surface.points[k]);
    return {{extremes(surface.points, settings.most_corners), surface.size() > 4 ? Part(some).depth : 0}};
  }
  const double spacing = std::sqrt(area(surface) / std::max(samples, 80.0 * static_cast<double>(settings.most_parts)));
  std::vector<Part> parts{Part(sample(surface, spacing))};
  while (parts.size() < settings.most_parts) {
    Part& worst = *std::ranges::max_element(parts, {}, [](const Part& part) { return part.is_final ? 0 : part.depth; });
    if (worst.is_final || worst.depth <= settings.tolerance) break;
    auto halves = halve(worst, spacing / 2);
    worst.is_final = true;
    if (!halves) continue;
    worst = Part(std::move((*halves)[0]));
    parts.emplace_back(std::move((*halves)[1]));
  }
  // A convex body is worth more corners: a cylinder should roll.
  if (parts.size() == 1) return {{extremes(surface.points, 4 * settings.most_corners), parts[0].depth}};
  std::vector<Hull> hulls(parts.size());
  std::ranges::transform(parts, hulls.begin(), [&](const Part& part) {
    return Hull{extremes(part.points, settings.most_corners), part.depth};
  });
  return hulls;
}

}  // namespace cleave::rigid
