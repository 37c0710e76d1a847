#include "simulation/host.h"

#include <fmt/core.h>

#include "cleave/kernels.h"
#include "meshing/level_set.h"
#include "methods/bem/fracture.h"
#include "methods/fem/fracture.h"
#include "methods/sph/fracture.h"
#include "simulation/prepare.h"
#include "simulation/state.h"
#include "system/parallel.h"
#include "system/text_file.h"

namespace cleave::simulation {
namespace {

/// Copies of a body follow it, so it is enough to keep what was made for the latest.
template <class T>
class LatestResult {
 public:
  const T& get(const scene::Body& body, const std::function<T()>& make) {
    if (!result_ || model_ != body.model) {
      result_.emplace(make());
      model_ = body.model;
    }
    return *result_;
  }

 private:
  std::optional<T> result_;
  std::size_t model_ = 0;
};

physics::Pieces pieces_by_method(const scene::Body& body, physics::Blueprint blueprint) {
  if (body.method == scene::Method::Bem) return bem::make_pieces(blueprint, body.bem);
  if (body.method == scene::Method::Sph) return sph::make_pieces(std::move(blueprint), body.sph);
  return fem::make_pieces(std::move(blueprint), body.fem);
}

physics::Field field_from_file(const scene::Body& body, std::size_t field) {
  return meshing::read_vdb_field(system::read_bytes(body.fields[field]->file));
}

std::unique_ptr<State> loaded_state(const Scene& scene, const ModuleLoader& load, const SimulationOptions& options) {
  if (!load) throw InputError("a simulation needs a loader for its rules, such as jit_loader()");
  if (options.threads > 0) system::limit_threads(options.threads);

  scene::Description description = scene::describe(scene.document());
  Host host = full_host(description, load, options);
  for (const auto& [place, message] : description.warnings) host.warn(fmt::format("{}: {}", place, message));

  auto state = std::make_unique<State>(std::move(description), std::move(host));
  state->apply_loads();
  return state;
}

}  // namespace

Host full_host(const scene::Description& scene, const ModuleLoader& load, const SimulationOptions& options) {
  Host host{.pieces = pieces_by_method,
            .field = field_from_file,
            .kernels = standard_kernels(),
            .threads = options.threads,
            .cancellation = options.cancellation};
  if (options.reading.warn) host.warn = options.reading.warn;
  if (options.on_stage) host.on_stage = options.on_stage;

  const auto meshes = std::make_shared<LatestResult<PreparedMesh>>();
  const auto prepared = [meshes, seed = scene.seed,
                         reading = options.reading](const scene::Body& body) -> const PreparedMesh& {
    return meshes->get(body, [&] { return mesh_of(body, seed, reading); });
  };
  host.mesh = [prepared](const scene::Body& body) { return prepared(body).map; };
  host.original_mesh = [prepared](const scene::Body& body) { return prepared(body).original; };

  const auto modules = std::make_shared<LatestResult<CompiledModule>>();
  host.rules = [modules, load](const scene::Body& body, const MapShape& shape) {
    return modules->get(body, [&] { return load(body.module, shape); });
  };
  return host;
}

}  // namespace cleave::simulation

// This constructor is here, so that a built simulator, which does not call it, links no method that it does not use.
cleave::Simulation::Simulation(const Scene& scene, const ModuleLoader& loader, const SimulationOptions& options)
    : Simulation(simulation::loaded_state(scene, loader, options)) {}
