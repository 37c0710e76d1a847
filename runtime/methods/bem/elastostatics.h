/// \file
/// The equilibrium of a cracked elastic body, by the symmetric Galerkin boundary element method (Hahn 2017, sections
/// 2.3.2 and 4.2). assembler.h defines the matrices V, K, D and M.
///
/// Each outer triangle is either held, with a given displacement, or bears a given traction. A crack is a single sheet
/// of triangles whose faces bear no traction. Its opening is the displacement of the face to which the sheet's normal
/// points, less that of the other face.
///
///   u, t   the given displacements and tractions, and zero where none is given
///   x      the unknown displacements of the outer points, followed by the cracks' openings with their signs changed:
///          so taken, a sheet enters the matrices just as the outer surface does
///   p      the unknown tractions on the held triangles
///
/// With V and K standing for their rows on the held triangles where they meet p, the boundary equations are
///
///   V p = K x + h,     where h = (M / 2 + K) u - V t,
///   D x = f - K^T p,   where f = (M / 2 - K)^T t - D u.
///
/// Eliminating p leaves a symmetric positive definite system, which only gains rows and columns as cracks grow:
///
///   (D + K^T V^-1 K) x = f - K^T V^-1 h.
#pragma once

#include <optional>

#include "methods/bem/assembler.h"
#include "methods/bem/cholesky.h"

namespace cleave::bem {

struct Loading {
  std::vector<Vec3> tractions;        // Pa, on each outer triangle; those of held ones are ignored
  bool applies_displacements = true;  // else the held triangles stay at rest
};

/// What some known displacements or openings w add to the equations of the outer surface.
struct BoundaryTerms {
  std::vector<Vec3> on_points;     // D w
  std::vector<Vec3> on_triangles;  // K w

  BoundaryTerms() = default;
  /// Zero on every point and triangle.
  explicit BoundaryTerms(const Surface& outer) : on_points(outer.points.size()), on_triangles(outer.size()) {}
  void add(const BoundaryTerms& other);
};

struct Equilibrium {
  std::vector<Vec3> displacements;  // m, at each point of the mesh; at a crack's point it is the opening
  std::vector<Vec3> tractions;      // Pa, on each outer triangle
};

/// Keeps the factorised system, so that each new load or new strip of crack costs little. May throw Breakdown.
class Elastostatics {
 public:
  /// `held` has the displacement of each triangle that is given one. It may be empty.
  Elastostatics(Surface outer, const physics::Material& material, const std::vector<std::optional<Vec3>>& held,
                const AssemblyOptions& options = {});

  const Surface& outer() const { return outer_; }
  /// The outer surface, followed by the cracks.
  const Surface& mesh() const { return assembler_.mesh(); }
  /// Cracks add their points and triangles here.
  Assembler& assembler() { return assembler_; }
  bool is_held() const { return !held_triangles_.empty(); }
  std::size_t unknowns() const { return 3 * unknown_points_.size(); }

  /// Makes unknowns of the openings at these points of cracks. No triangle may be added around them afterwards.
  void add_unknowns(std::span<const std::uint32_t> points);
  /// The terms for openings that are estimated, and not solved for.
  BoundaryTerms terms_of_openings(std::span<const std::uint32_t> points, std::span<const Vec3> openings) const;
  /// `estimated`, unless it is null, is a sum of such terms.
  Equilibrium solve(const Loading& loading, const BoundaryTerms* estimated = nullptr) const;

 private:
  /// The columns of K for some consecutive unknowns.
  struct Panel {
    std::size_t first = 0;  // the number of the first unknown
    Matrix double_layer;    // K, on all outer triangles
    Matrix reduced;         // R^-T K, on the held triangles
  };

  void factorise_single_layer();
  void assemble_given_displacements();
  void find_rigid_motions(const std::vector<std::uint32_t>& free_points);
  void stiffen_rigid_motions(Matrix& columns);

  Matrix reduced_held_side(const Loading& loading, const std::vector<Vec3>& tractions,
                           const BoundaryTerms* estimated) const;
  Matrix right_hand_side(const Loading& loading, const std::vector<Vec3>& tractions, const BoundaryTerms* estimated,
                         const Matrix& held_side) const;

  Surface outer_;
  Assembler assembler_;
  std::vector<std::uint32_t> held_triangles_;
  std::vector<std::uint32_t> unknown_points_;  // in the order of x

  std::vector<Vec3> given_displacements_;        // u, at each outer point
  std::vector<std::uint32_t> displaced_points_;  // where u is not zero
  std::vector<Vec3> given_on_unknowns_;          // D u, at each unknown point
  std::vector<Vec3> given_on_held_;              // (M / 2 + K) u, on each held triangle

  Matrix single_layer_{0, 0};            // V, with a row for every outer triangle and a column for each held one
  GrowingCholesky single_layer_factor_;  // R, where V = R^T R on the held triangles
  GrowingCholesky system_factor_;        // of D + K^T V^-1 K
  std::vector<Panel> panels_;
  Matrix rigid_motions_{0, 0};  // one in each row, over the outer surface's unknowns
};

}  // namespace cleave::bem
