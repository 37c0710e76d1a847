// Accepted rules never corrupt a map, and the JIT, generated C++ and the interpreter agree on what they do.
// CLEAVE_SEED chooses other rules and maps.
#include <dlfcn.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "backend/cpp.h"
#include "check/check.h"
#include "cleave/jit.h"
#include "gmap/roles.h"
#include "plan/plan.h"
#include "property/accepted_rules.h"
#include "property/interpreter.h"
#include "property/random_rules.h"
#include "support/environment.h"
#include "support/shapes.h"
#include "syntax/parse.h"

namespace cleave::test {
namespace {

using testing::IsEmpty;

constexpr std::size_t largest_map = 300;

/// Runs one module on both back ends and the interpreter, over maps that its own rules keep changing.
class Trial {
 public:
  Trial(const std::string& source, int dimension, bool with_cpp, std::mt19937& random)
      : random_(random),
        dimension_(dimension),
        path_(folder_.write("m.clv", source)),
        file_(*syntax::parse(diagnostics_.keep({"m.clv", {}, source}), diagnostics_)),
        foreign_{static_cast<std::uint32_t>(random() % (2U << dimension))} {
    const MapShape shape{dimension, {foreign_}};
    modules_.push_back(cleave::compile(path_, shape, {.cache = {}}));
    if (with_cpp) modules_.push_back(compile_cpp(shape));
  }

  void run(int maps) {
    for (int k = 0; k < maps && !testing::Test::HasFailure(); ++k) walk(start_map(k));
  }

  int compared = 0, swept = 0;
  std::set<std::string> applied_rules;

 private:
  CompiledModule compile_cpp(const MapShape& shape) {
    const std::string code =
        folder_.write("m.cpp", backend::to_cpp(plan::plan_module(check::check_or_throw(path_, diagnostics_), shape)));
    const Outcome built =
        run_program({CLEAVE_CXX, "-std=c++20", "-O1", "-march=native", "-Wall", "-Wextra", "-Werror", "-shared",
                     "-fPIC", "-I", source_dir() / "runtime/gmap/include", code, "-o", folder_ / "m.so"});
    const std::shared_ptr<void> library(dlopen((folder_ / "m.so").c_str(), RTLD_NOW),
                                        [](void* open) { return open != nullptr && dlclose(open) != 0; });
    if (!library) throw std::runtime_error(built.err + dlerror());
    return CompiledModule(*static_cast<const abi::Module*>(dlsym(library.get(), "cleave_module_m")), library);
  }

  GMap start_map(int number) {
    const std::array shapes{triangulated(quad_grid(2)), quad_torus(3), octahedron(), tetrahedron_block(1),
                            hexahedron_block(1)};
    GMap map = random_map(dimension_, random_);
    if (number % 3 == 0) {
      map = to_map(shapes[random_() % (dimension_ == 2 ? 3 : 5)]);
      map.remove_embedding("position");
      map = with_dimension(map, dimension_);
    }
    // With the usual policies, values on corners would be linear, which surface_data_test.cpp tests.
    const Merge merge = gmap_internal::is_corner_orbit(foreign_, dimension_) ? Merge::Max : Merge::Mean;
    map.add_embedding({.name = "foreign", .orbit = foreign_, .merge = merge});
    const Rules adds_embeddings(modules_[0], map);
    const auto draw = [&] { return static_cast<double>(random_() % 1000) / 300; };
    for (const char* name : {"foreign", "w"}) std::ranges::generate(map.column<double>(name).values(), draw);
    for (Vec3& p : map.column<Vec3>("p").values()) p = {draw(), draw(), draw()};
    for (std::int64_t& k : map.column<std::int64_t>("k").values()) k = static_cast<std::int64_t>(random_() % 10);
    return map;
  }

  void walk(const GMap& start) {
    std::vector<GMap> maps(modules_.size(), start);
    std::vector<Rules> rules;
    rules.reserve(maps.size());
    for (std::size_t k = 0; k < maps.size(); ++k) rules.emplace_back(modules_[k], maps[k]);
    for (int step = 0;
         step < 40 && maps[0].dart_count() > 0 && maps[0].dart_count() < largest_map && !testing::Test::HasFailure();
         ++step) {
      const Operator& rule = modules_[0].operators()[random_() % modules_[0].operators().size()];
      const std::size_t line = std::ranges::find(file_.declarations, rule.name, [](const auto& each) {
                                 return each.name.text;
                               })->name.span.line;
      SCOPED_TRACE(file_.source->line(line));
      Interpreter interpreter(file_, to_plain(maps[0]));
      const bool sweeps = rule.hooks == 1 && maps[0].dart_count() < 70 && random_() % 4 == 0;
      const int applied = sweeps ? sweep(rule, interpreter, rules) : apply(rule, interpreter, rules, maps[0]);
      ASSERT_THAT(violations(maps[0]), IsEmpty());
      const std::optional<double> tolerance =
          interpreter.values_are_open ? std::nullopt : std::optional(applied == 0 ? 0 : 1e-6);
      ASSERT_TRUE(isomorphic(maps[0], from_plain(interpreter.map), tolerance)) << (sweeps ? "in a sweep" : "");
      ASSERT_TRUE(isomorphic(maps[0], maps.back(), 0.0));
      if (applied == 0 || interpreter.values_are_open) continue;
      ++(sweeps ? swept : compared);
      applied_rules.insert(rule.name);
    }
  }

  static int sweep(const Operator& rule, Interpreter& interpreter, std::vector<Rules>& rules) {
    const int applied = interpreter.sweep(rule.name);
    for (Rules& each : rules) EXPECT_EQ(each.sweep(rule), applied);
    return applied;
  }

  int apply(const Operator& rule, Interpreter& interpreter, std::vector<Rules>& rules, const GMap& map) {
    const std::vector<Dart> darts = map.darts();
    for (int attempt = 0; attempt < 12; ++attempt) {
      std::vector<Dart> hooks;
      std::vector<int> numbers(rule.hooks);
      for (int& number : numbers) number = static_cast<int>(hooks.emplace_back(darts[random_() % darts.size()]).index);
      const bool applies = interpreter.apply(rule.name, numbers);
      for (Rules& each : rules) EXPECT_EQ(each.apply(rule, hooks).has_value(), applies);
      if (applies || testing::Test::HasFailure()) return 1;
    }
    return 0;
  }

  std::mt19937& random_;
  int dimension_;
  TempDir folder_;
  std::string path_;
  syntax::Diagnostics diagnostics_;
  syntax::File file_;
  Orbit foreign_;
  std::vector<CompiledModule> modules_;
};

class RandomRules : public testing::TestWithParam<int> {};

TEST_P(RandomRules, AgreeEverywhereAndKeepMapsValid) {
  std::mt19937 random = seeded(GetParam());
  const int dimension = 2 + GetParam() % 2;
  const std::string header = random_header(dimension, random);
  const std::vector<std::string> rules = accepted_rules(header, dimension, 30, random);
  SCOPED_TRACE(header);
  Trial trial(fmt::format("{}{}", header, fmt::join(rules, "")), dimension, GetParam() < 4, random);
  trial.run(30);
  EXPECT_GT(trial.compared, 100);
  EXPECT_GT(trial.swept, 5);
  EXPECT_GT(trial.applied_rules.size(), 15);
  RecordProperty("compared", trial.compared + trial.swept);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomRules, testing::Range(0, 8));

std::string spell_side(const nlohmann::json& side) {
  std::vector<std::string> parts;
  const nlohmann::json hooks = side.value("hooks", nlohmann::json::array());
  for (const auto& [name, slots] : side["nodes"].items()) {
    std::string list;
    for (const int slot : slots) list += (list.empty() ? "" : ",") + (slot < 0 ? "_" : std::to_string(slot));
    parts.push_back(
        fmt::format("{}{}<{}>", std::count(hooks.begin(), hooks.end(), name) > 0 ? "hook " : "", name, list));
  }
  for (const nlohmann::json& arc : side["arcs"]) {
    parts.push_back(fmt::format("{} -{}- {}", arc[1].get<std::string>(), arc[0].get<int>(), arc[2].get<std::string>()));
  }
  return parts.empty() ? "nothing" : fmt::format("{}", fmt::join(parts, ", "));
}

TEST(JerboaRules, GetJerboasVerdictsAndKeepMapsValid) {
  const auto file = shared_file("jerboa/rules.json");
  if (!file) GTEST_SKIP() << "no shared rules";
  std::vector<std::string> accepted;
  int refused = 0;
  for (const nlohmann::json& rule : nlohmann::json::parse(read_file(*file))) {
    const std::string name = rule["name"];
    const std::string text =
        fmt::format("rule {} {{ match {} replace {} }}\n", name, spell_side(rule["left"]), spell_side(rule["right"]));
    const bool verdict = verdicts("dimension 3\n", {text}, false)[0];
    // Jerboa refuses this one for a clause about slots that validity does not need; the trial below bears that out.
    EXPECT_EQ(verdict, rule["accepted"].get<bool>() || name == "FaceA3ToPyramid") << name;
    if (verdict) accepted.push_back(text);
    refused += verdict ? 0 : 1;
  }
  EXPECT_EQ(accepted.size(), 88);
  EXPECT_EQ(refused, 8);

  std::mt19937 random = seeded(99);
  const std::string header = random_header(3, random);
  Trial trial(fmt::format("{}{}", header, fmt::join(accepted, "")), 3, false, random);
  trial.run(150);
  EXPECT_GT(trial.applied_rules.size(), 70);
  const auto is_doubtful = [](const std::string& text) { return text.starts_with("rule FaceA3ToPyramid "); };
  Trial doubtful(header + *std::ranges::find_if(accepted, is_doubtful), 3, false, random);
  doubtful.run(30);
  EXPECT_GT(doubtful.compared, 0);
}

}  // namespace
}  // namespace cleave::test
