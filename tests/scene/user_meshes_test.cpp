// Meshes as users have them, through the commands that take a scene.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cleave/files.h"
#include "grouped_meshes.h"
#include "scene/description.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

using testing::HasSubstr;

class UserMeshes : public testing::Test {
 protected:
  Outcome run(const std::string& body, std::vector<std::string> options = {}) const {
    folder.write("scene.toml", "simulation = { duration = 0.002, frames = 2 }\n[[body]]\n" + body);
    options.insert(options.begin(), {"run", "scene.toml", "-o", "run", "--force"});
    return run_cleave(options, folder.path());
  }

  /// The corner of a cube, whose first face starts at the file's third vertex.
  static constexpr const char* corner = "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 3 4 5\nf 2 3 5\nf 4 2 5\n";
  TempDir folder;
};

TEST_F(UserMeshes, LooseFacesGetAWarningThatWeldingAnswers) {
  folder.write("soup.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 4 5 6\n");
  const Outcome loose = run("mesh = 'soup.obj'\nmaterial = 'cloth'", {"--strict"});
  EXPECT_THAT(loose.err, HasSubstr("4 vertices lie at 2 places, such as points 1 and 4; --weld 0"));
  EXPECT_THAT(loose.out, HasSubstr("pieces 2"));

  // What a run has written is taken to be apart on purpose.
  std::filesystem::copy_file(folder / "soup.obj", folder / "run/fragments/torn.obj");
  EXPECT_EQ(run_cleave({"info", folder / "run/fragments/torn.obj"}).err, "");
  std::filesystem::remove(folder / "run/fragments/torn.obj");

  const Outcome welded = run("mesh = 'soup.obj'\nmaterial = 'cloth'", {"--strict", "--weld", "0"});
  EXPECT_EQ(welded.err, "");
  EXPECT_THAT(welded.out, HasSubstr("pieces 1"));
}

TEST_F(UserMeshes, AnOpenSurfaceIsPlacedByTheFilesOwnNumbers) {
  // Welding does away with the second of these.
  folder.write("open.obj", "v 1 0 0\nv 1 0 0\nv 0 0 1\nv 0 1 0\nv 0 0 0\nf 2 4 3\nf 5 1 3\nf 4 5 3\n");
  for (const std::string method : {"fem", "sph", "bem", "rigid"}) {
    EXPECT_THAT(
        run("mesh = 'open.obj'\nmaterial = 'concrete'\nmethod = '" + method + "'", {"--strict", "--weld=0"}).err,
        HasSubstr("is open (3 border edges, such as edge 1-4 from [1, 0, 0] to [0, 1, 0])"));
  }
}

TEST_F(UserMeshes, PathsMayHaveBackslashes) {
  std::filesystem::create_directory(folder / "parts");
  for (const char* name : {"parts/tet.obj", "parts/own.clv", "parts/grain.vdb", "odd\\name.obj"})
    folder.write(name, corner);

  const auto body_with = [&](const std::string& keys) {
    return scene::parse_description("[[body]]\nmaterial = 'cloth'\n" + keys, "scene.toml", folder.path()).bodies[0];
  };
  const scene::Body body = body_with(R"(mesh = "parts\tet.obj"
    tear = { rules = 'parts\own.clv' }
    strength_field = { file = "parts\\grain.vdb" })");
  EXPECT_EQ(std::get<std::filesystem::path>(body.shape), folder / "parts/tet.obj");
  EXPECT_EQ(body.module, folder / "parts/own.clv");
  EXPECT_EQ(body.fields[0]->file, folder / "parts/grain.vdb");
  EXPECT_EQ(std::get<std::filesystem::path>(body_with(R"(mesh = 'odd\name.obj')").shape), folder / "odd\\name.obj");
}

TEST_F(UserMeshes, ASweepVariesAGroupOfAMeshWithAWindowsPath) {
  std::filesystem::create_directory(folder / "parts");
  write_mesh(grouped_surface(), folder / "parts/box.gmap");
  folder.write("scene.toml", R"(simulation = { duration = 0.002, frames = 2 }
    body = [{ mesh = 'parts\box.gmap', material = "cloth", load = [{ tag = 1, displacement = [0, 0, 0] }] }])");
  const Outcome swept =
      run_cleave({"sweep", "scene.toml", "--vary", "load.tag=clamp,wood", "-o", "out"}, folder.path());
  EXPECT_EQ(swept.status, 0) << swept.err << swept.out;
}

TEST_F(UserMeshes, ATexturedMeshWarnsOnceAndRunsAlikeInABuiltSimulator) {
  write_mesh(grouped_surface(), folder / "box.gmap");
  std::string scene = "simulation = { duration = 0.002, frames = 2 }\n";
  int place = 0;
  for (const char* keys :
       {"method = 'corotational'\ncopies = [{}]",
        "method = 'fem'\nresolution = 5\nfem = { cycles = 0, max_cracks = 1 }", "method = 'sph'\nresolution = 5",
        "method = 'bem'\nbem = { triangles = 100, voxel = 0.05, max_steps = 2, max_cracks = 1 }"}) {
    const bool is_soft = place == 0;
    scene += fmt::format(R"([[body]]
      mesh = "box.gmap"
      material = "{}"
      position = [{}, 0, 0]
      region = [{{ tag = "glass", strength = 1e3 }}]
      load = [{{ tag = "clamp", displacement = [0, 0, 0] }}, {{ tag = "pull", traction = [{}, 0, 0] }}]
      {}
      )",
                         is_soft ? "cloth" : "concrete", 3 * place, place == 2 ? 0 : 1e4, keys);
    ++place;
  }
  folder.write("scene.toml", scene);

  const Outcome ran = run_cleave({"run", "scene.toml", "-o", "run", "--json", "--strict"}, folder.path());
  ASSERT_EQ(ran.status, 0) << ran.err;
  for (const int body : {1, 3, 4, 5}) {
    EXPECT_THAT(ran.err, HasSubstr(fmt::format("body 'body{}': its fragments and the animation do not keep its mesh's "
                                               "texture coordinates, normals, materials\n",
                                               body)));
  }
  // One more says that bodies that tear pass through others.
  EXPECT_EQ(std::ranges::count(ran.err, '\n'), 5) << ran.err;

  // The load is far too low for concrete, so it is the region that breaks.
  const nlohmann::json bodies = nlohmann::json::parse(ran.out)["bodies"];
  EXPECT_GT(bodies[2]["cracks"], 0);
  EXPECT_GT(bodies[4]["cracks"], 0);

  const Outcome built = run_cleave({"build", "scene.toml", "-o", "project"}, folder.path());
  ASSERT_EQ(built.status, 0) << built.err << read_file(folder / "project/build.log");
  EXPECT_TRUE(isomorphic(read_mesh(folder / "project/body1.gmap"), grouped_surface(), 0));
  const Outcome alone = run_program({folder / "project/simulator", "-o", folder / "alone", "--json"});
  ASSERT_EQ(alone.status, 0) << alone.err;
  EXPECT_EQ(nlohmann::json::parse(alone.out)["bodies"], bodies);
}

}  // namespace
}  // namespace cleave::test
