/// \file
/// Finds the contacts between two bodies that are made of convex hulls.
///
/// Fresh fragments lie close to many others for many steps, and most pairs of their hulls never touch. So once two
/// hulls are known to be some distance apart, they are not looked at again until the bodies may have moved that far.
#pragma once

#include <BulletCollision/NarrowPhaseCollision/btPointCollector.h>

#include <map>

#include "rigid/bullet_body.h"

namespace cleave::rigid {

/// Lives as long as the bounds of its two bodies overlap. It works in the principal frame of the larger, A, so that
/// only the turning of the smaller, B, counts as motion. Lengths are in Bullet's units.
class HullCollider : public btCollisionAlgorithm {
 public:
  /// The bodies may come in either order.
  HullCollider(btDispatcher& dispatcher, const BulletBody& first, const BulletBody& second);
  HullCollider(const HullCollider&) = delete;
  HullCollider& operator=(const HullCollider&) = delete;
  ~HullCollider() override;

  /// Finds the contacts at the bodies' present poses. It writes only to this object, so several may run at once.
  void find_contacts();
  /// Puts what was found in the dispatcher's manifolds. Only one thread may do so at a time.
  void update_manifolds();

  // What Bullet asks of every collision algorithm.
  void processCollision(const btCollisionObjectWrapper* /*a*/, const btCollisionObjectWrapper* /*b*/,
                        const btDispatcherInfo& /*info*/, btManifoldResult* /*result*/) override {
    find_contacts();
    update_manifolds();
  }
  btScalar calculateTimeOfImpact(btCollisionObject* /*a*/, btCollisionObject* /*b*/, const btDispatcherInfo& /*info*/,
                                 btManifoldResult* /*result*/) override {
    return 1;  // none within the step; step_size.h guards against tunnelling instead
  }
  void getAllContactManifolds(btManifoldArray& all) override {
    for (const auto& [pair, manifold] : manifolds_) all.push_back(manifold);
  }

 private:
  struct HullContact {
    std::size_t pair;
    btVector3 normal;  // towards A
    btVector3 point;   // on B
    double distance;   // negative where they overlap
  };

  // The pair of A's hull i and B's hull j has the number i n + j, where B has n hulls.
  std::size_t hull_of_a(std::size_t pair) const { return pair / b_.hulls.size(); }
  std::size_t hull_of_b(std::size_t pair) const { return pair % b_.hulls.size(); }

  btTransform present_b_to_a() const;
  /// Notes the pair's contact, or that it has ended. Returns how far B may travel before the pair needs another test.
  double test_pair(std::size_t pair);
  btPointCollector closest_points(const PlacedHull& on_a, const PlacedHull& on_b) const;

  const BulletBody& a_;
  const BulletBody& b_;
  double radius_of_b_;
  double contact_distance_;  // hulls that are nearer than this have a contact point
  btTransform b_to_a_;       // at the last search
  double travel_ = 0;        // no point of B has gone farther than this, in all the searches so far

  // For each pair of hulls.
  std::vector<double> next_test_;           // the travel at which it needs another
  std::vector<btVector3> separating_axes_;  // the last one known, towards A; zero at first

  std::map<std::size_t, btPersistentManifold*> manifolds_;  // of the pairs that touch

  // From find_contacts() to update_manifolds().
  std::vector<HullContact> new_contacts_;
  std::vector<std::size_t> parted_pairs_;
};

}  // namespace cleave::rigid
