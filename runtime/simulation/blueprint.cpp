#include "simulation/blueprint.h"

#include <fmt/core.h>

#include "math/noise.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "physics/region.h"
#include "simulation/props.h"
#include "system/cancellation.h"

namespace cleave::simulation {
namespace {

/// No field makes a material weaker than this share, or it would break under nothing.
constexpr double least_factor = 1e-3;

physics::Field make_field(const scene::Body& body, std::size_t which, std::uint64_t seed, const Host& host,
                          double body_size) {
  if (!body.fields[which]) return {};
  const scene::FieldSource& source = *body.fields[which];
  physics::Pattern pattern = source.pattern;
  pattern.size = source.size.value_or(body_size / 30);
  pattern.seed = seed;
  physics::Field values;
  try {
    values = source.file.empty() ? physics::make_pattern(pattern) : host.field(body, which);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: error: cannot use '{}': {}", source.place, source.file.string(), error.what()));
  }
  return [values, range = source.range](const Vec3& point) {
    const double factor = range[0] + (range[1] - range[0]) * values(point);
    return factor > least_factor ? factor : least_factor;  // also for what is no number
  };
}

GMap scaled(GMap map, double scale) {
  for (Vec3& point : map.column<Vec3>("position").values()) point = scale * point;
  return map;
}

/// In the rest frame.
std::optional<GMap> original_at_rest(const scene::Body& body, const Host& host) {
  const scene::GivenMesh original = body.regions.empty() ? nullptr : host.original_mesh(body);
  if (original == nullptr) return std::nullopt;
  return scaled(*original, body.scale);
}

physics::Pieces rigid_piece(const scene::Body& body, const GMap& map) {
  physics::Pieces pieces;
  if (const auto* sphere = body.generated<meshing::Sphere>()) {
    pieces.push_back(make_ball(body.scale * sphere->radius, body.material.density));
  } else {
    pieces.push_back(std::make_unique<physics::Piece>(mesh::to_surface(mesh::export_map(map)), body.material.density));
  }
  return pieces;
}

}  // namespace

GMap rest_mesh(const scene::Body& body, const Host& host) {
  host.on_stage(fmt::format("meshing body '{}'", body.name));
  GMap map = host.mesh(body);
  system::throw_if_cancelled();
  return scaled(std::move(map), body.scale);
}

CompiledModule rules_of(const scene::Body& body, const MapShape& shape, const Host& host) {
  host.on_stage(fmt::format("compiling the rules of body '{}'", body.name));
  CompiledModule module = host.rules(body, shape);
  system::throw_if_cancelled();

  host.on_stage(fmt::format("preparing body '{}'", body.name));
  return module;
}

physics::Substance make_substance(const scene::Body& body, const scene::Description& scene, const Host& host,
                                  const GMap& map) {
  const double size = math::bounds(map).diagonal();
  physics::Substance substance{body.material, make_field(body, 0, scene.seed, host, size),
                               make_field(body, 1, scene.seed, host, size)};
  substance.seed = math::mix(scene.seed, body.index);
  // A little less, so that 1 lets the whole body break.
  substance.smallest_share = (1 - 1e-9) * body.smallest_piece.value_or(body.method == scene::Method::Fem ? 0.01 : 0.02);
  for (const std::optional<scene::FieldSource>& field : body.fields) {
    if (field) substance.least_factor = std::min({substance.least_factor, field->range[0], field->range[1]});
  }

  const std::optional<GMap> original = original_at_rest(body, host);
  double weakest_region = 1;
  for (const physics::MaterialRegion& region : body.regions) {
    substance.regions.push_back(
        placed_on(map, region, body.method == scene::Method::Bem, original ? &*original : nullptr));
    weakest_region = std::min(weakest_region, region.strength / body.material.strength);
    if (region.material && body.method != scene::Method::Sph) {
      host.warn(
          fmt::format("body '{}': only method 'sph' takes more of a region's material than its strength", body.name));
    }
  }
  substance.least_factor *= weakest_region;
  return substance;
}

physics::Pieces make_pieces(const scene::Body& body, const scene::Description& scene, const Host& host) {
  GMap map = rest_mesh(body, host);
  if (body.method == scene::Method::Rigid) return rigid_piece(body, map);
  physics::Blueprint blueprint{std::move(map)};
  blueprint.substance = make_substance(body, scene, host, blueprint.map);
  for (const physics::Load& load : body.loads) blueprint.loads.push_back(placed_on(blueprint.map, load, 0));
  blueprint.cracks = body.cracks;
  blueprint.rules = [&](const MapShape& shape) { return rules_of(body, shape, host); };
  blueprint.kernels = host.kernels;
  blueprint.warn = [&](const std::string& message) { host.warn(fmt::format("body '{}': {}", body.name, message)); };
  physics::Pieces pieces;
  scene::blaming(body, [&] { pieces = host.pieces(body, std::move(blueprint)); });
  return pieces;
}

}  // namespace cleave::simulation
