#include <gmock/gmock.h>
#include <tiny_gltf.h>

#include <cstring>

#include "runs.h"
#include "support/gltf_validator.h"

namespace cleave::test {
namespace {

tinygltf::Model load_glb(const std::string& file) {
  expect_valid_gltf(file);
  tinygltf::Model model;
  std::string errors;
  std::string warnings;
  EXPECT_TRUE(tinygltf::TinyGLTF().LoadBinaryFromFile(&model, &errors, &warnings, file));
  EXPECT_EQ(errors + warnings, "");
  return model;
}

std::vector<float> floats_of(const tinygltf::Model& model, int number) {
  const tinygltf::Accessor& accessor = model.accessors.at(number);
  const tinygltf::BufferView& view = model.bufferViews.at(accessor.bufferView);
  std::vector<float> values(accessor.count * tinygltf::GetNumComponentsInType(accessor.type));
  std::memcpy(values.data(), &model.buffers[0].data.at(view.byteOffset + accessor.byteOffset), 4 * values.size());
  return values;
}

TEST(Animation, PiecesAppearWhenTheyBreakOffAndHaveAMaterialForCracks) {
  const TempDir folder;
  const nlohmann::json summary = summary_of({"run", folder.write("scene.toml", quick_break()), "-o", folder / "run"});
  const tinygltf::Model model = load_glb(folder / "run/animation.glb");
  std::size_t appear = 0;
  std::size_t vanish = 0;
  for (const tinygltf::AnimationChannel& channel : model.animations.at(0).channels) {
    if (channel.target_path != "scale") continue;
    const std::vector<float> scales = floats_of(model, model.animations[0].samplers[channel.sampler].output);
    vanish += static_cast<std::size_t>(scales.front() == 1 && scales.back() == 0);
    if (scales.back() == 0) continue;
    ++appear;
    EXPECT_EQ(scales.front(), 0);
    const auto& parts = model.meshes[model.nodes[channel.target_node].mesh].primitives;
    ASSERT_EQ(parts.size(), 2);
    EXPECT_THAT(model.materials[parts[1].material].name, testing::HasSubstr("crack"));
  }
  EXPECT_EQ(vanish, 1);
  EXPECT_EQ(appear, summary["bodies"][0]["fragments"].size());
}

TEST(Animation, MeshioReadsTheFrames) {
  const TempDir folder;
  summary_of({"run", folder.write("scene.toml", quick_break()), "-o", folder / "run"});
  const Outcome outcome = run_program({"/usr/bin/python3", "-c", R"(
import meshio
first, last = (meshio.read(f"run/frames/body1_{k:04}.vtu") for k in (0, 50))
print(len(first.cells[0]), last.point_data["stress"].max() > 2e5))"},
                                      folder.path());
  EXPECT_EQ(outcome.out, "48 True\n") << outcome.err;
}

TEST(Animation, ATearingRunHasOneToo) {
  const TempDir folder;
  summary_of({"run", "mixed_sheet", "-o", folder / "run"});
  const tinygltf::Model model = load_glb(folder / "run/animation.glb");
  EXPECT_TRUE(std::ranges::any_of(model.animations.at(0).channels,
                                  [](const auto& channel) { return channel.target_path == "weights"; }));
}

/// Nothing that the page could ask for has an address, and neither has anything that the browser itself might.
TEST(ExtraViewer, PlaysScrubsOrbitsAndPullsApartWithNoNetwork) {
  const TempDir folder;
  const nlohmann::json summary = summary_of({"run", folder.write("scene.toml", quick_break()), "-o", folder / "run"});
  std::string page = read_file(folder / "run/index.html");
  page.insert(page.find("<script"),
              "<script>" + read_file(source_dir() / "tests/product/drive_viewer.js") + "</script>");
  const Outcome outcome = run_program(
      {"timeout", "300", "chromium", "--headless", "--no-sandbox", "--disable-dev-shm-usage", "--use-angle=swiftshader",
       "--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server",
       "--disable-background-networking", "--user-data-dir=" + folder / "profile", "--window-size=500,400",
       "--virtual-time-budget=5000", "--dump-dom", "file://" + folder.write("driven.html", page)});
  const std::size_t start = outcome.out.find("<title>{");
  ASSERT_NE(start, std::string::npos) << outcome.err;
  const auto seen = nlohmann::json::parse(outcome.out.substr(start + 7, outcome.out.find("</title>") - start - 7));
  EXPECT_EQ(seen["errors"], nlohmann::json::array());
  EXPECT_EQ(seen["requests"], 0);
  EXPECT_EQ(seen["first"], "1 piece");
  EXPECT_EQ(seen["last"], summary["bodies"][0]["fragments"].size());
  for (const std::string action : {"scrub", "apart", "orbit", "play"}) EXPECT_GT(seen[action], 0.005) << action;
  EXPECT_EQ(seen["paused"], 0);
}

}  // namespace
}  // namespace cleave::test
