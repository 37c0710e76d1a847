#include "rigid/world.h"

#include <fmt/core.h>

#include "rigid/step_size.h"
#include "system/parallel.h"

namespace cleave::rigid {
namespace {

// Shares of a body's volume. The first two are the size classes of Hahn 2017, section 7.3.
constexpr double hull_share = 0.005;
constexpr double large_share = 0.02;
constexpr double debris_share = 1e-3;
constexpr double dust_share = 2e-5;
/// An impact elsewhere on a piece may stress it this much more than those that were analysed.
constexpr double caution = 10;

Vec3 velocity_at(const Motion& motion, const Vec3& rest_centre, const Vec3& point) {
  return motion.velocity + cross(motion.spin, point - motion.pose(rest_centre));
}

Grade grade_of(double share) {
  if (share < dust_share) return Grade::Dust;
  return share < debris_share ? Grade::Debris : Grade::Lump;
}

Shape shape_of(const physics::Piece& piece, const ParentBody& family) {
  if (family.plane) return {.plane = family.plane};
  if (!piece.balls().empty()) return {.balls = piece.balls()};
  const Surface& surface = piece.surface();
  if (family.is_driven && !is_closed_manifold(surface)) return {.triangles = surface};
  if (piece.mass().volume() <= hull_share * family.volume && !piece.is_held())
    return {convex_parts(surface, {.most_corners = piece.mass().volume() < debris_share * family.volume ? 14U : 26U})};
  if (family.is_driven || piece.is_held())
    return {convex_parts(surface, {0.004 * family.size, family.is_driven ? 150U : 40U})};
  const double tolerance = std::max(0.025 * math::bounds(surface.points).diagonal(), 0.01 * family.size);
  return {convex_parts(
      surface, {tolerance, static_cast<std::size_t>(4 + 20 * std::sqrt(piece.mass().volume() / family.volume))})};
}

}  // namespace

Pose Fragment::pose_at(double share) const {
  if (share >= 1) return after.pose;
  const math::Quaternion from = math::to_quaternion(before.pose.rotation);
  math::Quaternion to = math::to_quaternion(after.pose.rotation);
  const double sign = std::copysign(1.0, from[0] * to[0] + from[1] * to[1] + from[2] * to[2] + from[3] * to[3]);
  for (std::size_t k = 0; k < 4; ++k) to[k] = (1 - share) * from[k] + share * sign * to[k];
  const Mat3 rotation = math::to_rotation(to);
  const Vec3 centre = piece->mass().centre();
  return {rotation, (1 - share) * before.pose(centre) + share * after.pose(centre) - rotation * centre};
}

World::World(const Vec3& gravity, double drag, double size, Warn warn)
    : gravity_(gravity), warn_(std::move(warn)), engine_(gravity, drag, size) {}

std::size_t World::add(ParentBody family, physics::Pieces pieces, const Motion& motion) {
  math::Bounds box;
  Vec3 moment{};
  double mass = 0;
  for (const auto& piece : pieces) {
    box.add(math::bounds(piece->surface().points));
    family.volume += piece->mass().volume();
    moment += piece->mass().mass() * piece->mass().centre();
    mass += piece->mass().mass();
  }
  family.size = family.plane ? 0 : box.diagonal();
  bodies_.push_back(std::move(family));
  admit(bodies_.size() - 1, std::nullopt, std::move(pieces), motion, mass > 0 ? (1 / mass) * moment : moment);
  return bodies_.size() - 1;
}

void World::admit(std::size_t family, std::optional<std::size_t> parent, physics::Pieces pieces, const Motion& motion,
                  const Vec3& centre) {
  const system::Timed timed(seconds_, "rigid");
  const ParentBody& kin = bodies_[family];
  std::vector<Shape> shapes(pieces.size());
  system::parallel_for(pieces.size(), [&](std::size_t k) { shapes[k] = shape_of(*pieces[k], kin); });
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    const mesh::MassSum& mass = pieces[k]->mass();
    Motion own{motion.pose, velocity_at(motion, centre, motion.pose(mass.centre())), motion.spin};
    if (pieces[k]->is_held()) own = {motion.pose};
    engine_.add({std::move(shapes[k]), mass, own, kin.contact, kin.is_driven || pieces[k]->is_held(),
                 grade_of(mass.volume() / kin.volume), family});
    Fragment fragment{.body = family, .parent = parent, .born = time_, .before = own, .after = own};
    if (!kin.plane) {
      fragment.size = math::bounds(pieces[k]->surface().points).diagonal();
      fragment.thickness = std::max(mass.volume() / area(pieces[k]->surface()), 1e-3 * fragment.size);
      // A beam of length L and thickness t bends with a stress of about F L^2 / (V t).
      fragment.stress_per_force = caution * fragment.size * fragment.size / (mass.volume() * 2 * fragment.thickness);
    }
    fragment.piece = std::move(pieces[k]);
    fragments_.push_back(std::move(fragment));
  }
}

void World::take(std::size_t fragment, physics::Outcome outcome) {
  Fragment& old = fragments_[fragment];
  ParentBody& family = bodies_[old.body];
  ++family.analyses;
  ++old.analyses;
  family.cracks += outcome.cracks;
  for (const auto& [stage, seconds] : outcome.seconds) seconds_[stage] += seconds;
  for (const std::string& warning : outcome.warnings) warn_(fmt::format("body '{}': {}", family.name, warning));
  if (outcome.pieces.empty()) return;
  const Vec3 centre = old.piece->mass().centre();
  const Motion motion = engine_.motion(fragment);
  engine_.remove(fragment);
  old.is_broken = true;
  old.tree.reset();
  old.piece = std::make_unique<physics::Piece>(old.piece->surface(), 1);
  admit(old.body, fragment, std::move(outcome.pieces), motion, centre);
}

std::vector<physics::FrontPoint> World::load(std::size_t fragment, const physics::Observer& observer) {
  physics::Outcome outcome = fragments_[fragment].piece->load(observer);
  std::vector<physics::FrontPoint> front = std::move(outcome.initial_front);
  take(fragment, std::move(outcome));
  return front;
}

double World::step_size(double longest) const {
  std::vector<Mover> movers;
  for (std::size_t k = 0; k < fragments_.size(); ++k) {
    const Fragment& fragment = fragments_[k];
    const ParentBody& family = bodies_[fragment.body];
    const double volume = fragment.piece->mass().volume();
    if (fragment.is_broken || (!family.is_driven && volume < dust_share * family.volume)) continue;
    const Vec3& origin = fragment.after.pose.translation;
    movers.push_back({family.plane ? math::Bounds{origin, origin} : engine_.bounds(k), fragment.after.velocity,
                      std::max(fragment.thickness, 0.002 * family.size), fragment.body,
                      family.is_driven || volume > large_share * family.volume, family.plane});
  }
  return safe_step(movers, longest);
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

std::map<std::size_t, std::vector<Blow>> World::gather_blows() const {
  std::map<std::size_t, std::vector<Blow>> blows;
  for (const Touch& touch : engine_.touches()) {
    const auto velocity = [&](std::size_t side) {
      const Fragment& fragment = fragments_[touch.solids[side]];
      return velocity_at(fragment.before, fragment.piece->mass().centre(), touch.point);
    };
    for (std::size_t side = 0; side < 2; ++side) {
      const Fragment& fragment = fragments_[touch.solids[side]];
      if (!fragment.piece->weakest()) continue;
      const Mat3 to_rest = (side == 0 ? 1.0 : -1.0) * transposed(fragment.before.pose.rotation);
      blows[touch.solids[side]].push_back({touch.solids[1 - side], fragment.before.pose.to_rest(touch.point),
                                           to_rest * touch.impulse, to_rest * touch.normal,
                                           dot(velocity(1) - velocity(0), touch.normal)});
    }
  }
  return blows;
}

/// Without a blow to say where, the curvature is a ball's of the same size.
ContactBody World::party(std::size_t fragment, const Blow* blow) {
  Fragment& own = fragments_[fragment];
  const ParentBody& family = bodies_[own.body];
  if (family.plane) return {};
  ContactBody party{family.is_driven || own.piece->is_held() ? 0 : 1 / own.piece->mass().mass(), family.compliance,
                    3.5 / own.size};
  if (blow == nullptr) return party;
  if (!own.tree) own.tree = std::make_unique<mesh::TriangleTree>(own.piece->surface());
  party.curvature = std::max(curvature_near(*own.tree, blow->point, blow->normal, 0.1 * own.size), 0.2 / own.size);
  return party;
}

/// Nothing for what is too gentle to be worth an analysis.
std::optional<physics::Impact> World::impact_on(std::size_t fragment, const std::vector<Blow>& blows, double dt) {
  Fragment& own = fragments_[fragment];
  const auto is_harmless = [&](const physics::Impact& impact) {
    const double force = total_force(impact);
    return force * own.stress_per_force < *own.piece->weakest() ||
           (own.worst_utilisation > 0 && caution * force * own.worst_utilisation < 1);
  };
  const double resting_speed = std::max(4 * norm(gravity_) * dt, 1e-9);
  const Blow* main = main_blow(blows, resting_speed);
  if (main == nullptr) {
    physics::Impact impact = resting_impact(blows, dt);
    if (is_harmless(impact) || total_force(impact) < 1.5 * own.borne_weight) return std::nullopt;
    own.borne_weight = total_force(impact);
    return impact;
  }
  if (is_harmless(sudden_impact(blows, resting_speed, party(fragment, nullptr), party(main->other, nullptr))))
    return std::nullopt;
  const Pose& other = fragments_[main->other].before.pose;
  const Blow answer{.point = other.to_rest(own.before.pose(main->point)),
                    .normal = transposed(other.rotation) * (own.before.pose.rotation * main->normal)};
  return sudden_impact(blows, resting_speed, party(fragment, main), party(main->other, &answer));
}

void World::step(double longest) {
  const double dt = step_size(longest);
  move(dt);
  std::vector<std::pair<std::size_t, physics::Impact>> impacts;
  for (const auto& [fragment, blows] : gather_blows()) {
    if (std::optional<physics::Impact> impact = impact_on(fragment, blows, dt))
      impacts.emplace_back(fragment, *std::move(impact));
  }
  std::vector<physics::Outcome> outcomes(impacts.size());
  try {
    const system::Timed timed(seconds_, "fracture");
    system::parallel_for(impacts.size(), [&](std::size_t k) {
      outcomes[k] = fragments_[impacts[k].first].piece->strike(impacts[k].second);
    });
  } catch (...) {
    // Whoever catches this finds every fragment where it was at time().
    engine_.undo_step();
    for (Fragment& fragment : fragments_) fragment.after = fragment.before;
    throw;
  }
  const bool has_broken =
      std::ranges::any_of(outcomes, [](const physics::Outcome& outcome) { return !outcome.pieces.empty(); });
  if (has_broken) engine_.undo_step();
  for (std::size_t k = 0; k < impacts.size(); ++k) {
    double& worst = fragments_[impacts[k].first].worst_utilisation;
    worst = std::max(worst, outcomes[k].utilisation / total_force(impacts[k].second));
    take(impacts[k].first, std::move(outcomes[k]));
  }
  if (has_broken) move(dt);
  time_ += dt;
}

}  // namespace cleave::rigid
