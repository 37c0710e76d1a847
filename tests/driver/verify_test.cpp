#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "support/environment.h"

namespace cleave::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

constexpr std::string_view header = "dimension 3\nembedding position: vec3 on vertex\n";
constexpr std::string_view merge = R"(rule merge {
  match   tet(a, b, c, m), tet(a, b, d, m), tet(a, c, d, m), tet(b, c, d, m)
  replace tet(a, b, c, d)
})";
constexpr std::string_view flip =
    "match tet(a, b, c, p), tet(a, b, c, q) replace tet(a, b, p, q), tet(b, c, p, q), tet(c, a, p, q)";

class Verify : public testing::Test {
 protected:
  json verify(const std::string& rules, int status, std::vector<std::string> more = {}) {
    folder.write("m.clv", std::string(header) + rules);
    more.insert(more.begin(), {"verify", "m.clv", "--json", "--walks", "6"});
    const Outcome outcome = run_cleave(more, folder.path());
    EXPECT_EQ(outcome.status, status) << outcome.out << outcome.err;
    return json::parse(outcome.out);
  }

  static json named(const json& list, const char* key, const std::string& name) {
    const auto found = std::ranges::find_if(list, [&](const json& each) { return each[key] == name; });
    return found != list.end() ? *found : json::object();
  }

  void replay(const json& failure) const {
    for (const std::string step : failure["steps"]) {
      const Outcome outcome =
          run_program({"sh", "-c", "PATH=" + (binary_dir() / "bin").string() + "; " + step}, folder.path());
      EXPECT_THAT(outcome.out, HasSubstr("applied 1 ")) << step << outcome.err;
    }
  }
  double volume(const std::string& file) const {
    return json::parse(run_cleave({"info", folder / file, "--json"}).out)["measure"];
  }

  TempDir folder;
};

TEST_F(Verify, TheLibraryIsProvenAndEveryRuleOfItIsTried) {
  for (const char* module : {"refine", "simplices"}) {
    const Outcome outcome = run_cleave({"verify", module, "--json"}, folder.path());
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    const json report = json::parse(outcome.out);
    for (const json& rule : report["rules"]) {
      EXPECT_TRUE(rule["reversible"] && rule["proven"]) << rule;
      EXPECT_GT(rule["tried"]["undone"], 0) << rule;
    }
  }
}

TEST_F(Verify, ALostValueIsNamed) {
  const json rule = verify(std::string(merge), 0)["rules"][0];
  EXPECT_FALSE(rule["reversible"]);
  EXPECT_EQ(rule["reason"], "it deletes the vertex 'm', and its 'position' with it");
  const json report = verify(std::string(merge) + "rule split = inverse merge", 1);
  EXPECT_THAT(report["error"], HasSubstr("'position' is lost"));
  EXPECT_FALSE(named(report["rules"], "name", "merge")["reversible"]);
}

TEST_F(Verify, AWrongRecomputationIsCaughtByTheWalks) {
  const json report = verify(std::string(merge) + R"(
    rule split = inverse merge { set m.position = (a.position + b.position + c.position + 2 * d.position) / 5 })",
                             1);
  const json rule = named(report["rules"], "name", "merge");
  EXPECT_TRUE(rule["reversible"]);
  EXPECT_FALSE(rule["proven"]);
  const json failure = named(report["failures"], "rule", "merge");
  EXPECT_THAT(failure["fault"], HasSubstr("after split, 'position' does not come back: it was ("));
  EXPECT_EQ(failure["cells"], 4);
  EXPECT_EQ(failure["steps"].size(), 2);
  replay(failure);
}

TEST_F(Verify, AGuardThatPinsTheValueIsAProof) {
  const json report = verify(R"(rule merge {
      match   tet(a, b, c, m), tet(a, b, d, m), tet(a, c, d, m), tet(b, c, d, m)
      replace tet(a, b, c, d)
      when    m.position == (a.position + b.position + c.position + d.position) / 4
    }
    rule split = inverse merge)",
                             0);
  EXPECT_TRUE(report["rules"][0]["proven"]);
  EXPECT_GT(report["rules"][0]["tried"]["undone"], 0);
}

TEST_F(Verify, AWrongInterpolationInvertsACell) {
  const json failure = verify(R"(rule bisect {
      match   around edge(a, b): tet(a, b, m, n)
      replace tet(a, p, m, n), tet(p, b, m, n)
      set     p.position = (a.position + b.position) / 3
    })",
                              1)["failures"][0];
  EXPECT_THAT(failure["fault"], HasSubstr("it inverts a cell"));
  EXPECT_EQ(failure["cells"], 1);
  replay(failure);
  EXPECT_GT(volume("m-bisect-3d-after.gmap"), 1.01 * volume("m-bisect-3d.gmap"));
}

TEST_F(Verify, AFlipWithoutItsGuardIsReversibleButFails) {
  const json report = verify("rule flip {" + std::string(flip) + "}", 1);
  EXPECT_TRUE(report["rules"][0]["proven"]);
  EXPECT_EQ(report["failures"][0]["cells"], 2);
  replay(report["failures"][0]);
  EXPECT_EQ(verify("rule flip {" + std::string(flip) + "}", 1), report);  // the same seed gives the same walks
}

TEST_F(Verify, APostconditionIsAPromiseUnlessItIsAFilter) {
  const std::string rule =
      "import simplices rule flip {" + std::string(flip) +
      " ensure pierces(p.position, q.position, a.position, b.position, c.position) when not joined(p, q) }";
  EXPECT_THAT(verify(rule, 1)["failures"][0]["fault"], HasSubstr("its guards pass, but its postcondition at m.clv:3:"));
  const json tried = named(verify(rule, 0, {"--allow-rollbacks"})["rules"], "name", "flip")["tried"];
  EXPECT_GT(tried["rolled_back"], 0);
  EXPECT_GT(tried["undone"], 0);
}

TEST_F(Verify, WalksOnTheUsersMeshAndTellsProofFromTrial) {
  const Outcome outcome =
      run_cleave({"verify", "simplices", "--mesh", source_dir() / "examples/sheet.obj", "--walks", "2"}, folder.path());
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  EXPECT_THAT(outcome.out,
              testing::ContainsRegex("dimension 2.*Proven, from the rules alone.*Only tried, .*sheet.obj"));
  EXPECT_THAT(outcome.out, testing::Not(HasSubstr("dimension 3")));
}

}  // namespace
}  // namespace cleave::test
