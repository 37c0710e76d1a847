// Times compiled rules beside CGAL and OpenMesh, and prints each ratio beside its target.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "benchmarks/tearing.h"
#include "io/mesh_file.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

constexpr int repetitions = 7;

/// Each mesh is built when the first benchmark asks for it.
const GMap& triangles(std::uint32_t n) {
  static std::map<std::uint32_t, GMap> maps;
  if (!maps.contains(n)) maps.emplace(n, to_map(triangulated(quad_torus(n))));
  return maps.at(n);
}
const GMap& tetrahedra(std::uint32_t n) {
  static std::map<std::uint32_t, GMap> maps;
  if (!maps.contains(n)) maps.emplace(n, to_map(tetrahedron_block(n)));
  return maps.at(n);
}
constexpr std::uint32_t torus_size = 316;  // 199,712 triangles
constexpr std::uint32_t block_size = 26;   // 105,456 tetrahedra

std::string standard_module(int dimension) { return dimension == 2 ? "surface" : "volume"; }

void add(const std::string& name, const std::function<Trial()>& set_up) {
  const auto body = [set_up](benchmark::State& state) {
    const Trial trial = set_up();
    while (state.KeepRunning()) state.counters["operations"] = trial.run();
    state.counters["vertices"] = trial.vertices();
  };
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->Iterations(1)
      ->Repetitions(repetitions)
      ->Unit(benchmark::kMillisecond);
}

/// The ratio of two benchmarks' times per operation.
struct Comparison {
  std::string numerator, denominator;
  std::optional<double> at_least, at_most;
  bool same_result = true;
};

struct Timing {
  double seconds = 0, operations = 0, vertices = 0;
  double nanoseconds_each() const { return 1e9 * seconds / operations; }
};

/// Shows and keeps the medians.
class Medians : public benchmark::ConsoleReporter {
 public:
  Medians() : ConsoleReporter(OO_Tabular) {}
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name != "median") continue;
      timings[run.run_name.function_name] = {run.GetAdjustedRealTime() / 1e3, run.counters.at("operations"),
                                             run.counters.at("vertices")};
      ConsoleReporter::ReportRuns({run});
    }
  }
  std::map<std::string, Timing> timings;
};

void add_peers(std::vector<Comparison>& comparisons) {
  for (const int n : {2, 3}) {
    const auto mesh = [n]() -> const GMap& { return n == 2 ? triangles(torus_size) : tetrahedra(block_size); };
    const auto compare = [&](const std::string& job, const std::string& rule, Orbit type, auto peer, double target) {
      const std::string name = fmt::format("{}_{}d/", job, n);
      add(name + "cgal", [=] { return peer(mesh()); });
      add(name + "sweep", [=] { return cleave_sweep(mesh(), standard_module(n), rule); });
      add(name + "calls", [=] { return cleave_calls(mesh(), standard_module(n), rule, mesh().cells(type)); });
      for (const char* way : {"sweep", "calls"}) comparisons.push_back({name + "cgal", name + way, target});
    };
    compare("barycentre", "triangulate_face", Orbit::face(n), cgal_barycentres, n == 2 ? 3 : 5);
    compare("unsew", n == 2 ? "unsew_faces" : "unsew_volumes", Orbit::facet(n), cgal_unsew, 5);
  }
  add("barycentre_2d/openmesh", [] { return openmesh_barycentres(triangulated(quad_torus(torus_size))); });
  comparisons.push_back({"barycentre_2d/openmesh", "barycentre_2d/sweep"});
  add("loop/openmesh", [] { return openmesh_loop(triangulated(quad_torus(torus_size))); });
  add("loop/script", [] { return cleave_loop(triangles(torus_size)); });
  comparisons.push_back({"loop/openmesh", "loop/script", 1});
}

/// The faces that a sweep flips: each inner one, in order, whose cells no earlier one has taken.
std::vector<Dart> faces_to_flip(const GMap& map) {
  const std::vector<std::uint32_t> cell_of = map.label_cells(Orbit::cell(3));
  std::vector<bool> taken(map.slot_count(), false);
  std::vector<Dart> faces;
  for (const Dart dart : map.darts()) {
    const std::uint32_t here = cell_of[dart.index];
    const std::uint32_t there = cell_of[map.alpha(3, dart).index];
    if (here == there || taken[here] || taken[there]) continue;
    taken[here] = taken[there] = true;
    faces.push_back(dart);
  }
  return faces;
}

/// The least that an operation can cost if it writes this many new bytes.
Trial fill_memory(std::size_t operations, std::size_t bytes) {
  const std::shared_ptr<void> memory(std::malloc(operations * bytes), std::free);
  const auto run = [=] {
    for (std::size_t k = 0; k < operations; ++k) std::memset(static_cast<char*>(memory.get()) + k * bytes, 1, bytes);
    benchmark::ClobberMemory();
    return operations;
  };
  return {run, [] { return std::size_t{0}; }};
}

void add_simplices(std::vector<Comparison>& comparisons) {
  const auto mesh = []() -> const GMap& { return tetrahedra(block_size); };
  const std::string bare = source_dir() / "tests/benchmarks/bare.clv";
  add("split14/cgal", [=] { return cgal_split14(mesh()); });
  add("split14/sweep", [=] { return cleave_sweep(mesh(), "simplices", "split14"); });
  add("split14/calls", [=] { return cleave_calls(mesh(), "simplices", "split14", mesh().cells(Orbit::cell(3))); });
  add("split14/memory",
      [=] { return fill_memory(mesh().dart_count() / 24, 72 * mesh().memory_in_use() / mesh().dart_count()); });
  comparisons.push_back({"split14/memory", "split14/cgal", {}, {}, false});
  add("flip23/cgal", [=] { return cgal_flip23(mesh(), faces_to_flip(mesh())); });
  add("flip23/sweep", [=] { return cleave_sweep(mesh(), bare, "flip23"); });
  add("flip23/calls", [=] { return cleave_calls(mesh(), bare, "flip23", faces_to_flip(mesh())); });
  for (const std::string job : {"split14/", "flip23/"}) {
    for (const char* way : {"sweep", "calls"}) comparisons.push_back({job + way, job + "cgal", {}, 3});
  }
}

void add_refinement(std::vector<Comparison>& comparisons) {
  // The same 27 cells, far enough apart that none refines another.
  for (const std::uint32_t n : {12, 55}) {
    add(n == 12 ? "refine_cell/10k" : "refine_cell/1M", [n] {
      const std::vector<Dart> all = tetrahedra(n).cells(Orbit::cell(3));
      std::vector<Dart> chosen;
      for (std::uint32_t k = 0; k < 27; ++k) {
        const auto at = [&](std::uint32_t third) { return (third % 3 * 2 + 1) * n / 6; };
        chosen.push_back(all[std::size_t{6} * (at(k) + n * (at(k / 3) + n * at(k / 9)))]);
      }
      return cleave_refine_cells(tetrahedra(n), chosen);
    });
  }
  comparisons.push_back({"refine_cell/1M", "refine_cell/10k", 0.5, 2, false});
  const auto liver = shared_file("meshes/liver.msh");
  const auto armadillo = shared_file("meshes/armadillo.node");
  if (!liver || !armadillo) return;
  add("refine/liver_1", [=] { return cleave_refine(read_mesh(*liver), 1); });
  add("refine/armadillo_2", [=] { return cleave_refine(read_mesh(*armadillo), 2); });
  comparisons.push_back({"refine/armadillo_2", "refine/liver_1", {}, 2, false});
}

void add_scaling(std::vector<Comparison>& comparisons) {
  const auto scale = [&](const std::string& rule, int n) {
    const std::string name = fmt::format("scaling/{}_{}d/", rule, n);
    // 10,082 and 999,698 triangles; 10,368 and 998,250 tetrahedra.
    add(name + "10k", [=] { return cleave_sweep(n == 2 ? triangles(71) : tetrahedra(12), standard_module(n), rule); });
    add(name + "1M", [=] { return cleave_sweep(n == 2 ? triangles(707) : tetrahedra(55), standard_module(n), rule); });
    comparisons.push_back({name + "1M", name + "10k", 0.5, 2, false});
  };
  scale("triangulate_face", 2);
  scale("flip_edge", 2);
  scale("triangulate_face", 3);
  scale("unsew_volumes", 3);
}

void add_tearing(std::vector<Comparison>& comparisons) {
  for (const int side : {10, 316}) {
    const std::string name = side == 10 ? "step_100/" : "step_100k/";
    const int steps = side == 10 ? 2000 : 200;
    add(name + "plain", [=] { return plain_steps(side, steps); });
    add(name + "rules", [=] { return cleave_steps({side}, steps); });
    comparisons.push_back({name + "rules", name + "plain", {}, 1.5});
  }
  add("step_100k/two_threads", [] { return cleave_steps({.side = 316, .threads = 2}, 200); });
  comparisons.push_back({"step_100k/rules", "step_100k/two_threads"});
  for (const std::string cells : {"quads", "triangles", "mixed"}) {
    const std::string name = "table2/" + cells + "/";
    for (const std::string criterion : {"none", "global_edge", "atomic_edge"}) {
      add(name + criterion, [=] { return cleave_steps({10, cells, "rk4", criterion}, 1000); });
      if (criterion != "none") comparisons.push_back({name + criterion, name + "none"});
    }
  }
  add("tear/1k", [] { return cleave_tears(32); });
  add("tear/100k", [] { return cleave_tears(316); });
  add("tear/400k", [] { return cleave_tears(632); });
  comparisons.push_back({"tear/100k", "tear/1k", {}, 2});
  comparisons.push_back({"tear/400k", "tear/100k", {}, 2});
}

/// The most seconds that each benchmark may take.
std::map<std::string, double> add_loading() {
  std::map<std::string, double> limits;
  const auto load = [&](const std::string& module, int n) {
    for (const bool cached : {false, true}) {
      const std::string name = fmt::format("{}/{}_{}d", cached ? "cache" : "compile", module, n);
      add(name, [=] { return cleave_load(module, n, cached); });
      limits[name] = cached ? 0.1 : 1;
    }
  };
  load("surface", 2);
  load("surface", 3);
  load("volume", 3);
  load("simplices", 2);
  load("simplices", 3);
  load("refine", 3);
  load("tearing", 2);
  load("tearing", 3);
  return limits;
}

void print_figure(const std::string& name, const std::string& detail, double value, std::optional<double> at_least,
                  std::optional<double> at_most) {
  std::string target;
  if (at_least) target += fmt::format(">= {} ", *at_least);
  if (at_most) target += fmt::format("<= {} ", *at_most);
  const bool met = value >= at_least.value_or(value) && value <= at_most.value_or(value);
  fmt::print("{:<44}{:>22}{:>10.3f}   {:<14}{}\n", name, detail, value, target, met ? "" : "MISSED");
}

/// False if two libraries did different work.
bool print_comparison(const Comparison& comparison, const std::map<std::string, Timing>& timings) {
  if (!timings.contains(comparison.numerator) || !timings.contains(comparison.denominator)) return true;
  const Timing& a = timings.at(comparison.numerator);
  const Timing& b = timings.at(comparison.denominator);
  const std::string name =
      comparison.numerator + " : " + comparison.denominator.substr(comparison.denominator.rfind('/') + 1);
  if (comparison.same_result && (a.operations != b.operations || a.vertices != b.vertices)) {
    fmt::print("{}: the results differ\n", name);
    return false;
  }
  print_figure(name, fmt::format("{:.0f} : {:.0f} ns", a.nanoseconds_each(), b.nanoseconds_each()),
               a.nanoseconds_each() / b.nanoseconds_each(), comparison.at_least, comparison.at_most);
  return true;
}

/// Every library gets its memory on the same terms: all touched before, or as the default allocator gives it.
void prepare_heap(bool fresh_pages) {
  if (fresh_pages) return;
  constexpr std::size_t size = std::size_t{6} << 30;
  constexpr std::size_t page = 4096;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  auto* heap = static_cast<volatile char*>(std::aligned_alloc(page, size));
  if (heap == nullptr) throw std::bad_alloc();
  madvise(const_cast<char*>(heap), size, MADV_HUGEPAGE);
  for (std::size_t at = 0; at < size; at += page) heap[at] = 0;
  std::free(const_cast<char*>(heap));
}

int run_all() {
  std::vector<Comparison> comparisons;
  add_peers(comparisons);
  add_simplices(comparisons);
  add_refinement(comparisons);
  add_scaling(comparisons);
  add_tearing(comparisons);
  const std::map<std::string, double> limits = add_loading();
  Medians medians;
  benchmark::RunSpecifiedBenchmarks(&medians);

  fmt::print("\n{:<44}{:>22}{:>10}   {}\n", "figure", "", "value", "target");
  bool agree = true;
  for (const Comparison& comparison : comparisons) agree = print_comparison(comparison, medians.timings) && agree;
  for (const auto& [name, limit] : limits) {
    if (medians.timings.contains(name)) print_figure(name, "seconds", medians.timings.at(name).seconds, {}, limit);
  }
  const GMap& solid = tetrahedra(block_size);
  print_figure("memory_3d", "bytes per dart", 1.0 * solid.memory_in_use() / solid.dart_count(), {}, 24);
  if (medians.timings.contains("refine/armadillo_2")) {
    print_figure("memory_refined", "bytes per cell",
                 refined_bytes_per_cell(read_mesh(*shared_file("meshes/armadillo.node"))), {}, 700);
  }
  return agree ? 0 : 1;
}

}  // namespace
}  // namespace cleave::test

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const bool fresh_pages = argc > 1 && std::string_view(argv[argc - 1]) == "--fresh-pages";
  if (fresh_pages) --argc;
  cleave::test::prepare_heap(fresh_pages);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  return cleave::test::run_all();
}
