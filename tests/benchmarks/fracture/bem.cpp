#include <numeric>

#include "io/formats.h"
#include "methods/bem/coarse_surface.h"
#include "methods/bem/growth.h"
#include "methods/bem/setup.h"
#include "sections.h"
#include "simulation/blueprint.h"
#include "support/solids.h"
#include "support/specimens.h"

namespace cleave::test {
namespace {

/// A static scene, one step at a time.
class Steps {
 public:
  explicit Steps(const std::string& text)
      : setup_(set_up(text)),
        model_(*setup_.model),
        fine_(model_.skin->surface(), model_.voxel),
        coarse_(coarse_surface_of_body(model_.skin->surface(), model_), model_) {
    for (const Surface& sheet : setup_.cracks) coarse_.add_crack({sheet, bem::CrackOrigin::Given, model_, fine_});
    bem::Loading loading;
    for (const int label : coarse_.outer().surface().labels)
      loading.tractions.push_back(model_.conditions[label].traction);
    growth_.emplace(coarse_, fine_, model_, loading, bem::LoadKind::Static, outcome_);
  }

  bool step() { return growth_->step(); }
  std::size_t elements() const { return coarse_.crack_triangle_count(); }
  std::size_t bytes() const { return fine_.bytes(); }
  /// The active ones that are at least this far within the unit cube.
  std::vector<bem::FrontNode> front_nodes(double depth) const {
    std::vector<bem::FrontNode> found;
    for (const bem::Front& front : coarse_.cracks()[0].crack.fronts()) {
      std::ranges::copy_if(front.nodes, std::back_inserter(found), [&](const bem::FrontNode& node) {
        return node.is_active && std::max(std::abs(node.position[0]), std::abs(node.position[2])) < 0.5 - depth;
      });
    }
    return found;
  }

 private:
  static bem::Setup set_up(const std::string& text) {
    const Stage stage(text);
    bem::Setup setup;
    simulation::Host host = stage.host();
    host.pieces = [&](const scene::Body& body, const physics::Blueprint& blueprint) {
      setup = bem::set_up(blueprint, body.bem);
      return physics::Pieces();
    };
    make_pieces(stage.scene().bodies[0], stage.scene(), host);
    return setup;
  }

  bem::Setup setup_;
  const bem::Model& model_;
  bem::FineBody fine_;
  bem::CoarseBody coarse_;
  physics::Outcome outcome_;
  std::optional<bem::Growth> growth_;
};

void time_assembly() {
  const Surface ball = ball_surface(1, 4);
  std::vector<std::uint32_t> points(ball.points.size());
  std::iota(points.begin(), points.end(), 0);
  const auto time = [&](bool is_scalar) {
    const bem::Assembler assembler(ball, physics::named("pmma"), {0, is_scalar});
    return best_of(3, [&] {
      return seconds_of(
          [&] { assembler.columns(points, bem::Rows::All, [](std::size_t, const bem::PointColumn&) {}); });
    });
  };
  const double scalar = time(true);
  const double usual = time(false);
  fmt::print("assembly of {} triangles: scalar {:.3g} s, usual {:.3g} s, {:.1f} times as fast (target 5)\n",
             ball.size(), scalar, usual, scalar / usual);
}

const std::string held_faces = R"(
    load = [{ relative_box = [[0, 0, 0], [1, 0, 1]], displacement = [0, -0.002, 0] },
            { relative_box = [[0, 1, 0], [1, 1, 1]], displacement = [0, 0.002, 0] }])";

void print_intensities(const std::string& name, const std::string& disc, const std::string& loads) {
  fmt::print("{}: mean K_I in MPa m^0.5, and the crack's greatest height, by step\n", name);
  for (const char* mode : {"full", "fast"}) {
    Steps steps(bem_cube(fmt::format("mode = '{}', max_cracks = 0, triangles = 400, crack_edge = 0.05", mode),
                         fmt::format("crack = [{{ disc = {} }}]{}", disc, loads), 1e5));
    fmt::print("  {}", mode);
    double height = 0;
    for (int step = 0; step < 12 && !steps.front_nodes(0.1).empty(); ++step, steps.step()) {
      double sum = 0;
      for (const bem::FrontNode& node : steps.front_nodes(0.1)) {
        sum += node.intensity[0];
        height = std::max(height, std::abs(node.position[1]));
      }
      fmt::print(" {:.2f}", 1e-6 * sum / static_cast<double>(steps.front_nodes(0.1).size()));
    }
    fmt::print("; {:.3f} m\n", height);
  }
}

}  // namespace

/// The author's program writes the coarse mesh and the level sets at every step, and extracts no fragments.
void measure_bem() {
  for (const auto& [name, author] : {std::pair("mode I", 5.5), {"mode II", 5.5}, {"mode III", 7.1}, {"cube", 4.1}}) {
    for (const char* level_sets : {"true", "false"}) {
      Stage stage(authors_case(name, *shared_file("meshes")) + fmt::format("level_sets = {}", level_sets));
      const TempDir folder;
      const physics::Observer observer{
          [&](double /*time*/, const mesh::CellList& mesh) {
            folder.write("frame.vtu", io::write_vtu_as(mesh, io::Encoding::Text));
          },
          [&](const std::string& file, const std::string& bytes) { folder.write(file, bytes); }};
      const double whole = seconds_of([&] { stage.world().load(0, observer); });
      system::Stages stages = stage.world().seconds();
      fmt::print("{}, level_sets = {}: {:.3g} s before fragments (the author's {} s);{}\n", name, level_sets,
                 whole - stages["fragments"] - stages["rigid"], author, listed(stages));
    }
  }
  time_assembly();
  for (const double voxel : {0.01, 0.005, 0.0025}) {
    const Steps steps(bem_cube(fmt::format("voxel = {}, crack_edge = 0.1", voxel),
                               "crack = [{ disc = { radius = 0.4 } }]" + pulled_faces));
    fmt::print("voxel {}: {:.3g} MB\n", voxel, 1e-6 * static_cast<double>(steps.bytes()));
  }
}

void measure_fast_bem() {
  for (const auto& [name, loads] : {std::pair("tractions", pulled_faces), {"displacements", held_faces}}) {
    print_intensities(fmt::format("centre crack, {}", name), "{ radius = 0.1 }", loads);
    print_intensities(fmt::format("edge crack, {}", name), "{ radius = 0.15, centre = [-0.5, 0, 0] }", loads);
  }
  for (const char* mode : {"fast", "full"}) {
    Steps steps(
        bem_cube(fmt::format("mode = '{}', max_cracks = 0, triangles = 400, crack_edge = 0.018, voxel = 0.009", mode),
                 "crack = [{ disc = { radius = 0.05 } }]" + pulled_faces, 1e5));
    for (int step = 1; steps.elements() < 3000 && step < 60; ++step) {
      const double seconds = seconds_of([&] { steps.step(); });
      const std::size_t nodes = steps.front_nodes(0).size();
      if (step % 6 != 0 && steps.elements() < 3000) continue;
      fmt::print("{}: {} elements, {} on the front: {:.3g} ms a step, {:.3g} ms for each\n", mode, steps.elements(),
                 nodes, 1e3 * seconds, 1e3 * seconds / static_cast<double>(nodes));
    }
  }
}

}  // namespace cleave::test
