/// \file
/// The symmetric Galerkin boundary element method, with cracks as single sheets (Hahn 2017, sections 2.3.2 and 4.2).
#pragma once

#include <optional>

#include "methods/bem/assembler.h"
#include "methods/bem/cholesky.h"

namespace cleave::bem {

struct Loading {
  std::vector<Vec3> tractions;  // Pa, on each outer triangle; those of held ones are ignored
  bool is_displaced = true;     // else the held triangles stay at rest
};

/// What openings that are guessed, and not solved for, do to the outer surface.
struct Influence {
  std::vector<Vec3> on_points, on_triangles;

  void add(const Influence& other);
};

struct Equilibrium {
  /// At each outer point. At a crack's point it is the opening: the displacement of the side to which the sheet's
  /// normal points, less that of the other.
  std::vector<Vec3> displacements;
  std::vector<Vec3> tractions;  // on each outer triangle
};

/// The unknown tractions are eliminated, which leaves (D + K^T V^-1 K) x = b for the displacements and openings x.
/// A part of the surface that is nowhere held gets a term of rank 6 on its rigid motions. May throw Breakdown.
class Elastostatics {
 public:
  /// `held` has the displacement of each triangle that is given one, or is empty.
  Elastostatics(Surface outer, const physics::Material& material, const std::vector<std::optional<Vec3>>& held,
                const AssemblyOptions& options = {});

  const Surface& outer() const { return outer_; }
  bool is_held() const { return !held_triangles_.empty(); }
  std::size_t unknowns() const { return 3 * unknown_points_.size(); }
  /// Cracks add their points and triangles here.
  Assembler& assembler() { return assembler_; }
  const Surface& mesh() const { return assembler_.mesh(); }

  /// Makes unknowns of the openings at these points, which have all their triangles.
  void open(std::span<const std::uint32_t> points);
  Influence influence(std::span<const std::uint32_t> points, std::span<const Vec3> openings) const;
  Equilibrium solve(const Loading& loading, const Influence* guessed = nullptr) const;

 private:
  /// Some consecutive unknowns.
  struct Panel {
    std::size_t first = 0;
    Matrix double_layer;  // K, on all outer triangles
    Matrix scaled;        // R^-T K on the held ones, for V = R^T R
  };

  void factorise_single_layer();
  void assemble_held_points();
  void find_rigid_motions(const std::vector<std::uint32_t>& free);
  Matrix held_side(const Loading& loading, const std::vector<Vec3>& free_tractions, const Influence* guessed) const;

  Surface outer_;
  Assembler assembler_;
  std::vector<std::uint32_t> held_triangles_, unknown_points_;
  std::vector<std::uint32_t> fixed_points_;  // those whose given displacement is not zero
  std::vector<Vec3> given_;                  // displacements of the outer points

  Matrix single_layer_{0, 0};  // V, from the held triangles to all
  GrowingCholesky single_factor_, factor_;
  std::vector<Panel> panels_;
  std::vector<Vec3> given_on_unknowns_;  // D u, for the given u
  std::vector<Vec3> given_on_held_;      // (M / 2 + K) u
  Matrix rigid_motions_{0, 0};           // one in each row, on the outer unknowns
};

}  // namespace cleave::bem
