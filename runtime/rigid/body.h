/// \file
/// A solid as Bullet has it, in Bullet's lengths.
#pragma once

#include <btBulletDynamicsCommon.h>

#include "rigid/engine.h"

namespace cleave::rigid {

inline btVector3 to_bullet(const Vec3& v) { return {v[0], v[1], v[2]}; }
inline Vec3 plain(const btVector3& v) { return {v.x(), v.y(), v.z()}; }
inline btMatrix3x3 to_bullet(const Mat3& m) { return {m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]}; }
inline Mat3 plain(const btMatrix3x3& m) { return from_rows(plain(m[0]), plain(m[1]), plain(m[2])); }

struct PlacedHull {
  const btConvexHullShape* shape = nullptr;
  btVector3 centre;   // of its own coordinates, in the body's
  double radius = 0;  // about that
};

struct Body {
  std::vector<std::unique_ptr<btCollisionShape>> shapes;  // the last is the whole
  std::vector<PlacedHull> hulls;                          // among those
  std::vector<double> slacks;  // of each part: how far a piece of the same body may come into it
  std::unique_ptr<btTriangleMesh> triangles;
  std::unique_ptr<btRigidBody> body;
  Pose principal;  // from the frame of its inertia to the rest frame
  std::size_t family = 0;
  bool is_new = true;
  btTransform transform_before;
  btVector3 velocity_before, spin_before;
};

inline const Body& body_of(const btCollisionObject* object) {
  return *static_cast<const Body*>(object->getUserPointer());
}

/// Gives a body its shapes, in its principal frame. An original is one that was there from the start.
void make_shape(const Shape& shape, double scale, bool is_original, Body& body);

}  // namespace cleave::rigid
