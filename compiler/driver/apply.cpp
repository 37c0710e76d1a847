#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "cleave/jit.h"
#include "cleave/kernels.h"
#include "driver/arguments.h"
#include "driver/command.h"
#include "driver/output.h"
#include "io/mesh_file.h"
#include "system/stopwatch.h"

namespace cleave::driver {
namespace {

struct ApplyOptions {
  std::string module, name, input, output;
  std::vector<std::string> settings, hooks;
  Limits limits;
  bool binary = false;
};

void rewrite(const ApplyOptions& options, const CompiledModule& module, GMap& map, nlohmann::json& report) {
  const Operator& op = module.find(options.name);
  const Rules::Arguments arguments = parse_arguments(op, options.settings, map);
  const std::vector<Embedding> given = map.embeddings();
  Rules rules(module, map, standard_kernels(), options.limits);

  // One of that name on other orbits has stepped aside.
  for (const std::string& name : module.inputs()) {
    const auto old = std::ranges::find(given, name, &Embedding::name);
    if (old == given.end() || old->orbit != map.find_embedding(name)->orbit)
      print_warning(fmt::format("{} has no '{}', so it starts as zero", options.input, name));
  }

  if (!options.hooks.empty()) {
    rules.apply(op, parse_hooks(op, options.hooks, map), arguments);
  } else if (op.is_rule) {
    rules.sweep(op, arguments);
  } else {
    const auto record = [&]<class T>(const T& value) {
      if constexpr (!std::is_same_v<T, Handle>) {
        if (op.result) report["result"] = value;
      }
    };
    std::visit(record, rules.run(op, arguments));
  }

  report["applied"] = rules.applied();
  if (!rules.failed_postcondition().empty()) {
    print_warning(
        fmt::format("the postcondition at {} rolled at least one application back", rules.failed_postcondition()));
  }
  for (const std::string& name : rules.crossed_seams()) {
    print_warning(
        fmt::format("'{}' made cells across seams of '{}', and each continues the values of one side; "
                    "a guard `not seam(edge)` keeps a rule off seams",
                    op.name, name));
  }
  if (rules.applied() == 0 && !op.result) print_warning("'" + op.name + "' applied nowhere, so the mesh is unchanged");
}

int apply(const ApplyOptions& options, const Common& common) {
  if (options.limits.steps < 1 || options.limits.darts < 1)
    throw InputError("--max-steps and --max-darts must be positive");
  check_mesh_or_picture(options.output);

  nlohmann::json report;
  system::Stopwatch stopwatch;
  GMap map = read_mesh(options.input, common.reading);
  report["seconds"]["read"] = stopwatch.lap();
  const CompiledModule module = cleave::compile(options.module, shape_of(map));
  report["seconds"]["compile"] = stopwatch.lap();

  const bool lifted = module.dimension() > map.dimension();
  // A module for solids takes a surface as a 3-map, which becomes a surface again if nothing was sewn to it.
  if (lifted) map = with_dimension(map, 3);
  rewrite(options, module, map, report);
  if (lifted && std::ranges::all_of(map.darts(), [&](Dart dart) { return map.is_free(3, dart); }))
    map = with_dimension(map, 2);
  report["seconds"]["rewrite"] = stopwatch.lap();

  write_mesh_or_picture(map, options.output, options.binary);
  report["seconds"]["write"] = stopwatch.lap();

  if (common.json) {
    print_json(report);
  } else {
    fmt::print("{}: applied {} in {:.3g} s{}; wrote {}\n", options.name, report["applied"].dump(),
               report["seconds"]["rewrite"].get<double>(),
               report.contains("result") ? ", result " + report["result"].dump() : "", options.output);
  }
  return 0;
}

}  // namespace

Command apply_command() {
  const auto options = std::make_shared<ApplyOptions>();
  return {"apply",
          "Rewrite a mesh with a script, or with a sweep of one rule",
          "Example: cleave apply surface loop bunny.off -o smooth.obj --set levels=2",
          {{"MODULE", "A .clv file, or the name of a standard module", &options->module, true},
           {"NAME", "A script to run, or a rule to apply once at each match", &options->name, true},
           {"IN", "The mesh to read", &options->input, true},
           {"-o,--output", "The mesh to write; its extension gives the format", &options->output, true},
           {"--binary", "Write the binary form of the format, if it has one", &options->binary},
           {"--set", "A parameter, as name=value; a vector is x,y,z", &options->settings},
           {"--at", "Apply the rule once, at this dart; repeat it for each hook", &options->hooks},
           {"--max-steps", "Take a script for endless after this many steps", &options->limits.steps},
           {"--max-darts", "Stop before the map grows beyond this many darts", &options->limits.darts}},
          [options](const Common& common) { return apply(*options, common); }};
}

}  // namespace cleave::driver
