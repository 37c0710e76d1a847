/// \file
/// The narrow phase of collision detection: it finds the contacts of each pair of bodies whose bounds overlap.
#pragma once

#include "rigid/hull_collider.h"

namespace cleave::rigid {

/// Two bodies of hulls get a HullCollider. Other pairs, and two plain polyhedra, go to Bullet's own algorithms.
class NarrowPhase : public btCollisionDispatcher {
 public:
  explicit NarrowPhase(btCollisionConfiguration* configuration);

  /// Hulls are searched on all threads, with the same result on any number.
  void dispatchAllCollisionPairs(btOverlappingPairCache* pairs, const btDispatcherInfo& info,
                                 btDispatcher* dispatcher) override;

 private:
  /// Collides the pair at once, or leaves it in `pending_`.
  void dispatch_pair(btBroadphasePair& pair, const btDispatcherInfo& info);

  std::vector<HullCollider*> pending_;  // of this step; the broad phase's pairs own them
};

}  // namespace cleave::rigid
