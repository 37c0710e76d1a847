#include "rigid/engine.h"

#include <map>
#include <utility>

#include "rigid/narrow_phase.h"

namespace cleave::rigid {
namespace {

/// Bullet's tolerances are absolute, so lengths are scaled to give a typical body this size.
constexpr double typical_size = 10;
constexpr int driven_group = 1, lump_group = 2, grit_group = 4, dust_group = 8;

/// Bullet brakes a body just enough to close a gap. That would spread an impact over several steps, weaken it and lose
/// its rebound. So a gap that a fast approach is about to close counts as closed.
void close_if_struck(btManifoldPoint& point, const btRigidBody& a, const btRigidBody& b,
                     const btContactSolverInfo& info) {
  if (point.m_distance1 <= 0) return;
  const auto velocity = [&](const btRigidBody& body) {
    return body.getVelocityInLocalPoint(point.m_positionWorldOnB - body.getCenterOfMassPosition());
  };
  const double speed = (velocity(b) - velocity(a)).dot(point.m_normalWorldOnB);
  if (speed > info.m_restitutionVelocityThreshold &&
      point.m_distance1 < (1 + point.m_combinedRestitution) * speed * info.m_timeStep)
    point.m_distance1 = 0;
}

class Dynamics : public btDiscreteDynamicsWorld {
 public:
  using btDiscreteDynamicsWorld::btDiscreteDynamicsWorld;

  std::span<btPersistentManifold*> manifolds() const {
    return {m_dispatcher1->getInternalManifoldPointer(), static_cast<std::size_t>(m_dispatcher1->getNumManifolds())};
  }

  /// Hulls bulge over the hollows of a crack, so new pieces overlap. Their slack takes most of that, and the rest
  /// is excused until they have parted.
  void solveConstraints(btContactSolverInfo& info) override {
    std::map<std::array<int, 4>, double> still_excused;
    for (btPersistentManifold* manifold : manifolds()) {
      if (manifold->getNumContacts() == 0) continue;
      const std::span points(&manifold->getContactPoint(0), manifold->getNumContacts());
      const Body& a = body_of(manifold->getBody0());
      const Body& b = body_of(manifold->getBody1());
      const auto part = [](const Body& body, int index) { return body.shapes.size() > 1 ? index : 0; };
      const std::array key{a.body->getUserIndex(), b.body->getUserIndex(), part(a, points[0].m_index0),
                           part(b, points[0].m_index1)};
      if (a.family == b.family) {
        for (btManifoldPoint& point : points) point.m_distance1 += a.slacks[key[2]] + b.slacks[key[3]];
      }
      if (a.family != b.family) {
        for (btManifoldPoint& point : points) close_if_struck(point, *a.body, *b.body, info);
      }
      double depth = -std::ranges::min(points, {}, &btManifoldPoint::m_distance1).m_distance1;
      if (a.family == b.family ? !a.is_new && !b.is_new : !a.is_new || !b.is_new) {
        const auto found = excused_.find(key);
        depth = found == excused_.end() ? 0 : std::min(depth, found->second);
      }
      if (depth <= 0) continue;
      still_excused[key] = depth;
      for (btManifoldPoint& point : points)
        point.m_distance1 = std::max(point.m_distance1, std::min(point.m_distance1 + depth, 0.0));
    }
    excused_ = std::move(still_excused);
    btDiscreteDynamicsWorld::solveConstraints(info);
  }

  /// Driven bodies are given their velocities, which need not be guessed from their places.
  void saveKinematicState(btScalar /*dt*/) override {}

 private:
  std::map<std::array<int, 4>, double> excused_;  // by two bodies and a part of each
};

}  // namespace

struct Engine::State {
  double scale = 1;  // Bullet's lengths in a metre
  double drag = 0;
  double resting_speed = 0;
  bool has_stepped = false;
  std::vector<std::unique_ptr<Body>> bodies;  // null once removed
  btDefaultCollisionConfiguration configuration;
  NarrowPhase dispatcher{&configuration};
  btDbvtBroadphase broadphase;
  btSequentialImpulseConstraintSolver solver;
  Dynamics world{&dispatcher, &broadphase, &solver, &configuration};
};

Engine::Engine(const Vec3& gravity, double drag, double size) : state_(std::make_unique<State>()) {
  state_->scale = typical_size / size;
  state_->drag = drag;
  const double falling = state_->scale * std::sqrt(norm(gravity) * size);
  state_->resting_speed = 0.004 * falling;
  state_->configuration.setPlaneConvexMultipointIterations(4, 3);
  state_->world.setGravity(to_bullet(state_->scale * gravity));
  state_->world.getDispatchInfo().m_deterministicOverlappingPairs = true;
  state_->world.getDispatchInfo().m_enableSatConvex = true;  // finds that boxes touch before they sink in
  state_->world.setForceUpdateAllAabbs(false);
  btContactSolverInfo& solver = state_->world.getSolverInfo();
  solver.m_numIterations = 20;
  solver.m_solverMode |= SOLVER_USE_2_FRICTION_DIRECTIONS;
  solver.m_restitutionVelocityThreshold = 0.1 * falling;
  solver.m_splitImpulsePenetrationThreshold = 0;  // an overlap moves bodies, but gives them no speed

  gDeactivationTime = 0.3;
}

Engine::~Engine() {
  for (std::size_t k = state_->bodies.size(); k-- > 0;) {
    if (state_->bodies[k]) remove(k);
  }
}

std::size_t Engine::add(const Solid& solid) {
  const double scale = state_->scale;
  Body& body = *state_->bodies.emplace_back(std::make_unique<Body>());
  body.family = solid.family;
  const auto [moments, axes] = math::eigensystem(solid.mass.inertia());
  if (!solid.shape.plane) body.principal = {transposed(from_rows(axes[0], axes[1], axes[2])), solid.mass.centre()};
  make_shape(solid.shape, scale, !state_->has_stepped, body);

  // Rounding can leave a needle of dust with no inertia about its length.
  const Vec3 inertia{std::max(moments[0], 1e-4 * moments[2]), moments[1], moments[2]};
  btRigidBody::btRigidBodyConstructionInfo info(solid.is_driven ? 0 : solid.mass.mass(), nullptr,
                                                body.shapes.back().get(),
                                                to_bullet((solid.is_driven ? 0 : scale * scale) * inertia));
  info.m_startWorldTransform = btTransform(to_bullet(solid.motion.pose.rotation * body.principal.rotation),
                                           to_bullet(scale * solid.motion.pose(body.principal.translation)));
  info.m_friction = std::sqrt(solid.contact.friction);  // Bullet multiplies the two
  info.m_restitution = std::sqrt(solid.contact.restitution);
  info.m_linearDamping = info.m_angularDamping = 1 - std::exp(-state_->drag);
  info.m_linearSleepingThreshold = state_->resting_speed;
  info.m_angularSleepingThreshold = 10 * state_->resting_speed / typical_size;
  body.body = std::make_unique<btRigidBody>(info);
  body.body->setLinearVelocity(to_bullet(scale * solid.motion.velocity));
  body.body->setAngularVelocity(to_bullet(solid.motion.spin));
  body.body->setUserPointer(&body);
  body.body->setUserIndex(static_cast<int>(state_->bodies.size() - 1));
  if (solid.is_driven && norm(solid.motion.velocity) + norm(solid.motion.spin) > 0) {
    body.body->setCollisionFlags(btCollisionObject::CF_KINEMATIC_OBJECT);
    body.body->setActivationState(DISABLE_DEACTIVATION);
  }
  std::pair<int, int> filter{lump_group, driven_group | lump_group | grit_group};
  if (solid.grade == Grade::Debris) filter = {grit_group, driven_group | lump_group};
  if (solid.grade == Grade::Dust) filter = {dust_group, driven_group};
  if (solid.is_driven) filter = {driven_group, ~driven_group};
  state_->world.addRigidBody(body.body.get(), filter.first, filter.second);
  return state_->bodies.size() - 1;
}

void Engine::remove(std::size_t solid) {
  state_->world.removeRigidBody(state_->bodies[solid]->body.get());
  state_->bodies[solid].reset();
}

Motion Engine::motion(std::size_t solid) const {
  const Body& body = *state_->bodies[solid];
  const btTransform& transform = body.body->getWorldTransform();
  const Mat3 rotation = plain(transform.getBasis()) * transposed(body.principal.rotation);
  return {{rotation, (1 / state_->scale) * plain(transform.getOrigin()) - rotation * body.principal.translation},
          (1 / state_->scale) * plain(body.body->getLinearVelocity()),
          plain(body.body->getAngularVelocity())};
}

math::Bounds Engine::bounds(std::size_t solid) const {
  btVector3 low;
  btVector3 high;
  state_->bodies[solid]->body->getAabb(low, high);
  return {(1 / state_->scale) * plain(low), (1 / state_->scale) * plain(high)};
}

void Engine::step(double dt) {
  for (const auto& body : state_->bodies) {
    if (!body) continue;
    body->transform_before = body->body->getWorldTransform();
    body->velocity_before = body->body->getLinearVelocity();
    body->spin_before = body->body->getAngularVelocity();
  }
  state_->world.stepSimulation(dt, 0);
  state_->has_stepped = true;
  for (const auto& body : state_->bodies) {
    if (!body) continue;
    body->is_new = false;
    if (!body->body->isKinematicObject()) continue;
    btTransform moved;
    btTransformUtil::integrateTransform(body->transform_before, body->velocity_before, body->spin_before, dt, moved);
    body->body->setWorldTransform(moved);
  }
}

std::vector<Touch> Engine::touches() const {
  std::vector<Touch> found;
  for (const btPersistentManifold* manifold : state_->world.manifolds()) {
    const btCollisionObject& a = *manifold->getBody0();
    const btCollisionObject& b = *manifold->getBody1();
    for (int k = 0; k < manifold->getNumContacts() && (a.isActive() || b.isActive()); ++k) {
      const btManifoldPoint& point = manifold->getContactPoint(k);
      if (point.m_appliedImpulse <= 0) continue;
      const btVector3 impulse = point.m_appliedImpulse * point.m_normalWorldOnB +
                                point.m_appliedImpulseLateral1 * point.m_lateralFrictionDir1 +
                                point.m_appliedImpulseLateral2 * point.m_lateralFrictionDir2;
      found.push_back({{static_cast<std::size_t>(a.getUserIndex()), static_cast<std::size_t>(b.getUserIndex())},
                       (0.5 / state_->scale) * plain(point.m_positionWorldOnA + point.m_positionWorldOnB),
                       plain(point.m_normalWorldOnB),
                       (1 / state_->scale) * plain(impulse)});
    }
  }
  return found;
}

void Engine::undo_step() {
  for (const auto& body : state_->bodies) {
    if (!body) continue;
    body->body->setLinearVelocity(body->velocity_before);
    body->body->setAngularVelocity(body->spin_before);
    body->body->setCenterOfMassTransform(body->transform_before);
  }
  // The solver starts from the last impulses, which belong to a collision that has not happened.
  for (btPersistentManifold* manifold : state_->world.manifolds()) {
    for (int k = 0; k < manifold->getNumContacts(); ++k) {
      btManifoldPoint& point = manifold->getContactPoint(k);
      point.m_appliedImpulse = point.m_appliedImpulseLateral1 = point.m_appliedImpulseLateral2 = 0;
    }
  }
}

}  // namespace cleave::rigid
