#include <map>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "benchmarks/trial.h"
#include "cleave/jit.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

MapShape with_positions(int dimension) { return {dimension, {Orbit::vertex(dimension)}}; }

const CompiledModule& compiled(const std::string& name, const MapShape& shape) {
  static std::map<std::tuple<std::string, int, std::vector<Orbit>>, CompiledModule> modules;
  const auto key = std::tuple(name, shape.dimension, shape.orbits);
  if (!modules.contains(key)) modules.emplace(key, cleave::compile(name, shape, {.cache = {}}));
  return modules.at(key);
}

struct Subject {
  Subject(GMap source, const std::string& module)
      : map(std::move(source)), rules(compiled(module, shape_of(map)), map) {}
  GMap map;
  Rules rules;
};

Trial on_copy(const GMap& map, const std::string& module, const std::string& name,
              const std::function<std::size_t(Subject&, const Operator&)>& work) {
  const auto subject = std::make_shared<Subject>(map, module);
  const Operator* found = &subject->rules.module().find(name);
  const auto vertices = [=] {
    const auto position = subject->map.column<Vec3>("position");
    std::size_t count = 0;
    for (std::uint32_t cell = 0; cell < position.values().size(); ++cell) count += position.in_use(cell) ? 1 : 0;
    return count;
  };
  return {[=] { return work(*subject, *found); }, vertices};
}

}  // namespace

Trial cleave_sweep(const GMap& map, const std::string& module, const std::string& rule) {
  return on_copy(map, module, rule, [](Subject& subject, const Operator& swept) { return subject.rules.sweep(swept); });
}

Trial cleave_calls(const GMap& map, const std::string& module, const std::string& rule,
                   const std::vector<Dart>& places) {
  return on_copy(map, module, rule, [places](Subject& subject, const Operator& called) {
    for (const Dart place : places) subject.rules.apply(called, place);
    return subject.rules.applied();
  });
}

Trial cleave_loop(const GMap& map) {
  return on_copy(map, "surface", "loop", [faces = map.dart_count() / 6](Subject& subject, const Operator& script) {
    subject.rules.run(script);
    return faces;
  });
}

Trial cleave_refine(const GMap& map, std::int64_t cycles) {
  return on_copy(map, "refine", "uniform", [cycles](Subject& subject, const Operator& script) {
    subject.rules.run(script, {cycles});
    return subject.map.dart_count() / 24;
  });
}

Trial cleave_refine_cells(const GMap& map, const std::vector<Dart>& cells) {
  return on_copy(map, "refine", "refine_cell", [cells](Subject& subject, const Operator& script) {
    for (const Dart cell : cells) subject.rules.run(script, {subject.map.handle(cell)});
    return subject.rules.applied();
  });
}

double refined_bytes_per_cell(GMap map) {
  Subject subject(std::move(map), "refine");
  subject.rules.run(subject.rules.module().find("uniform"), {std::int64_t{2}});
  return 24.0 * subject.map.memory_in_use() / subject.map.dart_count();
}

Trial cleave_load(const std::string& module, int dimension, bool cached) {
  static const TempDir cache;
  const auto run = [=] {
    cleave::compile(module, with_positions(dimension), {.cache = cached ? cache.path() : ""});
    return std::size_t{1};
  };
  if (cached) run();
  return {run, [] { return std::size_t{0}; }};
}

}  // namespace cleave::test
