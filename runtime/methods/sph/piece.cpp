#include "methods/sph/piece.h"

#include <algorithm>

#include "mesh/decompose.h"
#include "mesh/export_map.h"
#include "methods/sph/boundary.h"
#include "methods/sph/crack_plan.h"
#include "methods/sph/crumbling.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::sph {
namespace {

/// Only this many contacts of an impact start cracks, since a body that lands flat has many. Chosen by trial.
constexpr std::size_t most_contacts = 3;

/// A vertex is held if its `hold` is above this. A lower value was interpolated from a vertex that is free.
constexpr double fully_held = 0.999;

/// The strongest contacts, strongest first. Those within `distance` of each other count as one.
std::vector<physics::Contact> main_contacts(const physics::Impact& impact, double distance) {
  std::vector<physics::Contact> merged;
  for (const physics::Contact& contact : impact.contacts) {
    const auto is_near = [&](const physics::Contact& other) { return norm(other.point - contact.point) < distance; };
    const auto near = std::ranges::find_if(merged, is_near);
    if (near == merged.end()) {
      merged.push_back(contact);
      continue;
    }

    // The two act at the mean of their points, weighted by their forces.
    const double share = norm(contact.force) / (norm(contact.force) + norm(near->force));
    near->point += share * (contact.point - near->point);
    near->force += contact.force;
  }

  const auto magnitude = [](const physics::Contact& contact) { return norm(contact.force); };
  std::erase_if(merged, [&](const physics::Contact& contact) { return magnitude(contact) == 0; });
  std::ranges::stable_sort(merged, std::greater{}, magnitude);
  merged.resize(std::min(merged.size(), most_contacts));
  return merged;
}

class Piece : public physics::Piece {
 public:
  Piece(GMap map, std::shared_ptr<const Context> context)
      : physics::Piece(boundary_of(map, context->body.skin.get()), context->body.substance.material.density),
        map_(std::move(map)),
        context_(std::move(context)),
        body_(context_->body) {
    const Column<double> hold = map_.column<double>("hold");
    set_held(std::ranges::any_of(hold.values(), [](double value) { return value > fully_held; }));
    if (body_.settings.collides_as_particles) set_balls(boundary_particles(map_, body_.settings.sampling));
    if (body_.media.size() > 1) set_mass(mass_by_medium());
  }

  std::optional<double> weakest() const override {
    const physics::Substance& substance = body_.substance;
    if (mass().volume() < substance.smallest_share * body_.volume) return std::nullopt;
    return substance.least_factor * substance.material.strength;
  }

  physics::Outcome strike(const physics::Impact& impact) override {
    // A resting load has no energy to pay for a crack.
    physics::Outcome outcome{.utilisation = 0};
    if (impact.energy <= 0) return outcome;

    const std::vector<physics::Contact> contacts = main_contacts(impact, body_.smoothing_length);
    const std::vector<CrackPlan> plans = plan_for(contacts, impact.energy, outcome.seconds);
    for (const CrackPlan& plan : plans) {
      store_fields(plan);
      outcome.utilisation = std::max(outcome.utilisation, plan.utilisation);
    }

    if (outcome.utilisation > 1) break_up(contacts, plans, outcome);
    return outcome;
  }

  physics::Outcome load(const physics::Observer& /*observer*/) override {
    return {.warnings = {"method 'sph' breaks only under impacts, so its loads just hold it"}};
  }

  /// The neighbours of subdivided particles are polyhedra, which are cut into tetrahedra here.
  mesh::CellList mesh() const override {
    mesh::CellList cells = mesh::export_map(map_);
    cells.point_data.clear();
    mesh::decompose(cells, 4);
    return cells;
  }

 private:
  /// The base class takes the mass from the surface, which is right only for one density.
  mesh::MassSum mass_by_medium() const {
    const std::span<const std::int64_t> media = map_.column<std::int64_t>("medium").values();
    mesh::MassSum sum(mass().centre());
    for_each_tetrahedron(map_, [&](std::uint32_t cell, const std::array<Vec3, 4>& tetrahedron) {
      sum.add(tetrahedron, body_.media[media[cell]].material.density);
    });
    return sum;
  }

  /// One plan for each contact. They share the energy for new surface in proportion to their forces.
  std::vector<CrackPlan> plan_for(const std::vector<physics::Contact>& contacts, double impact_energy,
                                  system::Stages& seconds) {
    const system::Timed timed(seconds, "stress");
    if (!particles_) particles_.emplace(map_);

    double total_force = 0;
    for (const physics::Contact& contact : contacts) total_force += norm(contact.force);

    std::vector<CrackPlan> plans;
    for (const physics::Contact& contact : contacts) {
      const double energy = body_.settings.energy_share * impact_energy * norm(contact.force) / total_force;
      plans.push_back(plan_cracks(*particles_, contact, energy, body_));
    }
    return plans;
  }

  /// For the frames; nothing else reads them.
  void store_fields(const CrackPlan& plan) {
    const Column<double> stress = map_.column<double>("stress");
    const Column<Vec3> force = map_.column<Vec3>("force");
    for (const auto& [particle, value] : plan.stresses) stress[(*particles_)[particle].dart] = value;
    for (const auto& [particle, value] : plan.forces) force[(*particles_)[particle].dart] = value;
  }

  void break_up(const std::vector<physics::Contact>& contacts, const std::vector<CrackPlan>& plans,
                physics::Outcome& outcome) {
    const std::uint64_t revision = map_.revision();
    Rules rules(context_->module, map_, context_->kernels);

    // Crumbling comes first, while each particle is still one cell of the map.
    for (std::size_t k = 0; k < plans.size(); ++k) {
      const system::Timed timed(outcome.seconds, "cracks");
      if (plans[k].inner_radius > 0) crumble(map_, rules, *particles_, contacts[k].point, plans[k].inner_radius);
    }

    for (std::size_t k = 0; k < plans.size(); ++k) {
      for (const Crack& crack : plans[k].cracks) spread(crack, contacts[k], rules, outcome);
    }
    if (map_.revision() == revision) return;

    const system::Timed timed(outcome.seconds, "surface");
    outcome.pieces = pieces_of(map_, context_);
  }

  void spread(const Crack& crack, const physics::Contact& contact, Rules& rules, physics::Outcome& outcome) {
    const Opening opening = open_crack(map_, rules, crack, body_, outcome.seconds);
    if (opening.removed_links > 0) ++outcome.cracks;
    if (!opening.border) return;

    // Where the crack meets another medium, that one's kernel and strength choose how it goes on, as if the contact
    // were there.
    const physics::Contact onward{opening.border->point, contact.force, contact.radius};
    const std::optional<Crack> next =
        continue_crack(*particles_, onward, opening.energy_left, opening.border->medium, body_);
    if (next && open_crack(map_, rules, *next, body_, outcome.seconds).removed_links > 0) ++outcome.cracks;
  }

  GMap map_;
  std::shared_ptr<const Context> context_;
  const Body& body_;
  std::optional<Particles> particles_;  // from the first impact on
};

}  // namespace

physics::Pieces pieces_of(const GMap& map, const std::shared_ptr<const Context>& context) {
  std::vector<GMap> parts = components_of(map);
  physics::Pieces pieces(parts.size());
  system::parallel_for(parts.size(), [&](std::size_t k) {
    system::throw_if_cancelled();
    pieces[k] = std::make_unique<Piece>(std::move(parts[k]), context);
  });
  return pieces;
}

}  // namespace cleave::sph
