/// \file
/// A constant stand-in for the matrix of an implicit step, after Liu et al. 2017:
///   A = (1 + h c) M + h (h + tau) L.
/// Here h is the step, c the drag, M the lumped mass and tau the dashpots' relaxation time. L is the mesh's Laplacian,
/// in which each edge has the weight of its `coupling`. Unlike the true stiffness, L does not turn with the body, and
/// is the same for all three coordinates. So A changes only with a tear.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <vector>

#include "methods/tearing/stepper.h"

namespace cleave::tearing {

/// All its values are in kg, and by vertex.
struct StepMatrix {
  StepMatrix() = default;
  explicit StepMatrix(const Step& step);

  /// A vertex that is held, or is not in use, is not solved for. Its row of `lower` is that of the identity.
  bool is_solved_for(Eigen::Index vertex) const { return mass[vertex] != 0; }

  Eigen::VectorXd mass;  // (1 + h c) m, or 0 for a vertex that is not solved for
  Eigen::VectorXd diagonal;
  Eigen::SparseMatrix<double> lower;  // the lower triangle of A
};

inline StepMatrix::StepMatrix(const Step& step) {
  const Model& model = step.model;
  const GMap& map = model.map();
  const Eigen::Index count = std::ssize(model.mass.values());

  mass.setZero(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    if (model.mass.in_use(i)) mass[i] = (1 + step.surroundings.drag * step.dt) * model.mass.values()[i];
  }
  for (const Held& held : step.held) mass[held.vertex] = 0;

  // Each face at an edge has its own coupling, which is met at two darts.
  struct Edge {
    Dart dart;
    double weight = 0;
  };
  const Column<const double> coupling = map.column<double>("coupling");
  const Column<const double> on_edges = map.column<double>("rest_length");  // read only for the edges' numbers
  std::vector<Edge> edges(on_edges.values().size());
  for (const Dart dart : map.darts()) {
    Edge& edge = edges[on_edges.cell(dart)];
    edge.dart = dart;
    edge.weight += step.dt * (step.dt + model.viscosity()) * coupling[dart] / 2;
  }

  // An edge to a held vertex still stiffens its other end.
  diagonal = mass;
  std::vector<Eigen::Triplet<double>> entries;
  for (const Edge& edge : edges) {
    if (edge.weight == 0) continue;
    const auto [i, j] = std::minmax({model.mass.cell(edge.dart), model.mass.cell(map.alpha(0, edge.dart))});
    diagonal[i] += edge.weight;
    diagonal[j] += edge.weight;
    if (is_solved_for(i) && is_solved_for(j)) entries.emplace_back(j, i, -edge.weight);
  }
  for (Eigen::Index i = 0; i < count; ++i) entries.emplace_back(i, i, is_solved_for(i) ? diagonal[i] : 1);

  lower.resize(count, count);
  lower.setFromTriplets(entries.begin(), entries.end());
}

}  // namespace cleave::tearing
