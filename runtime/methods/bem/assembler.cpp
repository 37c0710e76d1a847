#include "methods/bem/assembler.h"

#include <algorithm>
#include <map>

#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// Points whose triangles are integrated together. With more, the integrals would fall out of the processor's cache.
constexpr std::size_t points_in_a_batch = 256;

std::size_t blocks_for(std::size_t triangles) { return (triangles + block_size - 1) / block_size; }

}  // namespace

Assembler::Assembler(const Surface& outer, const physics::Material& material, const AssemblyOptions& options)
    : material_(material),
      is_scalar_(options.is_scalar),
      loops_(is_scalar_ ? scalar_loops() : vector_loops()),
      quadrature_(options.extra_order),
      outer_points_(outer.points.size()),
      outer_triangles_(outer.size()) {
  for (const Vec3& point : outer.points) add_point(point);
  for (const mesh::Triangle& triangle : outer.triangles) add_triangle(triangle);
}

std::uint32_t Assembler::add_point(const Vec3& point) {
  mesh_.points.push_back(point);
  stars_.emplace_back();
  return mesh_.points.size() - 1;
}

void Assembler::add_triangle(const mesh::Triangle& triangle) {
  const std::uint32_t number = mesh_.size();
  mesh_.add(triangle);
  for (std::uint32_t k = 0; k < 3; ++k) stars_[triangle[k]].push_back({number, k});

  // It takes the next lane of the last block.
  blocks_.resize(blocks_for(mesh_.size()));
  TriangleBlock& block = blocks_.back();
  const std::size_t lane = number % block_size;

  const mesh::Corners corners = mesh_.corners(number);
  const Vec3 centre = mesh::centroid(corners);
  block.area[lane] = norm(mesh::area_vector(corners));
  for (std::size_t axis = 0; axis < 3; ++axis) block.centre[axis][lane] = centre[axis];

  for (std::size_t k = 0; k < 3; ++k) {
    block.radius[lane] = std::max(block.radius[lane], norm(corners[k] - centre));

    // The surface curl of a corner's shape function is the opposite edge, over twice the area.
    const Vec3 opposite_edge = corners[(k + 1) % 3] - corners[(k + 2) % 3];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      block.points[k][axis][lane] = (centre[axis] + corners[k][axis]) / 2;
      block.curls[k][axis][lane] = opposite_edge[axis] / (2 * block.area[lane]);
    }
  }
}

PairIntegrals Assembler::integrate_near_pair(std::uint32_t target, std::uint32_t source, double separation) const {
  // The singular rules want the shared corners first, and in the same order in both triangles.
  mesh::Triangle x = mesh_.triangles[target];
  const mesh::Triangle& y = mesh_.triangles[source];
  std::array<std::size_t, 3> order{0, 1, 2};  // of the source's corners
  std::size_t shared = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    auto* const found = std::ranges::find(x, y[order[k]]);
    if (found == x.end()) continue;
    std::swap(*found, x[shared]);
    std::swap(order[k], order[shared]);
    ++shared;
  }

  const std::vector<Vec3>& points = mesh_.points;
  const mesh::Corners target_corners{points[x[0]], points[x[1]], points[x[2]]};
  const mesh::Corners source_corners{points[y[order[0]]], points[y[order[1]]], points[y[order[2]]]};
  const Vec3 normal = normalized(mesh::area_vector(mesh_.corners(source)));
  const PairRule& rule = shared > 0 ? quadrature_.touching[shared - 1] : *quadrature_.for_separation(separation);
  const PairIntegrals reordered = loops_.one_pair(target_corners, source_corners, normal, rule);

  // Three of the integrals belong to the source's corners, and go back to their own order.
  PairIntegrals integrals = reordered;
  for (std::size_t k = 0; k < 3; ++k) integrals[first_layer_integral + order[k]] = reordered[first_layer_integral + k];
  return integrals;
}

std::vector<IntegralBlock> Assembler::integrate(std::uint32_t source, std::size_t target_count) const {
  system::throw_if_cancelled();
  const mesh::Corners corners = mesh_.corners(source);
  const double radius = blocks_[source / block_size].radius[source % block_size];

  std::vector<IntegralBlock> integrals(blocks_for(target_count));
  Row separations;
  for (std::size_t block = 0; block < integrals.size(); ++block) {
    // Nearly all pairs are far, so it is fastest to treat them all as such, and then to redo the few that are not.
    loops_.far_pairs(corners, radius, blocks_[block], integrals[block], separations);

    const std::size_t first = block * block_size;
    for (std::size_t lane = 0; lane < std::min(block_size, target_count - first); ++lane) {
      if (separations[lane] >= quadrature_.far_separation) continue;
      const PairIntegrals accurate = integrate_near_pair(first + lane, source, separations[lane]);
      for (std::size_t k = 0; k < accurate.size(); ++k) integrals[block].rows[k][lane] = accurate[k];
    }
  }
  return integrals;
}

StarTriangle Assembler::star_triangle(const Corner& corner, const std::vector<IntegralBlock>& integrals) const {
  const mesh::Corners corners = mesh_.corners(corner.triangle);
  const Vec3 normal = normalized(mesh::area_vector(corners));
  const Vec3 gradient = mesh::corner_gradient(corners, corner.index);
  return {.integrals = integrals.data(),
          .corner = corner.index,
          .curl = cross(normal, gradient),
          .guenter = outer(gradient, normal) - outer(normal, gradient)};
}

void Assembler::fill_column(std::span<const StarTriangle> star, std::size_t target_count, PointColumn& column) const {
  std::array<MatrixRows, 3> rows;
  for (std::size_t block = 0; block < blocks_for(target_count); ++block) {
    const std::size_t first = block * block_size;

    // D: each target adds to the points at its three corners.
    loops_.hypersingular(star, block, blocks_[block], material_.poisson, rows);
    for (std::size_t lane = 0; lane < std::min(block_size, target_count - first); ++lane) {
      for (std::size_t corner = 0; corner < 3; ++corner) {
        Mat3& sum = column.hypersingular[mesh_.triangles[first + lane][corner]];
#pragma GCC unroll 9
        for (std::size_t k = 0; k < 9; ++k) sum[k] += rows[corner][k][lane];
      }
    }

    // K: a crack's faces bear no traction, so only the outer triangles have rows.
    if (first >= outer_triangles_) continue;
    loops_.double_layer(star, block, material_.poisson, rows[0]);
    for (std::size_t lane = 0; lane < std::min(block_size, outer_triangles_ - first); ++lane) {
#pragma GCC unroll 9
      for (std::size_t k = 0; k < 9; ++k) column.double_layer[first + lane][k] = rows[0][k][lane];
    }
  }

  // The loops leave this factor out of D.
  const double factor = material_.mu() / (1 - material_.poisson);
  for (Mat3& block : column.hypersingular) {
    for (double& entry : block) entry *= factor;
  }
}

void Assembler::run_tasks(std::size_t count, const std::function<void(std::size_t)>& task) const {
  if (is_scalar_) {
    for (std::size_t k = 0; k < count; ++k) task(k);
  } else {
    system::parallel_for(count, task);
  }
}

void Assembler::columns(std::span<const std::uint32_t> points, Rows rows,
                        const std::function<void(std::size_t, const PointColumn&)>& take) const {
  const std::size_t target_count = rows == Rows::All ? mesh_.size() : outer_triangles_;
  const std::size_t row_count = rows == Rows::All ? mesh_.points.size() : outer_points_;

  // The integrals of all pairs would fill the memory. So a source's are made for the first point that needs them, and
  // dropped after the last.
  std::map<std::uint32_t, std::vector<IntegralBlock>> integrals;
  std::map<std::uint32_t, std::size_t> last_use;
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (const Corner& corner : stars_[points[k]]) last_use[corner.triangle] = k;
  }

  for (std::size_t first = 0; first < points.size(); first += points_in_a_batch) {
    const std::span batch = points.subspan(first, std::min(points_in_a_batch, points.size() - first));

    // Integrate the sources that are new. Their entries are made first, so that the tasks do not change the map.
    std::vector<std::uint32_t> sources;
    for (const std::uint32_t point : batch) {
      for (const Corner& corner : stars_[point]) {
        const bool is_new = integrals.try_emplace(corner.triangle).second;
        if (is_new) sources.push_back(corner.triangle);
      }
    }
    run_tasks(sources.size(), [&](std::size_t k) { integrals.at(sources[k]) = integrate(sources[k], target_count); });

    // Combine the integrals around each point into its column.
    run_tasks(batch.size(), [&](std::size_t k) {
      system::throw_if_cancelled();
      std::vector<StarTriangle> star;
      for (const Corner& corner : stars_[batch[k]])
        star.push_back(star_triangle(corner, integrals.at(corner.triangle)));

      PointColumn column{std::vector<Mat3>(row_count), std::vector<Mat3>(outer_triangles_)};
      fill_column(star, target_count, column);
      take(first + k, column);
    });

    std::erase_if(integrals, [&](const auto& entry) { return last_use[entry.first] < first + batch.size(); });
  }
}

/// V integrates Kelvin's solution, the displacement that a point force causes in an infinite body. In the symbols of
/// loops.h, a block is ((3 - 4 nu) g I + S) / (4 mu (1 - nu)).
std::vector<Mat3> Assembler::single_layer(std::uint32_t triangle) const {
  const std::vector<IntegralBlock> integrals = integrate(triangle, outer_triangles_);
  const double factor = 0.25 / (material_.mu() * (1 - material_.poisson));

  std::vector<Mat3> column(outer_triangles_);
  for (std::size_t target = 0; target < column.size(); ++target) {
    const IntegralBlock& block = integrals[target / block_size];
    Mat3 s;
    for (std::size_t k = 0; k < 9; ++k) s[k] = block.rows[place_of_entry[k]][target % block_size];
    column[target] = factor * (s + (3 - 4 * material_.poisson) * trace(s) * identity);
  }
  return column;
}

}  // namespace cleave::bem
