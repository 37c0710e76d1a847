#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "backend/jit.h"
#include "benchmarks/trial.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

MapShape with_positions(int dimension) { return {dimension, {Orbit::vertex(dimension)}}; }

const CompiledModule& standard_module(int dimension) {
  static std::map<int, CompiledModule> modules;
  if (!modules.contains(dimension)) {
    const std::string name = dimension == 2 ? "surface" : "volume";
    modules.emplace(dimension, backend::load_module(name, with_positions(dimension), {.cache = {}}));
  }
  return modules.at(dimension);
}

struct Subject {
  explicit Subject(GMap source) : map(std::move(source)), rules(standard_module(map.dimension()), map) {}
  GMap map;
  Rules rules;
};

Trial on_copy(const GMap& map, const std::string& name,
              const std::function<std::size_t(Rules&, const Operator&)>& work) {
  const auto subject = std::make_shared<Subject>(map);
  const Operator* found = &subject->rules.module().find(name);
  const auto vertices = [=] {
    const auto position = subject->map.column<Vec3>("position");
    std::size_t count = 0;
    for (std::uint32_t cell = 0; cell < position.values().size(); ++cell) count += position.in_use(cell) ? 1 : 0;
    return count;
  };
  return {[=] { return work(subject->rules, *found); }, vertices};
}

}  // namespace

Trial cleave_sweep(const GMap& map, const std::string& rule) {
  return on_copy(map, rule, [](Rules& rules, const Operator& swept) { return rules.sweep(swept); });
}

Trial cleave_calls(const GMap& map, const std::string& rule, Orbit type) {
  return on_copy(map, rule, [places = map.cells(type)](Rules& rules, const Operator& called) {
    for (const Dart place : places) rules.apply(called, place);
    return rules.applied();
  });
}

Trial cleave_loop(const GMap& map) {
  return on_copy(map, "loop", [faces = map.dart_count() / 6](Rules& rules, const Operator& script) {
    rules.run(script);
    return faces;
  });
}

Trial cleave_load(const std::string& module, int dimension, bool cached) {
  static const TempDir cache;
  const auto run = [=] {
    backend::load_module(module, with_positions(dimension), {.cache = cached ? cache.path() : ""});
    return std::size_t{1};
  };
  if (cached) run();
  return {run, [] { return std::size_t{0}; }};
}

}  // namespace cleave::test
