#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "support/environment.h"

namespace cleave::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;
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
    return verify_module(std::string(header) + rules, status, std::move(more));
  }
  json verify_surface(const std::string& rules, int status = 0) {
    return verify_module("dimension 2\nembedding position: vec3 on vertex\n" + rules, status);
  }
  json verify_module(const std::string& text, int status, std::vector<std::string> more = {}) {
    folder.write("m.clv", text);
    more.insert(more.begin(), {"verify", "m.clv", "--json", "--walks", "6"});
    const Outcome outcome = run_cleave(more, folder.path());
    EXPECT_EQ(outcome.status, status) << outcome.out << outcome.err;
    return json::parse(outcome.out);
  }

  static json named(const json& list, const char* key, const std::string& name) {
    const auto found = std::ranges::find_if(list, [&](const json& each) { return each[key] == name; });
    return found != list.end() ? *found : json::object();
  }

  /// Each as "rule kind".
  static std::vector<std::string> warnings_in(const json& report) {
    std::vector<std::string> warnings;
    for (const json& each : report["warnings"])
      warnings.push_back(each["rule"].get<std::string>() + " " + each["kind"].get<std::string>());
    return warnings;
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
      EXPECT_EQ(rule["orientation"], "kept") << rule;
    }
    for (const json& warning : report["warnings"]) EXPECT_EQ(warning["kind"], "seam") << warning;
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

TEST_F(Verify, ImportedInversesAreProvenForTheImportersEmbeddings) {
  const json rules = verify_surface(R"(import simplices
    embedding q: real on face { merge sum }
    embedding heat: real on vertex)")["rules"];
  const json split = named(rules, "name", "split13");
  EXPECT_TRUE(split["proven"]);
  EXPECT_THAT(split["reason"], HasSubstr("links, position, q, heat come back exactly"));
  EXPECT_GT(split["tried"]["undone"], 0);

  for (const char* name : {"flip22", "unflip22"}) {
    const json flip = named(rules, "name", name);
    EXPECT_FALSE(flip["reversible"]);
    EXPECT_THAT(flip["reason"], HasSubstr("may differ in 'q'"));
  }
}

TEST_F(Verify, SaysWhatIsRounded) {
  const json rules = verify_module(R"(dimension 2
    embedding x: real on vertex
    rule add { match hook v<1,2>  set v.x += 1e30 }
    rule shift { match hook v<1,2>  set v.x = 2 * v.x + 1 }
    rule scale { match hook v<1,2>  set v.x = 3 * v.x })",
                                   1)["rules"];
  EXPECT_THAT(rules[0]["reason"], HasSubstr("x only to within rounding, relative to the larger of itself and what is "
                                            "added to it at m.clv:3:"));
  EXPECT_THAT(rules[1]["reason"], HasSubstr("what is added to it at m.clv:4:"));
  EXPECT_THAT(rules[2]["reason"], HasSubstr("x only to within rounding, relative to its own size"));
}

TEST_F(Verify, AFoldFailsInAModuleForMeshes) {
  const std::string fold = "rule r { match hook a<> -0- b<>, a -2- a, b -2- b  replace a<> -0- b<>, a -2- b ";
  const json failure = verify_surface(fold + "set a.position = a.position }", 1)["failures"][0];
  EXPECT_THAT(failure["fault"], HasSubstr("no mesh file can hold, with faces that have a vertex twice"));
  EXPECT_EQ(failure["cells"], 1);
  replay(failure);

  EXPECT_THAT(warnings_in(verify_module("dimension 2 " + fold + "}", 0)), ElementsAre("r unwritable"));
}

TEST_F(Verify, OtherMapsThatNoFileCanHoldAreWarnings) {
  const json report = verify_surface(R"(
    rule unsew { match hook a<0> -2- b<0>  replace a<0> -2- a, b<0> -2- b }
    rule widen { match hook a<0> -2- b<0>  replace a<0> -2- c<0> -1- d<0> -2- b<0> })");
  ASSERT_THAT(warnings_in(report), ElementsAre("unsew unwritable", "widen unwritable"));
  EXPECT_THAT(report["warnings"][0]["message"], HasSubstr("cracks that split no vertex"));
  EXPECT_THAT(run_cleave({"verify", "m.clv", "--walks", "3"}, folder.path()).out,
              HasSubstr("widen: it makes a map that no mesh file can hold, with faces of fewer than three sides"));
}

TEST_F(Verify, TheStandardSurfaceRulesKeepWindingsAndCornerValues) {
  const Outcome outcome = run_cleave({"verify", "surface", "--json", "--walks", "6", "--steps", "40"}, folder.path());
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  const json report = json::parse(outcome.out);
  for (const json& warning : report["warnings"])
    EXPECT_THAT(warning["kind"], testing::AnyOf("unwritable", "seam")) << warning;
  for (const char* name :
       {"insert_vertex", "triangulate_face", "quadrangulate", "flip_edge", "remove_edge", "join_corners"})
    EXPECT_GT(named(report["rules"], "name", name)["tried"]["kept_geometry"], 0) << name;
  EXPECT_EQ(named(report["rules"], "name", "sew_faces")["orientation"], "kept if the hooks agree");
}

TEST_F(Verify, TellsADualFromOneThatIsInsideOut) {
  const json report = verify_surface(R"(
    fn centre(f: dart) -> vec3 = mean(x.position for x in orbit(f, face))
    rule dual { match hook d<0,1,2>  replace n<2,1,0>  when not any(free(x, 2) for x in orbit(d, component))
                set n.position = centre(d) }
    rule mirrored { match hook d<0,1,2>  replace n<2,1,0>  when not any(free(x, 2) for x in orbit(d, component))
                    set n.position = -centre(d) })");
  ASSERT_THAT(warnings_in(report), ElementsAre("mirrored orientation"));
  EXPECT_THAT(report["warnings"][0]["message"], HasSubstr("inside out"));
}

TEST_F(Verify, AFaceThatIsTurnedOverInItsPlaceIsSeen) {
  folder.write("one.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
  const json report = verify_module(R"(dimension 2
    embedding position: vec3 on vertex
    rule renew { match hook f<0,1> -2- f  replace g<0,1> -2- g  set g.position = f.position }
    rule turn { match hook f<0,1> -2- f  replace g<0,1> -2- g  set g.position = vec3(f.position.y, f.position.x, 0) })",
                                    0, {"--mesh", "one.off"});
  EXPECT_THAT(named(report["warnings"], "kind", "orientation")["message"], HasSubstr("points against the one"));
  EXPECT_THAT(warnings_in(report), testing::Each(testing::StartsWith("turn ")));
  EXPECT_GT(report["rules"][0]["tried"]["kept_geometry"], 0);
}

TEST_F(Verify, ATwistIsProvenAndSeen) {
  const json report = verify_module(R"(dimension 2
    rule twist { match   hook a<> -0- b<> -2- c<> -0- d<> -2- a
                 replace a<> -0- b<> -2- d<> -0- c<> -2- a })",
                                    0);
  EXPECT_EQ(report["rules"][0]["orientation"], "twisted");
  EXPECT_THAT(warnings_in(report), testing::Contains("twist orientation"));
}

TEST_F(Verify, AWrongValueOnACornerIsSeen) {
  const json report = verify_surface(R"(embedding uv: vec2 on corner
    rule right { match hook e<0,2>  replace e<_,2> -0- m<1,2>  set m.position = (e.position + e@0.position) / 2 }
    rule wrong { match hook e<0,2>  replace e<_,2> -0- m<1,2>  set m.position = (e.position + e@0.position) / 2
                 set m.uv = (e.uv + e@0.uv) / 3 })");
  ASSERT_THAT(warnings_in(report), ElementsAre("wrong corners"));
  EXPECT_THAT(report["warnings"][0]["message"], HasSubstr("the values of 'uv' do not stay linear"));
}

TEST_F(Verify, AGuardAgainstSeamsKeepsAndRestoresCornerValues) {
  const auto flips = [&](const std::string& cell_guard, const std::string& dart_guard) {
    return verify_surface(R"(import simplices  embedding uv: vec2 on corner
      fn is_free_to_turn(a: dart, b: dart, p: dart, q: dart) -> bool =
        crosses(a.position, b.position, p.position, q.position) and not joined(p, q)
      rule by_cells { match tri(a, b, p) as t, tri(a, b, q)  replace tri(p, q, a), tri(p, q, b)
                      when is_free_to_turn(a, b, p, q) )" +
                          cell_guard + R"( }
      rule by_darts { match hook e<0,2> -1- p<_,_> -0- c<1,_>  replace p<_,1> -0- c<_,_> -1- n<2,0>
                      when not free(e, 2) and is_free_to_turn(e, e@0, c, e@2@1@0) )" +
                          dart_guard + " }");
  };

  const json unguarded = flips("", "");
  const json guarded = flips("and not seam(t)", "and not seam(e)");
  EXPECT_THAT(warnings_in(unguarded), testing::IsSupersetOf({"by_cells seam", "by_darts seam"}));
  EXPECT_THAT(named(unguarded["warnings"], "rule", "by_darts")["message"], HasSubstr("not seam(...)"));
  EXPECT_THAT(warnings_in(guarded), testing::Each(testing::Not(testing::StartsWith("by_"))));
  for (const char* name : {"by_cells", "by_darts"}) {
    EXPECT_FALSE(named(unguarded["rules"], "name", name)["reversible"]);
    EXPECT_TRUE(named(guarded["rules"], "name", name)["proven"]);
    EXPECT_GT(named(guarded["rules"], "name", name)["tried"]["undone"], 0);
  }
}

}  // namespace
}  // namespace cleave::test
