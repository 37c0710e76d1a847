#include <fmt/core.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "driver/arguments.h"
#include "driver/host.h"
#include "run/detail_run.h"
#include "run/progress.h"
#include "system/parallel.h"

namespace cleave::driver {
namespace {

struct DetailArguments {
  std::string input, output, exterior, axis = "0,1,0", origin = "0,0,0";
  run::DetailOptions options;
  double size = 0;
  std::int64_t triangles = static_cast<std::int64_t>(options.triangles);
  std::int64_t seed = 1;
};

int add_detail(const DetailArguments& given, const Common& common) {
  run::DetailOptions options = given.options;

  // These bounds only catch mistyped values. The messages repeat them.
  constexpr std::int64_t most_triangles = 20'000'000;
  constexpr double size_limit = 1e9;  // m
  constexpr double largest_stress_weight = 1e6;
  if (given.triangles < 1 || given.triangles > most_triangles)
    throw InputError("--triangles takes a number from 1 to 20000000");
  const bool are_in_range = given.size >= 0 && given.size < size_limit && options.stress_weight >= 0 &&
                            options.stress_weight <= largest_stress_weight;
  if (!are_in_range) {
    throw InputError("--size takes a length, and --stress a weight from 0 to 1e6");
  }

  if (given.size > 0) options.size = given.size;
  options.triangles = given.triangles;
  options.axis = parse_vector("--axis", given.axis);
  if (norm(options.axis) == 0) throw InputError("--axis is a direction, which cannot be zero");
  options.origin = parse_vector("--origin", given.origin);
  options.exterior = given.exterior;
  options.seed = given.seed;
  options.reading = common.reading;

  system::limit_threads(static_cast<int>(common.threads));
  const nlohmann::json summary = [&] {
    run::ProgressDisplay display;
    options.on_stage = [&](const std::string& stage) { display.start_stage(stage); };
    return nlohmann::json::parse(run::add_detail(given.input, given.output, options, jit_loader()));
  }();

  if (common.json) {
    fmt::print("{}\n", summary.dump());
    return 0;
  }
  for (const nlohmann::json& body : summary["bodies"]) {
    if (!body.contains("detail")) continue;
    fmt::print("{}: pieces {}, crack triangles {} to {}\n", body["name"].get<std::string>(), body["fragments"].size(),
               body["detail"]["coarse_triangles"].dump(), body["detail"]["triangles"].dump());
  }
  fmt::print("wrote {}\n", given.output);
  return 0;
}

}  // namespace

Command detail_command() {
  const auto given = std::make_shared<DetailArguments>();
  return {
      "detail",
      "Refine the fracture surfaces of a finished run, or of pre-cut pieces",
      "The new folder has the same motion. The input is never changed.\n"
      "Example: cleave detail out/wall -o out/wall_marble --field marble",
      {{"DIR", "A run folder, a folder with a mesh for each piece, or one mesh of several parts", &given->input, true},
       {"-o,--output", "The run folder to write", &given->output, true},
       {"--field", "The material's strength: marble, wood, brick, grains, layers, noise, or a .vdb file",
        &given->options.field},
       {"--triangles", "Stop when the cracks have about this many", &given->triangles},
       {"--size", "Of the field's features, in m; by default a sixth of the cracks' width", &given->size},
       {"--axis", "Along a trunk, or across courses and layers: x,y,z", &given->axis},
       {"--origin", "Of the field: x,y,z", &given->origin},
       {"--stress", "The higher this weight, the nearer the cracks stay to the coarse ones",
        &given->options.stress_weight},
       {"--exterior", "A detailed mesh of the unbroken body, for the pieces' outer faces", &given->exterior},
       {"--seed", "For the field and the samples", &given->seed},
       {"--force", "Replace an earlier run in that folder", &given->options.replace}},
      [given](const Common& common) { return add_detail(*given, common); }};
}

}  // namespace cleave::driver
