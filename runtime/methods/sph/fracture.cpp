#include "methods/sph/fracture.h"

#include <algorithm>

#include "mesh/decompose.h"
#include "mesh/export_map.h"
#include "methods/sph/boundary.h"
#include "methods/sph/cracking.h"
#include "methods/sph/kernel.h"
#include "system/parallel.h"

namespace cleave::sph {
namespace {

using system::Timed;

constexpr std::size_t most_contacts = 3;

/// Contacts within one kernel are one, and the strongest come first.
std::vector<physics::Contact> gather_contacts(const physics::Impact& impact, double length) {
  std::vector<physics::Contact> gathered;
  for (const physics::Contact& contact : impact.contacts) {
    const auto near = std::ranges::find_if(
        gathered, [&](const physics::Contact& other) { return norm(other.point - contact.point) < length; });
    if (near == gathered.end()) {
      gathered.push_back(contact);
      continue;
    }
    near->point += norm(contact.force) / (norm(contact.force) + norm(near->force)) * (contact.point - near->point);
    near->force += contact.force;
  }
  std::erase_if(gathered, [](const physics::Contact& contact) { return norm(contact.force) == 0; });
  std::ranges::stable_sort(gathered, std::greater{},
                           [](const physics::Contact& contact) { return norm(contact.force); });
  gathered.resize(std::min(gathered.size(), most_contacts));
  return gathered;
}

struct Tools {
  Constants constants;
  CompiledModule module;
  Kernels kernels;
};

class Piece : public physics::Piece {
 public:
  Piece(GMap map, std::shared_ptr<const Tools> tools)
      : physics::Piece(boundary_of(map, tools->constants.skin.get()), tools->constants.substance.material.density),
        map_(std::move(map)),
        tools_(std::move(tools)) {
    const Constants& constants = tools_->constants;
    const Column<double> hold = map_.column<double>("hold");
    set_held(std::ranges::any_of(hold.values(), [](double value) { return value > 0.999; }));
    if (constants.settings.collides_as_particles) set_balls(boundary_particles(map_, constants.settings.sampling));
    if (constants.media.size() == 1) return;
    mesh::MassSum sum(mass().centre());
    const std::span<const std::int64_t> media = map_.column<std::int64_t>("medium").values();
    for_each_part(map_, [&](std::uint32_t cell, const std::array<Vec3, 4>& part) {
      sum.add(part, constants.media[media[cell]].material.density);
    });
    set_mass(sum);
  }

  std::optional<double> weakest() const override {
    const physics::Substance& substance = tools_->constants.substance;
    if (mass().volume() < substance.smallest_share * tools_->constants.volume) return std::nullopt;
    return substance.least_factor * substance.material.strength;
  }

  physics::Outcome strike(const physics::Impact& impact) override {
    physics::Outcome outcome;
    if (impact.energy <= 0) return {.utilisation = 0};  // a resting load has no energy to pay for a crack
    const Constants& constants = tools_->constants;
    const std::vector<physics::Contact> contacts = gather_contacts(impact, constants.length);
    double force = 0;
    for (const physics::Contact& contact : contacts) force += norm(contact.force);
    std::vector<Plan> plans;
    {
      const Timed timed(outcome.seconds, "stress");
      if (!particles_) particles_.emplace(map_);
      outcome.utilisation = 0;
      for (const physics::Contact& contact : contacts) {
        const double energy = constants.settings.energy_share * impact.energy * norm(contact.force) / force;
        record(plans.emplace_back(plan_cracks(*particles_, contact, energy, constants.settings.groups, constants)));
        outcome.utilisation = std::max(outcome.utilisation, plans.back().utilisation);
      }
    }
    if (outcome.utilisation > 1) break_up(contacts, plans, outcome);
    return outcome;
  }

  physics::Outcome load(const physics::Observer& /*observer*/) override {
    return {.warnings = {"method 'sph' breaks only under impacts, so its loads just hold it"}};
  }

  mesh::CellList mesh() const override {
    mesh::CellList cells = mesh::export_map(map_);
    cells.point_data.clear();
    mesh::decompose(cells, 4);
    return cells;
  }

  static physics::Pieces separate(const GMap& map, const std::shared_ptr<const Tools>& tools) {
    std::vector<GMap> parts = components_of(map);
    physics::Pieces pieces(parts.size());
    system::parallel_for(parts.size(),
                         [&](std::size_t k) { pieces[k] = std::make_unique<Piece>(std::move(parts[k]), tools); });
    return pieces;
  }

 private:
  void record(const Plan& plan) {
    const Column<double> stress = map_.column<double>("stress");
    const Column<Vec3> force = map_.column<Vec3>("force");
    for (const auto& [k, value] : plan.stresses) stress[(*particles_)[k].dart] = value;
    for (const auto& [k, value] : plan.forces) force[(*particles_)[k].dart] = value;
  }

  void break_up(const std::vector<physics::Contact>& contacts, const std::vector<Plan>& plans,
                physics::Outcome& outcome) {
    const Constants& constants = tools_->constants;
    const std::uint64_t revision = map_.revision();
    Rules rules(tools_->module, map_, tools_->kernels);
    for (std::size_t k = 0; k < plans.size(); ++k) {
      const Timed timed(outcome.seconds, "cracks");
      if (plans[k].inner_radius > 0) crumble(map_, rules, *particles_, contacts[k].point, plans[k].inner_radius);
    }
    for (std::size_t k = 0; k < plans.size(); ++k) {
      for (const Crack& crack : plans[k].cracks) {
        const Opening opening = open_crack(map_, rules, crack, constants, outcome.seconds);
        outcome.cracks += static_cast<int>(opening.links > 0);
        if (!opening.border) continue;
        // Where it meets another material, that one's kernel chooses how it goes on.
        const physics::Contact onward{opening.border->first, contacts[k].force, contacts[k].radius};
        for (const Crack& next :
             plan_cracks(*particles_, onward, opening.left, 1, constants, opening.border->second).cracks) {
          outcome.cracks += static_cast<int>(open_crack(map_, rules, next, constants, outcome.seconds).links > 0);
        }
      }
    }
    if (map_.revision() == revision) return;
    const Timed timed(outcome.seconds, "surface");
    outcome.pieces = separate(map_, tools_);
  }

  GMap map_;
  std::shared_ptr<const Tools> tools_;
  std::optional<Particles> particles_;  // from the first impact on
};

std::vector<Medium> media_of(const physics::Substance& substance, const Settings& settings) {
  std::vector<Medium> media{{substance.material, settings.kernel}};
  for (std::size_t k = 0; k < substance.regions.size(); ++k) {
    Medium& medium = media.emplace_back(Medium{substance.regions[k].material.value_or(substance.material),
                                               settings.region_kernels[k].value_or(settings.kernel)});
    medium.material.strength = substance.regions[k].strength;
    if (!medium.material.toughness) medium.material.toughness = substance.material.toughness;
  }
  return media;
}

void add_initial_cracks(const physics::Blueprint& blueprint, GMap& map, Rules& rules, const Constants& constants) {
  for (const physics::InitialCrack& given : blueprint.cracks) {
    if (!given.disc) throw InputError(given.place + ": error: method 'sph' takes a crack as a disc");
    system::Stages seconds;
    const Crack crack{given.disc->centre, given.disc->normal, math::Bounds::huge,
                      constants.substance.region_at(given.disc->centre), given.disc->radius};
    if (open_crack(map, rules, crack, constants, seconds).links == 0) {
      throw InputError(given.place + ": error: this crack lies outside the body, or is smaller than a particle");
    }
  }
}

}  // namespace

physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings) {
  GMap& map = blueprint.map;
  physics::keep_only_positions(map);
  const auto tools =
      std::make_shared<Tools>(Tools{{blueprint.substance, settings, media_of(blueprint.substance, settings)},
                                    blueprint.rules(shape_of(map)),
                                    blueprint.kernels});
  Constants& constants = tools->constants;
  Rules rules(tools->module, map, tools->kernels);
  for (const physics::Load& load : blueprint.loads) {
    if (load.is_traction()) continue;
    for (const physics::LoadPoint& point : load.points) map.column<double>("hold")[point.dart] = 1;
  }
  const Particles particles(map);
  for (const Particle& particle : particles.all()) {
    map.column<std::int64_t>("medium")[particle.dart] =
        static_cast<std::int64_t>(constants.substance.region_at(particle.centre));
    constants.volume += particle.volume;
  }
  constants.length = usual_length(particles);
  constants.particle_size = std::cbrt(constants.volume / static_cast<double>(particles.all().size()));
  for (const Medium& medium : constants.media) check_kernel(medium.kernel, particles, constants.length);
  constants.skin = std::make_shared<const mesh::TriangleTree>(boundary_of(map, nullptr));
  add_initial_cracks(blueprint, map, rules, constants);
  return Piece::separate(map, tools);
}

}  // namespace cleave::sph
