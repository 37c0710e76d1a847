#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"

extern "C" const cleave::abi::Module cleave_module_cell_rules;

namespace cleave::test {
namespace {

using std::int64_t;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;

CompiledModule load_cell_rules(bool jit) {
  return jit ? cleave::compile(source_dir() / "tests/backend/cell_rules.clv", {3, {}})
             : CompiledModule(cleave_module_cell_rules);
}

/// The unit cube, as six cells around its diagonal.
class CellRules : public testing::TestWithParam<bool>, public Bound {
 protected:
  CellRules() : Bound(load_cell_rules(GetParam()), to_map(tetrahedron_block(1))) {}
  void TearDown() override { EXPECT_THAT(violations(map), IsEmpty()); }

  Dart edge(const Vec3& a, const Vec3& b) const {
    const std::vector<Dart> darts = map.darts();
    return *std::ranges::find_if(darts, [&](Dart dart) { return corner(dart, 0) == a && corner(dart, 1) == b; });
  }
  Dart diagonal() const { return edge({0, 0, 0}, {1, 1, 1}); }
  template <class T>
  std::vector<T> on_cells(const char* name) const {
    std::vector<T> values;
    for (const Dart cell : cells()) values.push_back(map.column<T>(name)[cell]);
    return values;
  }
};

TEST_P(CellRules, EveryNewCellHasItsShareAndEveryNewVertexItsInterpolation) {
  map.column<double>("heat")[diagonal()] = 9;
  const GMap start = map;
  const Dart p = *apply("trisect", diagonal());
  EXPECT_THAT(on_cells<double>("mass"), testing::AllOf(testing::SizeIs(18), Each(1.0 / 3)));
  EXPECT_NEAR(map.column<double>("heat")[p], 6, 1e-14);
  EXPECT_NEAR(map.column<double>("load")[p], 4, 1e-14);
  EXPECT_EQ(sweep("untrisect"), 1);
  EXPECT_TRUE(isomorphic(map, start, 1e-14));
}

TEST_P(CellRules, AGuardMustHoldInEveryRepetition) {
  for (const Dart dart : map.orbit(diagonal(), Orbit::edge(3))) EXPECT_FALSE(apply("bisect_below", dart, {0.5}));
  EXPECT_TRUE(apply("bisect_below", diagonal(), {1.0}));
}

TEST_P(CellRules, ASweepTakesEachSetOfCellsOnce) {
  EXPECT_EQ(sweep("visit", {int64_t{5}}), 6);
  EXPECT_THAT(on_cells<int64_t>("visits"), Each(5));
  EXPECT_EQ(sweep("visit_star"), 8);
  EXPECT_THAT(on_cells<int64_t>("visits"), Each(9));
  EXPECT_EQ(sweep("unvisit", {int64_t{9}}), 6);
  EXPECT_THAT(on_cells<int64_t>("visits"), Each(0));
}

TEST_P(CellRules, AFailedPostconditionLeavesNoTrace) {
  const GMap start = map;
  const Handle hook = map.handle(diagonal());
  const Vec3 inside =
      0.25 * (corner(diagonal(), 0) + corner(diagonal(), 1) + corner(diagonal(), 2) + corner(diagonal(), 3));
  EXPECT_FALSE(apply("split_at", diagonal(), {inside, 0.9}));
  EXPECT_THAT(std::string(rules.failed_postcondition()), HasSubstr("cell_rules.clv:32:"));
  EXPECT_TRUE(isomorphic(map, start, 0.0));
  EXPECT_EQ(map.slot_count(), start.slot_count());
  EXPECT_EQ(rules.applied(), 0);
  EXPECT_TRUE(map.resolve(hook));

  EXPECT_TRUE(apply("split_at", diagonal(), {inside, 1.0}));
  EXPECT_THAT(rules.failed_postcondition(), IsEmpty());
  EXPECT_EQ(cells().size(), 9);

  const GMap split = map;
  EXPECT_THAT([&] { apply("split_at", diagonal(), {inside, 0.5}); },
              testing::ThrowsMessage<InputError>(HasSubstr("divided by zero")));
  EXPECT_TRUE(isomorphic(map, split, 0.0));
}

TEST_P(CellRules, BoundaryFacetsGrowAndShrink) {
  EXPECT_FALSE(apply("grow", diagonal(), {Vec3{}}));
  const Dart outer = map.alpha(2, map.alpha(1, diagonal()));
  ASSERT_TRUE(apply("grow", outer, {Vec3{2, 3, 4}}));
  EXPECT_THAT(on_cells<double>("mass"), testing::AllOf(testing::SizeIs(7), Each(1)));
  EXPECT_EQ(sweep("shrink"), 1);
  EXPECT_EQ(simplices(), Bound(rules.module(), to_map(tetrahedron_block(1))).simplices());
}

TEST_P(CellRules, AWatchedListGetsEachNewCell) {
  EXPECT_EQ(std::get<int64_t>(run("count_new_cells", {map.handle(diagonal())})), 18);
}

TEST_P(CellRules, PredicatesHaveTheDocumentedSigns) {
  EXPECT_EQ(std::get<Vec3>(run("signs", {Vec3{0.3, 0.3, 0.1}})), (Vec3{11, 1, 1}));
  EXPECT_EQ(std::get<Vec3>(run("signs", {Vec3{3, -1, -1}})), (Vec3{-11, -1, -1}));
  EXPECT_EQ(std::get<Vec3>(run("signs", {Vec3{1, 1, 0}})), (Vec3{1, 0, 0}));
}

TEST_P(CellRules, OtherShapesDoNotMatch) {
  Bound boxes(rules.module(), to_map(hexahedron_block(2)));
  EXPECT_EQ(boxes.sweep("visit") + boxes.sweep("visit_star") + boxes.sweep("trisect"), 0);
}

INSTANTIATE_TEST_SUITE_P(BackEnds, CellRules, testing::Bool(),
                         [](const auto& each) { return each.param ? "jit" : "cpp"; });

}  // namespace
}  // namespace cleave::test
