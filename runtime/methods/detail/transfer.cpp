#include "methods/detail/transfer.h"

#include <algorithm>

#include "mesh/conversion.h"

namespace cleave::detail {
namespace {

std::vector<std::uint32_t> points_of(const mesh::CellList& mesh, std::size_t cell) {
  std::vector<std::uint32_t> points;
  mesh.for_each_face(cell, [&](mesh::CornerList face) { points.insert(points.end(), face.begin(), face.end()); });
  std::ranges::sort(points);
  points.erase(std::ranges::unique(points).begin(), points.end());
  return points;
}

/// Exact at the point, and by least squares over the cells around it.
std::vector<Pose> maps_at_points(const mesh::CellList& rest, const std::vector<Vec3>& now) {
  std::vector<std::pair<Mat3, Mat3>> moments(now.size());
  for (std::size_t cell = 0; cell < rest.size(); ++cell) {
    const std::vector<std::uint32_t> points = points_of(rest, cell);
    for (const std::uint32_t a : points) {
      for (const std::uint32_t b : points) {
        moments[a].first += outer(now[b] - now[a], rest.points[b] - rest.points[a]);
        moments[a].second += outer(rest.points[b] - rest.points[a], rest.points[b] - rest.points[a]);
      }
    }
  }
  std::vector<Pose> maps(now.size());
  for (std::size_t k = 0; k < maps.size(); ++k) {
    const Mat3 gradient = moments[k].first * math::pseudo_inverse(moments[k].second, 1e-12);
    maps[k] = {gradient, now[k] - gradient * rest.points[k]};
  }
  return maps;
}

}  // namespace

std::vector<std::vector<Vec3>> transfer(const Refined& refined, const mesh::CellList& frame) {
  const auto field = std::ranges::find(frame.point_data, "rest_position", &mesh::Field::name);
  if (field == frame.point_data.end() || field->type != ValueType::Vec3)
    throw InputError("a frame has no 'rest_position'");
  mesh::CellList rest = frame;
  for (std::size_t k = 0; k < field->values.size(); ++k) rest.points[k / 3][k % 3] = field->values[k];
  const std::vector<Pose> at_points = maps_at_points(rest, frame.points);
  const mesh::CellFinder finder(rest);

  std::vector<Pose> maps(refined.copies.size());
  for (std::size_t piece = 0; piece < refined.coarse.size(); ++piece) {
    const Surface& coarse = refined.coarse[piece];
    for (std::size_t k = 0; k < coarse.size(); ++k) {
      const mesh::Corners corners = coarse.corners(k);
      const Vec3 area = mesh::area_vector(corners);
      const std::vector<std::uint32_t> behind =
          points_of(rest, finder(mesh::centroid(corners) - 0.01 / mesh::longest_edge(corners) * area));
      for (const std::uint32_t point : coarse.triangles[k]) {
        const std::uint32_t nearest = std::ranges::min(
            behind, {}, [&](std::uint32_t other) { return norm(rest.points[other] - coarse.points[point]); });
        maps[refined.coarse_copies[piece][point]] = at_points[nearest];
      }
    }
  }
  for (std::size_t k = 0; k < maps.size(); ++k) {
    const auto& [parents, weights] = refined.copies[k];
    if (weights == Vec3{}) continue;
    maps[k] = {Mat3{}, {}};
    for (std::size_t i = 0; i < 3; ++i) {
      maps[k].rotation += weights[i] * maps[parents[i]].rotation;
      maps[k].translation += weights[i] * maps[parents[i]].translation;
    }
  }
  std::vector<std::vector<Vec3>> shapes(refined.pieces.size());
  for (std::size_t piece = 0; piece < shapes.size(); ++piece) {
    const std::vector<Vec3>& points = refined.pieces[piece].points;
    shapes[piece].resize(points.size());
    for (std::size_t k = 0; k < points.size(); ++k) shapes[piece][k] = maps[refined.fine_copies[piece][k]](points[k]);
  }
  return shapes;
}

}  // namespace cleave::detail
