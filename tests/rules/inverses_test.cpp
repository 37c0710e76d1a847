// Inverses as their callers meet them: at the dart that the rule returns, and under an importer's embeddings.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

GMap inverses_sample(int dimension) {
  return to_map(jittered(dimension == 2 ? triangulated(quad_grid(3)) : tetrahedron_block(1), 0.05));
}

/// Wherever the rule applies, its inverse must undo it at the dart that it returns.
void expect_undone_at_returned(const CompiledModule& module, const GMap& start, const std::string& rule,
                               const std::string& inverse) {
  int applied = 0;
  for (const Dart dart : start.darts()) {
    Bound subject(module, start);
    const std::optional<Dart> returned = subject.apply(rule, dart);
    if (!returned) continue;
    ++applied;
    ASSERT_TRUE(subject.apply(inverse, *returned)) << inverse << " after " << rule << " at " << dart.index;
    ASSERT_TRUE(isomorphic(subject.map, start, 0.0)) << inverse << " after " << rule << " at " << dart.index;
  }
  EXPECT_GT(applied, 5) << rule;
}

class Inverses : public testing::Test {
 protected:
  CompiledModule compile_text(const std::string& text, const GMap& map) {
    return cleave::compile(folder.write("m.clv", text), shape_of(map),
                           {.cache = {}, .warn = [&](const std::string& message) { warnings += message; }});
  }

  TempDir folder;
  std::string warnings;
};

TEST_F(Inverses, OfTheStandardSplitsApplyAtTheReturnedDart) {
  for (const int dimension : {2, 3}) {
    const GMap start = inverses_sample(dimension);
    const CompiledModule module = cleave::compile("simplices", shape_of(start));
    expect_undone_at_returned(module, start, "split13", "merge31");
    expect_undone_at_returned(module, start, "bisect_edge", "unbisect_edge");
    expect_undone_at_returned(module, start, "trisect_edge", "untrisect_edge");
    if (dimension == 2) continue;
    expect_undone_at_returned(module, start, "split14", "merge41");
    expect_undone_at_returned(module, start, "split26", "merge62");
  }
}

// With no guards, nearly every dart is also the hook of another flip.
TEST_F(Inverses, ApplyWhicheverVertexEdgeOrCellIsReturned) {
  const std::vector<std::string> names{"a", "b", "p", "q", "t", "u", "inner", "outer"};
  std::string text = "dimension 2\n";
  for (const std::string& name : names) {
    text += fmt::format(R"(rule flip_{0} {{
        match   tri(a, b, p), tri(a, b, q)
        replace tri(p, q, a) as t, tri(b, q, p) as u, edge(q, p) as inner, edge(b, q) as outer
        return  {0}
      }}
      rule unflip_{0} = inverse flip_{0}
    )",
                        name);
  }

  const GMap start = inverses_sample(2);
  const CompiledModule module = compile_text(text, start);
  for (const std::string& name : names) expect_undone_at_returned(module, start, "flip_" + name, "unflip_" + name);
}

TEST_F(Inverses, ApplyWhicheverNodeIsReturned) {
  const std::vector<std::string> names{"f", "low", "high", "rim", "lid"};
  std::string text = "dimension 2\nembedding position: vec3 on vertex\n";
  for (const std::string& name : names) {
    text += fmt::format(R"(rule lift_{0} {{
        match   hook f<0,1>
        replace f<0,_> -1- low<_,2> -0- high<_,2> -1- rim<0,_> -2- lid<0,1>
        set     lid.position = f.position + vec3(0, 0, 1)
        return  {0}
      }}
      rule lower_{0} = inverse lift_{0}
    )",
                        name);
  }

  const GMap start = inverses_sample(2);
  const CompiledModule module = compile_text(text, start);
  for (const std::string& name : names) expect_undone_at_returned(module, start, "lift_" + name, "lower_" + name);
}

TEST_F(Inverses, ApplyAtDartsThatWereReturnedLongBefore) {
  const GMap start = inverses_sample(2);
  Bound subject(compile_text(R"(dimension 2
    import simplices
    script split_all_then_merge_all -> int {
      worklist centres
      for f in cells(face) { let m = split13(f)  push(centres, m) }
      var undone = 0
      for m in centres { if merge31(m) { undone += 1 } }
      return undone
    })",
                             start),
                start);
  EXPECT_EQ(subject.run("split_all_then_merge_all"), Value(std::int64_t{18}));
  EXPECT_TRUE(isomorphic(subject.map, start, 0.0));
}

// The second cut is made at the dart that the first returned, which then fits the inverse both ways.
TEST_F(Inverses, StillApplyAtTheirHooks) {
  const GMap start = inverses_sample(2);
  const CompiledModule module = cleave::compile("simplices", shape_of(start));
  for (const Dart dart : start.darts()) {
    Bound subject(module, start);
    const Dart middle = *subject.apply("bisect_edge", dart);
    const GMap cut_once = subject.map;
    const Dart second = *subject.apply("bisect_edge", middle);

    // The hook is at an end of the old edge, and leads to the new vertex.
    const Vec3 from = cut_once.column<Vec3>("position")[middle];
    const std::vector<Dart> around = subject.map.orbit(second, Orbit::vertex(2));
    const Dart towards = *std::ranges::find_if(around, [&](Dart each) { return subject.corner(each, 1) == from; });
    ASSERT_TRUE(subject.apply("unbisect_edge", subject.map.alpha(0, towards)));
    ASSERT_TRUE(isomorphic(subject.map, cut_once, 0.0)) << dart.index;
  }
}

constexpr std::string_view summing_scripts = R"(
  rule put(value: real) { match hook f<0,1>  set f.q = value }
  script total -> real { return sum(f.q for f in cells(face)) }
  script there_and_back -> real { sweep put(1)  sweep split13  sweep merge31  return total() }
  script changed_between -> real {
    sweep split13
    var next = 1.0
    for f in cells(face) { put(f, next)  next += 1 }
    sweep merge31
    return total()
  })";

GMap one_triangle() { return to_map({2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}}); }

TEST_F(Inverses, RestoreAnImportersCopiesThatWouldBeSummed) {
  folder.write("middle.clv", "dimension 2 import simplices");
  const CompiledModule module = compile_text(
      fmt::format(R"(dimension 2 import "middle.clv" embedding q: real on face {{ merge sum }} {})", summing_scripts),
      one_triangle());
  EXPECT_THAT(warnings, HasSubstr("'q' splits by copy but merges by sum"));
  EXPECT_EQ(Bound(module, one_triangle()).run("there_and_back"), Value(1.0));
  EXPECT_EQ(Bound(module, one_triangle()).run("changed_between"), Value(1.0 + 2.0 + 3.0));
}

TEST_F(Inverses, LeaveALossyEmbeddingToItsClauses) {
  const CompiledModule module =
      compile_text(fmt::format("dimension 2 import simplices embedding q: real on face {{ merge sum  undo lossy }} {}",
                               summing_scripts),
                   one_triangle());
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(Bound(module, one_triangle()).run("there_and_back"), Value(3.0));
}

TEST_F(Inverses, OfNoStandardModuleOrExampleGiveAWarning) {
  std::vector<std::string> arguments{"check"};
  for (const char* top : {"rules", "examples"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(source_dir() / top)) {
      if (entry.path().extension() == ".clv") arguments.push_back(entry.path());
    }
  }
  const Outcome outcome = run_cleave(arguments);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, IsEmpty());
}

}  // namespace
}  // namespace cleave::test
