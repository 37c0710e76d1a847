/// \file
/// Implicit Euler from forces alone, so that it serves any interaction. The new velocities v make the residual
///   r = M ((1 + h drag) v - v0 - h g) - h f(x0 + h v, v)
/// vanish. L-BFGS finds them, starting from the matrix M + h^2 L with L the mesh's Laplacian (Liu et al. 2017), which
/// does not turn with the body and so is factorised only after a tear or a change of contacts. A contact is a stiff
/// spring, and the step is solved again until the right ones are active.
#include <Eigen/Geometry>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "math/vector.h"
#include "methods/tearing/stepper.h"
#include "physics/collider.h"

namespace cleave::tearing {
namespace {

using Field = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

constexpr int most_iterations = 300;
constexpr int most_trials = 30;
constexpr std::size_t memory = 12;
constexpr double tolerance = 1e-7;  // of the residual's energy
constexpr int most_contact_rounds = 12;
constexpr double contact_hardness = 100;  // times the vertex's own

Eigen::Map<Field> as_field(const Column<Vec3>& column) {
  return {column.values().data()->data(), std::ssize(column.values()), 3};
}
Eigen::RowVector3d as_row(const Vec3& vector) { return Eigen::RowVector3d(vector.data()); }
Vec3 row_of(const Field& field, Eigen::Index i) { return {field(i, 0), field(i, 1), field(i, 2)}; }
double inner(const Field& a, const Field& b) { return a.cwiseProduct(b).sum(); }

class ImplicitEuler : public Stepper {
 public:
  double advance(const Step& step) override {
    if (step.model.map().dart_count() == 0) return 0;
    if (tears_ != step.model.tears() || dt_ != step.dt) assemble(step);
    start_ = as_field(step.model.position);
    Field coasting = as_field(step.model.velocity);
    target_ =
        (coasting.rowwise() + step.dt * as_row(step.surroundings.gravity)) / (1 + step.surroundings.drag * step.dt);
    for (const Held& held : step.held) coasting.row(held.vertex) = target_.row(held.vertex) = as_row(held.velocity);
    for (auto& [key, contact] : contacts_)
      contact.gap = physics::gap_to(step.surroundings.colliders[key.second], row_of(start_, key.first), step.time);

    find_pivots(step);

    // A free body falls, and one that hangs or rests goes on as it did.
    State state = evaluate(step, target_);
    if (!step.held.empty() || !contacts_.empty()) {
      if (State other = evaluate(step, std::move(coasting)); other.energy < state.energy) state = std::move(other);
    }
    const double rounding = 1e-12 * start_.cwiseAbs().maxCoeff() / dt_;
    const double negligible = std::max(tolerance * state.energy, diagonal_.sum() * rounding * rounding);
    minimise(step, state, negligible);
    for (int round = 0; round < most_contact_rounds && revise_contacts(step, state.velocity); ++round) {
      find_pivots(step);
      state = evaluate(step, state.velocity);
      minimise(step, state, std::max(negligible, tolerance * state.energy));
    }
    as_field(step.model.position) = start_ + dt_ * state.velocity;
    as_field(step.model.velocity) = state.velocity;
    return (mass_.cwiseSign().asDiagonal() * state.velocity).squaredNorm();
  }

 private:
  struct State {
    Field velocity, residual, smoothed;  // smoothed: the residual through the inverse of the matrix
    double energy = 0;
  };
  using Key = std::pair<Eigen::Index, std::size_t>;  // a vertex and a collider
  struct Contact {
    physics::Gap gap;
    Vec3 velocity;    // the collider's
    double grip = 0;  // the most that friction can give, as an impulse
  };
  struct Pivot {
    double weight = 0;
    Eigen::Vector3d centre = Eigen::Vector3d::Zero();
    Eigen::Matrix3d agility = Eigen::Matrix3d::Zero();  // the inverse of the inertia
  };
  struct Secant {
    Field step, change, smoothed_change;
    double curvature = 0;
  };

  void assemble(const Step& step) {
    const Model& model = step.model;
    const GMap& map = model.map();
    const Eigen::Index count = std::ssize(model.mass.values());
    tears_ = model.tears();
    dt_ = step.dt;
    mass_.setZero(count);
    for (std::uint32_t i = 0; i < count; ++i) {
      if (model.mass.in_use(i)) mass_[i] = (1 + step.surroundings.drag * dt_) * model.mass.values()[i];
    }
    for (const Held& held : step.held) mass_[held.vertex] = 0;

    const Column<const double> coupling = map.column<double>("coupling");
    const Column<const double> edges = map.column<double>("rest_length");
    const std::vector<std::uint32_t> pieces = map.label_cells(Orbit::component(map.dimension()));
    std::vector<std::pair<Dart, double>> weights(edges.values().size());
    piece_of_.assign(count, 0);
    for (const Dart dart : map.darts()) {
      auto& [member, weight] = weights[edges.cell(dart)];
      member = dart;
      weight += dt_ * (dt_ + model.viscosity()) * coupling[dart] / 2;
      piece_of_[model.mass.cell(dart)] = pieces[dart.index];
    }
    diagonal_ = mass_;
    std::vector<Eigen::Triplet<double>> entries;
    for (const auto& [member, weight] : weights) {
      if (weight == 0) continue;
      const auto [i, j] = std::minmax({model.mass.cell(member), model.mass.cell(map.alpha(0, member))});
      diagonal_[i] += weight;
      diagonal_[j] += weight;
      if (mass_[i] > 0 && mass_[j] > 0) entries.emplace_back(j, i, -weight);
    }
    for (Eigen::Index i = 0; i < count; ++i) entries.emplace_back(i, i, mass_[i] > 0 ? diagonal_[i] : 1);
    matrix_.resize(count, count);
    matrix_.setFromTriplets(entries.begin(), entries.end());
    solver_.analyzePattern(matrix_);
    std::erase_if(contacts_, [&](const auto& entry) { return mass_[entry.first.first] == 0; });
    factorise();
  }

  double hardness(Eigen::Index vertex) const { return contact_hardness * diagonal_[vertex]; }

  void factorise() {
    Eigen::SparseMatrix<double> matrix = matrix_;
    for (const auto& [key, contact] : contacts_) matrix.coeffRef(key.first, key.first) += hardness(key.first);
    solver_.factorize(matrix);
  }

  /// By how much a vertex is too fast to stay outside.
  double excess(const Contact& contact, const Vec3& velocity) const {
    return -contact.gap.distance / dt_ - dot(velocity - contact.velocity, contact.gap.normal);
  }

  /// Releases the contacts that pull, and adds those that enter deepest. False if all is as it should be.
  bool revise_contacts(const Step& step, const Field& velocity) {
    const auto excess_of = [&](const auto& entry) { return excess(entry.second, row_of(velocity, entry.first.first)); };
    std::map<Key, Contact> entering;
    double deepest = 0;
    for (std::size_t k = 0; k < step.surroundings.colliders.size(); ++k) {
      const physics::Collider& collider = step.surroundings.colliders[k];
      for (Eigen::Index i = 0; i < mass_.size(); ++i) {
        const std::pair entry(Key(i, k),
                              Contact{physics::gap_to(collider, row_of(start_, i), step.time), collider.velocity});
        if (mass_[i] == 0 || excess_of(entry) <= 0 || contacts_.contains(entry.first)) continue;
        deepest = std::max(deepest, excess_of(entry));
        entering.insert(entry);
      }
    }
    std::erase_if(entering, [&](const auto& entry) { return excess_of(entry) < deepest / 2; });
    const bool changed =
        std::erase_if(contacts_, [&](const auto& entry) { return excess_of(entry) < 0; }) > 0 || !entering.empty();
    double grip = 0;
    double error = 0;
    for (auto& entry : contacts_) {
      const double now = step.surroundings.contact.friction * hardness(entry.first.first) * excess_of(entry);
      error += std::abs(now - std::exchange(entry.second.grip, now));
      grip += now;
    }
    contacts_.merge(entering);
    if (changed) factorise();
    return changed || error > 0.05 * grip;
  }

  Vec3 impulse_of(const Contact& contact, const Vec3& velocity, double hard) const {
    const Vec3 relative = velocity - contact.velocity;
    const Vec3 sliding = relative - dot(relative, contact.gap.normal) * contact.gap.normal;
    return hard * excess(contact, velocity) * contact.gap.normal -
           (hard * norm(sliding) > contact.grip ? contact.grip / norm(sliding) : hard) * sliding;
  }

  State residual_at(const Step& step, Field velocity) const {
    as_field(step.model.position) = start_ + dt_ * velocity;
    as_field(step.model.velocity) = velocity;
    step.model.add_forces();
    step.loads.add_tractions(step.model, step.time + dt_);
    State state{.velocity = std::move(velocity)};
    state.residual = mass_.asDiagonal() * (state.velocity - target_) - dt_ * as_field(step.model.force);
    as_field(step.model.force).setZero();
    for (const auto& [key, contact] : contacts_) {
      state.residual.row(key.first) -=
          as_row(impulse_of(contact, row_of(state.velocity, key.first), hardness(key.first)));
    }
    for (Eigen::Index i = 0; i < mass_.size(); ++i) {
      if (mass_[i] == 0) state.residual.row(i).setZero();
    }
    return state;
  }

  /// The Laplacian resists turning, which costs a piece no more than its inertia. A contact counts as a heavy vertex.
  void find_pivots(const Step& step) {
    Eigen::VectorXd weights = mass_;
    for (const auto& [key, contact] : contacts_) weights[key.first] += hardness(key.first);
    pivots_.assign(std::ranges::max(piece_of_) + 1, {});
    for (Eigen::Index i = 0; i < weights.size(); ++i) {
      Pivot& pivot = pivots_[piece_of_[i]];
      pivot.weight += weights[i];
      if (weights[i] > 0) pivot.centre += weights[i] / pivot.weight * arm(i);
    }
    for (Eigen::Index i = 0; i < weights.size(); ++i) {
      pivots_[piece_of_[i]].agility +=
          weights[i] * (arm(i).squaredNorm() * Eigen::Matrix3d::Identity() - arm(i) * arm(i).transpose());
    }
    for (Pivot& pivot : pivots_) {
      pivot.agility =
          pivot.agility.determinant() > 0 ? Eigen::Matrix3d(pivot.agility.inverse()) : Eigen::Matrix3d::Zero();
    }
    for (const Held& held : step.held) pivots_[piece_of_[held.vertex]].agility.setZero();
  }

  Eigen::Vector3d arm(Eigen::Index i) const { return start_.row(i).transpose() - pivots_[piece_of_[i]].centre; }

  void smooth(State& state) const {
    state.smoothed = solver_.solve(Eigen::MatrixX3d(state.residual));
    std::vector<Eigen::Vector3d> spins(pivots_.size(), Eigen::Vector3d::Zero());
    for (Eigen::Index i = 0; i < mass_.size(); ++i)
      spins[piece_of_[i]] += arm(i).cross(state.residual.row(i).transpose());
    for (std::size_t k = 0; k < spins.size(); ++k) spins[k] = pivots_[k].agility * spins[k];
    for (Eigen::Index i = 0; i < mass_.size(); ++i) {
      if (mass_[i] > 0) state.smoothed.row(i) += spins[piece_of_[i]].cross(arm(i));
    }
    state.energy = inner(state.residual, state.smoothed);
  }

  State evaluate(const Step& step, Field velocity) const {
    State state = residual_at(step, std::move(velocity));
    smooth(state);
    return state;
  }

  /// The two-loop recursion. The solve is linear, so it is done once for each state and not again here.
  static Field direction(const State& state, const std::deque<Secant>& secants) {
    Field rest = state.residual;
    Field result = state.smoothed;
    std::vector<double> shares(secants.size());
    for (std::size_t k = secants.size(); k-- > 0;) {
      shares[k] = inner(secants[k].step, rest) / secants[k].curvature;
      rest -= shares[k] * secants[k].change;
      result -= shares[k] * secants[k].smoothed_change;
    }
    for (std::size_t k = 0; k < secants.size(); ++k) {
      result += (shares[k] - inner(secants[k].change, result) / secants[k].curvature) * secants[k].step;
    }
    return -result;
  }

  /// There is no energy to compare, but its slope along the move tells when that is too long or too short.
  State search(const Step& step, const State& state, Field& move) const {
    State next = residual_at(step, state.velocity + move);
    bool may_grow = true;
    for (int trial = 0; trial < most_trials; ++trial) {
      const double before = inner(state.residual, move);
      const double after = inner(next.residual, move);
      const bool is_long = after > -0.7 * before;
      const bool is_short = may_grow && after < 0.95 * before && before < 0;
      if (!is_long && !is_short) break;
      may_grow = may_grow && !is_long;
      move *= is_long ? std::clamp(before / (before - after), 0.1, 0.9) : 10;
      next = residual_at(step, state.velocity + move);
    }
    return next;
  }

  void minimise(const Step& step, State& state, double enough) const {
    std::deque<Secant> secants;
    for (int iteration = 0; iteration < most_iterations && state.energy > enough; ++iteration) {
      Field move = direction(state, secants);
      State next = search(step, state, move);
      smooth(next);
      Secant secant{std::move(move), next.residual - state.residual, next.smoothed - state.smoothed};
      secant.curvature = inner(secant.step, secant.change);
      if (secant.curvature > 0) secants.push_back(std::move(secant));
      if (secants.size() > memory) secants.pop_front();
      state = std::move(next);
    }
  }

  std::int64_t tears_ = -1;
  double dt_ = 0;
  Eigen::VectorXd mass_;  // times 1 + h drag; 0 for a vertex that is not solved for
  Eigen::VectorXd diagonal_;
  Eigen::SparseMatrix<double> matrix_;  // without the contacts
  std::map<Key, Contact> contacts_;
  std::vector<std::uint32_t> piece_of_;
  std::vector<Pivot> pivots_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver_;
  Field start_, target_;
};

}  // namespace

std::unique_ptr<Stepper> implicit_euler() { return std::make_unique<ImplicitEuler>(); }

}  // namespace cleave::tearing
