#include "methods/detail/transfer.h"

#include <algorithm>

#include "mesh/conversion.h"
#include "system/cancellation.h"

namespace cleave::detail {
namespace {

/// Of the greatest eigenvalue. A direction in which the cells round a point have less extent is left out of the fit.
constexpr double flat_cell_cutoff = 1e-12;
/// Of about half a triangle's height: how far behind it we look for its cell. This need only exceed rounding.
constexpr double probe_depth_share = 0.01;

/// x -> F x + t, from the rest frame to the world.
struct AffineMap {
  Mat3 gradient{};     // F, the deformation gradient
  Vec3 translation{};  // t, in m

  Vec3 operator()(const Vec3& point) const { return gradient * point + translation; }
};

/// The frame's cells, with their points at rest.
mesh::CellList at_rest(const mesh::CellList& frame) {
  const auto field = std::ranges::find(frame.point_data, "rest_position", &mesh::Field::name);
  if (field == frame.point_data.end() || field->type != ValueType::Vec3) {
    throw InputError("a frame has no 'rest_position'");
  }

  mesh::CellList rest = frame;
  for (std::size_t k = 0; k < field->values.size(); ++k) rest.points[k / 3][k % 3] = field->values[k];
  return rest;
}

/// In rising order.
std::vector<std::uint32_t> points_of_cell(const mesh::CellList& mesh, std::size_t cell) {
  std::vector<std::uint32_t> points;
  mesh.for_each_face(cell, [&](mesh::CornerList face) { points.insert(points.end(), face.begin(), face.end()); });
  std::ranges::sort(points);
  points.erase(std::ranges::unique(points).begin(), points.end());
  return points;
}

/// For each point, the affine map that is exact there and fits the cells around it best. With D the vector to another
/// point of one of those cells at rest, and d the same vector now, least squares give
///
///     F = (sum of d D^T) (sum of D D^T)^-1.
std::vector<AffineMap> fit_maps(const mesh::CellList& rest, const std::vector<Vec3>& now) {
  struct Moments {
    Mat3 now_by_rest{};
    Mat3 rest_by_rest{};
  };
  std::vector<Moments> moments(now.size());
  for (std::size_t cell = 0; cell < rest.size(); ++cell) {
    system::throw_if_cancelled();
    const std::vector<std::uint32_t> points = points_of_cell(rest, cell);
    for (const std::uint32_t point : points) {
      for (const std::uint32_t other : points) {
        const Vec3 rest_offset = rest.points[other] - rest.points[point];
        moments[point].now_by_rest += outer(now[other] - now[point], rest_offset);
        moments[point].rest_by_rest += outer(rest_offset, rest_offset);
      }
    }
  }

  std::vector<AffineMap> maps(now.size());
  for (std::size_t k = 0; k < maps.size(); ++k) {
    const Mat3 gradient = moments[k].now_by_rest * math::pseudo_inverse(moments[k].rest_by_rest, flat_cell_cutoff);
    maps[k] = {gradient, now[k] - gradient * rest.points[k]};
  }
  return maps;
}

/// A map for each vertex copy, of which just those of the coarse surface are set.
std::vector<AffineMap> maps_of_coarse_copies(const Refined& refined, const mesh::CellList& frame) {
  const mesh::CellList rest = at_rest(frame);
  const std::vector<AffineMap> frame_maps = fit_maps(rest, frame.points);
  const mesh::CellFinder find_cell(rest);

  // Once a crack has opened, the frame has several points at one rest position. A triangle of a piece needs the one on
  // its own side, which belongs to the cell just behind it.
  std::vector<AffineMap> maps(refined.copies.size());
  for (std::size_t piece = 0; piece < refined.coarse.size(); ++piece) {
    const Surface& coarse = refined.coarse[piece];
    for (std::size_t k = 0; k < coarse.size(); ++k) {
      system::throw_if_cancelled();
      const mesh::Corners corners = coarse.corners(k);
      const Vec3 outwards = probe_depth_share / mesh::longest_edge(corners) * mesh::area_vector(corners);
      const std::vector<std::uint32_t> behind = points_of_cell(rest, find_cell(mesh::centroid(corners) - outwards));

      for (const std::uint32_t point : coarse.triangles[k]) {
        const auto distance = [&](std::uint32_t other) { return norm(rest.points[other] - coarse.points[point]); };
        maps[refined.coarse_copies[piece][point]] = frame_maps[std::ranges::min(behind, {}, distance)];
      }
    }
  }
  return maps;
}

/// Gives each later copy the weighted mean of its parents' maps. Parents come first, so one pass does it.
void blend_maps(const std::vector<VertexCopy>& copies, std::vector<AffineMap>& maps) {
  for (std::size_t k = 0; k < copies.size(); ++k) {
    const auto& [parents, weights] = copies[k];
    const bool is_coarse = weights == Vec3{};
    if (is_coarse) continue;

    AffineMap mean;
    for (std::size_t i = 0; i < 3; ++i) {
      mean.gradient += weights[i] * maps[parents[i]].gradient;
      mean.translation += weights[i] * maps[parents[i]].translation;
    }
    maps[k] = mean;
  }
}

}  // namespace

std::vector<std::vector<Vec3>> transfer(const Refined& refined, const mesh::CellList& frame) {
  std::vector<AffineMap> maps = maps_of_coarse_copies(refined, frame);
  blend_maps(refined.copies, maps);

  std::vector<std::vector<Vec3>> moved(refined.pieces.size());
  for (std::size_t piece = 0; piece < moved.size(); ++piece) {
    const std::vector<Vec3>& points = refined.pieces[piece].points;
    moved[piece].resize(points.size());
    for (std::size_t k = 0; k < points.size(); ++k) moved[piece][k] = maps[refined.fine_copies[piece][k]](points[k]);
  }
  return moved;
}

}  // namespace cleave::detail
