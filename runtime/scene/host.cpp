#include "scene/host.h"

#include "bem/fracture.h"
#include "fem/fracture.h"
#include "geometry/kernels.h"
#include "geometry/level_set.h"
#include "io/text_file.h"
#include "scene/prepare.h"
#include "sph/fracture.h"

namespace cleave::scene {

Host full_host(const Scene& scene, const ModuleLoader& load, const io::ReadOptions& reading, int threads) {
  Host host{.kernels = geometry::standard_kernels(), .threads = threads};
  if (reading.warn) host.warn = reading.warn;
  // Copies of a body follow it, so it is enough to keep the latest mesh and module.
  struct Latest {
    std::optional<std::pair<std::size_t, GMap>> mesh;
    std::optional<std::pair<std::size_t, CompiledModule>> module;
  };
  const auto latest = std::make_shared<Latest>();
  host.mesh = [latest, seed = scene.seed, reading](const Body& body) {
    if (!latest->mesh || latest->mesh->first != body.model)
      latest->mesh.emplace(body.model, mesh_of(body, seed, reading));
    return latest->mesh->second;
  };
  host.rules = [latest, load](const Body& body, const MapShape& shape) {
    if (!latest->module || latest->module->first != body.model)
      latest->module.emplace(body.model, load(body.module, shape));
    return latest->module->second;
  };
  host.pieces = [](const Body& body, rigid::Blueprint blueprint) {
    if (body.method == Method::Bem) return bem::make_pieces(blueprint, body.bem);
    if (body.method == Method::Sph) return sph::make_pieces(std::move(blueprint), body.sph);
    return fem::make_pieces(std::move(blueprint), body.fem);
  };
  host.field = [](const Body& body, std::size_t field) {
    return geometry::read_vdb_field(io::read_bytes(body.fields[field]->file));
  };
  return host;
}

}  // namespace cleave::scene
