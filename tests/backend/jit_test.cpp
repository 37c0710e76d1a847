#include "cleave/jit.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>

#include "support/environment.h"

namespace cleave {
namespace {

namespace fs = std::filesystem;

class Cache : public testing::Test {
 protected:
  void write_answer(int answer) const {
    folder.write("answer.clv", "dimension 2 const answer = " + std::to_string(answer));
  }

  std::int64_t ask(const MapShape& shape = {2, {}}) const {
    const CompiledModule module = cleave::compile(path, shape, {.cache = folder / "cache"});
    GMap map(2);
    return std::get<std::int64_t>(Rules(module, map).run(module.find("ask")));
  }

  std::vector<fs::path> entries() const { return {fs::directory_iterator(folder / "cache"), {}}; }

  test::TempDir folder;
  std::string path = folder.write("main.clv", "dimension 2 import \"answer.clv\" script ask -> int { return answer }");
};

TEST_F(Cache, AHitWritesNothing) {
  write_answer(1);
  EXPECT_EQ(ask(), 1);
  const fs::file_time_type long_ago = fs::last_write_time(entries().at(0)) - std::chrono::hours(1);
  fs::last_write_time(entries()[0], long_ago);
  EXPECT_EQ(ask(), 1);
  EXPECT_EQ(fs::last_write_time(entries()[0]), long_ago);
}

TEST_F(Cache, SeesAChangedImport) {
  write_answer(1);
  EXPECT_EQ(ask(), 1);
  write_answer(2);
  EXPECT_EQ(ask(), 2);
}

TEST_F(Cache, KeepsShapesApart) {
  write_answer(1);
  ask();
  ask({2, {Orbit::face(2)}});
  EXPECT_EQ(entries().size(), 2);
}

TEST_F(Cache, RebuildsADamagedEntry) {
  write_answer(3);
  ask();
  const std::string good = test::read_file(entries().at(0));
  std::string flipped = good;
  flipped[good.size() / 2] ^= 1;
  for (const std::string& damaged : {std::string(), good.substr(0, good.size() / 2), flipped}) {
    std::ofstream(entries()[0], std::ios::binary) << damaged;
    EXPECT_EQ(ask(), 3);
    EXPECT_EQ(test::read_file(entries()[0]), good);
  }
}

TEST_F(Cache, AnUnusableFolderOnlyCostsTime) {
  write_answer(4);
  folder.write("cache", "a file in the way");
  EXPECT_EQ(ask(), 4);
}

TEST_F(Cache, RepeatsWarnings) {
  path = folder.write("warns.clv", "dimension 2 embedding p: real on vertex derived q: real on edge e = e.p");
  std::vector<std::string> warnings;
  for (int load = 0; load < 2; ++load) {
    cleave::compile(path, {2, {}}, {folder / "cache", [&](const std::string& text) { warnings.push_back(text); }});
  }
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("DartDependent"), testing::HasSubstr("DartDependent")));
}

TEST(Imports, OwnDeclarationsHideImportedOnes) {
  const test::TempDir folder;
  folder.write("base.clv", "dimension 2 script name -> int { return 1 } script base -> int { return name() }");
  const std::string path =
      folder.write("top.clv", "dimension 2 import \"base.clv\" script name -> int { return 10 + base() }");
  const CompiledModule module = cleave::compile(path, {2, {}}, {.cache = {}});
  GMap map(2);
  EXPECT_EQ(std::get<std::int64_t>(Rules(module, map).run(module.find("name"))), 11);
}

}  // namespace
}  // namespace cleave
