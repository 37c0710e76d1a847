/// \file
/// What the world knows of each body of the scene, and of each fragment of it. A body that has not broken is one
/// fragment.
#pragma once

#include "mesh/triangle_tree.h"
#include "rigid/engine.h"

namespace cleave::rigid {

/// A body of the scene, or a collider: what all its fragments have in common.
struct ParentBody {
  std::string name;
  physics::ContactMaterial contact;
  double compliance = 0;      // 1/Pa: (1 - nu^2) / E, for Poisson's ratio nu and Young's modulus E
  bool is_driven = false;     // it keeps its velocity, whatever touches it
  std::optional<Vec3> plane;  // the outward normal, if it is a half space

  // The world fills in the rest.
  double volume = 0;  // m^3, before it broke
  double size = 0;    // m: the diagonal of its bounds, before it broke
  int analyses = 0;   // how often its method has looked at one of its fragments
  int cracks = 0;     // that those analyses made
};

struct Fragment {
  std::size_t body = 0;                   // the number of its ParentBody
  std::optional<std::size_t> parent;      // the number of the fragment that it broke from
  std::unique_ptr<physics::Piece> piece;  // once it has broken, this keeps just its surface
  double born = 0;                        // s
  bool is_broken = false;                 // other fragments have taken its place
  Motion before, after;                   // at the start and the end of the last step

  double size = 0;       // m: the diagonal of its bounds
  double thickness = 0;  // m: its volume over its area

  // What screening.h needs to tell that an impact is harmless.
  double stress_per_force = 0;       // 1/m^2: a generous guess at the highest stress that a force of 1 N causes
  double utilisation_per_force = 0;  // 1/N: the highest that an analysis has found; 0 before the first
  double highest_resting_force = 0;  // N, of the resting loads that have been analysed
  int analyses = 0;
  std::unique_ptr<mesh::TriangleTree> surface_tree;  // made when a curvature is first needed

  /// Its pose at a share of the way through the last step, from 0 to 1.
  Pose pose_at(double share) const;
};

/// The velocity at a point of the world, of a body whose centre of mass is at `rest_centre` in its rest frame.
Vec3 velocity_at(const Motion& motion, const Vec3& rest_centre, const Vec3& point);

}  // namespace cleave::rigid
