#include "scene/bodies.h"

#include <fmt/core.h>

#include <algorithm>

#include "geometry/bounds.h"
#include "io/build_map.h"
#include "io/export_map.h"
#include "io/mesh_file.h"
#include "scene/regions.h"
#include "scene/shapes.h"

namespace cleave::scene {
namespace {

constexpr int sheet_resolution = 40;
constexpr int solid_resolution = 8;

GMap mesh_of(const Body& body, std::uint64_t seed, const io::ReadOptions& reading) {
  if (const auto* file = std::get_if<std::filesystem::path>(&body.shape)) return io::read_mesh(*file, reading);
  if (const auto* sheet = std::get_if<Sheet>(&body.shape)) {
    return io::build_map(triangulate(*sheet, body.resolution.value_or(sheet_resolution), seed));
  }
  const int resolution = body.resolution.value_or(solid_resolution);
  const auto* block = std::get_if<Block>(&body.shape);
  return io::build_map(block != nullptr ? tetrahedralise(*block, resolution)
                                        : tetrahedralise(std::get<Sphere>(body.shape), resolution));
}

void require_above(double ground, const Body& body, const GMap& rest) {
  const geometry::Bounds bounds = geometry::bounds(rest);
  const double depth = ground - bounds.low[1] - body.position[1];
  if (depth <= 1e-9 * bounds.diagonal()) return;
  throw InputError(fmt::format("{}: error: body '{}' starts {:.6g} m below the ground; raise its position", body.place,
                               body.name, depth));
}

void require_springable(const Body& body, const GMap& map) {
  const io::CellList mesh = io::export_map(map);
  const io::Shape wanted = map.dimension() == 2 ? io::Shape::Polygon : io::Shape::Tetrahedron;
  if (mesh.size() == map.cells(Orbit::cell(map.dimension())).size() &&
      std::ranges::count(mesh.shapes, wanted) == std::ssize(mesh.shapes))
    return;
  throw InputError(
      fmt::format("{}: error: method 'springs' takes polygons or tetrahedra, and body '{}' has other cells", body.place,
                  body.name));
}

}  // namespace

tearing::SpringBody make_body(const Body& body, const Scene& scene, const Host& host) {
  GMap rest = mesh_of(body, scene.seed, host.reading);
  require_springable(body, rest);
  if (body.has_thickness && rest.dimension() == 3)
    host.warn(fmt::format("body '{}' is a solid, so its thickness is not used", body.name));
  for (Vec3& point : rest.column<Vec3>("position").values()) point = body.scale * point;
  if (scene.surroundings.ground) require_above(*scene.surroundings.ground, body, rest);
  std::vector<std::vector<tearing::LoadPoint>> regions;
  regions.reserve(body.loads.size());
  for (const RegionLoad& load : body.loads) regions.push_back(load_points(rest, load, body.springs.thickness));

  tearing::SpringBody made(std::move(rest), body.material, body.springs, host.loader, host.kernels);
  made.launch(body.position, body.velocity);
  for (std::size_t k = 0; k < regions.size(); ++k) made.add_load(body.loads[k].load, regions[k]);
  return made;
}

}  // namespace cleave::scene
