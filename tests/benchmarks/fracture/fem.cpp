#include "cleave/kernels.h"
#include "methods/fem/solver.h"
#include "sections.h"
#include "support/shapes.h"
#include "system/parallel.h"

namespace cleave::test {
namespace {

double mesh_share(system::Stages stages, double whole) {
  return 100 * (stages["refine"] + stages["coarsen"] + stages["cut"] + stages["separate"]) / whole;
}

void time_events(const std::string& name, const std::string& scene) {
  Stage stage(scene);
  system::Stages stages = stage.run().world().seconds();
  double events = 0;
  for (const rigid::ParentBody& body : stage.world().bodies()) events += body.analyses;
  const double whole = stages["fracture"];
  fmt::print("{}: {} events, mesh operations {:.0f}%; ms for each:{}\n", name, events, mesh_share(stages, whole),
             listed(stages, 1e3 / events));
}

/// One blow, which cracks the body once.
void compare_with_uniform(const std::string& name, const std::string& scene, int cycles) {
  std::vector<double> times;
  for (const char* refinement : {"adaptive", "uniform"}) {
    const physics::Pieces pieces =
        Stage(scene + fmt::format("\nfem = {{ refinement = '{}', cycles = {}, max_cracks = 1, refine_cracks = false }}",
                                  refinement, cycles))
            .make_pieces();
    const std::size_t cells = pieces[0]->mesh().size();
    const Vec3 lowest = std::ranges::min(pieces[0]->surface().points, {}, [](const Vec3& point) { return point[1]; });
    physics::Outcome outcome;
    times.push_back(
        seconds_of([&] { outcome = pieces[0]->strike({{{lowest, {0, 2e4 * pieces[0]->mass().mass(), 0}}}, 5e-4}); }));
    fmt::print("  {}: {} cells, {} cracks, {:.3g} s\n", refinement, cells, outcome.cracks, times.back());
  }
  fmt::print("{}, {} cycles: adaptive is {:.1f} times as fast (target 20)\n", name, cycles, times[1] / times[0]);
}

}  // namespace

void measure_fem() {
  system::limit_threads(1);
  const std::string armadillo = dropped_mesh("armadillo.node", 0.2, -0.25, "method = 'fem'");
  const std::string tori = read_file(source_dir() / "examples/tori.toml");
  for (const char* along : {"true", "false"}) {
    const std::string setting = fmt::format("\nfem.refine_cracks = {}", along);
    time_events(fmt::format("armadillo, refine_cracks = {}", along), armadillo + setting);
    time_events(fmt::format("tori, refine_cracks = {}", along), tori + setting);
  }
  compare_with_uniform("armadillo", armadillo, 1);
  compare_with_uniform("block", dropped_block(6, "method = 'fem'\nresolution = 7"), 2);
  system::limit_threads(0);
}

/// A contact of eight steps, each about as long as a wave takes to cross the body.
void measure_solvers() {
  for (const std::uint32_t n : {4, 7, 10, 13, 16}) {
    GMap map = to_map(jittered(tetrahedron_block(n), 0.2 / n));
    const CompiledModule module = standard_module("fem", shape_of(map));
    const fem::Elements elements(fem::Mesh(std::move(map), module, standard_kernels()));
    const std::size_t nodes = elements.points.size();
    const auto time = [&](fem::SolverKind kind) {
      return best_of(2, [&] {
        fem::Solver solver(elements, physics::named("concrete"), std::vector(nodes, false), kind);
        return seconds_of([&] {
          solver.prepare(1, 1e-7);
          fem::NodeVectors velocities(nodes);
          for (std::size_t step = 0; step < 8; ++step) {
            fem::NodeVectors forces(nodes);
            forces[step] = {0, 1, 0};
            solver.solve(forces, velocities);
          }
        });
      });
    };
    fmt::print("{} nodes: direct {:.3g} ms, iterative {:.3g} ms\n", nodes, 1e3 * time(fem::SolverKind::Direct),
               1e3 * time(fem::SolverKind::Iterative));
  }
}

}  // namespace cleave::test
