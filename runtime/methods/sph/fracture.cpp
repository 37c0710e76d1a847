#include "methods/sph/fracture.h"

#include "methods/sph/boundary.h"
#include "methods/sph/cracking.h"
#include "methods/sph/kernel.h"
#include "methods/sph/piece.h"
#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// A region takes from the body whatever it does not give itself.
std::vector<Medium> media_of(const physics::Substance& substance, const Settings& settings) {
  std::vector<Medium> media{{substance.material, settings.kernel}};
  for (std::size_t k = 0; k < substance.regions.size(); ++k) {
    physics::Material material = substance.regions[k].material.value_or(substance.material);
    material.strength = substance.regions[k].strength;
    if (!material.toughness) material.toughness = substance.material.toughness;
    media.push_back({material, settings.region_kernels[k].value_or(settings.kernel)});
  }
  return media;
}

/// This method has no static solve, so a load can only hold a piece in place.
void mark_held_vertices(GMap& map, const std::vector<physics::Load>& loads) {
  for (const physics::Load& load : loads) {
    if (load.is_traction()) continue;
    for (const physics::LoadPoint& point : load.points) map.column<double>("hold")[point.dart] = 1;
  }
}

void assign_media(GMap& map, const Particles& particles, const physics::Substance& substance) {
  const Column<std::int64_t> medium = map.column<std::int64_t>("medium");
  for (const Particle& particle : particles.all())
    medium[particle.dart] = static_cast<std::int64_t>(substance.region_at(particle.centre));
}

/// An initial crack has all the energy that it needs, and only its disc bounds it.
void open_initial_crack(const physics::InitialCrack& given, GMap& map, Rules& rules, const Body& body) {
  if (!given.disc) throw InputError(given.place + ": error: method 'sph' takes a crack as a disc");

  const Crack crack{.origin = given.disc->centre,
                    .normal = given.disc->normal,
                    .energy = math::Bounds::huge,
                    .medium = body.substance.region_at(given.disc->centre),
                    .largest_radius = given.disc->radius};
  system::Stages seconds;
  if (open_crack(map, rules, crack, body, seconds).removed_links == 0)
    throw InputError(given.place + ": error: this crack lies outside the body, or is smaller than a particle");
}

}  // namespace

physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings) {
  GMap& map = blueprint.map;
  physics::keep_only_positions(map);

  // Binding the rules gives the map their embeddings.
  const CompiledModule module = blueprint.rules(shape_of(map));
  Rules rules(module, map, blueprint.kernels);
  mark_held_vertices(map, blueprint.loads);

  const Particles particles(map);
  assign_media(map, particles, blueprint.substance);
  system::throw_if_cancelled();

  Body body{blueprint.substance, settings, media_of(blueprint.substance, settings)};
  body.volume = particles.volume();
  body.particle_size = std::cbrt(body.volume / static_cast<double>(particles.all().size()));
  body.smoothing_length = default_smoothing_length(particles);
  for (const Medium& medium : body.media) check_kernel(medium.kernel, particles, body.smoothing_length);

  // The skin comes before the initial cracks, so that their faces count as cracks.
  body.skin = std::make_shared<const mesh::TriangleTree>(boundary_of(map, nullptr));
  for (const physics::InitialCrack& crack : blueprint.cracks) open_initial_crack(crack, map, rules, body);

  return pieces_of(map, std::make_shared<const Context>(Context{std::move(body), module, blueprint.kernels}));
}

}  // namespace cleave::sph
