/// \file
/// Finds the contacts of bodies whose bounds overlap. Fresh fragments lie close to many others for many steps, and most
/// pairs of their hulls never touch. So each pair is left alone until the bodies have moved as far as it was apart.
#pragma once

#include "rigid/body.h"

namespace cleave::rigid {

class HullPair;

class NarrowPhase : public btCollisionDispatcher {
 public:
  explicit NarrowPhase(btCollisionConfiguration* configuration);

  /// Bodies of hulls are searched on all threads, with the same result on any number. Others go to Bullet's algorithms.
  void dispatchAllCollisionPairs(btOverlappingPairCache* pairs, const btDispatcherInfo& info,
                                 btDispatcher* dispatcher) override;

 private:
  void visit(btBroadphasePair& pair, const btDispatcherInfo& info);

  std::vector<HullPair*> pending_;
};

}  // namespace cleave::rigid
