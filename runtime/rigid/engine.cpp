// bullet_body.h says what a unit and a principal frame are. The solver's settings below were chosen by trial.
#include "rigid/engine.h"

#include "rigid/dynamics_world.h"
#include "rigid/narrow_phase.h"

namespace cleave::rigid {
namespace {

constexpr int solver_iterations = 20;

// Speeds are shares of sqrt(g L), which is about what a body of the typical size L gains by falling that far.
constexpr double bouncing_speed_share = 0.1;    // a slower approach does not rebound, so that bodies come to rest
constexpr double sleeping_speed_share = 0.004;  // a body that stays slower is put to sleep
/// Its spin must move no point faster either, of those within L over this from its centre.
constexpr double size_per_sleeping_radius = 10;
/// s: how long it must stay so slow.
constexpr double time_until_sleep = 0.3;

// A convex shape with fewer than 3 contact points on a plane is tilted 4 ways to find more, so that it does not rock.
constexpr int least_points_on_plane = 3;
constexpr int tilts_on_plane = 4;

/// Of the greatest principal moment. Rounding can leave a needle of dust with no inertia about its length.
constexpr double least_inertia_share = 1e-4;

/// Two bodies collide if the group of each is in the mask of the other.
struct CollisionFilter {
  int group = 0;
  int mask = 0;
};

CollisionFilter collision_filter(const RigidBodySettings& settings) {
  constexpr int driven = 1;
  constexpr int regular = 2;
  constexpr int debris = 4;
  constexpr int dust = 8;

  if (settings.is_driven) return {driven, ~driven};
  if (settings.layer == CollisionLayer::Dust) return {dust, driven};
  if (settings.layer == CollisionLayer::Debris) return {debris, driven | regular};
  return {regular, driven | regular | debris};
}

}  // namespace

struct Engine::State {
  /// For a body that has its principal frame and its shapes. `moments` of inertia are in kg m^2, the least first.
  std::unique_ptr<btRigidBody> make_rigid_body(const RigidBodySettings& settings, const BulletBody& body,
                                               const Vec3& moments) const;

  double scale = 1;           // units per metre
  double drag = 0;            // 1/s
  double sleeping_speed = 0;  // units/s
  bool has_stepped = false;
  std::vector<std::unique_ptr<BulletBody>> bodies;  // by number; null once removed

  btDefaultCollisionConfiguration configuration;
  NarrowPhase dispatcher{&configuration};
  btDbvtBroadphase broadphase;
  btSequentialImpulseConstraintSolver solver;
  DynamicsWorld world{&dispatcher, &broadphase, &solver, &configuration};
};

std::unique_ptr<btRigidBody> Engine::State::make_rigid_body(const RigidBodySettings& settings, const BulletBody& body,
                                                            const Vec3& moments) const {
  // To Bullet, a mass of zero is an infinite one.
  const double mass = settings.is_driven ? 0 : settings.mass.mass();
  const double inertia_scale = settings.is_driven ? 0 : scale * scale;
  const Vec3 inertia{std::max(moments[0], least_inertia_share * moments[2]), moments[1], moments[2]};
  btRigidBody::btRigidBodyConstructionInfo info(mass, nullptr, body.whole_shape(), to_bullet(inertia_scale * inertia));

  const Motion& motion = settings.motion;
  info.m_startWorldTransform = btTransform(to_bullet(motion.pose.rotation * body.principal_frame.rotation),
                                           to_bullet(scale * motion.pose(body.principal_frame.translation)));

  // Bullet multiplies the coefficients of two bodies, so square roots give their geometric mean.
  info.m_friction = std::sqrt(settings.contact.friction);
  info.m_restitution = std::sqrt(settings.contact.restitution);

  // In a time t Bullet multiplies a velocity by (1 - damping)^t, which is to be exp(-drag t).
  info.m_linearDamping = 1 - std::exp(-drag);
  info.m_angularDamping = info.m_linearDamping;

  info.m_linearSleepingThreshold = sleeping_speed;
  info.m_angularSleepingThreshold = size_per_sleeping_radius * sleeping_speed / typical_body_size;

  auto made = std::make_unique<btRigidBody>(info);
  made->setLinearVelocity(to_bullet(scale * motion.velocity));
  made->setAngularVelocity(to_bullet(motion.spin));

  // A driven body is static unless it moves.
  if (settings.is_driven && norm(motion.velocity) + norm(motion.spin) > 0) {
    made->setCollisionFlags(btCollisionObject::CF_KINEMATIC_OBJECT);
    made->setActivationState(DISABLE_DEACTIVATION);
  }
  return made;
}

Engine::Engine(const Vec3& gravity, double drag, double size) : state_(std::make_unique<State>()) {
  state_->scale = typical_body_size / size;
  state_->drag = drag;
  state_->world.setGravity(to_bullet(state_->scale * gravity));
  const double speed_of_fall = state_->scale * std::sqrt(norm(gravity) * size);

  // Collision detection.
  state_->configuration.setPlaneConvexMultipointIterations(tilts_on_plane, least_points_on_plane);
  state_->world.getDispatchInfo().m_deterministicOverlappingPairs = true;
  state_->world.getDispatchInfo().m_enableSatConvex =
      true;                                     // separating axes find that boxes touch before they sink in
  state_->world.setForceUpdateAllAabbs(false);  // the bounds of a sleeping body do not change

  // The contact solver. With split impulses at every depth, an overlap moves bodies apart but gives them no speed.
  btContactSolverInfo& solver = state_->world.getSolverInfo();
  solver.m_numIterations = solver_iterations;
  solver.m_solverMode |= SOLVER_USE_2_FRICTION_DIRECTIONS;
  solver.m_restitutionVelocityThreshold = bouncing_speed_share * speed_of_fall;
  solver.m_splitImpulsePenetrationThreshold = 0;

  // Sleeping. Bullet has the time only as a global.
  state_->sleeping_speed = sleeping_speed_share * speed_of_fall;
  gDeactivationTime = time_until_sleep;
}

Engine::~Engine() {
  for (std::size_t count = state_->bodies.size(); count > 0; --count) {
    if (state_->bodies[count - 1]) remove(count - 1);
  }
}

std::size_t Engine::add(const RigidBodySettings& settings) {
  const std::size_t number = state_->bodies.size();
  BulletBody& body = *state_->bodies.emplace_back(std::make_unique<BulletBody>());
  body.parent_body = settings.parent_body;

  // A half space has no centre of mass, and stays in its rest frame.
  const auto [moments, axes] = math::eigensystem(settings.mass.inertia());
  if (!settings.shape.plane) {
    body.principal_frame = {transposed(from_rows(axes[0], axes[1], axes[2])), settings.mass.centre()};
  }
  make_shapes(settings.shape, state_->scale, /*is_original=*/!state_->has_stepped, body);

  body.rigid_body = state_->make_rigid_body(settings, body, moments);
  body.rigid_body->setUserPointer(&body);
  body.rigid_body->setUserIndex(static_cast<int>(number));

  const CollisionFilter filter = collision_filter(settings);
  state_->world.addRigidBody(body.rigid_body.get(), filter.group, filter.mask);
  return number;
}

void Engine::remove(std::size_t number) {
  state_->world.removeRigidBody(state_->bodies[number]->rigid_body.get());
  state_->bodies[number].reset();
}

Motion Engine::motion(std::size_t number) const {
  const BulletBody& body = *state_->bodies[number];
  const double metres_per_unit = 1 / state_->scale;

  // Bullet's transform takes the principal frame to the world, and a pose takes the rest frame there.
  const btTransform& transform = body.rigid_body->getWorldTransform();
  const Mat3 rotation = from_bullet(transform.getBasis()) * transposed(body.principal_frame.rotation);
  const Vec3 centre_of_mass = metres_per_unit * from_bullet(transform.getOrigin());

  return {.pose = {rotation, centre_of_mass - rotation * body.principal_frame.translation},
          .velocity = metres_per_unit * from_bullet(body.rigid_body->getLinearVelocity()),
          .spin = from_bullet(body.rigid_body->getAngularVelocity())};
}

math::Bounds Engine::bounds(std::size_t number) const {
  btVector3 low;
  btVector3 high;
  state_->bodies[number]->rigid_body->getAabb(low, high);

  const double metres_per_unit = 1 / state_->scale;
  return {metres_per_unit * from_bullet(low), metres_per_unit * from_bullet(high)};
}

void Engine::step(double dt) {
  for (const auto& body : state_->bodies) {
    if (!body) continue;
    body->transform_before = body->rigid_body->getWorldTransform();
    body->velocity_before = body->rigid_body->getLinearVelocity();
    body->spin_before = body->rigid_body->getAngularVelocity();
  }

  state_->world.stepSimulation(dt, /*maxSubSteps=*/0);  // which means one step of just this length
  state_->has_stepped = true;

  for (const auto& body : state_->bodies) {
    if (!body) continue;
    body->is_new = false;

    // Bullet leaves kinematic bodies for its user to move.
    if (!body->rigid_body->isKinematicObject()) continue;
    btTransform moved;
    btTransformUtil::integrateTransform(body->transform_before, body->velocity_before, body->spin_before, dt, moved);
    body->rigid_body->setWorldTransform(moved);
  }
}

std::vector<ContactPoint> Engine::contacts() const {
  std::vector<ContactPoint> found;
  for (const btPersistentManifold* manifold : state_->world.manifolds()) {
    // Between sleeping bodies the impulses are those of some earlier step.
    const btCollisionObject& a = *manifold->getBody0();
    const btCollisionObject& b = *manifold->getBody1();
    if (!a.isActive() && !b.isActive()) continue;

    for (int k = 0; k < manifold->getNumContacts(); ++k) {
      const btManifoldPoint& point = manifold->getContactPoint(k);
      if (point.m_appliedImpulse <= 0) continue;

      const btVector3 impulse = point.m_appliedImpulse * point.m_normalWorldOnB +
                                point.m_appliedImpulseLateral1 * point.m_lateralFrictionDir1 +
                                point.m_appliedImpulseLateral2 * point.m_lateralFrictionDir2;
      found.push_back({
          .bodies = {static_cast<std::size_t>(a.getUserIndex()), static_cast<std::size_t>(b.getUserIndex())},
          .point = (0.5 / state_->scale) * from_bullet(point.m_positionWorldOnA + point.m_positionWorldOnB),
          .normal = from_bullet(point.m_normalWorldOnB),
          .impulse = (1 / state_->scale) * from_bullet(impulse),
      });
    }
  }
  return found;
}

void Engine::undo_step() {
  for (const auto& body : state_->bodies) {
    if (!body) continue;
    body->rigid_body->setLinearVelocity(body->velocity_before);
    body->rigid_body->setAngularVelocity(body->spin_before);
    body->rigid_body->setCenterOfMassTransform(body->transform_before);
  }

  // The solver is warm-started from the last impulses, which now belong to a collision that has not happened.
  for (btPersistentManifold* manifold : state_->world.manifolds()) {
    for (int k = 0; k < manifold->getNumContacts(); ++k) {
      btManifoldPoint& point = manifold->getContactPoint(k);
      point.m_appliedImpulse = 0;
      point.m_appliedImpulseLateral1 = 0;
      point.m_appliedImpulseLateral2 = 0;
    }
  }
}

}  // namespace cleave::rigid
