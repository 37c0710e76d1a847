#include "rigid/convex_hull.h"

#include <LinearMath/btConvexHullComputer.h>

#include <algorithm>
#include <numbers>

#include "mesh/surface.h"
#include "rigid/support_mapping.h"

namespace cleave::rigid {
namespace {

// How many extreme points stand for a hull; chosen by trial. Volumes only rank cuts, and many are needed.
constexpr std::size_t corners_for_volume = 40;
constexpr std::size_t corners_for_concavity = 100;

// These are added to each eigenvalue of the scatter, so that a flat cloud or a single point divides by no zero.
constexpr double least_scatter_share = 1e-6;  // of the largest eigenvalue
constexpr double least_scatter = 1e-300;      // m^2

/// The k-th of `count` directions that cover the unit sphere evenly: a Fibonacci spiral about the first axis.
Vec3 fibonacci_direction(std::size_t k, std::size_t count) {
  const double height = 1 - (2 * static_cast<double>(k) + 1) / static_cast<double>(count);
  const double radius = std::sqrt(1 - height * height);
  const double angle = static_cast<double>(k) * 2 * std::numbers::pi / std::numbers::phi;
  return {height, radius * std::cos(angle), radius * std::sin(angle)};
}

struct HullFace {
  Vec3 normal{};  // outwards, and as long as the face's area
  Vec3 point{};   // one of its corners
};

std::vector<HullFace> hull_faces(const std::vector<Vec3>& corners) {
  btConvexHullComputer hull;
  hull.compute(corners[0].data(), sizeof(Vec3), static_cast<int>(corners.size()), /*shrink=*/0, /*shrinkClamp=*/0);
  const auto vertex = [&](int k) { return Vec3{hull.vertices[k].x(), hull.vertices[k].y(), hull.vertices[k].z()}; };

  // Each face is a polygon, whose area is summed over a fan of triangles.
  std::vector<HullFace> faces;
  for (int k = 0; k < hull.faces.size(); ++k) {
    const btConvexHullComputer::Edge* first = &hull.edges[hull.faces[k]];
    HullFace face{.point = vertex(first->getSourceVertex())};
    for (const auto* edge = first->getNextEdgeOfFace(); edge != first; edge = edge->getNextEdgeOfFace()) {
      face.normal += mesh::area_vector({face.point, vertex(edge->getSourceVertex()), vertex(edge->getTargetVertex())});
    }
    faces.push_back(face);
  }
  return faces;
}

}  // namespace

PrincipalAxes principal_axes(const std::vector<Vec3>& points) {
  Vec3 centre{};
  for (const Vec3& point : points) centre += (1 / static_cast<double>(points.size())) * point;

  Mat3 scatter{};
  for (const Vec3& point : points) scatter += outer(point - centre, point - centre);
  return {centre, math::eigensystem(scatter)};
}

std::vector<Vec3> extreme_points(const std::vector<Vec3>& points, std::size_t count) {
  if (points.size() <= count) return points;

  // Dividing by the cloud's width along each principal axis would make it round.
  const auto [eigenvalues, axes] = principal_axes(points).scatter;
  Vec3 widths{};
  for (std::size_t i = 0; i < 3; ++i) {
    widths[i] = std::sqrt(std::max(eigenvalues[i], 0.0) + least_scatter_share * eigenvalues[2] + least_scatter);
  }

  // Take the farthest point in each of some directions that are even for the round cloud.
  const SupportMapping support(points);
  std::vector<std::size_t> chosen;
  for (std::size_t k = 0; k < count; ++k) {
    const Vec3 even = fibonacci_direction(k, count);
    Vec3 direction{};
    for (std::size_t i = 0; i < 3; ++i) direction += (even[i] / widths[i]) * axes[i];

    const std::size_t farthest = support.farthest(direction);
    if (std::ranges::count(chosen, farthest) == 0) chosen.push_back(farthest);
  }

  std::vector<Vec3> corners(chosen.size());
  std::ranges::transform(chosen, corners.begin(), [&](std::size_t k) { return points[k]; });
  return corners;
}

double hull_volume(const std::vector<Vec3>& points) {
  // Each face is the base of a pyramid whose apex is the first point.
  double sum = 0;
  for (const HullFace& face : hull_faces(extreme_points(points, corners_for_volume))) {
    sum += dot(face.normal, face.point - points[0]) / 3;
  }
  return std::abs(sum);
}

Concavity concavity_of(const std::vector<Vec3>& surface_points) {
  std::vector<HullFace> faces = hull_faces(extreme_points(surface_points, corners_for_concavity));
  if (faces.empty()) return {};
  for (HullFace& face : faces) face.normal = normalized(face.normal);

  // A point's depth is its distance below the nearest face. The search ends once it cannot be the deepest.
  Concavity deepest;
  for (const Vec3& point : surface_points) {
    double depth = math::Bounds::huge;
    for (std::size_t k = 0; k < faces.size() && depth > deepest.depth; ++k) {
      depth = std::min(depth, dot(faces[k].point - point, faces[k].normal));
    }
    if (depth > deepest.depth) deepest = {depth, point};
  }
  return deepest;
}

}  // namespace cleave::rigid
