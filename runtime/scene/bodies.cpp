#include "scene/bodies.h"

#include <fmt/core.h>

#include <algorithm>

#include "geometry/bounds.h"
#include "scene/regions.h"
#include "tearing/contact.h"

namespace cleave::scene {
namespace {

void require_outside(const Scene& scene, const Body& body, const GMap& map) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const std::vector<Dart> vertices = map.cells(Orbit::vertex(map.dimension()));
  for (std::size_t k = 0; k < scene.surroundings.colliders.size(); ++k) {
    double depth = 0;
    for (const Dart vertex : vertices)
      depth = std::max(depth, -gap_to(scene.surroundings.colliders[k], position[vertex], 0).distance);
    if (depth <= 1e-9 * geometry::bounds(map).diagonal()) continue;
    const bool is_ground = scene.has_ground && k + 1 == scene.surroundings.colliders.size();
    throw InputError(fmt::format("{}: error: body '{}' starts {:.6g} m {}", body.place, body.name, depth,
                                 is_ground ? "below the ground; raise its position"
                                           : fmt::format("inside collider {}; move one of them", k + 1)));
  }
}

std::unique_ptr<tearing::Model> make_model(const Body& body, const Host& host) {
  GMap rest = host.mesh(body);
  if (body.has_thickness && rest.dimension() == 3)
    host.warn(fmt::format("body '{}' is a solid, so its thickness is not used", body.name));
  for (Vec3& point : rest.column<Vec3>("position").values()) point = body.scale * point;
  const ModuleLoader loader = [&](const std::string& /*module*/, const MapShape& shape) {
    return host.rules(body, shape);
  };
  try {
    return std::make_unique<tearing::Model>(std::move(rest), body.material, body.tearing, loader, host.kernels);
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(": error: ") != std::string_view::npos) throw;
    throw InputError(fmt::format("{}: error: body '{}': {}", body.place, body.name, error.what()));
  }
}

}  // namespace

tearing::SoftBody make_body(const Body& body, const Scene& scene, const Host& host) {
  tearing::SoftBody made(make_model(body, host));
  for (const RegionStrength& region : body.strengths) {
    made.model().set_strength_factor(cells_in(made.map(), region), region.strength / body.material.strength);
  }
  std::vector<std::vector<tearing::LoadPoint>> regions;
  regions.reserve(body.loads.size());
  for (const RegionLoad& load : body.loads) regions.push_back(load_points(made.map(), load, body.tearing.thickness));
  made.launch(body.position, body.velocity);
  require_outside(scene, body, made.map());
  for (std::size_t k = 0; k < regions.size(); ++k) made.add_load(body.loads[k].load, regions[k]);
  made.set_integrator(scene.integrator.value_or(tearing::Integrator::Symplectic));
  made.set_threads(host.threads);
  return made;
}

}  // namespace cleave::scene
