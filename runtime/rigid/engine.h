/// \file
/// Rigid-body dynamics in SI units. This interface hides Bullet, and knows nothing of fracture but that pieces of one
/// body start out overlapping.
#pragma once

#include <memory>

#include "physics/collider.h"
#include "physics/piece.h"
#include "rigid/convex_decomposition.h"

namespace cleave::rigid {

struct Motion {
  Pose pose;        // from the body's rest frame to the world
  Vec3 velocity{};  // m/s, of the centre of mass
  Vec3 spin{};      // rad/s: the angular velocity
};

/// What a body collides as, in its rest frame. Just one of the members is given.
struct CollisionShape {
  std::vector<Hull> hulls;
  std::vector<physics::Ball> balls;
  Surface triangles;          // only for a driven body
  std::optional<Vec3> plane;  // the outward normal of a half space, whose border passes through the origin
};

/// What a body collides with, besides driven bodies, which stop everything. Small pieces are many, so leaving out their
/// contacts with each other saves most of the pairs.
enum class CollisionLayer {
  Regular,  // other regular bodies, and debris
  Debris,   // regular bodies
  Dust,     // nothing else
};

struct RigidBodySettings {
  CollisionShape shape;
  mesh::MassSum mass{Vec3{}};
  Motion motion;  // at first
  physics::ContactMaterial contact;
  bool is_driven = false;  // static or kinematic: it keeps its velocity, whatever touches it
  CollisionLayer layer = CollisionLayer::Regular;
  /// Pieces that broke from one body have the same number here. They are not pushed apart for the overlap that their
  /// hulls start with.
  std::size_t parent_body = 0;
};

/// A point at which two bodies pushed each other during a step, in the world's frame.
struct ContactPoint {
  std::array<std::size_t, 2> bodies{};
  Vec3 point{};    // m
  Vec3 normal{};   // of unit length, towards the first body
  Vec3 impulse{};  // N s, on the first body; it includes friction
};

class Engine {
 public:
  /// `gravity` is in m/s^2. `drag`, in 1/s, is the rate at which velocities decay. `size` is a typical body's, in m,
  /// and every tolerance is in proportion to it.
  Engine(const Vec3& gravity, double drag, double size);
  ~Engine();

  /// Returns the body's number. They count from 0, and none is used again.
  std::size_t add(const RigidBodySettings& settings);
  void remove(std::size_t number);

  Motion motion(std::size_t number) const;
  /// In the world's frame.
  math::Bounds bounds(std::size_t number) const;

  /// Takes one step of `dt` seconds.
  void step(double dt);
  /// Those that took an impulse in the last step.
  std::vector<ContactPoint> contacts() const;
  /// Takes every body back to where the last step began. No body may have been added since.
  void undo_step();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace cleave::rigid
