#include "rigid/narrow_phase.h"

#include <BulletCollision/CollisionDispatch/btCollisionObjectWrapper.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkEpaPenetrationDepthSolver.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkPairDetector.h>
#include <BulletCollision/NarrowPhaseCollision/btPointCollector.h>

#include <map>
#include <utility>

#include "system/parallel.h"

namespace cleave::rigid {
namespace {

/// Of the distance at which a contact ends. Hulls that touch keep their contacts until they have moved this far.
constexpr double creep = 0.05;

double radius_of(const Body& body) {
  double radius = 0;
  for (const PlacedHull& hull : body.hulls) radius = std::max(radius, hull.centre.length() + hull.radius);
  return radius;
}

/// Bullet clips two polyhedra against each other, which gives all their contacts at once.
bool are_plain_hulls(const Body& a, const Body& b) {
  if (a.hulls.empty() || b.hulls.empty()) return false;
  return a.hulls[0].shape->getConvexPolyhedron() == nullptr || b.hulls[0].shape->getConvexPolyhedron() == nullptr;
}

bool is_above(const btBroadphaseProxy& box, const btBroadphaseProxy& other) {
  const auto& object = *static_cast<const btCollisionObject*>(other.m_clientObject);
  if (object.getCollisionShape()->getShapeType() != STATIC_PLANE_PROXYTYPE) return false;
  const btVector3& normal = static_cast<const btStaticPlaneShape*>(object.getCollisionShape())->getPlaneNormal();
  return normal.dot(box.m_aabbMin + box.m_aabbMax - 2 * object.getWorldTransform().getOrigin()) >
         normal.absolute().dot(box.m_aabbMax - box.m_aabbMin);
}

/// The broad phase pairs everything with a plane, and keeps pairs for a while after they have parted.
bool are_near(const btBroadphaseProxy& a, const btBroadphaseProxy& b) {
  return TestAabbAgainstAabb2(a.m_aabbMin, a.m_aabbMax, b.m_aabbMin, b.m_aabbMax) && !is_above(a, b) && !is_above(b, a);
}

}  // namespace

/// Two bodies of hulls. A couple is one hull of each, and all is measured in the larger body's frame.
class HullPair : public btCollisionAlgorithm {
 public:
  HullPair(btDispatcher& dispatcher, const Body& larger, const Body& smaller)
      : btCollisionAlgorithm({&dispatcher, 0}),
        a_(larger),
        b_(smaller),
        radius_(radius_of(smaller)),
        contact_distance_(std::min(a_.shapes.back()->getContactBreakingThreshold(gContactBreakingThreshold),
                                   b_.shapes.back()->getContactBreakingThreshold(gContactBreakingThreshold))),
        placing_(a_.body->getWorldTransform().inverseTimes(b_.body->getWorldTransform())),
        due_(a_.hulls.size() * b_.hulls.size(), 0),
        axes_(due_.size(), btVector3(0, 0, 0)) {}
  HullPair(const HullPair&) = delete;
  HullPair& operator=(const HullPair&) = delete;
  ~HullPair() override {
    for (const auto& [couple, manifold] : manifolds_) m_dispatcher->releaseManifold(manifold);
  }

  /// Touches nothing that another pair does.
  void search() {
    const btTransform before =
        std::exchange(placing_, a_.body->getWorldTransform().inverseTimes(b_.body->getWorldTransform()));
    // No point of b has moved further: two rotations differ by their Frobenius distance over sqrt(2).
    const btMatrix3x3 turn = placing_.getBasis() - before.getBasis();
    travel_ += placing_.getOrigin().distance(before.getOrigin()) +
               radius_ * std::sqrt((turn[0].length2() + turn[1].length2() + turn[2].length2()) / 2);
    for (std::size_t couple = 0; couple < due_.size(); ++couple) {
      if (travel_ >= due_[couple]) due_[couple] = travel_ + examine(couple);
    }
  }

  /// Hands what the search found to the dispatcher.
  void report() {
    const btCollisionObjectWrapper a(nullptr, a_.shapes.back().get(), a_.body.get(), a_.body->getWorldTransform(), -1,
                                     -1);
    const btCollisionObjectWrapper b(nullptr, b_.shapes.back().get(), b_.body.get(), b_.body->getWorldTransform(), -1,
                                     -1);
    btManifoldResult result(&a, &b);
    for (const auto& [couple, normal, point, distance] : found_) {
      btPersistentManifold*& manifold = manifolds_[couple];
      if (manifold == nullptr) manifold = m_dispatcher->getNewManifold(a_.body.get(), b_.body.get());
      result.setPersistentManifold(manifold);
      result.setShapeIdentifiersA(-1, static_cast<int>(couple / b_.hulls.size()));
      result.setShapeIdentifiersB(-1, static_cast<int>(couple % b_.hulls.size()));
      result.addContactPoint(a.getWorldTransform().getBasis() * normal, a.getWorldTransform() * point, distance);
    }
    found_.clear();
    for (const std::size_t couple : std::exchange(parted_, {}))
      m_dispatcher->releaseManifold(manifolds_.extract(couple).mapped());
    for (const auto& [couple, manifold] : manifolds_)
      manifold->refreshContactPoints(a.getWorldTransform(), b.getWorldTransform());
  }

  void processCollision(const btCollisionObjectWrapper* /*a*/, const btCollisionObjectWrapper* /*b*/,
                        const btDispatcherInfo& /*info*/, btManifoldResult* /*result*/) override {
    search();
    report();
  }
  btScalar calculateTimeOfImpact(btCollisionObject* /*a*/, btCollisionObject* /*b*/, const btDispatcherInfo& /*info*/,
                                 btManifoldResult* /*result*/) override {
    return 1;
  }
  void getAllContactManifolds(btManifoldArray& all) override {
    for (const auto& [couple, manifold] : manifolds_) all.push_back(manifold);
  }

 private:
  struct Found {
    std::size_t couple;
    btVector3 normal, point;  // on b
    double distance;
  };

  /// Tries the hulls' balls, then the axis that last lay between them, and only then GJK. Returns how far the bodies
  /// may move before the couple is due again.
  double examine(std::size_t couple) {
    const std::size_t i = couple / b_.hulls.size();
    const std::size_t j = couple % b_.hulls.size();
    const PlacedHull& first = a_.hulls[i];
    const PlacedHull& second = b_.hulls[j];
    const double reach = contact_distance_ - (a_.family == b_.family ? a_.slacks[i] + b_.slacks[j] : 0);
    const btVector3 offset = first.centre - placing_ * second.centre;
    double room = offset.length() - first.radius - second.radius - reach;
    btVector3& axis = axes_[couple];
    if (room <= 0) {
      if (axis.isZero()) axis = btVector3(offset).safeNormalize();
      const btVector3 turned = axis * placing_.getBasis();
      room = axis.dot(offset + first.shape->localGetSupportingVertexWithoutMargin(-axis)) - first.shape->getMargin() -
             turned.dot(second.shape->localGetSupportingVertexWithoutMargin(turned)) - second.shape->getMargin() -
             reach;
    }
    if (room <= 0) {
      const btPointCollector nearest = nearest_points(first, second);
      if (!nearest.m_hasResult) return 0;
      axis = nearest.m_normalOnBInWorld.normalized();
      if (nearest.m_distance < reach) {
        found_.push_back({couple, axis, nearest.m_pointInWorld, nearest.m_distance});
        return creep * contact_distance_;
      }
    }
    if (manifolds_.contains(couple)) parted_.push_back(couple);
    return room;
  }

  btPointCollector nearest_points(const PlacedHull& first, const PlacedHull& second) const {
    btVoronoiSimplexSolver simplex;
    btGjkEpaPenetrationDepthSolver depth;
    btGjkPairDetector::ClosestPointInput input;
    input.m_transformA = btTransform(btMatrix3x3::getIdentity(), first.centre);
    input.m_transformB = btTransform(placing_.getBasis(), placing_ * second.centre);
    btPointCollector nearest;
    btGjkPairDetector(first.shape, second.shape, &simplex, &depth).getClosestPoints(input, nearest, nullptr);
    return nearest;
  }

  const Body &a_, &b_;
  double radius_, contact_distance_;
  btTransform placing_;          // of b, at the last search
  double travel_ = 0;            // of b's fastest point so far, at most
  std::vector<double> due_;      // for each couple: the travel at which it may touch
  std::vector<btVector3> axes_;  // for each couple, towards a; zero at first
  std::map<std::size_t, btPersistentManifold*> manifolds_;
  std::vector<Found> found_;
  std::vector<std::size_t> parted_;
};

NarrowPhase::NarrowPhase(btCollisionConfiguration* configuration) : btCollisionDispatcher(configuration) {
  setNearCallback([](btBroadphasePair& pair, btCollisionDispatcher& self, const btDispatcherInfo& info) {
    static_cast<NarrowPhase&>(self).visit(pair, info);
  });
}

void NarrowPhase::visit(btBroadphasePair& pair, const btDispatcherInfo& info) {
  if (!are_near(*pair.m_pProxy0, *pair.m_pProxy1)) {
    if (pair.m_algorithm == nullptr) return;
    pair.m_algorithm->~btCollisionAlgorithm();
    freeCollisionAlgorithm(std::exchange(pair.m_algorithm, nullptr));
    return;
  }
  const Body& a = body_of(static_cast<const btCollisionObject*>(pair.m_pProxy0->m_clientObject));
  const Body& b = body_of(static_cast<const btCollisionObject*>(pair.m_pProxy1->m_clientObject));
  if (!are_plain_hulls(a, b)) {
    defaultNearCallback(pair, *this, info);
  } else if (needsCollision(a.body.get(), b.body.get())) {
    if (pair.m_algorithm == nullptr) {
      // The dispatcher frees what is not from its pool in this way.
      void* memory = btAlignedAlloc(sizeof(HullPair), alignof(std::max_align_t));
      pair.m_algorithm =
          radius_of(a) > radius_of(b) ? new (memory) HullPair(*this, a, b) : new (memory) HullPair(*this, b, a);
    }
    pending_.push_back(static_cast<HullPair*>(pair.m_algorithm));
  }
}

void NarrowPhase::dispatchAllCollisionPairs(btOverlappingPairCache* pairs, const btDispatcherInfo& info,
                                            btDispatcher* dispatcher) {
  pending_.clear();
  btCollisionDispatcher::dispatchAllCollisionPairs(pairs, info, dispatcher);
  system::parallel_ranges(pending_.size(), 32, [&](std::size_t from, std::size_t to) {
    for (std::size_t k = from; k < to; ++k) pending_[k]->search();
  });
  for (HullPair* pair : pending_) pair->report();
}

}  // namespace cleave::rigid
