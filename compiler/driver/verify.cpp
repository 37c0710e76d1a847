#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <memory>
#include <nlohmann/json.hpp>

#include "check/check.h"
#include "driver/arguments.h"
#include "driver/command.h"
#include "driver/output.h"
#include "io/mesh_file.h"
#include "verify/walk.h"

namespace cleave::driver {
namespace {

using nlohmann::json;

struct VerifyOptions {
  std::string module, mesh, folder = ".";
  verify::WalkSettings walks;
  bool allow_rollbacks = false;
};

std::string quoted(const std::string& word) {
  if (word.find_first_of(" \t'\"$&;|<>()*?\\`#") == std::string::npos) return word;
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return text + "'";
}

std::string apply_line(const VerifyOptions& options, const verify::Bench& bench, int rule,
                       const std::vector<Dart>& hooks, const Rules::Arguments& arguments, const std::string& from,
                       const std::string& to) {
  std::string line =
      fmt::format("cleave apply {} {} {}", quoted(options.module), bench.module().rules[rule].name, quoted(from));
  for (const Dart hook : hooks) line += fmt::format(" --at {}", hook.index);
  for (std::size_t k = 0; k < arguments.size(); ++k)
    line += " --set " + format_argument(bench.rule(rule).parameters[k], arguments[k]);
  return line + " -o " + quoted(to);
}

/// Saves the shrunk map.
json describe_failure(const VerifyOptions& options, const verify::Bench& bench, const verify::Tally& tally) {
  const auto& [map, step, outcome] = *tally.failure;
  const std::string& name = bench.module().rules[step.finding->rule].name;
  const std::string stem =
      (std::filesystem::path(options.folder) / fmt::format("{}-{}-{}d", bench.module().name, name, map.dimension()))
          .lexically_normal();
  std::filesystem::create_directories(options.folder);
  write_mesh(map, stem + ".gmap");

  // The commands that show the failure again, and then the way back if that is what failed.
  json steps{
      apply_line(options, bench, step.finding->rule, step.hooks, step.arguments, stem + ".gmap", stem + "-after.gmap")};
  if (!outcome.undo_hooks.empty() && bench.module().rules[*step.finding->undo].exported) {
    steps.push_back(apply_line(options, bench, *step.finding->undo, outcome.undo_hooks, *bench.undo_arguments(step),
                               stem + "-after.gmap", stem + "-back.gmap"));
  }

  return {{"rule", name},
          {"fault", outcome.fault},
          {"found_on", tally.failed_on},
          {"map", stem + ".gmap"},
          {"cells", map.cells(Orbit::cell(map.dimension())).size()},
          {"steps", steps}};
}

const char* name_of_orientation(check::Orientation::Verdict verdict) {
  if (verdict == check::Orientation::Verdict::Kept) return "kept";
  return verdict == check::Orientation::Verdict::Twisted ? "twisted" : "kept if the hooks agree";
}

json describe_warning(const json& rule, verify::Concern concern, const verify::Warning& warning) {
  constexpr std::array kinds{"unwritable", "orientation", "corners", "seam"};  // in the order of Concern
  return {{"rule", rule["name"]},
          {"dimension", rule["dimension"]},
          {"kind", kinds.at(static_cast<std::size_t>(concern))},
          {"message", warning.message},
          {"found_on", warning.found_on},
          {"steps", warning.steps},
          {"of_steps", rule["tried"]["inspected"]}};
}

void print_orientations(const json& rules) {
  std::vector<std::string> exceptions;
  for (const json& rule : rules) {
    if (rule["orientation"] == "kept") continue;
    exceptions.push_back(fmt::format("  {:<22} {}\n", rule["name"].get<std::string>(),
                                     rule["orientation"] == "twisted"
                                         ? "joins darts that point the same way, and so twists the map"
                                         : "does so only if the darts that it joins point opposite ways"));
  }
  fmt::print("Each keeps an oriented map oriented{}\n{}", exceptions.empty() ? "." : ", but",
             fmt::join(exceptions, ""));
}

void print_proofs(const json& rules) {
  fmt::print("Proven, from the rules alone: each keeps every map valid, and\n");
  for (const json& rule : rules) {
    const char* verdict = "is not reversible";
    if (rule["reversible"]) verdict = rule["proven"] ? "is reversible" : "may be reversible";
    fmt::print("  {:<22} {}: {}\n", rule["name"].get<std::string>(), verdict, rule["reason"].get<std::string>());
  }
  print_orientations(rules);
}

void print_trials(const json& rules, const json& warnings, const json& failures) {
  fmt::print("  {:<22} {:>8} {:>8} {:>9} {:>12}\n", "", "applied", "undone", "declined", "rolled back");
  for (const json& rule : rules) {
    const json& tried = rule["tried"];
    const char* remark = tried["applied"] == 0 ? "  never applied, so not tried" : "";
    fmt::print("  {:<22} {:>8} {:>8} {:>9} {:>12}{}\n", rule["name"].get<std::string>(), tried["applied"].dump(),
               tried["undone"].dump(), tried["declined"].dump(), tried["rolled_back"].dump(),
               tried["failed"] ? "  FAILED" : remark);
  }

  if (!warnings.empty()) fmt::print("\nWarnings, of what a rule may or may not be meant to do:\n");
  for (const json& warning : warnings) {
    fmt::print("  {}: {}\n    In {} of {} steps, first in a walk from {}.\n", warning["rule"].get<std::string>(),
               warning["message"].get<std::string>(), warning["steps"].dump(), warning["of_steps"].dump(),
               warning["found_on"].get<std::string>());
  }

  for (const json& failure : failures) {
    fmt::print("\n{} fails: {}\n  Found on {}; cells that it takes: {}. To see it:\n",
               failure["rule"].get<std::string>(), failure["fault"].get<std::string>(),
               failure["found_on"].get<std::string>(), failure["cells"].dump());
    for (const json& step : failure["steps"]) fmt::print("    {}\n", step.get<std::string>());
  }
}

/// The walks put values of their own on the corners.
MapShape shape_with_corners(const GMap& map) {
  MapShape shape = shape_of(map);
  const Orbit corner = Orbit::corner(map.dimension());
  if (std::ranges::count(shape.orbits, corner) == 0) shape.orbits.push_back(corner);
  std::ranges::sort(shape.orbits);
  return shape;
}

void verify_in_dimension(const VerifyOptions& options, check::Module module, std::vector<verify::Sample> samples,
                         bool walks, bool prints, json& report) {
  // What can be proven.
  const std::vector<verify::Finding> findings = verify::examine(module);
  json rules = json::array();
  for (const verify::Finding& finding : findings) {
    rules.push_back({{"name", module.rules[finding.rule].name},
                     {"dimension", module.dimension},
                     {"reversible", finding.reversible},
                     {"proven", finding.proven},
                     {"reason", finding.reason},
                     {"orientation", name_of_orientation(finding.orientation)}});
  }
  if (prints) {
    fmt::print("{}{}, in dimension {}\n\n", report["rules"].empty() ? "" : "\n", options.module, module.dimension);
    print_proofs(rules);
  }

  // What can only be tried.
  json warnings = json::array();
  json failures = json::array();
  if (walks) {
    math::Random random(options.walks.seed);
    if (samples.empty()) samples = verify::built_in_samples(module.dimension, random);
    for (verify::Sample& sample : samples) verify::add_inputs(module, sample.map, random);
    const verify::Bench bench(module, findings, shape_with_corners(samples[0].map), options.allow_rollbacks);
    const std::vector<verify::Tally> tallies = verify::walk(bench, findings, samples, options.walks);

    for (std::size_t k = 0; k < tallies.size(); ++k) {
      const verify::Tally& tally = tallies[k];
      rules[k]["tried"] = {{"applied", tally.applied},           {"undone", tally.undone},
                           {"declined", tally.declined},         {"rolled_back", tally.rolled_back},
                           {"inspected", tally.inspected},       {"kept_geometry", tally.kept_geometry},
                           {"failed", tally.failure.has_value()}};
      for (const auto& [concern, warning] : tally.warnings)
        warnings.push_back(describe_warning(rules[k], concern, warning));
      if (tally.failure) failures.push_back(describe_failure(options, bench, tally));
    }

    if (prints) {
      fmt::print("\nOnly tried, in {} random walks of up to {} steps on {} (seed {}):\n", options.walks.walks,
                 options.walks.steps, options.mesh.empty() ? "built-in meshes" : options.mesh, options.walks.seed);
      print_trials(rules, warnings, failures);
    }
  }

  std::ranges::copy(rules, std::back_inserter(report["rules"]));
  std::ranges::copy(warnings, std::back_inserter(report["warnings"]));
  std::ranges::copy(failures, std::back_inserter(report["failures"]));
}

int verify_module(const VerifyOptions& options, const Common& common) {
  if (options.walks.walks < 0 || options.walks.steps < 0) throw InputError("--walks and --steps cannot be negative");

  syntax::Diagnostics diagnostics;
  std::vector<check::Module> checked = check::check_despite_losses(options.module, diagnostics);
  if (checked.empty()) throw InputError(diagnostics.render_all());
  print_messages(diagnostics.render_all());

  // A given mesh chooses the module's lowest dimension that can hold it.
  std::vector<verify::Sample> samples;
  if (!options.mesh.empty()) {
    const GMap map = read_mesh(options.mesh, common.reading);
    std::erase_if(checked, [&](const check::Module& module) { return module.dimension < map.dimension(); });
    if (checked.empty())
      throw InputError(fmt::format("module '{}' is for surfaces, but {} is a solid", options.module, options.mesh));
    checked.resize(1);
    samples.push_back({options.mesh, with_dimension(map, checked[0].dimension)});
  }

  // A module whose inverses lose values gets its proofs, but cannot be compiled for the walks.
  const bool compiles = diagnostics.errors_raised() == 0;
  json report{{"rules", json::array()}, {"warnings", json::array()}, {"failures", json::array()}};
  for (const check::Module& module : checked)
    verify_in_dimension(options, module, samples, compiles && options.walks.walks > 0, !common.json, report);

  report["ok"] = compiles && report["failures"].empty();
  if (!compiles) report["error"] = diagnostics.render_all();
  if (common.json) print_json(report);
  return report["ok"] ? 0 : 1;
}

}  // namespace

Command verify_command() {
  const auto options = std::make_shared<VerifyOptions>();
  return {
      "verify",
      "Prove which rules are reversible, then try them in random walks",
      "Example: cleave verify refine --mesh liver.msh --seed 7",
      {{"MODULE", "A .clv file, or the name of a standard module", &options->module, true},
       {"--mesh", "Walk on this mesh instead of the built-in ones", &options->mesh},
       {"--seed", "Of the walks", &options->walks.seed},
       {"--walks", "How many; 0 gives the proofs alone", &options->walks.walks},
       {"--steps", "Of each walk", &options->walks.steps},
       {"--allow-rollbacks", "Take a postcondition that fails for a filter, not a fault", &options->allow_rollbacks},
       {"-o,--output", "The folder for the maps on which rules fail", &options->folder}},
      [options](const Common& common) { return verify_module(*options, common); }};
}

}  // namespace cleave::driver
