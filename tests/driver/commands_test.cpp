#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/environment.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;
using Words = std::vector<std::string>;

std::string repeated(const std::string& text, int times) {
  std::string result;
  for (int k = 0; k < times; ++k) result += text;
  return result;
}

class Commands : public testing::Test {
 protected:
  Words applying(const std::string& source, const std::string& name, const Words& more = {}) const {
    Words words{"apply", folder.write("m.clv", source), name, cube, "-o", output};
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  static json run_json(Words words) {
    words.emplace_back("--json");
    const Outcome outcome = run_cleave(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return json::parse(outcome.out);
  }

  /// Status 1, a message with all these parts, and the earlier output as it was.
  void expect_refusal(const Words& words, const Words& parts) const {
    folder.write("out.obj", "earlier work");
    const auto files = std::distance(fs::directory_iterator(folder.path()), {});
    const Outcome outcome = run_cleave(words);
    EXPECT_EQ(outcome.status, 1) << outcome.err;
    for (const std::string& part : parts) EXPECT_THAT(outcome.err, HasSubstr(part));
    EXPECT_EQ(read_file(output), "earlier work");
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), files);
  }

  TempDir folder;
  std::string cube = source_dir() / "examples/cube.obj";
  std::string output = folder / "out.obj";
};

TEST_F(Commands, HelpAndWrongUsage) {
  for (const char* command : {"check", "verify", "apply", "emit", "info", "convert", "run"}) {
    const Outcome help = run_cleave({command, "--help"});
    EXPECT_EQ(help.status, 0);
    EXPECT_THAT(help.out, HasSubstr(std::string("cleave ") + command + " "));
    EXPECT_EQ(run_cleave({command}).status, 2);
  }
  EXPECT_EQ(run_cleave({"aply"}).status, 2);
  EXPECT_EQ(run_cleave({"emit", "surface", "--to", "rust", "-o", output}).status, 2);
}

TEST_F(Commands, ApplyReportsItsWork) {
  const json report = run_json({"apply", "surface", "triangulate_face", cube, "-o", output, "--threads", "1"});
  EXPECT_EQ(report["applied"], 6);
  for (const char* stage : {"compile", "read", "rewrite", "write"}) EXPECT_TRUE(report["seconds"][stage].is_number());
  EXPECT_EQ(run_json({"info", output})["faces"], 24);
}

TEST_F(Commands, ASolidsRuleServesASurface) {
  run_json(
      applying("dimension 3 embedding position: vec3 on vertex\n"
               "rule fan { match hook f<0,1,3> replace f<0,_,3> -1- e<_,2,3> -0- c<1,2,3>\n"
               "           set c.position = mean(d.position for d in orbit(f, <0,1,3>)) }",
               "fan"));
  const json info = run_json({"info", output});
  EXPECT_EQ(info["dimension"], 2);
  EXPECT_EQ(info["vertices"], 14);
  EXPECT_NEAR(info["measure"].get<double>(), 6, 1e-12);
}

TEST_F(Commands, SetTakesEveryType) {
  const std::string source =
      "dimension 2 enum Side { left, right }\n"
      "script s(b: bool, i: int, r: real, v: vec3, m: mat3, e: Side, d: dart, k: int = 5) -> vec3 {\n"
      "  return m * v + vec3(if b and e == Side.right and d then i else 0, r, k) }";
  const json report = run_json(applying(source, "s",
                                        {"--set", "b=true", "--set", "i=-2", "--set", "r=1e1", "--set", "v=1,2,3",
                                         "--set", "m=0,1,0,0,0,1,1,0,0", "--set", "e=right", "--set", "d=3"}));
  EXPECT_EQ(report["result"], json({0, 13, 6}));
  expect_refusal(applying(source, "s"), {"needs --set b=VALUE", "true or false"});
  expect_refusal(applying(source, "s", {"--set", "r=0,5"}), {"--set r=0,5", "a number such as 0.5"});
  expect_refusal(applying(source, "s", {"--set", "e=up"}), {"one of left, right"});
  expect_refusal({"apply", "surface", "loop", cube, "-o", output, "--set", "level=2"}, {"did you mean 'levels'?"});
}

TEST_F(Commands, MissingThingsAreNamed) {
  expect_refusal({"apply", folder / "absent.clv", "x", cube, "-o", output}, {"absent.clv"});
  expect_refusal({"apply", "surface", "loop", folder / "absent.obj", "-o", output}, {"absent.obj"});
  expect_refusal({"apply", "surfaces", "loop", cube, "-o", output}, {"did you mean 'surface'?"});
  expect_refusal({"apply", "surface", "lop", cube, "-o", output}, {"no rule or script 'lop'", "loop"});
  expect_refusal({"emit", "volume", "--to", "cpp", "-o", folder / "absent/out.cpp"}, {"absent"});
}

TEST_F(Commands, BadTextIsPlaced) {
  expect_refusal(applying("dimension 2\nrule {", "x"), {"m.clv:2:6: error: expected a name"});
  expect_refusal(applying("dimension 2\nconst a = 1 \xE2\x82", "x"), {"m.clv:2:13", "not valid UTF-8"});
  expect_refusal(applying("", "x"), {"m.clv:1:1", "does not say its dimension"});
}

TEST_F(Commands, AbsurdNestingIsRefused) {
  constexpr int depth = 100'000;
  for (const std::string& value :
       {repeated("(", depth) + "1" + repeated(")", depth), repeated("-", depth) + "1", "1" + repeated("+1", depth),
        repeated("not ", depth) + "true", repeated("if true then 1 else ", depth) + "1"}) {
    expect_refusal(applying("dimension 2\nconst c = " + value, "x"), {"m.clv:2:", "nested too deeply"});
  }
  expect_refusal(applying("dimension 2\nscript s { if true {}" + repeated(" else if true {}", depth) + "}", "s"),
                 {"nested too deeply"});
  std::string chain = "dimension 2 fn f0() -> int = 1\n";
  for (int k = 5000; k > 0; --k) chain += "fn f" + std::to_string(k) + "() -> int = f" + std::to_string(k - 1) + "()\n";
  expect_refusal(applying(chain, "x"), {"too large once its functions are expanded"});
}

TEST_F(Commands, EndlessScriptsAreStopped) {
  expect_refusal(applying("dimension 2\nscript s {\n  while true { }\n}", "s"), {"m.clv:3:3", "endless"});
  expect_refusal(applying("dimension 2\nscript s { s() }", "s"), {"m.clv:2:8", "endless"});
  expect_refusal(applying("dimension 2 import surface script s { while true { sweep triangulate_face } }", "s",
                          {"--max-darts", "100000"}),
                 {"surface.clv:", "more than 100000 darts"});
}

TEST_F(Commands, CheckReportsAsJson) {
  const Outcome outcome = run_cleave({"check", "kernels", folder.write("m.clv", "dimension 2\nconst c = d"), "--json"});
  EXPECT_EQ(outcome.status, 1);
  const json report = json::parse(outcome.out);
  EXPECT_EQ(report["ok"], false);
  EXPECT_EQ(report["modules"][0]["ok"], true);
  EXPECT_EQ(report["modules"][1]["diagnostics"][0]["kind"], "UnknownName");
  EXPECT_EQ(report["modules"][1]["diagnostics"][0]["column"], 11);
}

TEST_F(Commands, OtherToolsReadWhatIsEmitted) {
  run_json({"emit", "volume", "--to", "llvm", "-o", folder / "volume.ll"});
  EXPECT_THAT(read_file(folder / "volume.ll"), HasSubstr("@rule_unsew_volumes("));
  EXPECT_EQ(run_program({CLEAVE_LLVM_AS, folder / "volume.ll"}).status, 0);
  run_json({"emit", "surface", "--to", "dot", "-o", folder / "surface.dot"});
  EXPECT_THAT(run_program({"dot", "-Tsvg", folder / "surface.dot"}).out, HasSubstr(">triangulate_face<"));
}

TEST_F(Commands, AUsersTextStaysTextInGeneratedCode) {
  const std::string module = folder.write(
      "a \"b\".clv", "dimension 2\n/// ends in \\\nscript s(int: int, NULL: real) { fail \"\\ %s \xC3\xA9\" }");
  run_json({"emit", module, "--to", "cpp", "-o", folder / "m.cpp"});
  const Outcome compiled = run_program({"c++", "-std=c++20", "-Wall", "-Werror", "-fsyntax-only", "-I",
                                        source_dir() / "runtime/gmap/include", folder / "m.cpp"});
  EXPECT_EQ(compiled.status, 0) << compiled.err;
}

}  // namespace
}  // namespace cleave::test
