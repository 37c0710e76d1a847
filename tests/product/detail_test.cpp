#include <gmock/gmock.h>

#include "io/formats.h"
#include "io/mesh_file.h"
#include "mesh/conversion.h"
#include "runs.h"
#include "support/gltf_validator.h"
#include "support/solids.h"

namespace cleave::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Detail : public testing::Test {
 protected:
  json refine(const std::string& input) const {
    const nlohmann::json summary =
        summary_of({"detail", input, "-o", folder / "fine", "--triangles", "5000", "--force"});
    expect_valid_gltf(folder / "fine/animation.glb");
    return summary["bodies"][0];
  }
  std::string refusal(const std::string& input) const {
    return run_cleave({"detail", input, "-o", folder / "refused"}).err;
  }
  /// Two blocks with their own triangles, the second from this height on.
  std::string cut_pieces(double height) const {
    std::filesystem::create_directory(folder / "cut");
    folder.write("cut/a.ply", io::write_ply(mesh::to_cells(box_surface({}, {1, 0.5, 1}, 2))));
    folder.write("cut/b.ply", io::write_ply(mesh::to_cells(box_surface({0, height, 0}, {1, 1, 1}, 3))));
    return folder / "cut";
  }

  TempDir folder;
};

TEST_F(Detail, KeepsThePiecesTheirMotionAndTheInput) {
  const json coarse = summary_of({"run", folder.write("scene.toml", quick_break()), "-o", folder / "run"})["bodies"][0];
  const auto before = files_in(folder / "run");
  const json fine = refine(folder / "run");
  EXPECT_EQ(fine["fragments"].size(), coarse["fragments"].size());
  EXPECT_NEAR(sum_of(fine, "measure") / 0.012, 1, 0.005);
  const json old_poses = json::parse(before.at("motion.json"))["fragments"][1]["poses"];
  const json new_poses = json::parse(read_file(folder / "fine/motion.json"))["fragments"][1]["poses"];
  for (std::size_t k = 0; k < 7; ++k) EXPECT_NEAR(new_poses.back()[k], old_poses.back()[k], 1e-12);
  EXPECT_THAT(run_cleave({"detail", folder / "run", "-o", folder / "run", "--force"}).err, HasSubstr("never changed"));
  EXPECT_TRUE(files_in(folder / "run") == before);
}

TEST_F(Detail, ASoftBodysCracksStayShutUntilItTears) {
  summary_of({"run", "jelly", "-o", folder / "run"});
  const json fine = refine(folder / "run");
  const auto open_share = [&](const json& frame) {
    const Surface all = mesh::to_surface(io::read_cells(folder.path() / "fine" / frame), "crack");
    const Surface cracks = cracks_of(all);
    std::map<Vec3, int> sides;
    for (Vec3 point : cracks.points) {
      for (double& x : point) x = std::round(1e6 * x + 0.123);
      ++sides[point];
    }
    return static_cast<double>(std::ranges::count_if(sides, [](const auto& each) { return each.second == 1; })) /
           static_cast<double>(sides.size());
  };
  EXPECT_LT(open_share(fine["frames"][1]), 0.05);  // stretched, and whole; the rest are the tips of slits
  EXPECT_GT(open_share(fine["frames"].back()), 0.8);
}

TEST_F(Detail, TakesAnArtistsPiecesUnlessTheyDoNotFit) {
  const json fine = refine(cut_pieces(0.5));
  EXPECT_EQ(fine["fragments"].size(), 2);
  EXPECT_NEAR(sum_of(fine, "measure"), 1, 0.005);
  EXPECT_GT(fine["detail"]["triangles"], 4500);
  EXPECT_THAT(refusal(cut_pieces(0.6)), HasSubstr("do not fit together"));
  EXPECT_THAT(refusal(cut_pieces(0.4)), HasSubstr("overlap"));
}

TEST_F(Detail, SaysThatNothingBroke) {
  summary_of({"run", folder.write("scene.toml", dropped_block(0, "method = 'rigid'")), "-o", folder / "run"});
  EXPECT_THAT(refusal(folder / "run"), HasSubstr("no solid broke"));
  EXPECT_FALSE(std::filesystem::exists(folder / "refused"));
}

TEST_F(Detail, NamesTheDamagedFileOfARun) {
  std::filesystem::copy(source_dir() / "tests/product/run_format1", folder / "run",
                        std::filesystem::copy_options::recursive);
  for (const auto& [file, key] : {std::pair<std::string, std::string>{"summary.json", "/bodies/0/name"},
                                  {"summary.json", "/bodies/0/scale"},
                                  {"summary.json", "/bodies/0/fragments/1/measure"},
                                  {"motion.json", "/times/1"}}) {
    const std::string sound = read_file(folder / ("run/" + file));
    json damaged = json::parse(sound);
    damaged[json::json_pointer(key)] = nullptr;
    folder.write("run/" + file, damaged.dump());
    EXPECT_THAT(refusal(folder / "run"), HasSubstr(file + "' is damaged")) << key;
    folder.write("run/" + file, sound);
  }
}

/// Every later version must open this one.
TEST_F(Detail, OpensARunFolderOfFormatOne) {
  const json fine = refine(source_dir() / "tests/product/run_format1");
  EXPECT_EQ(fine["fragments"].size(), 2);
  EXPECT_NEAR(sum_of(fine, "measure") / 0.012, 1, 0.005);
  EXPECT_EQ(fine["frames"].size(), 3);
}

}  // namespace
}  // namespace cleave::test
