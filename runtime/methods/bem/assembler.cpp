#include "methods/bem/assembler.h"

#include <algorithm>
#include <map>

#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// Points whose triangles are integrated together. More would fall out of the cache; fewer would repeat more triangles.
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
  const std::size_t number = mesh_.size();
  mesh_.add(triangle);
  blocks_.resize(blocks_for(mesh_.size()));
  TriangleBlock& block = blocks_.back();
  const std::size_t t = number % block_size;
  const mesh::Corners corners = mesh_.corners(number);
  const Vec3 centre = mesh::centroid(corners);
  block.area[t] = norm(mesh::area_vector(corners));
  for (std::size_t k = 0; k < 3; ++k) {
    stars_[triangle[k]].push_back(3 * number + k);
    block.radius[t] = std::max(block.radius[t], norm(corners[k] - centre));
    block.centre[k][t] = centre[k];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      block.points[k][axis][t] = (centre[axis] + corners[k][axis]) / 2;
      block.curls[k][axis][t] = (corners[(k + 1) % 3][axis] - corners[(k + 2) % 3][axis]) / (2 * block.area[t]);
    }
  }
}

PairIntegrals Assembler::integrate_near(std::uint32_t target, std::uint32_t source, double separation) const {
  mesh::Triangle x = mesh_.triangles[target];
  std::array<std::size_t, 3> order{0, 1, 2};  // of the source's corners
  const mesh::Triangle& y = mesh_.triangles[source];
  std::size_t shared = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    auto* const found = std::ranges::find(x, y[order[k]]);
    if (found == x.end()) continue;
    std::swap(*found, x[shared]);
    std::swap(order[k], order[shared++]);
  }
  const std::vector<Vec3>& at = mesh_.points;
  PairIntegrals sums =
      loops_.one_pair({at[x[0]], at[x[1]], at[x[2]]}, {at[y[order[0]]], at[y[order[1]]], at[y[order[2]]]},
                      normalized(mesh::area_vector(mesh_.corners(source))),
                      shared > 0 ? quadrature_.touching[shared - 1] : *quadrature_.apart(separation));
  const Vec3 layers{sums[6], sums[7], sums[8]};
  for (std::size_t k = 0; k < 3; ++k) sums[6 + order[k]] = layers[k];
  return sums;
}

std::vector<IntegralBlock> Assembler::integrate(std::uint32_t source, std::size_t count) const {
  std::vector<IntegralBlock> integrals(blocks_for(count));
  const mesh::Corners corners = mesh_.corners(source);
  Row separations;
  for (std::size_t block = 0; block < integrals.size(); ++block) {
    loops_.far_pairs(corners, blocks_[source / block_size].radius[source % block_size], blocks_[block],
                     integrals[block], separations);
    for (std::size_t t = 0; t < std::min(block_size, count - block * block_size); ++t) {
      if (separations[t] >= quadrature_.far) continue;
      const PairIntegrals sums = integrate_near(block * block_size + t, source, separations[t]);
      for (std::size_t k = 0; k < sums.size(); ++k) integrals[block].rows[k][t] = sums[k];
    }
  }
  return integrals;
}

void Assembler::gather(std::span<const Sector> star, std::size_t count, PointColumn& column) const {
  std::array<MatrixRows, 3> rows;
  for (std::size_t block = 0; block < blocks_for(count); ++block) {
    const std::size_t first = block * block_size;
    loops_.hypersingular(star, block, blocks_[block], material_.poisson, rows);
    for (std::size_t t = 0; t < std::min(block_size, count - first); ++t) {
      for (std::size_t corner = 0; corner < 3; ++corner) {
        Mat3& sum = column.hypersingular[mesh_.triangles[first + t][corner]];
#pragma GCC unroll 9
        for (std::size_t k = 0; k < 9; ++k) sum[k] += rows[corner][k][t];
      }
    }
    if (first >= outer_triangles_) continue;
    loops_.double_layer(star, block, material_.poisson, rows[0]);
    for (std::size_t t = 0; t < std::min(block_size, outer_triangles_ - first); ++t) {
#pragma GCC unroll 9
      for (std::size_t k = 0; k < 9; ++k) column.double_layer[first + t][k] = rows[0][k][t];
    }
  }
  const double factor = material_.mu() / (1 - material_.poisson);
  for (Mat3& block : column.hypersingular) {
    for (double& entry : block) entry *= factor;
  }
}

void Assembler::columns(std::span<const std::uint32_t> points, bool outer_only,
                        const std::function<void(std::size_t, const PointColumn&)>& take) const {
  const auto for_each = [&](std::size_t count, const std::function<void(std::size_t)>& task) {
    if (!is_scalar_) system::parallel_for(count, task);
    for (std::size_t k = 0; is_scalar_ && k < count; ++k) task(k);
  };
  const std::size_t count = outer_only ? outer_triangles_ : mesh_.size();
  // A triangle's integrals are kept until its last point has had them.
  std::map<std::uint32_t, std::size_t> last_use;
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (const std::uint32_t corner : stars_[points[k]]) last_use[corner / 3] = k;
  }
  std::map<std::uint32_t, std::vector<IntegralBlock>> integrals;
  for (std::size_t first = 0; first < points.size(); first += points_in_a_batch) {
    const std::span batch = points.subspan(first, std::min(points_in_a_batch, points.size() - first));
    std::vector<std::uint32_t> sources;
    for (const std::uint32_t point : batch) {
      for (const std::uint32_t corner : stars_[point]) {
        if (integrals.try_emplace(corner / 3).second) sources.push_back(corner / 3);
      }
    }
    for_each(sources.size(), [&](std::size_t k) { integrals.at(sources[k]) = integrate(sources[k], count); });
    for_each(batch.size(), [&](std::size_t k) {
      std::vector<Sector> star;
      for (const std::uint32_t corner : stars_[batch[k]]) {
        const mesh::Corners corners = mesh_.corners(corner / 3);
        const Vec3 normal = normalized(mesh::area_vector(corners));
        const Vec3 gradient = mesh::corner_gradient(corners, corner % 3);
        star.push_back({integrals.at(corner / 3).data(), corner % 3, cross(normal, gradient),
                        outer(gradient, normal) - outer(normal, gradient)});
      }
      PointColumn column{std::vector<Mat3>(outer_only ? outer_points_ : mesh_.points.size()),
                         std::vector<Mat3>(outer_triangles_)};
      gather(star, count, column);
      take(first + k, column);
    });
    std::erase_if(integrals, [&](const auto& entry) { return last_use[entry.first] < first + batch.size(); });
  }
}

/// Kelvin's solution integrates to ((3 - 4 nu) g I + S) / (4 mu (1 - nu)).
std::vector<Mat3> Assembler::single_layer(std::uint32_t triangle) const {
  const std::vector<IntegralBlock> integrals = integrate(triangle, outer_triangles_);
  std::vector<Mat3> column(outer_triangles_);
  for (std::size_t k = 0; k < column.size(); ++k) {
    const auto s = [&](std::size_t which) { return integrals[k / block_size].rows[which][k % block_size]; };
    const Mat3 sums{s(0), s(3), s(5), s(3), s(1), s(4), s(5), s(4), s(2)};
    column[k] = (0.25 / (material_.mu() * (1 - material_.poisson))) *
                (sums + (3 - 4 * material_.poisson) * trace(sums) * identity);
  }
  return column;
}

}  // namespace cleave::bem
