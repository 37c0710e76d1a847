/// \file
/// A rigid body as Bullet has it.
///
/// Bullet's tolerances are absolute, so every length is scaled to give a typical body the same size in any scene. The
/// comments call the scaled length a *unit*. Bullet also needs a body's origin at its centre of mass and its axes along
/// those of its inertia: that is the body's *principal frame*.
#pragma once

#include <btBulletDynamicsCommon.h>

#include "rigid/engine.h"

namespace cleave::rigid {

/// In units. Bullet's own tolerances suit bodies of about this size.
inline constexpr double typical_body_size = 10;

// These change the type, and do not scale.
inline btVector3 to_bullet(const Vec3& v) { return {v[0], v[1], v[2]}; }
inline btMatrix3x3 to_bullet(const Mat3& m) { return {m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]}; }
inline Vec3 from_bullet(const btVector3& v) { return {v.x(), v.y(), v.z()}; }
inline Mat3 from_bullet(const btMatrix3x3& m) {
  return from_rows(from_bullet(m[0]), from_bullet(m[1]), from_bullet(m[2]));
}

/// One convex hull of a body.
struct PlacedHull {
  const btConvexHullShape* shape = nullptr;
  btVector3 centre;   // the origin of the shape's coordinates, in the principal frame
  double radius = 0;  // units: of a sphere about the centre that holds the hull and its margin
};

struct BulletBody {
  /// One for each part, which is a hull or a ball. A compound of them follows, unless one part is the whole shape.
  std::vector<std::unique_ptr<btCollisionShape>> shapes;
  std::vector<PlacedHull> hulls;  // the parts again, if they are hulls
  /// For each part, in units: how deep another piece of the same parent body may lie in it without a contact.
  std::vector<double> allowed_overlaps;
  std::unique_ptr<btTriangleMesh> triangles;  // what a shape of triangles refers to

  std::unique_ptr<btRigidBody> rigid_body;  // its user pointer leads back here, and its user index is its number
  Pose principal_frame;                     // from that frame to the rest frame, in m
  std::size_t parent_body = 0;
  bool is_new = true;  // it has not yet finished a step

  // Its state when the last step began.
  btTransform transform_before;
  btVector3 velocity_before, spin_before;

  btCollisionShape* whole_shape() const { return shapes.back().get(); }
};

inline const BulletBody& body_of(const btCollisionObject* object) {
  return *static_cast<const BulletBody*>(object->getUserPointer());
}

/// Gives a body its shapes, once it has its principal frame. `scale` is in units per metre.
///
/// An *original* body is one that is there before the first step. It gets no allowed overlap, and its shape is kept as
/// exact as it can be, so that it rests where the scene put it.
void make_shapes(const CollisionShape& shape, double scale, bool is_original, BulletBody& body);

}  // namespace cleave::rigid
