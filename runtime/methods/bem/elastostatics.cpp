#include "methods/bem/elastostatics.h"

#include <algorithm>

#include "math/partition.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

constexpr std::size_t points_in_a_panel = 128;

void add_to(double* values, std::size_t k, const Vec3& vector) {
  for (std::size_t i = 0; i < 3; ++i) values[3 * k + i] += vector[i];
}
Vec3 vector_at(const Matrix& column, std::size_t k) {
  return {*column.at(3 * k, 0), *column.at(3 * k + 1, 0), *column.at(3 * k + 2, 0)};
}

/// Some consecutive columns, down to their diagonal block.
Matrix upper_part(const Matrix& columns, std::size_t from, std::size_t to, std::size_t rows) {
  Matrix part(rows, to - from);
  for (std::size_t k = from; k < to; ++k) std::copy_n(columns.at(0, k), rows, part.at(0, k - from));
  return part;
}

}  // namespace

void Influence::add(const Influence& other) {
  for (std::size_t k = 0; k < other.on_points.size(); ++k) on_points[k] += other.on_points[k];
  for (std::size_t k = 0; k < other.on_triangles.size(); ++k) on_triangles[k] += other.on_triangles[k];
}

Elastostatics::Elastostatics(Surface outer, const physics::Material& material,
                             const std::vector<std::optional<Vec3>>& held, const AssemblyOptions& options)
    : outer_(std::move(outer)), assembler_(outer_, material, options), given_(outer_.points.size()) {
  std::vector<bool> is_fixed(outer_.points.size(), false);
  for (std::uint32_t k = 0; k < held.size(); ++k) {
    if (!held[k]) continue;
    held_triangles_.push_back(k);
    for (const std::uint32_t point : outer_.triangles[k]) {
      is_fixed[point] = true;
      given_[point] = *held[k];
    }
  }
  std::vector<std::uint32_t> free;
  for (std::uint32_t point = 0; point < is_fixed.size(); ++point)
    (is_fixed[point] ? fixed_points_ : free).push_back(point);
  factorise_single_layer();
  assemble_held_points();
  find_rigid_motions(free);
  open(free);
}

void Elastostatics::factorise_single_layer() {
  const std::size_t count = held_triangles_.size();
  single_layer_ = Matrix(3 * outer_.size(), 3 * count);
  Matrix square(3 * count, 3 * count);
  system::parallel_for(count, [&](std::size_t j) {
    const std::vector<Mat3> column = assembler_.single_layer(held_triangles_[j]);
    for (std::size_t i = 0; i < column.size(); ++i) single_layer_.set_block(i, j, column[i]);
    for (std::size_t i = 0; i < count; ++i) square.set_block(i, j, column[held_triangles_[i]]);
  });
  if (count > 0) single_factor_.extend(std::move(square));
}

void Elastostatics::assemble_held_points() {
  std::erase_if(fixed_points_, [&](std::uint32_t point) { return given_[point] == Vec3{}; });
  std::vector<Vec3> negated(fixed_points_.size());
  std::ranges::transform(fixed_points_, negated.begin(), [&](std::uint32_t point) { return -1.0 * given_[point]; });
  const Influence layer = influence(fixed_points_, negated);
  for (const std::uint32_t k : held_triangles_) {
    Vec3 sum = layer.on_triangles[k];
    for (const std::uint32_t point : outer_.triangles[k])
      sum += (norm(mesh::area_vector(outer_.corners(k))) / 6) * given_[point];
    given_on_held_.push_back(sum);
  }
}

/// Each closed part of the surface has its own, even the wall of a cavity. They are of about unit length.
void Elastostatics::find_rigid_motions(const std::vector<std::uint32_t>& free) {
  math::Partition parts(outer_.points.size());
  for (const auto& [a, b, c] : outer_.triangles) {
    parts.join(a, b);
    parts.join(a, c);
  }
  std::vector<std::vector<std::size_t>> unknowns(outer_.points.size());
  for (std::size_t k = 0; k < free.size(); ++k) unknowns[parts.find(free[k])].push_back(k);
  for (const std::uint32_t k : held_triangles_) unknowns[parts.find(outer_.triangles[k][0])].clear();
  std::erase(unknowns, std::vector<std::size_t>());
  rigid_motions_ = Matrix(6 * unknowns.size(), 3 * free.size());
  for (std::size_t part = 0; part < unknowns.size(); ++part) {
    const auto count = static_cast<double>(unknowns[part].size());
    Vec3 centre{};
    for (const std::size_t k : unknowns[part]) centre += (1 / count) * outer_.points[free[k]];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto turning = [&](std::size_t k) { return cross(row(identity, axis), outer_.points[free[k]] - centre); };
      double squares = 0;
      for (const std::size_t k : unknowns[part]) squares += dot(turning(k), turning(k));
      for (const std::size_t k : unknowns[part]) {
        *rigid_motions_.at(6 * part + axis, 3 * k + axis) = 1 / std::sqrt(count);
        for (std::size_t i = 0; i < 3; ++i)
          *rigid_motions_.at(6 * part + 3 + axis, 3 * k + i) = turning(k)[i] / std::sqrt(squares);
      }
    }
  }
}

void Elastostatics::open(std::span<const std::uint32_t> points) {
  if (points.empty()) return;
  const std::size_t first = unknown_points_.size();
  unknown_points_.insert(unknown_points_.end(), points.begin(), points.end());
  given_on_unknowns_.resize(unknown_points_.size());
  Matrix columns(unknowns(), 3 * points.size());
  Panel& panel = panels_.emplace_back(
      Panel{3 * first, {3 * outer_.size(), columns.columns}, {3 * held_triangles_.size(), columns.columns}});
  assembler_.columns(points, false, [&](std::size_t j, const PointColumn& column) {
    for (std::size_t i = 0; i < unknown_points_.size(); ++i)
      columns.set_block(i, j, column.hypersingular[unknown_points_[i]]);
    for (std::size_t i = 0; i < outer_.size(); ++i) panel.double_layer.set_block(i, j, column.double_layer[i]);
    for (std::size_t i = 0; i < held_triangles_.size(); ++i)
      panel.scaled.set_block(i, j, column.double_layer[held_triangles_[i]]);
    for (const std::uint32_t point : fixed_points_)
      given_on_unknowns_[first + j] += transposed(column.hypersingular[point]) * given_[point];
  });
  single_factor_.forward(panel.scaled);
  for (const Panel& other : panels_) add_transposed_product(other.scaled, panel.scaled, columns, other.first);
  if (points[0] < outer_.points.size()) {
    double stiffness = 0;
    for (std::size_t k = 0; k < columns.columns; ++k)
      stiffness += *columns.at(k, k) / static_cast<double>(columns.columns);
    for (double& value : rigid_motions_.values) value *= std::sqrt(stiffness);
    add_transposed_product(rigid_motions_, rigid_motions_, columns, 0);
  }
  for (std::size_t from = 0; from < columns.columns; from += 3 * points_in_a_panel) {
    const std::size_t to = std::min(from + 3 * points_in_a_panel, columns.columns);
    factor_.extend(upper_part(columns, from, to, 3 * first + to));
  }
}

/// To the layers, a sheet is one more surface, whose displacement is the opening with its sign changed.
Influence Elastostatics::influence(std::span<const std::uint32_t> points, std::span<const Vec3> openings) const {
  std::vector<Influence> parts(points.size());
  assembler_.columns(points, true, [&](std::size_t k, const PointColumn& column) {
    for (const Mat3& block : column.hypersingular) parts[k].on_points.push_back(block * (-1.0 * openings[k]));
    for (const Mat3& block : column.double_layer) parts[k].on_triangles.push_back(block * (-1.0 * openings[k]));
  });
  Influence sum{std::vector<Vec3>(outer_.points.size()), std::vector<Vec3>(outer_.size())};
  for (const Influence& part : parts) sum.add(part);
  return sum;
}

/// R^-T h, where V t = K x + h on the held triangles.
Matrix Elastostatics::held_side(const Loading& loading, const std::vector<Vec3>& free_tractions,
                                const Influence* guessed) const {
  Matrix side(3 * held_triangles_.size(), 1);
  if (!is_held()) return side;
  add_transposed_product(single_layer_, free_tractions[0].data(), -1, side.at(0, 0));
  for (std::size_t k = 0; k < held_triangles_.size(); ++k) {
    if (loading.is_displaced) add_to(side.at(0, 0), k, given_on_held_[k]);
    if (guessed != nullptr) add_to(side.at(0, 0), k, guessed->on_triangles[held_triangles_[k]]);
  }
  single_factor_.forward(side);
  return side;
}

Equilibrium Elastostatics::solve(const Loading& loading, const Influence* guessed) const {
  Equilibrium state{loading.is_displaced ? given_ : std::vector<Vec3>(), loading.tractions};
  state.displacements.resize(assembler_.mesh().points.size());
  state.tractions.resize(outer_.size());
  for (const std::uint32_t k : held_triangles_) state.tractions[k] = {};
  Matrix side = held_side(loading, state.tractions, guessed);

  // b = (M / 2 - K)^T t - D u - K^T V^-1 h, for the given t and u.
  std::vector<Vec3> forces(state.displacements.size());
  if (guessed != nullptr)
    std::ranges::transform(guessed->on_points, forces.begin(), [](const Vec3& force) { return -1.0 * force; });
  for (std::size_t k = 0; k < outer_.size(); ++k) {
    for (const std::uint32_t point : outer_.triangles[k])
      forces[point] += (norm(mesh::area_vector(outer_.corners(k))) / 6) * state.tractions[k];
  }
  Matrix x(unknowns(), 1);
  for (std::size_t k = 0; k < unknown_points_.size(); ++k) {
    add_to(x.at(0, 0), k, forces[unknown_points_[k]] - (loading.is_displaced ? given_on_unknowns_[k] : Vec3{}));
  }
  for (const Panel& panel : panels_) {
    add_transposed_product(panel.double_layer, state.tractions[0].data(), -1, x.at(panel.first, 0));
    add_transposed_product(panel.scaled, side.at(0, 0), -1, x.at(panel.first, 0));
  }
  factor_.forward(x);
  factor_.backward(x);
  for (std::size_t k = 0; k < unknown_points_.size(); ++k) {
    state.displacements[unknown_points_[k]] =
        (unknown_points_[k] < outer_.points.size() ? 1.0 : -1.0) * vector_at(x, k);
  }

  for (const Panel& panel : panels_) add_product(panel.scaled, x.at(panel.first, 0), 1, side.at(0, 0));
  single_factor_.backward(side);
  for (std::size_t k = 0; k < held_triangles_.size(); ++k) state.tractions[held_triangles_[k]] = vector_at(side, k);
  return state;
}

}  // namespace cleave::bem
