// A contact point's m_distance1 is the gap between the two bodies there. It is negative where they overlap.
#include "rigid/dynamics_world.h"

#include <algorithm>

namespace cleave::rigid {
namespace {

/// The part that a contact point's index names. Bullet sets that index only for a compound.
int part_of(const BulletBody& body, int index) { return body.shapes.size() > 1 ? index : 0; }

/// Bullet brakes a body just enough to close a gap in one step. That would spread an impact over several steps, weaken
/// it and lose its rebound. So the gap of a fast approach counts as closed once
///
///     gap < (1 + e) v dt,
///
/// where v is the speed of approach, e the restitution and dt the step.
void close_gap_before_impact(btManifoldPoint& point, const btRigidBody& a, const btRigidBody& b,
                             const btContactSolverInfo& info) {
  if (point.m_distance1 <= 0) return;

  const auto velocity_of = [&](const btRigidBody& body) {
    return body.getVelocityInLocalPoint(point.m_positionWorldOnB - body.getCenterOfMassPosition());
  };
  const double speed = (velocity_of(b) - velocity_of(a)).dot(point.m_normalWorldOnB);

  const bool is_fast = speed > info.m_restitutionVelocityThreshold;
  if (is_fast && point.m_distance1 < (1 + point.m_combinedRestitution) * speed * info.m_timeStep) point.m_distance1 = 0;
}

/// Takes up to `depth` off each overlap, and opens no gap.
void hide_overlap(std::span<btManifoldPoint> points, double depth) {
  for (btManifoldPoint& point : points) {
    point.m_distance1 = std::max(point.m_distance1, std::min(point.m_distance1 + depth, 0.0));
  }
}

}  // namespace

void DynamicsWorld::solveConstraints(btContactSolverInfo& info) {
  std::map<PartPair, double> still_tolerated;
  for (btPersistentManifold* manifold : manifolds()) {
    if (manifold->getNumContacts() == 0) continue;
    const std::span points(&manifold->getContactPoint(0), manifold->getNumContacts());
    const BulletBody& a = body_of(manifold->getBody0());
    const BulletBody& b = body_of(manifold->getBody1());
    const int part_a = part_of(a, points[0].m_index0);
    const int part_b = part_of(b, points[0].m_index1);

    // Hulls bulge over the hollows of a crack, so pieces of one body overlap. Their allowance takes most of that.
    const bool are_siblings = a.parent_body == b.parent_body;
    for (btManifoldPoint& point : points) {
      if (are_siblings) {
        point.m_distance1 += a.allowed_overlaps[part_a] + b.allowed_overlaps[part_b];
      } else {
        close_gap_before_impact(point, *a.rigid_body, *b.rigid_body, info);
      }
    }

    // What overlap is left in their first step is tolerated. From then on it may only shrink, until they have parted.
    const PartPair pair{a.rigid_body->getUserIndex(), b.rigid_body->getUserIndex(), part_a, part_b};
    const bool is_first_step = are_siblings ? a.is_new || b.is_new : a.is_new && b.is_new;
    double depth = -std::ranges::min(points, {}, &btManifoldPoint::m_distance1).m_distance1;
    if (!is_first_step) {
      const auto tolerated = tolerated_depths_.find(pair);
      depth = tolerated == tolerated_depths_.end() ? 0 : std::min(depth, tolerated->second);
    }
    if (depth <= 0) continue;

    still_tolerated[pair] = depth;
    hide_overlap(points, depth);
  }
  tolerated_depths_ = std::move(still_tolerated);

  btDiscreteDynamicsWorld::solveConstraints(info);
}

}  // namespace cleave::rigid
