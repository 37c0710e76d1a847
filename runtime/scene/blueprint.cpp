#include "scene/blueprint.h"

#include <fmt/core.h>

#include "geometry/noise.h"
#include "io/export_map.h"
#include "io/surfaces.h"
#include "scene/props.h"
#include "scene/regions.h"

namespace cleave::scene {
namespace {

/// No field makes a material weaker than this share, or it would break under nothing.
constexpr double least_factor = 1e-3;

material::Field make_field(const Body& body, std::size_t which, std::uint64_t seed, const Host& host,
                           double body_size) {
  if (!body.fields[which]) return {};
  const FieldSource& source = *body.fields[which];
  material::Pattern pattern = source.pattern;
  pattern.size = source.size.value_or(body_size / 30);
  pattern.seed = seed;
  material::Field values;
  try {
    values = source.file.empty() ? material::make_pattern(pattern) : host.field(body, which);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: error: cannot use '{}': {}", source.place, source.file.string(), error.what()));
  }
  return [values, range = source.range](const Vec3& point) {
    const double factor = range[0] + (range[1] - range[0]) * values(point);
    return factor > least_factor ? factor : least_factor;  // also for what is no number
  };
}

std::vector<rigid::Load> make_loads(const Body& body, const GMap& map) {
  std::vector<rigid::Load> loads;
  for (const RegionLoad& given : body.loads) {
    const bool is_traction = given.load.kind == tearing::LoadKind::Traction;
    rigid::Load& load = loads.emplace_back(rigid::Load{given.place, is_traction, given.load.value});
    for (const tearing::LoadPoint& point : load_points(map, given, 0)) load.darts.push_back(point.dart);
  }
  return loads;
}

rigid::Pieces rigid_piece(const Body& body, const GMap& map) {
  rigid::Pieces pieces;
  if (const auto* sphere = std::get_if<Sphere>(&body.shape)) {
    pieces.push_back(make_ball(body.scale * sphere->radius, body.material.density));
  } else {
    pieces.push_back(std::make_unique<rigid::Piece>(io::to_surface(io::export_map(map)), body.material.density));
  }
  return pieces;
}

}  // namespace

GMap rest_mesh(const Body& body, const Host& host) {
  GMap map = host.mesh(body);
  for (Vec3& point : map.column<Vec3>("position").values()) point = body.scale * point;
  return map;
}

rigid::Substance make_substance(const Body& body, const Scene& scene, const Host& host, const GMap& map) {
  const double size = geometry::bounds(map).diagonal();
  rigid::Substance substance{body.material, make_field(body, 0, scene.seed, host, size),
                             make_field(body, 1, scene.seed, host, size)};
  substance.seed = geometry::mix(scene.seed, body.index);
  // A little less, so that 1 lets the whole body break.
  substance.smallest_share = (1 - 1e-9) * body.smallest_piece.value_or(body.method == Method::Fem ? 0.01 : 0.02);
  for (const std::optional<FieldSource>& field : body.fields) {
    if (field) substance.least_factor = std::min({substance.least_factor, field->range[0], field->range[1]});
  }
  double weakest_region = 1;
  for (const RegionMaterial& region : body.regions) {
    substance.regions.push_back({test_of(map, region, body.method == Method::Bem), region.strength, region.material});
    weakest_region = std::min(weakest_region, region.strength / body.material.strength);
    if (region.material && body.method != Method::Sph) {
      host.warn(
          fmt::format("body '{}': only method 'sph' takes more of a region's material than its strength", body.name));
    }
  }
  substance.least_factor *= weakest_region;
  return substance;
}

rigid::Pieces make_pieces(const Body& body, const Scene& scene, const Host& host) {
  GMap map = rest_mesh(body, host);
  if (body.method == Method::Rigid) return rigid_piece(body, map);
  rigid::Blueprint blueprint{std::move(map)};
  blueprint.substance = make_substance(body, scene, host, blueprint.map);
  blueprint.loads = make_loads(body, blueprint.map);
  blueprint.cracks = body.cracks;
  blueprint.rules = [&](const MapShape& shape) { return host.rules(body, shape); };
  blueprint.kernels = host.kernels;
  blueprint.warn = [&](const std::string& message) { host.warn(fmt::format("body '{}': {}", body.name, message)); };
  rigid::Pieces pieces;
  blaming(body, [&] { pieces = host.pieces(body, std::move(blueprint)); });
  return pieces;
}

}  // namespace cleave::scene
