/// \file
/// Hertz's theory of the impact of two elastic spheres. A rigid step gives only an impulse; this gives the time and the
/// area over which it acts (Hahn 2017, section 7.2).
#pragma once

#include "mesh/triangle_tree.h"

namespace cleave::rigid {

/// One of the two bodies in a contact.
struct ContactBody {
  double inverse_mass = 0;  // 1/kg; 0 if nothing moves it
  double compliance = 0;    // 1/Pa: (1 - nu^2) / E, for Poisson's ratio nu and Young's modulus E; 0 if it is rigid
  double curvature = 0;     // 1/m, of its surface at the contact; 0 if it is flat
};

struct HertzImpact {
  double duration = 0;  // s
  double radius = 0;    // m, of the contact at its widest
};

/// For bodies that approach at a positive `speed`, in m/s. They must not be both immovable, both rigid or both flat.
HertzImpact hertz_impact(const ContactBody& a, const ContactBody& b, double speed);

/// The mean curvature of a closed surface near a point, in 1/m. It is measured over a circle of radius `reach`, so that
/// smaller facets do not matter, and it is 0 in a hollow. The unit `normal` may point in or out.
double curvature_near(const mesh::TriangleTree& surface, const Vec3& point, const Vec3& normal, double reach);

}  // namespace cleave::rigid
