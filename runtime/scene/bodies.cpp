#include "scene/bodies.h"

#include <fmt/core.h>

#include <algorithm>

#include "geometry/bounds.h"
#include "scene/blueprint.h"
#include "scene/regions.h"
#include "tearing/contact.h"

namespace cleave::scene {
namespace {

std::unique_ptr<tearing::Model> make_model(const Body& body, const Host& host) {
  GMap rest = rest_mesh(body, host);
  if (body.has_thickness && rest.dimension() == 3)
    host.warn(fmt::format("body '{}' is a solid, so its thickness is not used", body.name));
  const ModuleLoader loader = [&](const std::string& /*module*/, const MapShape& shape) {
    return host.rules(body, shape);
  };
  std::unique_ptr<tearing::Model> model;
  blaming(body, [&] {
    model = std::make_unique<tearing::Model>(std::move(rest), body.material, body.tearing, loader, host.kernels);
  });
  return model;
}

}  // namespace

void require_outside(const Scene& scene, const Body& body, std::span<const Vec3> points) {
  for (std::size_t k = 0; k < scene.surroundings.colliders.size(); ++k) {
    double depth = 0;
    for (const Vec3& point : points)
      depth = std::max(depth, -gap_to(scene.surroundings.colliders[k], point, 0).distance);
    if (depth <= (body.is_soft() ? 1e-9 : overlap_tolerance) * geometry::bounds(points).diagonal()) continue;
    const bool is_ground = scene.has_ground && k + 1 == scene.surroundings.colliders.size();
    throw InputError(fmt::format("{}: error: body '{}' starts {:.6g} m {}", body.place, body.name, depth,
                                 is_ground ? "below the ground; raise its position"
                                           : fmt::format("inside collider {}; move one of them", k + 1)));
  }
}

tearing::SoftBody make_body(const Body& body, const Scene& scene, const Host& host) {
  tearing::SoftBody made(make_model(body, host));
  const rigid::Substance substance = make_substance(body, scene, host, made.map());
  if (substance.strength || !substance.regions.empty()) {
    made.model().set_strength_factors(
        [&](Dart cell) { return substance.strength_at(centre_of(made.map(), cell)) / body.material.strength; });
  }
  std::vector<std::vector<tearing::LoadPoint>> regions;
  regions.reserve(body.loads.size());
  for (const RegionLoad& load : body.loads) regions.push_back(load_points(made.map(), load, body.tearing.thickness));
  made.launch({body.rotation, body.position}, body.velocity, body.spin);
  std::vector<Vec3> points;
  for (const Dart vertex : made.map().cells(Orbit::vertex(made.map().dimension())))
    points.push_back(made.model().position[vertex]);
  require_outside(scene, body, points);
  for (std::size_t k = 0; k < regions.size(); ++k) made.add_load(body.loads[k].load, regions[k]);
  made.set_integrator(scene.integrator.value_or(tearing::Integrator::Symplectic));
  made.set_threads(host.threads);
  return made;
}

}  // namespace cleave::scene
