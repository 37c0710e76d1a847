/// \file
/// The gradient flow of Chen 2014, section 4.3. It moves the cracks so as to lower their energy, which is the integral
/// of the modified strength psi over them (eq. 1). On triangles, that is
///
///     E = sum over triangles j of A_j psi_j,
///
/// where A_j is the triangle's area and psi_j the mean of psi at its corners. So a crack is drawn to where psi is low,
/// and it pulls itself taut like a soap film.
#pragma once

#include "methods/detail/modified_strength.h"
#include "methods/detail/piece_map.h"

namespace cleave::detail {

/// Sums over the triangles around a vertex.
struct RingSums {
  Vec3 gradient{};       // m: of E, with respect to the vertex's position
  double stiffness = 0;  // no unit: the second derivative of E across the surface, if psi were constant
  double area = 0;       // m^2
  Vec3 normal{};         // m^2: the sum of their area vectors
  Vec3 to_centroids{};   // m^3: the way from the vertex to each one's centroid, times its area
};

/// For each point. `psi` has a sample at each point that a triangle uses.
std::vector<RingSums> ring_sums(std::span<const mesh::Triangle> triangles, std::span<const Vec3> points,
                                std::span<const StrengthSample> psi);

/// What drives and bounds the flow. It stays the same through a whole refinement.
struct FlowDomain {
  const ModifiedStrength& psi;
  double feature_size = 0;  // m, of psi

  const mesh::TriangleTree& exterior;  // the rims stay on it
  bool is_exterior_new = false;        // it is not the pieces' own, and all their outer faces move onto it

  const mesh::TriangleTree& coarse_cracks;
  std::vector<double> farthest_moves;  // m, for each piece: how far from those its cracks may go
};

/// Where the points of `faces` come to in some steps of the flow. The map is not changed, and nothing here keeps
/// triangles from passing through each other.
std::vector<Vec3> flow(const PieceMap& pieces, const MapSurface& faces, const FlowDomain& domain, int steps);

}  // namespace cleave::detail
