/// \file
/// A guess at the change of velocity that an impulse r gives in an implicit step. It is the sum of two parts.
///
/// The first is A^-1 r, for the step's matrix A with each contact's stiffness on its diagonal. But the Laplacian in A
/// resists turning, which costs a real piece no more than its inertia. So the second part turns each free piece as a
/// rigid body, at the rate I^-1 (sum of a x r), for its inertia I and each vertex's arm a from its centre of mass.
#pragma once

#include <Eigen/Geometry>
#include <Eigen/SparseCholesky>

#include "methods/tearing/penalty_contacts.h"

namespace cleave::tearing {

class Preconditioner {
 public:
  /// After a tear, before anything else.
  void analyse(const Model& model, const StepMatrix& matrix);
  /// Whenever the matrix or the set of contacts has changed.
  void factorise(const StepMatrix& matrix, const PenaltyContacts& contacts);
  /// Whenever the positions or the contacts have changed.
  void measure_pieces(const Step& step, const StepMatrix& matrix, const PenaltyContacts& contacts,
                      const VertexField& positions);

  /// `matrix` and `positions` are those that the calls above were given.
  VertexField apply(const StepMatrix& matrix, const VertexField& positions, const VertexField& impulses) const;

 private:
  /// A connected part of the body.
  struct Piece {
    double mass = 0;
    Eigen::Vector3d centre = Eigen::Vector3d::Zero();
    Eigen::Matrix3d inertia = Eigen::Matrix3d::Zero();
    Eigen::Matrix3d inverse_inertia = Eigen::Matrix3d::Zero();  // zero if the piece cannot turn freely
  };

  Eigen::Vector3d arm_of(const VertexField& positions, Eigen::Index vertex) const {
    return positions.row(vertex).transpose() - pieces_[piece_of_[vertex]].centre;
  }

  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> cholesky_;
  std::vector<std::uint32_t> piece_of_;  // by vertex
  std::vector<Piece> pieces_;
};

inline void Preconditioner::analyse(const Model& model, const StepMatrix& matrix) {
  cholesky_.analyzePattern(matrix.lower);

  const GMap& map = model.map();
  const std::vector<std::uint32_t> piece_of_dart = map.label_cells(Orbit::component(map.dimension()));
  piece_of_.assign(matrix.mass.size(), 0);
  for (const Dart dart : map.darts()) piece_of_[model.mass.cell(dart)] = piece_of_dart[dart.index];
}

inline void Preconditioner::factorise(const StepMatrix& matrix, const PenaltyContacts& contacts) {
  Eigen::SparseMatrix<double> stiffened = matrix.lower;
  for (const auto& [key, contact] : contacts.active())
    stiffened.coeffRef(contact.vertex, contact.vertex) += contact.stiffness;
  cholesky_.factorize(stiffened);
}

inline void Preconditioner::measure_pieces(const Step& step, const StepMatrix& matrix, const PenaltyContacts& contacts,
                                           const VertexField& positions) {
  // A contact counts as a heavy vertex, so a piece turns about the place where it touches.
  Eigen::VectorXd masses = matrix.mass;
  for (const auto& [key, contact] : contacts.active()) masses[contact.vertex] += contact.stiffness;

  // Each centre is a running mean.
  pieces_.assign(std::ranges::max(piece_of_) + 1, {});
  for (Eigen::Index i = 0; i < masses.size(); ++i) {
    Piece& piece = pieces_[piece_of_[i]];
    piece.mass += masses[i];
    if (masses[i] > 0) piece.centre += masses[i] / piece.mass * arm_of(positions, i);
  }

  // I = sum of m (|a|^2 - a a^T).
  for (Eigen::Index i = 0; i < masses.size(); ++i) {
    const Eigen::Vector3d arm = arm_of(positions, i);
    pieces_[piece_of_[i]].inertia +=
        masses[i] * (arm.squaredNorm() * Eigen::Matrix3d::Identity() - arm * arm.transpose());
  }

  for (Piece& piece : pieces_) {
    if (piece.inertia.determinant() > 0) piece.inverse_inertia = piece.inertia.inverse();
  }
  for (const Held& held : step.held) pieces_[piece_of_[held.vertex]].inverse_inertia.setZero();
}

inline VertexField Preconditioner::apply(const StepMatrix& matrix, const VertexField& positions,
                                         const VertexField& impulses) const {
  // The solver works on one coordinate at a time, so it wants them in columns.
  VertexField change = cholesky_.solve(Eigen::MatrixX3d(impulses));

  // Each piece's angular impulse, which then becomes its change of spin.
  std::vector<Eigen::Vector3d> spins(pieces_.size(), Eigen::Vector3d::Zero());
  for (Eigen::Index i = 0; i < impulses.rows(); ++i)
    spins[piece_of_[i]] += arm_of(positions, i).cross(impulses.row(i).transpose());
  for (std::size_t k = 0; k < spins.size(); ++k) spins[k] = pieces_[k].inverse_inertia * spins[k];

  for (Eigen::Index i = 0; i < impulses.rows(); ++i) {
    if (matrix.is_solved_for(i)) change.row(i) += spins[piece_of_[i]].cross(arm_of(positions, i));
  }
  return change;
}

}  // namespace cleave::tearing
