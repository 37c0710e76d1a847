/// \file
/// Rigid bodies in SI units, on Bullet.
#pragma once

#include <memory>

#include "physics/collider.h"
#include "physics/piece.h"
#include "rigid/convex.h"

namespace cleave::rigid {

struct Motion {
  Pose pose;
  Vec3 velocity{};  // m/s, of the centre of mass
  Vec3 spin{};      // rad/s
};

/// In the rest frame. Just one kind is given.
struct Shape {
  std::vector<Hull> hulls;
  std::vector<physics::Ball> balls;
  Surface triangles;          // for a body that no force moves
  std::optional<Vec3> plane;  // the normal of one through the origin
};

/// Debris passes through other debris, and dust touches only driven bodies.
enum class Grade { Lump, Debris, Dust };

struct Solid {
  Shape shape;
  mesh::MassSum mass{Vec3{}};
  Motion motion;
  physics::ContactMaterial contact;
  bool is_driven = false;  // it keeps its velocity, whatever touches it
  Grade grade = Grade::Lump;
  std::size_t family = 0;  // the pieces of one body are born overlapping, and are not pushed apart for that
};

struct Touch {
  std::array<std::size_t, 2> solids{};
  Vec3 point{};
  Vec3 normal{};   // towards the first
  Vec3 impulse{};  // N s, on the first
};

class Engine {
 public:
  /// `size` is a typical body's, in m. `drag` is in 1/s.
  Engine(const Vec3& gravity, double drag, double size);
  ~Engine();

  /// Solids are numbered from 0, and a number is never used again.
  std::size_t add(const Solid& solid);
  void remove(std::size_t solid);
  Motion motion(std::size_t solid) const;
  math::Bounds bounds(std::size_t solid) const;

  void step(double dt);
  /// Those that took an impulse in the last step.
  std::vector<Touch> touches() const;
  /// Takes every solid back to where the last step began.
  void undo_step();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace cleave::rigid
