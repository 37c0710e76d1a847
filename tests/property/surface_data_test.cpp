// Under random accepted rules, an oriented surface keeps its orientation, and corner data stays linear.
// CLEAVE_SEED chooses other rules and places.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "check/check.h"
#include "check/orientation.h"
#include "property/accepted_rules.h"
#include "property/random_rules.h"
#include "property/random_splits.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"
#include "support/textured.h"

namespace cleave::test {
namespace {

int chart_by_side(const Vec3& centre) { return centre[0] > 0.5 ? 1 : 0; }

/// Whether the faces still tile the unit square, none of them folded over or flat.
bool tiles_the_square(const GMap& map) {
  double total = 0;
  for (const Dart face : map.cells(Orbit::face(2))) {
    const double area = std::abs(face_area_vector(map, face)[2]);
    if (area < 1e-6) return false;
    total += area;
  }
  return std::abs(total - 1) < 1e-12;
}

class RandomSurfaces : public testing::TestWithParam<int> {};

TEST_P(RandomSurfaces, SplitsAndFlipsKeepTheOrientationTheDataAndTheSeam) {
  std::mt19937 random = seeded(500 + GetParam());
  std::string source = "dimension 2\nembedding position: vec3 on vertex\n";
  std::vector<std::string> rules(24);
  for (std::size_t k = 0; k < rules.size(); ++k) rules[k] = random_split(fmt::format("r{}", k), random);
  const std::vector<bool> accepted = verdicts(source, rules, false);
  for (std::size_t k = 0; k < rules.size(); ++k) source += accepted[k] ? rules[k] : "\n";

  GMap map = to_map(triangulated(quad_grid(4)));
  add_uv(map, chart_by_side);
  const double seam = seam_length_in_uv(map);
  const TempDir folder;
  const CompiledModule module = cleave::compile(folder.write("m.clv", source), shape_of(map), {.cache = {}});

  int checked = 0;
  for (int step = 0; step < 250; ++step) {
    const std::string& name = module.operators()[random() % module.operators().size()].name;
    SCOPED_TRACE(rules[std::stoul(name.substr(1))]);
    Bound subject(module, map);
    const std::vector<Dart> darts = map.darts();
    if (!subject.apply(name, darts[random() % darts.size()]) || !tiles_the_square(subject.map)) continue;

    ASSERT_TRUE(is_oriented(subject.map));
    for (const Dart face : subject.cells()) ASSERT_GT(face_area_vector(subject.map, face)[2], 0);
    if (!subject.rules.crossed_seams().empty()) continue;

    ASSERT_LT(uv_error(subject.map, chart_by_side), 1e-9);
    ASSERT_NEAR(seam_length_in_uv(subject.map), seam, 1e-9);
    if (step % 4 == 0) map = subject.map;
    ++checked;
  }
  EXPECT_GT(checked, 100);
}

/// Each vertex of the map as it was has 1 in `count`, so one that has more has merged.
bool has_merged_vertices(const GMap& map) {
  const Column<const double> count = map.column<double>("count");
  return std::ranges::any_of(map.darts(), [&](Dart dart) { return count[dart] > 1; });
}

TEST_P(RandomSurfaces, AnyRuleThatIsProvenToKeepTheOrientationDoesAndNoneAddsASeam) {
  std::mt19937 random = seeded(600 + GetParam());
  const std::string header = random_header(2, random);
  const std::vector<std::string> rules = accepted_rules(header, 2, 40, random);
  const TempDir folder;
  const std::string path = folder.write("m.clv", fmt::format("{}{}", header, fmt::join(rules, "")));
  syntax::Diagnostics diagnostics;
  const check::Module checked = check::check_or_throw(path, diagnostics)[0];

  std::vector<GMap> starts;
  for (const Shape& shape : {triangulated(quad_grid(2)), quad_grid(1), quad_torus(3), octahedron()}) {
    GMap& map = starts.emplace_back(to_map(jittered(shape, 0.05)));
    add_uv(map);
    map.add_embedding({.name = "count", .orbit = Orbit::vertex(2), .merge = Merge::Sum, .fill = Fill::Default});
    std::ranges::fill(map.column<double>("count").values(), 1);
  }
  const CompiledModule module = cleave::compile(path, shape_of(starts[0]), {.cache = {}});

  int applied = 0;
  for (std::size_t k = 0; k < checked.rules.size(); ++k) {
    const check::Rule& rule = checked.rules[k];
    if (rule.hooks.size() != 1) continue;
    SCOPED_TRACE(rules[k]);
    const bool keeps = check::derive_orientation(checked, rule).verdict == check::Orientation::Verdict::Kept;

    for (int attempt = 0; attempt < 16; ++attempt) {
      const GMap& start = starts[attempt % starts.size()];
      Bound subject(module, start);
      if (!subject.apply(rule.name, start.darts()[random() % start.dart_count()])) continue;
      ++applied;

      EXPECT_TRUE(!keeps || is_oriented(subject.map));
      EXPECT_THAT(subject.rules.crossed_seams(), testing::IsEmpty());
      EXPECT_TRUE(has_merged_vertices(subject.map) || seams_of(subject.map).empty());
      EXPECT_LT(uv_error(subject.map), 10);  // so it is finite
    }
  }
  EXPECT_GT(applied, 40);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomSurfaces, testing::Range(0, 4));

}  // namespace
}  // namespace cleave::test
