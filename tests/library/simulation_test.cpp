#include "cleave/simulation.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <future>
#include <nlohmann/json.hpp>
#include <thread>

#include "cleave/jit.h"
#include "mesh/surface.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

constexpr double gravity = 9.81;  // m/s^2

Simulation start(const Scene& scene, std::stop_token cancellation = {}) {
  return {scene, jit_loader(), {.reading = {.warn = {}}, .cancellation = std::move(cancellation)}};
}

/// A weak block that lands on a corner.
std::string falling_block(const std::string& method) {
  return fmt::format(R"(
    simulation = {{ duration = 0.02, ground = 0, frames = 4 }}
    [[body]]
    box = [0.2, 0.1, 0.1]
    resolution = 4
    position = [0, 0.11, 0]
    rotation = [20, 0, 30]
    velocity = [0, -12, 0]
    material = {{ young = 3e10, density = 2400, strength = 2e5, toughness = 5e4 }}
    method = "{}"
    smallest_piece = 1
    fem = {{ cycles = 0, max_cracks = 2 }}
    sph = {{ subdivisions = 0 }}
    bem = {{ triangles = 100, max_cracks = 2 }})",
                     method);
}

void run_to_end(Simulation& simulation) {
  while (!simulation.is_finished()) simulation.step();
}

class BrittleMethod : public testing::TestWithParam<std::string> {};

TEST_P(BrittleMethod, GivesTheFragmentsAndPosesThatTheCommandWrites) {
  const TempDir folder;
  const std::string file = folder.write("drop.toml", falling_block(GetParam()));
  ASSERT_EQ(run_cleave({"run", file, "-o", folder / "run"}).status, 0);
  const auto written = nlohmann::json::parse(read_file(folder / "run/summary.json"))["bodies"][0]["fragments"];
  const auto motion = nlohmann::json::parse(read_file(folder / "run/motion.json"))["fragments"];

  // Other moments than the command's on the way, which must not matter.
  Simulation simulation = start(read_scene(file));
  const std::vector<Fragment> at_first = simulation.fragments();
  for (const double time : {0.0007, 0.0123, 0.02}) simulation.advance_to(time);
  const std::vector<Fragment> pieces = simulation.fragments();

  ASSERT_EQ(pieces.size(), written.size());
  ASSERT_GT(pieces.size(), 1);
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    EXPECT_EQ(pieces[k].mass, written[k]["mass"]);
    EXPECT_EQ(pieces[k].born, motion[k]["born"]);
    EXPECT_NEAR(pieces[k].pose.translation[1], motion[k]["poses"].back()[1], 1e-12);
    EXPECT_EQ(pieces[k].parent, at_first.at(0).id);
    EXPECT_TRUE(is_closed_manifold(*pieces[k].surface));
  }
  EXPECT_NEAR(volume(*at_first[0].surface), 0.2 * 0.1 * 0.1, 1e-5) << "a fragment outlives its breaking";
}

TEST_P(BrittleMethod, ACancelledOneCanBeReadButNotStepped) {
  std::stop_source source;
  Simulation simulation = start(parse_scene(falling_block(GetParam())), source.get_token());
  const double mass = simulation.fragments().at(0).mass;
  const std::jthread canceller([&] { source.request_stop(); });

  EXPECT_THROW(simulation.advance_to(1e6), Cancelled);
  const double time = simulation.time();
  EXPECT_THROW(simulation.step(), Cancelled);
  EXPECT_EQ(simulation.time(), time);

  double left = 0;
  for (const Fragment& piece : simulation.fragments()) left += piece.mass;
  EXPECT_NEAR(left / mass, 1, 0.01);
}

TEST_P(BrittleMethod, SimulationsSideBySideEndAsOneAloneDoes) {
  const Scene scene = parse_scene(falling_block(GetParam()));
  const auto final_centres = [&] {
    Simulation simulation = start(scene);
    run_to_end(simulation);
    std::vector<Vec3> centres;
    for (const Fragment& piece : simulation.fragments()) centres.push_back(piece.centre);
    return centres;
  };
  std::array together{std::async(std::launch::async, final_centres), std::async(std::launch::async, final_centres)};

  const std::vector<Vec3> first = together[0].get();
  EXPECT_EQ(together[1].get(), first);
  EXPECT_EQ(final_centres(), first);
}

INSTANTIATE_TEST_SUITE_P(Every, BrittleMethod, testing::Values("fem", "sph", "bem"),
                         [](const auto& each) { return each.param; });

TEST(Simulation, CanBeCancelledInEachStageOfItsSetUp) {
  const Scene scene = parse_scene(falling_block("fem"));
  std::vector<std::string> stages;
  const Simulation whole(scene, jit_loader(), {.on_stage = [&](const std::string& stage) { stages.push_back(stage); }});
  ASSERT_THAT(stages, testing::Contains("meshing body 'body1'"));

  for (const std::string& last : stages) {
    std::stop_source source;
    const auto stop_there = [&](const std::string& stage) {
      if (stage == last) source.request_stop();
    };
    EXPECT_THROW(Simulation(scene, jit_loader(), {.cancellation = source.get_token(), .on_stage = stop_there}),
                 Cancelled)
        << last;
  }
}

TEST(Simulation, RigidAndSoftBodiesFallUnderOneClock) {
  Scene scene;
  scene.simulation().set("duration", 0.1);
  scene.add_body().set("sphere", 0.1).set("method", "rigid").set("velocity", {1, 0, 0}).set("spin", {0, 3, 0});
  scene.add_body().set("sheet", {2, 1}).set("resolution", 4).set("material", "cloth").set("position", {0, 0, 5});
  Simulation simulation = start(scene);

  simulation.advance_to(0.15);  // beyond the duration
  const double t = simulation.time();
  const std::vector<Fragment> pieces = simulation.fragments();

  EXPECT_NEAR(t, 0.15, 1e-2);
  ASSERT_EQ(pieces.size(), 2);
  for (const Fragment& piece : pieces) {
    EXPECT_NEAR(piece.centre[1], -gravity * t * t / 2, 0.05 * gravity * t * t / 2);
    EXPECT_NEAR(piece.velocity[1], -gravity * t, 0.03 * gravity * t);
    const math::Bounds box = math::bounds(moved(*piece.surface, piece.pose).points);
    EXPECT_NEAR(box.centre()[1], piece.centre[1], 1e-3);
  }
  EXPECT_NEAR(pieces[0].centre[0], t, 1e-9);
  EXPECT_NEAR(pieces[0].spin[1], 3, 1e-3);
  EXPECT_NEAR(pieces[1].measure, 2, 1e-12);
  EXPECT_EQ(pieces[1].id, std::nullopt);
  EXPECT_THAT(simulation.body_names(), testing::ElementsAre("body1", "body2"));
}

TEST(Simulation, ATornSolidsPiecesHaveItsMassAndShowTheirCracks) {
  Scene scene;
  scene.simulation().set("duration", 0.05);
  SceneTable body = scene.add_body().set("box", {1, 0.5, 0.5}).set("resolution", 4).set("material", "cloth");
  body.add("load").set("relative_box", {{0, 0, 0}, {0, 1, 1}}).set("displacement", {0, 0, 0});
  body.add("load").set("relative_box", {{1, 0, 0}, {1, 1, 1}}).set("velocity", {40, 0, 0});
  Simulation simulation = start(scene);
  const Fragment whole = simulation.fragments().at(0);
  run_to_end(simulation);

  double mass = 0;
  double measure = 0;
  ASSERT_GT(simulation.fragments().size(), 1);
  for (const Fragment& piece : simulation.fragments()) {
    mass += piece.mass;
    measure += piece.measure;
    EXPECT_THAT(piece.surface->labels, testing::Contains(crack_face));
  }
  EXPECT_NEAR(simulation.time(), 0.05, 1e-12);
  EXPECT_NEAR(mass / whole.mass, 1, 1e-12);
  EXPECT_NEAR(measure, 0.25, 1e-12);
  EXPECT_THAT(whole.surface->labels, testing::Each(outer_face));
}

TEST(Simulation, ABodyGivenAsAMapIsTheSameAsFromItsFile) {
  const std::filesystem::path file = source_dir() / "examples/cube.obj";
  for (const char* method : {"rigid", "springs", "bem"}) {
    const auto fragment_of = [&](const Setting& mesh) {
      Scene scene;
      scene.add_body().set("mesh", mesh).set("scale", 0.1).set("method", method).set("material", "glass");
      scene.simulation().set("duration", 1e-4);
      Simulation simulation = start(scene);
      simulation.step();
      return simulation.fragments().at(0);
    };
    const Fragment from_file = fragment_of(file);
    const Fragment from_map = fragment_of(read_mesh(file));

    EXPECT_EQ(from_map.mass, from_file.mass) << method;
    EXPECT_EQ(from_map.surface->points, from_file.surface->points) << method;
  }
}

TEST(Simulation, AStaticSceneIsSolvedAsItIsSetUp) {
  Scene scene = parse_scene(falling_block("fem"));
  scene.simulation().set("duration", 0);
  scene.body(0).add("load").set("relative_box", {{0, 0, 0}, {0, 1, 1}}).set("displacement", {0, 0, 0});
  scene.body(0).add("load").set("relative_box", {{1, 0, 0}, {1, 1, 1}}).set("traction", {1e6, 0, 0});
  Simulation simulation = start(scene);

  EXPECT_TRUE(simulation.is_finished());
  EXPECT_GT(simulation.fragments().size(), 1);
  EXPECT_THROW(simulation.step(), InputError);
}

TEST(Simulation, ADivergedOneSaysSoAtEveryStep) {
  Scene scene;
  scene.simulation().set("time_step", 0.01);
  scene.add_body().set("sheet", {1, 1}).set("material", "cloth").set("spin", {0, 0, 1});
  scene.body(0).table("tear").set("criterion", "none");
  Simulation simulation = start(scene);

  EXPECT_THROW(run_to_end(simulation), Divergence);
  EXPECT_THROW(simulation.step(), Divergence);
}

TEST(Surface, BecomesAMapAtItsPose) {
  const Surface tetrahedron{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                            {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}},
                            {outer_face, outer_face, outer_face, crack_face}};
  const GMap map = to_map(tetrahedron, {.translation = {5, 0, 0}});

  EXPECT_EQ(map.cells(Orbit::edge(2)).size(), 6);
  EXPECT_EQ(math::bounds(map).high[0], 6);
  EXPECT_EQ(map.column<std::int64_t>("crack")[map.cells(Orbit::face(2)).back()], crack_face);
  EXPECT_THROW(to_map({{}, {{0, 1, 2}}, {0}}), InputError);
}

}  // namespace
}  // namespace cleave::test
