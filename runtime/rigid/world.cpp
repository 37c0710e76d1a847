#include "rigid/world.h"

#include <fmt/core.h>

#include "rigid/fragment_shape.h"
#include "rigid/screening.h"
#include "rigid/step_size.h"
#include "system/parallel.h"

namespace cleave::rigid {
namespace {

/// Of a fragment's size. An open surface has no volume, and would otherwise have no thickness.
constexpr double least_thickness_share = 1e-3;
/// Of the parent body's size. The test for tunnelling takes no fragment for thinner, or a flake would make steps tiny.
constexpr double least_tunnelling_thickness_share = 0.002;

/// A piece that a load holds stands still. Any other keeps the velocity that its centre of mass had in the whole.
Motion inherited_motion(const physics::Piece& piece, const Motion& whole, const Vec3& rest_centre_of_whole) {
  if (piece.is_held()) return {.pose = whole.pose};

  const Vec3 point = whole.pose(piece.mass().centre());
  return {.pose = whole.pose, .velocity = velocity_at(whole, rest_centre_of_whole, point), .spin = whole.spin};
}

void measure(Fragment& fragment) {
  const Surface& surface = fragment.piece->surface();
  const double volume = fragment.piece->mass().volume();

  fragment.size = math::bounds(surface.points).diagonal();
  fragment.thickness = std::max(volume / area(surface), least_thickness_share * fragment.size);
  fragment.stress_per_force = guess_stress_per_force(fragment.size, fragment.thickness, volume);
}

}  // namespace

World::World(const Vec3& gravity, double drag, double size, Warn warn)
    : gravity_(gravity), warn_(std::move(warn)), engine_(gravity, drag, size) {}

std::size_t World::add(ParentBody body, physics::Pieces pieces, const Motion& motion) {
  math::Bounds box;
  double mass = 0;
  Vec3 first_moment{};
  for (const auto& piece : pieces) {
    box.add(math::bounds(piece->surface().points));
    body.volume += piece->mass().volume();
    mass += piece->mass().mass();
    first_moment += piece->mass().mass() * piece->mass().centre();
  }
  body.size = body.plane ? 0 : box.diagonal();
  const Vec3 rest_centre = mass > 0 ? (1 / mass) * first_moment : first_moment;

  const std::size_t number = bodies_.size();
  bodies_.push_back(std::move(body));
  add_fragments(number, std::nullopt, std::move(pieces), motion, rest_centre);
  return number;
}

void World::add_fragments(std::size_t body, std::optional<std::size_t> parent, physics::Pieces pieces,
                          const Motion& motion, const Vec3& rest_centre) {
  const system::Timed timed(seconds_, "rigid");
  const ParentBody& parent_body = bodies_[body];

  // Convex decomposition is the slow part.
  std::vector<CollisionShape> shapes(pieces.size());
  system::parallel_for(pieces.size(), [&](std::size_t k) { shapes[k] = collision_shape(*pieces[k], parent_body); });

  for (std::size_t k = 0; k < pieces.size(); ++k) {
    const physics::Piece& piece = *pieces[k];
    const Motion own_motion = inherited_motion(piece, motion, rest_centre);
    engine_.add({.shape = std::move(shapes[k]),
                 .mass = piece.mass(),
                 .motion = own_motion,
                 .contact = parent_body.contact,
                 .is_driven = parent_body.is_driven || piece.is_held(),
                 .layer = collision_layer(piece, parent_body),
                 .parent_body = body});

    fragments_.push_back({.body = body,
                          .parent = parent,
                          .piece = std::move(pieces[k]),
                          .born = time_,
                          .before = own_motion,
                          .after = own_motion});
    if (!parent_body.plane) measure(fragments_.back());
  }
}

void World::apply_outcome(std::size_t fragment, physics::Outcome outcome) {
  Fragment& analysed = fragments_[fragment];
  ParentBody& body = bodies_[analysed.body];

  ++analysed.analyses;
  ++body.analyses;
  body.cracks += outcome.cracks;
  for (const auto& [stage, seconds] : outcome.seconds) seconds_[stage] += seconds;
  for (const std::string& warning : outcome.warnings) warn_(fmt::format("body '{}': {}", body.name, warning));
  if (outcome.pieces.empty()) return;

  const Vec3 rest_centre = analysed.piece->mass().centre();
  const Motion motion = engine_.motion(fragment);
  engine_.remove(fragment);

  // The animation still needs its surface, but the method's meshes and matrices can go.
  analysed.is_broken = true;
  analysed.surface_tree.reset();
  analysed.piece = std::make_unique<physics::Piece>(analysed.piece->surface(), /*density=*/1);

  add_fragments(analysed.body, fragment, std::move(outcome.pieces), motion, rest_centre);
}

std::vector<physics::FrontPoint> World::load(std::size_t fragment, const physics::Observer& observer) {
  physics::Outcome outcome = fragments_[fragment].piece->load(observer);
  std::vector<physics::FrontPoint> front = std::move(outcome.initial_front);
  apply_outcome(fragment, std::move(outcome));
  return front;
}

double World::step_size(double longest) const {
  std::vector<MovingBox> boxes;
  for (std::size_t k = 0; k < fragments_.size(); ++k) {
    const Fragment& fragment = fragments_[k];
    const ParentBody& body = bodies_[fragment.body];
    const double volume = fragment.piece->mass().volume();
    const bool is_dust = !body.is_driven && volume < dust_share * body.volume;
    if (fragment.is_broken || is_dust) continue;

    const Vec3& origin = fragment.after.pose.translation;
    boxes.push_back({.box = body.plane ? math::Bounds{origin, origin} : engine_.bounds(k),
                     .velocity = fragment.after.velocity,
                     .thickness = std::max(fragment.thickness, least_tunnelling_thickness_share * body.size),
                     .parent_body = fragment.body,
                     .is_large = body.is_driven || volume > large_share * body.volume,
                     .plane = body.plane});
  }
  return safe_step(boxes, longest);
}

void World::move(double dt) {
  const system::Timed timed(seconds_, "rigid");
  for (std::size_t k = 0; k < fragments_.size(); ++k) {
    if (!fragments_[k].is_broken) fragments_[k].before = engine_.motion(k);
  }

  engine_.step(dt);

  for (std::size_t k = 0; k < fragments_.size(); ++k) {
    if (!fragments_[k].is_broken) fragments_[k].after = engine_.motion(k);
  }
}

std::vector<physics::Outcome> World::strike(const std::vector<FragmentImpact>& impacts) {
  std::vector<physics::Outcome> outcomes(impacts.size());
  try {
    const system::Timed timed(seconds_, "fracture");
    system::parallel_for(impacts.size(), [&](std::size_t k) {
      outcomes[k] = fragments_[impacts[k].fragment].piece->strike(impacts[k].impact);
    });
  } catch (...) {
    engine_.undo_step();
    for (Fragment& fragment : fragments_) fragment.after = fragment.before;
    throw;
  }
  return outcomes;
}

void World::step(double longest) {
  // Move as if nothing could break, to learn the impulses.
  const double dt = step_size(longest);
  move(dt);

  const std::vector<FragmentImpact> impacts =
      impacts_to_analyse(engine_.contacts(), fragments_, bodies_, norm(gravity_), dt);
  std::vector<physics::Outcome> outcomes = strike(impacts);

  // New pieces start with the motion from before the impact, and then answer it themselves. Otherwise they would all
  // rebound as the whole did.
  const bool has_broken =
      std::ranges::any_of(outcomes, [](const physics::Outcome& outcome) { return !outcome.pieces.empty(); });
  if (has_broken) engine_.undo_step();
  for (std::size_t k = 0; k < impacts.size(); ++k) {
    note_analysis(fragments_[impacts[k].fragment], impacts[k].impact, outcomes[k].utilisation);
    apply_outcome(impacts[k].fragment, std::move(outcomes[k]));
  }
  if (has_broken) move(dt);

  time_ += dt;
}

}  // namespace cleave::rigid
