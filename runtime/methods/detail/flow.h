/// \file
/// The gradient flow of Chen 2014, section 4.3.
#pragma once

#include "methods/detail/complex.h"
#include "methods/detail/potential.h"

namespace cleave::detail {

/// What the triangles around a vertex sum to.
struct Pull {
  Vec3 gradient{};  // of the energy: each triangle's area times the mean of psi at its corners (eqs. 1 and 3)
  Vec3 normal{};    // as long as their area
  Vec3 towards{};   // their other corners, by area
  double area = 0;
  double stiffness = 0;  // the energy's second derivative across the surface, for a constant psi
};
std::vector<Pull> pulls(std::span<const mesh::Triangle> triangles, std::span<const Vec3> points,
                        std::span<const Sample> samples);

struct Surroundings {
  const Potential& potential;
  const mesh::TriangleTree& exterior;  // on which the rim stays
  bool is_exterior_new = false;        // all of the exterior moves onto it
  std::vector<double> freedoms;        // m: how far each piece's cracks may go from the coarse ones
  const mesh::TriangleTree& cracks;    // the coarse ones
  double size = 0;                     // m, of the features of psi
};

/// Where the vertices come to in some steps of the flow. Nothing stops them from passing through each other.
std::vector<Vec3> flow(const Complex& complex, const Faces& faces, const Surroundings& around, int steps);

}  // namespace cleave::detail
