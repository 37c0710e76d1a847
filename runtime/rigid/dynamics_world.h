/// \file
/// Bullet's world, with its contacts adjusted for fracture before they are solved.
#pragma once

#include <map>
#include <span>

#include "rigid/bullet_body.h"

namespace cleave::rigid {

/// Every object in it must be a BulletBody's.
class DynamicsWorld : public btDiscreteDynamicsWorld {
 public:
  using btDiscreteDynamicsWorld::btDiscreteDynamicsWorld;

  /// A manifold holds up to four contact points between one part of a body and one of another.
  std::span<btPersistentManifold*> manifolds() const {
    return {m_dispatcher1->getInternalManifoldPointer(), static_cast<std::size_t>(m_dispatcher1->getNumManifolds())};
  }

  /// First changes the distance at each contact point, so that new pieces are not thrown apart for the overlap of their
  /// hulls, and so that an impact takes its whole impulse in one step.
  void solveConstraints(btContactSolverInfo& info) override;

  /// Does nothing. Bullet would guess a kinematic body's velocity from its last two poses, but ours are given theirs.
  void saveKinematicState(btScalar /*dt*/) override {}

 private:
  /// The numbers of two bodies, and then the number of a part of each.
  using PartPair = std::array<int, 4>;

  /// In units: how deep two parts may stay in each other, because they were made so.
  std::map<PartPair, double> tolerated_depths_;
};

}  // namespace cleave::rigid
