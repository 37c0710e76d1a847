/// \file
/// Implicit Euler from forces alone, so that it serves any interaction, a user's included.
///
/// A step of length h starts from the positions x0 and the velocities v0. Its new velocities v make the residual
///   r(v) = M ((1 + h c) v - v0 - h g) - h f(x0 + h v, v) - p(v)
/// vanish, where M is the lumped mass and p holds the contacts' impulses; stepper.h has the other symbols. For elastic
/// forces, r is the gradient of an energy, so L-BFGS can find v without any derivative of f (Liu et al. 2017).
///
///   lbfgs.h             the iteration
///   step_matrix.h       the matrix from which that starts
///   preconditioner.h    solving with that matrix
///   penalty_contacts.h  the contacts
#include <algorithm>
#include <utility>

#include "methods/tearing/lbfgs.h"
#include "methods/tearing/preconditioner.h"
#include "methods/tearing/stepper.h"

namespace cleave::tearing {
namespace {

/// A step is solved once its error, which goes with the square of the residual, is this share of the first guess's.
/// Chosen by trial.
constexpr double implicit_tolerance = 1e-7;

/// The share of the largest coordinate below which a movement may be rounding. No iteration chases that.
constexpr double position_noise = 1e-12;

/// Ends a step whose contacts do not settle.
constexpr int most_contact_rounds = 12;

class ImplicitEuler : public Stepper {
 public:
  double advance(const Step& step) override {
    if (step.model.map().dart_count() == 0) return 0;
    if (tears_ != step.model.tears() || dt_ != step.dt) assemble(step);

    start_positions_ = as_field(step.model.position);
    const VertexField velocities = solve(step);

    as_field(step.model.position) = start_positions_ + dt_ * velocities;
    as_field(step.model.velocity) = velocities;

    // The sign of the mass leaves out the vertices that were not solved for.
    return (matrix_.mass.cwiseSign().asDiagonal() * velocities).squaredNorm();
  }

 private:
  void assemble(const Step& step) {
    tears_ = step.model.tears();
    dt_ = step.dt;

    matrix_ = StepMatrix(step);
    contacts_.adapt_to(matrix_);
    preconditioner_.analyse(step.model, matrix_);
    preconditioner_.factorise(matrix_, contacts_);
  }

  /// Returns the new velocities.
  VertexField solve(const Step& step) {
    const auto residual = [&](const VertexField& velocities) { return residual_at(step, velocities); };
    const auto precondition = [&](const VertexField& impulses) {
      return preconditioner_.apply(matrix_, start_positions_, impulses);
    };

    // There are two guesses. A free body falls, and one that hangs or rests goes on as it did.
    VertexField steady = as_field(step.model.velocity);
    free_fall_ = (steady.rowwise() + dt_ * as_row(step.surroundings.gravity)) / (1 + step.surroundings.drag * dt_);
    for (const Held& held : step.held) {
      steady.row(held.vertex) = as_row(held.velocity);
      free_fall_.row(held.vertex) = as_row(held.velocity);
    }

    contacts_.measure_gaps(step, start_positions_);
    preconditioner_.measure_pieces(step, matrix_, contacts_, start_positions_);
    lbfgs::Iterate iterate = lbfgs::evaluate(residual, precondition, free_fall_);
    if (!step.held.empty() || !contacts_.active().empty()) {
      lbfgs::Iterate other = lbfgs::evaluate(residual, precondition, std::move(steady));
      if (other.error < iterate.error) iterate = std::move(other);
    }

    const double error_allowed = std::max(implicit_tolerance * iterate.error, rounding_error());
    lbfgs::minimise(residual, precondition, iterate, error_allowed);

    // Solve again until the contacts fit the solution.
    for (int round = 0; round < most_contact_rounds; ++round) {
      const PenaltyContacts::Revision revision = contacts_.revise(step, matrix_, start_positions_, iterate.x);
      if (!revision.has_set_changed && !revision.is_friction_off) break;

      if (revision.has_set_changed) preconditioner_.factorise(matrix_, contacts_);
      preconditioner_.measure_pieces(step, matrix_, contacts_, start_positions_);
      iterate = lbfgs::evaluate(residual, precondition, std::move(iterate.x));
      lbfgs::minimise(residual, precondition, iterate, std::max(error_allowed, implicit_tolerance * iterate.error));
    }
    return std::move(iterate.x);
  }

  /// The error that the noise in the positions alone could give.
  double rounding_error() const {
    const double speed = position_noise * start_positions_.cwiseAbs().maxCoeff() / dt_;
    return matrix_.diagonal.sum() * speed * speed;
  }

  /// r(v), in N s. It is zero at the vertices that are not solved for.
  VertexField residual_at(const Step& step, const VertexField& velocities) const {
    // The rules read the model's columns, so those take the trial state.
    as_field(step.model.position) = start_positions_ + dt_ * velocities;
    as_field(step.model.velocity) = velocities;
    step.model.add_forces();
    step.loads.add_tractions(step.model, step.time + dt_);

    VertexField residual = matrix_.mass.asDiagonal() * (velocities - free_fall_) - dt_ * as_field(step.model.force);
    as_field(step.model.force).setZero();

    for (const auto& [key, contact] : contacts_.active())
      residual.row(contact.vertex) -= as_row(contact.impulse(velocities, dt_));

    for (Eigen::Index i = 0; i < residual.rows(); ++i) {
      if (!matrix_.is_solved_for(i)) residual.row(i).setZero();
    }
    return residual;
  }

  // The matrix is that for this count of tears and this step.
  std::int64_t tears_ = -1;
  double dt_ = 0;
  StepMatrix matrix_;

  PenaltyContacts contacts_;
  Preconditioner preconditioner_;

  // Of the step under way.
  VertexField start_positions_;  // x0
  VertexField free_fall_;        // (v0 + h g) / (1 + h c): the velocities if no force acted
};

}  // namespace

std::unique_ptr<Stepper> implicit_euler() { return std::make_unique<ImplicitEuler>(); }

}  // namespace cleave::tearing
