#include "rigid/narrow_phase.h"

#include "system/parallel.h"

namespace cleave::rigid {
namespace {

/// Most pairs of bodies have nothing to test, so a thread takes several at once.
constexpr std::size_t colliders_per_task = 32;

const btCollisionObject* object_of(const btBroadphaseProxy& proxy) {
  return static_cast<const btCollisionObject*>(proxy.m_clientObject);
}

/// Two polyhedra are better left to Bullet, which clips their faces and so finds all their contact points at once.
bool needs_hull_collider(const BulletBody& a, const BulletBody& b) {
  if (a.hulls.empty() || b.hulls.empty()) return false;
  return a.hulls[0].shape->getConvexPolyhedron() == nullptr || b.hulls[0].shape->getConvexPolyhedron() == nullptr;
}

/// Whether `other` is a plane, and the box lies wholly above it. For a plane through p with the normal n, and a box
/// with the centre c and the half sides h, that is n . (c - p) > |n| . h, where |n| has the magnitudes of n's
/// components.
bool is_above_plane(const btBroadphaseProxy& box, const btBroadphaseProxy& other) {
  const btCollisionObject& object = *object_of(other);
  if (object.getCollisionShape()->getShapeType() != STATIC_PLANE_PROXYTYPE) return false;

  const btVector3& normal = static_cast<const btStaticPlaneShape*>(object.getCollisionShape())->getPlaneNormal();
  const btVector3 twice_offset = box.m_aabbMin + box.m_aabbMax - 2 * object.getWorldTransform().getOrigin();
  const btVector3 sides = box.m_aabbMax - box.m_aabbMin;
  return normal.dot(twice_offset) > normal.absolute().dot(sides);
}

/// The broad phase pairs everything with a plane, and keeps pairs for a while after they have parted.
bool bounds_overlap(const btBroadphaseProxy& a, const btBroadphaseProxy& b) {
  return TestAabbAgainstAabb2(a.m_aabbMin, a.m_aabbMax, b.m_aabbMin, b.m_aabbMax) && !is_above_plane(a, b) &&
         !is_above_plane(b, a);
}

}  // namespace

NarrowPhase::NarrowPhase(btCollisionConfiguration* configuration) : btCollisionDispatcher(configuration) {
  setNearCallback([](btBroadphasePair& pair, btCollisionDispatcher& self, const btDispatcherInfo& info) {
    static_cast<NarrowPhase&>(self).dispatch_pair(pair, info);
  });
}

void NarrowPhase::dispatch_pair(btBroadphasePair& pair, const btDispatcherInfo& info) {
  // Bodies that have parted lose their algorithm, and with it their contact points.
  if (!bounds_overlap(*pair.m_pProxy0, *pair.m_pProxy1)) {
    if (pair.m_algorithm == nullptr) return;
    pair.m_algorithm->~btCollisionAlgorithm();
    freeCollisionAlgorithm(pair.m_algorithm);
    pair.m_algorithm = nullptr;
    return;
  }

  const BulletBody& a = body_of(object_of(*pair.m_pProxy0));
  const BulletBody& b = body_of(object_of(*pair.m_pProxy1));
  if (!needs_hull_collider(a, b)) {
    defaultNearCallback(pair, *this, info);
    return;
  }
  if (!needsCollision(a.rigid_body.get(), b.rigid_body.get())) return;

  // The dispatcher will give an algorithm that is not from its own pool to btAlignedFree().
  if (pair.m_algorithm == nullptr) {
    void* memory = btAlignedAlloc(sizeof(HullCollider), alignof(std::max_align_t));
    pair.m_algorithm = new (memory) HullCollider(*this, a, b);
  }
  pending_.push_back(static_cast<HullCollider*>(pair.m_algorithm));
}

void NarrowPhase::dispatchAllCollisionPairs(btOverlappingPairCache* pairs, const btDispatcherInfo& info,
                                            btDispatcher* dispatcher) {
  // This calls dispatch_pair() for each pair, in a fixed order.
  pending_.clear();
  btCollisionDispatcher::dispatchAllCollisionPairs(pairs, info, dispatcher);

  system::parallel_ranges(pending_.size(), colliders_per_task, [&](std::size_t from, std::size_t to) {
    for (std::size_t k = from; k < to; ++k) pending_[k]->find_contacts();
  });

  // The solver's result depends on the order of the manifolds, so one thread makes them.
  for (HullCollider* collider : pending_) collider->update_manifolds();
}

}  // namespace cleave::rigid
