#include "rigid/hull_collider.h"

#include <BulletCollision/CollisionDispatch/btCollisionObjectWrapper.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkEpaPenetrationDepthSolver.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkPairDetector.h>

namespace cleave::rigid {
namespace {

/// Of the contact distance: hulls that touch keep their contact points until they have moved this far. Chosen by trial.
constexpr double retest_share = 0.05;

/// About the centre of mass.
double body_radius(const BulletBody& body) {
  double radius = 0;
  for (const PlacedHull& hull : body.hulls) radius = std::max(radius, hull.centre.length() + hull.radius);
  return radius;
}

bool is_larger(const BulletBody& body, const BulletBody& other) { return body_radius(body) > body_radius(other); }

double contact_distance_of(const BulletBody& body) {
  return body.whole_shape()->getContactBreakingThreshold(gContactBreakingThreshold);
}

/// Between the poses (R, t) and (R', t'), a point within r of the origin moves by at most
///
///     |t' - t| + r |R' - R| / sqrt(2),
///
/// where the norm of a matrix is Frobenius's.
double farthest_move(const btTransform& from, const btTransform& to, double radius) {
  const btMatrix3x3 turn = to.getBasis() - from.getBasis();
  const double squared_norm = turn[0].length2() + turn[1].length2() + turn[2].length2();
  return to.getOrigin().distance(from.getOrigin()) + radius * std::sqrt(squared_norm / 2);
}

}  // namespace

HullCollider::HullCollider(btDispatcher& dispatcher, const BulletBody& first, const BulletBody& second)
    : btCollisionAlgorithm({&dispatcher, 0}),
      a_(is_larger(first, second) ? first : second),
      b_(&a_ == &first ? second : first),
      radius_of_b_(body_radius(b_)),
      contact_distance_(std::min(contact_distance_of(a_), contact_distance_of(b_))),
      b_to_a_(present_b_to_a()),
      next_test_(a_.hulls.size() * b_.hulls.size(), 0),
      separating_axes_(next_test_.size(), btVector3(0, 0, 0)) {}

HullCollider::~HullCollider() {
  for (const auto& [pair, manifold] : manifolds_) m_dispatcher->releaseManifold(manifold);
}

btTransform HullCollider::present_b_to_a() const {
  return a_.rigid_body->getWorldTransform().inverseTimes(b_.rigid_body->getWorldTransform());
}

void HullCollider::find_contacts() {
  const btTransform present = present_b_to_a();
  travel_ += farthest_move(b_to_a_, present, radius_of_b_);
  b_to_a_ = present;

  for (std::size_t pair = 0; pair < next_test_.size(); ++pair) {
    if (travel_ >= next_test_[pair]) next_test_[pair] = travel_ + test_pair(pair);
  }
}

double HullCollider::test_pair(std::size_t pair) {
  const std::size_t i = hull_of_a(pair);
  const std::size_t j = hull_of_b(pair);
  const PlacedHull& on_a = a_.hulls[i];
  const PlacedHull& on_b = b_.hulls[j];

  // The hulls touch if they are nearer than `reach`. `clearance` is a lower bound on how much farther apart they are.
  const bool are_siblings = a_.parent_body == b_.parent_body;
  const double reach = contact_distance_ - (are_siblings ? a_.allowed_overlaps[i] + b_.allowed_overlaps[j] : 0);

  // The cheapest bound comes from their bounding spheres.
  const btVector3 offset = on_a.centre - b_to_a_ * on_b.centre;
  double clearance = offset.length() - on_a.radius - on_b.radius - reach;

  // The next is the gap between their shadows on the axis that last separated them.
  btVector3& axis = separating_axes_[pair];
  if (clearance <= 0) {
    if (axis.isZero()) axis = btVector3(offset).safeNormalize();
    const btVector3 axis_in_b = axis * b_to_a_.getBasis();
    const double bottom_of_a = axis.dot(offset + on_a.shape->localGetSupportingVertexWithoutMargin(-axis));
    const double top_of_b = axis_in_b.dot(on_b.shape->localGetSupportingVertexWithoutMargin(axis_in_b));
    clearance = bottom_of_a - on_a.shape->getMargin() - top_of_b - on_b.shape->getMargin() - reach;
  }

  // Only then is the true distance found. If the hulls prove apart, the next search will try the new axis.
  if (clearance <= 0) {
    const btPointCollector closest = closest_points(on_a, on_b);
    if (!closest.m_hasResult) return 0;
    axis = closest.m_normalOnBInWorld.normalized();
    if (closest.m_distance < reach) {
      new_contacts_.push_back({pair, axis, closest.m_pointInWorld, closest.m_distance});
      return retest_share * contact_distance_;
    }
  }

  if (manifolds_.contains(pair)) parted_pairs_.push_back(pair);
  return clearance;
}

/// By GJK, and by EPA if the cores overlap. What Bullet's result calls the world is A's frame.
btPointCollector HullCollider::closest_points(const PlacedHull& on_a, const PlacedHull& on_b) const {
  btGjkPairDetector::ClosestPointInput input;
  input.m_transformA = btTransform(btMatrix3x3::getIdentity(), on_a.centre);
  input.m_transformB = btTransform(b_to_a_.getBasis(), b_to_a_ * on_b.centre);

  btVoronoiSimplexSolver simplex;
  btGjkEpaPenetrationDepthSolver depth;
  btPointCollector closest;
  btGjkPairDetector(on_a.shape, on_b.shape, &simplex, &depth).getClosestPoints(input, closest, nullptr);
  return closest;
}

void HullCollider::update_manifolds() {
  constexpr int no_index = -1;
  const btTransform& a_to_world = a_.rigid_body->getWorldTransform();
  const btTransform& b_to_world = b_.rigid_body->getWorldTransform();
  const btCollisionObjectWrapper a(nullptr, a_.whole_shape(), a_.rigid_body.get(), a_to_world, no_index, no_index);
  const btCollisionObjectWrapper b(nullptr, b_.whole_shape(), b_.rigid_body.get(), b_to_world, no_index, no_index);

  // A search gives a pair one point. Its manifold gathers up to four of them over the steps.
  btManifoldResult result(&a, &b);
  for (const auto& [pair, normal, point, distance] : new_contacts_) {
    btPersistentManifold*& manifold = manifolds_[pair];
    if (manifold == nullptr) manifold = m_dispatcher->getNewManifold(a_.rigid_body.get(), b_.rigid_body.get());
    result.setPersistentManifold(manifold);
    result.setShapeIdentifiersA(no_index, static_cast<int>(hull_of_a(pair)));
    result.setShapeIdentifiersB(no_index, static_cast<int>(hull_of_b(pair)));
    result.addContactPoint(a_to_world.getBasis() * normal, a_to_world * point, distance);
  }
  new_contacts_.clear();

  for (const std::size_t pair : parted_pairs_) m_dispatcher->releaseManifold(manifolds_.extract(pair).mapped());
  parted_pairs_.clear();

  // The points that stay move with their bodies.
  for (const auto& [pair, manifold] : manifolds_) manifold->refreshContactPoints(a_to_world, b_to_world);
}

}  // namespace cleave::rigid
