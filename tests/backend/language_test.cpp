// What the language reference promises, on both back ends.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numbers>

#include "cleave/jit.h"
#include "cleave/kernels.h"
#include "support/environment.h"

extern "C" const cleave::abi::Module cleave_module_language;

namespace cleave {
namespace {

using std::int64_t;
using testing::AllOf;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

auto fails_with(const std::string& cause) { return testing::ThrowsMessage<InputError>(HasSubstr(cause)); }

CompiledModule load(bool jit) {
  if (!jit) return CompiledModule(cleave_module_language);
  return cleave::compile(test::source_dir() / "tests/backend/language.clv", {2, {}});
}

class Language : public testing::TestWithParam<bool> {
 protected:
  template <class T>
  T run(const char* script, const Rules::Arguments& arguments = {}) {
    return std::get<T>(rules.run(module.find(script), arguments));
  }
  std::optional<Handle> apply(const char* rule, const std::vector<Dart>& hooks,
                              const Rules::Arguments& arguments = {}) {
    const std::optional<Handle> result = rules.apply(module.find(rule), hooks, arguments);
    EXPECT_THAT(violations(map), IsEmpty());
    return result;
  }
  /// The unit square. The dart is at the origin, on the edge along x.
  Dart square() { return {apply("create_quad", {})->index}; }
  double total(const char* embedding) {
    double sum = 0;
    for (const Dart dart : map.cells(map.find_embedding(embedding)->orbit)) sum += map.column<double>(embedding)[dart];
    return sum;
  }

  CompiledModule module = load(GetParam());
  GMap map{2};
  Rules rules{module, map, standard_kernels(), {.steps = 1'000'000, .darts = 1000}};
};

TEST_P(Language, IntsTruncateAndWrap) {
  EXPECT_EQ(run<Vec3>("ints", {int64_t{-7}, int64_t{2}}), (Vec3{-3, -1, 21}));
  EXPECT_EQ(run<int64_t>("wraps", {std::numeric_limits<int64_t>::min(), int64_t{-1}}), 0);
  EXPECT_EQ(run<int64_t>("truncates", {-2.9}), -2);
  EXPECT_THAT([&] { run<int64_t>("truncates", {1e19}); }, fails_with("does not fit in an int"));
}

TEST_P(Language, FunctionsAreTheMathsLibrarys) {
  const double x = 0.3;
  const Mat3 expected{std::sin(x),  std::cos(x),  std::tan(x),
                      std::asin(x), std::acos(x), std::atan2(x, 2),
                      std::exp(x),  std::log(x),  std::pow(x, 1.5) - 1 + std::fmod(7, x)};
  EXPECT_THAT(run<Mat3>("functions", {x}), Pointwise(DoubleNear(1e-15), expected));
}

TEST_P(Language, VectorsAndMatrices) {
  EXPECT_EQ(run<Mat3>("algebra", {Mat3{1, 2, 3, 0, 1, 4, 5, 6, 0}, Vec3{1, 2, 3}}),
            (Mat3{14, 14, 17, 1, 92, 0, 10, 10, 0}));
  EXPECT_EQ(run<Vec3>("unit", {Vec3{0, 3, 4}}), (Vec3{0, 0.6, 0.8}));
  EXPECT_EQ(run<Vec3>("unit", {Vec3{}}), Vec3{});
  EXPECT_EQ(run<Vec3>("swaps"), (Vec3{2, 3, 1}));
}

TEST_P(Language, KernelsAreCalledAndChecked) {
  const double part = 3 / std::numbers::sqrt2;
  EXPECT_THAT(run<Vec3>("principal", {Mat3{2, 1, 0, 1, 2, 0, 0, 0, 1}}),
              Pointwise(DoubleNear(1e-14), Vec3{part, part, 0}));
  EXPECT_THAT([&] { run<Vec3>("principal", {Mat3{NAN}}); }, fails_with("kernel 'principal_value' failed"));
  EXPECT_THAT([&] { Rules(module, map); }, fails_with("which the runtime does not have"));
}

TEST_P(Language, Reductions) {
  EXPECT_EQ(run<Mat3>("reductions", {int64_t{5}}), (Mat3{10, 2, 3, 4, -1, 1, 1, 0, 2}));
  EXPECT_THAT([&] { run<Mat3>("reductions", {int64_t{2}}); }, fails_with("there is no min of no values"));
}

TEST_P(Language, ScriptsRecurseLoopAndChoose) {
  EXPECT_EQ(run<int64_t>("fibonacci", {int64_t{15}}), 610);
  EXPECT_EQ(run<int64_t>("odd_sum", {int64_t{9}}), 25);
  const Dart dart = square();
  EXPECT_TRUE(run<bool>("chooses", {map.handle(dart)}));
  EXPECT_EQ(map.dart_count(), 10);
  EXPECT_EQ(map.column<int64_t>("marked")[dart], 1);
}

TEST_P(Language, AFailedGuardOrExpressionChangesNothing) {
  const Dart dart = square();
  const GMap before = map;
  EXPECT_FALSE(apply("dress", {dart}, {int64_t{1}, false}));
  EXPECT_THAT([&] { apply("risky", {dart}, {int64_t{0}, 1.0}); },
              testing::ThrowsMessage<InputError>(AllOf(HasSubstr("language.clv:"), HasSubstr("divided by zero"))));
  EXPECT_THAT([&] { apply("risky", {dart}, {int64_t{1}, 0.0}); }, fails_with("'position' is not finite"));
  EXPECT_THAT(violations(map), IsEmpty());
  EXPECT_TRUE(isomorphic(map, before, 0.0));
  EXPECT_TRUE(apply("risky", {dart}, {int64_t{1}, 1.0}));
}

TEST_P(Language, ValuesFollowTheirPolicies) {
  const Dart dart = square();
  apply("dress", {dart});
  apply("mark", {dart});
  apply("triangulate_face", {dart});
  EXPECT_EQ(map.column<double>("heat")[dart], 1.5);
  EXPECT_EQ(map.column<int64_t>("fabric")[dart], 1);
  apply("dress", {dart}, {int64_t{0}});
  ASSERT_TRUE(apply("remove_edge", {map.alpha(1, dart)}));
  EXPECT_EQ(map.column<double>("heat")[dart], 3);
  EXPECT_EQ(map.column<int64_t>("fabric")[dart], 1);
  EXPECT_EQ(total("heat"), 6);
  EXPECT_EQ(map.column<int64_t>("marked")[dart], 1);
  apply("insert_vertex", {dart});
  EXPECT_EQ(map.column<int64_t>("marked")[dart], 0);
}

TEST_P(Language, AdditionsAccumulateOverASweep) {
  const Dart dart = square();
  EXPECT_EQ(rules.sweep(module.find("pull")), 8);
  EXPECT_EQ(map.column<Vec3>("load")[dart], (Vec3{1, 1, 2}));
}

TEST_P(Language, DerivedValuesFollowChangesFarFromTheMatch) {
  const Dart dart = square();
  const Dart centre{apply("triangulate_face", {dart})->index};
  EXPECT_EQ(map.column<int64_t>("valence")[centre], 4);
  EXPECT_NEAR(map.column<double>("share")[dart], 1.0 / 6, 1e-15);
  apply("move", {centre}, {Vec3{0.25, 0.25, 0}});
  EXPECT_NEAR(map.column<double>("share")[dart], 1.0 / 12, 1e-15);
  EXPECT_NEAR(total("share"), 1, 1e-15);
}

TEST_P(Language, DerivedValuesCatchUpWithAnotherModule) {
  const Dart dart = square();
  const CompiledModule other = cleave::compile("surface", shape_of(map));
  Rules(other, map).sweep(other.find("triangulate_face"));
  apply("mark", {dart});
  EXPECT_NEAR(map.column<double>("area")[dart], 0.25, 1e-15);
  EXPECT_EQ(map.column<double>("heat")[dart], 1.5);  // the other module kept to this one's policy
}

TEST_P(Language, SlotsAreReusedAndStaleHandlesNeverResolve) {
  const Handle first = map.handle(square());
  for (int round = 0; round < 70'000; ++round) {  // more than a slot has generations
    rules.sweep(module.find("delete_isolated_face"));
    rules.sweep(module.find("create_quad"));
    ASSERT_FALSE(map.resolve(first));
  }
  EXPECT_EQ(map.slot_count(), 16);
  EXPECT_THAT([&] { run<bool>("chooses", {first}); }, fails_with("not in the map"));
  EXPECT_THAT([&] { run<bool>("uses_stale", {map.handle(map.darts()[0])}); }, fails_with("this dart has been deleted"));
  square();
  EXPECT_EQ(run<int64_t>("visits_survivors"), 2);
}

TEST_P(Language, EndlessScriptsAreStopped) {
  EXPECT_THAT([&] { run<bool>("spins"); }, fails_with("stopped after 1000000 steps"));
  EXPECT_THAT([&] { run<bool>("descends"); }, fails_with("nested more than 2000 deep"));
  EXPECT_THAT([&] { run<bool>("grows"); }, fails_with("more than 1000 darts"));
  EXPECT_THAT(violations(map), IsEmpty());
  EXPECT_EQ(run<int64_t>("fibonacci", {int64_t{5}}), 5);
}

TEST_P(Language, WrongCallsAreRefused) {
  EXPECT_THAT([&] { apply("mark", {Dart{5}}); }, fails_with("not in the map"));
  EXPECT_THAT([&] { apply("move", {square()}, {1.0}); }, fails_with("is vec3, not real"));
  EXPECT_THAT([&] { rules.sweep(module.find("sew_faces")); }, fails_with("cannot be swept"));
  EXPECT_THAT([&] { module.find("move", 1, {ValueType::Real}); },
              fails_with("must have 1 hook and the parameters (real)"));
  map.add_embedding({"uv", ValueType::Vec3, Orbit::corner(2)});
  EXPECT_THAT([&] { square(); }, fails_with("not compiled to carry embeddings on <1>, such as 'uv'"));
}

TEST(BothBackEnds, AgreeBitForBit) {
  const auto smoothed = [](const CompiledModule& module) {
    GMap map(2);
    Rules rules(module, map, standard_kernels());
    rules.sweep(module.find("create_triangle"), {Vec3{0.1, 0.7, 0.3}, Vec3{1.3, 0.2, 0.9}, Vec3{0.4, 1.1, -0.6}});
    rules.sweep(module.find("triangulate_face"));
    for (const char* script : {"loop", "catmull_clark"}) rules.run(module.find(script), {int64_t{2}});
    return map;
  };
  EXPECT_TRUE(isomorphic(smoothed(load(true)), smoothed(load(false)), 0.0));
}

INSTANTIATE_TEST_SUITE_P(BackEnds, Language, testing::Bool(),
                         [](const auto& each) { return each.param ? "Jit" : "Cpp"; });

}  // namespace
}  // namespace cleave
