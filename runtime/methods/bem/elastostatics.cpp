#include "methods/bem/elastostatics.h"

#include <algorithm>

#include "math/partition.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// The factor is extended by this many columns at a time, which are those of 128 points. It stores each strip down to
/// its diagonal block, so narrow strips keep its memory near that of a triangular matrix.
constexpr std::size_t columns_in_a_strip = 384;

/// Three translations and three rotations.
constexpr std::size_t rigid_motion_count = 6;

// A matrix of one column is read as a list of vectors.
Vec3 vector_at(const Matrix& column, std::size_t k) {
  return {*column.at(3 * k, 0), *column.at(3 * k + 1, 0), *column.at(3 * k + 2, 0)};
}
void add_to_vector_at(Matrix& column, std::size_t k, const Vec3& vector) {
  for (std::size_t i = 0; i < 3; ++i) *column.at(3 * k + i, 0) += vector[i];
}

/// The first rows of the columns in [from, to).
Matrix upper_part(const Matrix& columns, std::size_t from, std::size_t to, std::size_t rows) {
  Matrix part(rows, to - from);
  for (std::size_t k = from; k < to; ++k) std::copy_n(columns.at(0, k), rows, part.at(0, k - from));
  return part;
}

/// The entry of M / 2 between a triangle and each of its corners.
double half_mass(const Surface& surface, std::size_t triangle) {
  return norm(mesh::area_vector(surface.corners(triangle))) / 6;
}

}  // namespace

void BoundaryTerms::add(const BoundaryTerms& other) {
  for (std::size_t k = 0; k < other.on_points.size(); ++k) on_points[k] += other.on_points[k];
  for (std::size_t k = 0; k < other.on_triangles.size(); ++k) on_triangles[k] += other.on_triangles[k];
}

Elastostatics::Elastostatics(Surface outer, const physics::Material& material,
                             const std::vector<std::optional<Vec3>>& held, const AssemblyOptions& options)
    : outer_(std::move(outer)), assembler_(outer_, material, options), given_displacements_(outer_.points.size()) {
  // A held triangle holds its three corners.
  std::vector<bool> is_point_held(outer_.points.size(), false);
  for (std::uint32_t triangle = 0; triangle < held.size(); ++triangle) {
    if (!held[triangle]) continue;
    held_triangles_.push_back(triangle);
    for (const std::uint32_t point : outer_.triangles[triangle]) {
      is_point_held[point] = true;
      given_displacements_[point] = *held[triangle];
    }
  }

  // A point that is held at rest is neither an unknown nor a load.
  std::vector<std::uint32_t> free_points;
  for (std::uint32_t point = 0; point < is_point_held.size(); ++point) {
    if (!is_point_held[point]) {
      free_points.push_back(point);
    } else if (given_displacements_[point] != Vec3{}) {
      displaced_points_.push_back(point);
    }
  }

  factorise_single_layer();
  assemble_given_displacements();
  find_rigid_motions(free_points);
  add_unknowns(free_points);
}

void Elastostatics::factorise_single_layer() {
  const std::size_t count = held_triangles_.size();
  single_layer_ = Matrix(3 * outer_.size(), 3 * count);
  Matrix held_rows(3 * count, 3 * count);
  system::parallel_for(count, [&](std::size_t j) {
    const std::vector<Mat3> column = assembler_.single_layer(held_triangles_[j]);
    for (std::size_t i = 0; i < column.size(); ++i) single_layer_.set_block(i, j, column[i]);
    for (std::size_t i = 0; i < count; ++i) held_rows.set_block(i, j, column[held_triangles_[i]]);
  });

  if (count > 0) single_layer_factor_.extend(std::move(held_rows));
}

void Elastostatics::assemble_given_displacements() {
  // K u. A displacement acts as an opening of the other sign does.
  std::vector<Vec3> as_openings;
  as_openings.reserve(displaced_points_.size());
  for (const std::uint32_t point : displaced_points_) as_openings.push_back(-1.0 * given_displacements_[point]);
  const BoundaryTerms terms = terms_of_openings(displaced_points_, as_openings);

  // Add M u / 2.
  for (const std::uint32_t triangle : held_triangles_) {
    Vec3 sum = terms.on_triangles[triangle];
    for (const std::uint32_t point : outer_.triangles[triangle])
      sum += half_mass(outer_, triangle) * given_displacements_[point];
    given_on_held_.push_back(sum);
  }
}

/// D does not resist the rigid motion of any closed shell of the surface, even if that is the wall of a cavity. So each
/// shell that is nowhere held has six motions, which are scaled to unit length.
void Elastostatics::find_rigid_motions(const std::vector<std::uint32_t>& free_points) {
  math::Partition connected(outer_.points.size());
  for (const auto& [a, b, c] : outer_.triangles) {
    connected.join(a, b);
    connected.join(a, c);
  }

  // List each shell's places among the free points, and drop the shells that are held.
  std::vector<std::vector<std::size_t>> shells(outer_.points.size());
  for (std::size_t k = 0; k < free_points.size(); ++k) shells[connected.find(free_points[k])].push_back(k);
  for (const std::uint32_t triangle : held_triangles_) shells[connected.find(outer_.triangles[triangle][0])].clear();
  std::erase(shells, std::vector<std::size_t>());

  rigid_motions_ = Matrix(rigid_motion_count * shells.size(), 3 * free_points.size());
  for (std::size_t number = 0; number < shells.size(); ++number) {
    const std::vector<std::size_t>& shell = shells[number];
    const auto count = static_cast<double>(shell.size());
    Vec3 centre{};
    for (const std::size_t k : shell) centre += (1 / count) * outer_.points[free_points[k]];

    // A translation along each axis, and a rotation about it through the centre.
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto rotation_at = [&](std::size_t k) {
        return cross(row(identity, axis), outer_.points[free_points[k]] - centre);
      };
      double squared_length = 0;
      for (const std::size_t k : shell) squared_length += dot(rotation_at(k), rotation_at(k));

      const std::size_t translation_row = rigid_motion_count * number + axis;
      const std::size_t rotation_row = translation_row + 3;
      for (const std::size_t k : shell) {
        *rigid_motions_.at(translation_row, 3 * k + axis) = 1 / std::sqrt(count);
        for (std::size_t i = 0; i < 3; ++i)
          *rigid_motions_.at(rotation_row, 3 * k + i) = rotation_at(k)[i] / std::sqrt(squared_length);
      }
    }
  }
}

/// Adds s N^T N to the outer surface's matrix, where the rows of N are the rigid motions and s is the mean of the
/// diagonal. That makes the matrix definite, and changes no strain under loads that balance. Hahn's eq. 7.4 does the
/// same by least squares, which squares the condition number.
void Elastostatics::stiffen_rigid_motions(Matrix& columns) {
  double mean_diagonal = 0;
  for (std::size_t k = 0; k < columns.columns; ++k)
    mean_diagonal += *columns.at(k, k) / static_cast<double>(columns.columns);

  for (double& value : rigid_motions_.values) value *= std::sqrt(mean_diagonal);
  add_transposed_product(rigid_motions_, rigid_motions_, columns, 0);
}

void Elastostatics::add_unknowns(std::span<const std::uint32_t> points) {
  if (points.empty()) return;
  const std::size_t first = unknown_points_.size();
  unknown_points_.insert(unknown_points_.end(), points.begin(), points.end());
  given_on_unknowns_.resize(unknown_points_.size());

  // Assemble the new columns of D and K. D is symmetric, so the same columns give the new rows of D u.
  Matrix columns(unknowns(), 3 * points.size());
  Panel& panel = panels_.emplace_back(Panel{.first = 3 * first,
                                            .double_layer = {3 * outer_.size(), columns.columns},
                                            .reduced = {3 * held_triangles_.size(), columns.columns}});
  assembler_.columns(points, Rows::All, [&](std::size_t j, const PointColumn& column) {
    for (std::size_t i = 0; i < unknown_points_.size(); ++i)
      columns.set_block(i, j, column.hypersingular[unknown_points_[i]]);
    for (const std::uint32_t point : displaced_points_)
      given_on_unknowns_[first + j] += transposed(column.hypersingular[point]) * given_displacements_[point];

    for (std::size_t i = 0; i < outer_.size(); ++i) panel.double_layer.set_block(i, j, column.double_layer[i]);
    for (std::size_t i = 0; i < held_triangles_.size(); ++i)
      panel.reduced.set_block(i, j, column.double_layer[held_triangles_[i]]);
  });

  // Add K^T V^-1 K, which is (R^-T K)^T (R^-T K).
  single_layer_factor_.forward(panel.reduced);
  for (const Panel& other : panels_) {
    system::throw_if_cancelled();
    add_transposed_product(other.reduced, panel.reduced, columns, other.first);
  }

  // The constructor brings all the outer surface's unknowns at once.
  const bool is_outer_surface = points[0] < outer_.points.size();
  if (is_outer_surface) stiffen_rigid_motions(columns);

  for (std::size_t from = 0; from < columns.columns; from += columns_in_a_strip) {
    system::throw_if_cancelled();
    const std::size_t to = std::min(from + columns_in_a_strip, columns.columns);
    system_factor_.extend(upper_part(columns, from, to, 3 * first + to));
  }
}

BoundaryTerms Elastostatics::terms_of_openings(std::span<const std::uint32_t> points,
                                               std::span<const Vec3> openings) const {
  // Each point's terms are kept apart and summed in order, so that the sum does not depend on the threads.
  std::vector<BoundaryTerms> parts(points.size());
  assembler_.columns(points, Rows::OuterSurface, [&](std::size_t k, const PointColumn& column) {
    const Vec3 displacement = -1.0 * openings[k];
    for (const Mat3& block : column.hypersingular) parts[k].on_points.push_back(block * displacement);
    for (const Mat3& block : column.double_layer) parts[k].on_triangles.push_back(block * displacement);
  });

  BoundaryTerms sum(outer_);
  for (const BoundaryTerms& part : parts) sum.add(part);
  return sum;
}

/// R^-T h, where h = (M / 2 + K) u - V t. Estimated openings count as part of u.
Matrix Elastostatics::reduced_held_side(const Loading& loading, const std::vector<Vec3>& tractions,
                                        const BoundaryTerms* estimated) const {
  Matrix side(3 * held_triangles_.size(), 1);
  if (!is_held()) return side;

  add_transposed_product(single_layer_, tractions[0].data(), -1, side.at(0, 0));
  for (std::size_t k = 0; k < held_triangles_.size(); ++k) {
    if (loading.applies_displacements) add_to_vector_at(side, k, given_on_held_[k]);
    if (estimated != nullptr) add_to_vector_at(side, k, estimated->on_triangles[held_triangles_[k]]);
  }

  single_layer_factor_.forward(side);
  return side;
}

/// f - K^T V^-1 h, where f = (M / 2 - K)^T t - D u, and `held_side` is R^-T h.
Matrix Elastostatics::right_hand_side(const Loading& loading, const std::vector<Vec3>& tractions,
                                      const BoundaryTerms* estimated, const Matrix& held_side) const {
  // At every point: -D u for the estimated openings, and M^T t / 2.
  std::vector<Vec3> forces(mesh().points.size());
  if (estimated != nullptr) {
    for (std::size_t k = 0; k < estimated->on_points.size(); ++k) forces[k] = -1.0 * estimated->on_points[k];
  }
  for (std::size_t triangle = 0; triangle < outer_.size(); ++triangle) {
    for (const std::uint32_t point : outer_.triangles[triangle])
      forces[point] += half_mass(outer_, triangle) * tractions[triangle];
  }

  // At the unknown points: those, and -D u for the given displacements.
  Matrix side(unknowns(), 1);
  for (std::size_t k = 0; k < unknown_points_.size(); ++k) {
    const Vec3 given = loading.applies_displacements ? given_on_unknowns_[k] : Vec3{};
    add_to_vector_at(side, k, forces[unknown_points_[k]] - given);
  }

  // -K^T t and -K^T V^-1 h.
  for (const Panel& panel : panels_) {
    add_transposed_product(panel.double_layer, tractions[0].data(), -1, side.at(panel.first, 0));
    add_transposed_product(panel.reduced, held_side.at(0, 0), -1, side.at(panel.first, 0));
  }
  return side;
}

Equilibrium Elastostatics::solve(const Loading& loading, const BoundaryTerms* estimated) const {
  // Start from what is given, u and t.
  Equilibrium state;
  if (loading.applies_displacements) state.displacements = given_displacements_;
  state.displacements.resize(mesh().points.size());
  state.tractions = loading.tractions;
  state.tractions.resize(outer_.size());
  for (const std::uint32_t triangle : held_triangles_) state.tractions[triangle] = {};

  // Solve for the displacements and openings x.
  Matrix held_side = reduced_held_side(loading, state.tractions, estimated);
  Matrix x = right_hand_side(loading, state.tractions, estimated, held_side);
  system_factor_.forward(x);
  system_factor_.backward(x);
  for (std::size_t k = 0; k < unknown_points_.size(); ++k) {
    const std::uint32_t point = unknown_points_[k];
    const double sign = point < outer_.points.size() ? 1.0 : -1.0;
    state.displacements[point] = sign * vector_at(x, k);
  }

  // The tractions on the held triangles follow: p = R^-1 (R^-T K x + R^-T h).
  for (const Panel& panel : panels_) add_product(panel.reduced, x.at(panel.first, 0), 1, held_side.at(0, 0));
  single_layer_factor_.backward(held_side);
  for (std::size_t k = 0; k < held_triangles_.size(); ++k)
    state.tractions[held_triangles_[k]] = vector_at(held_side, k);
  return state;
}

}  // namespace cleave::bem
