#include <fmt/core.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "check/sources.h"
#include "driver/host.h"
#include "run/sweep.h"
#include "system/installation.h"
#include "system/thread_pool.h"

namespace cleave::driver {
namespace {

struct SweepArguments {
  std::string scene, output;
  std::vector<std::string> settings;
  std::int64_t seeds = 0;
  bool on_slurm = false;
  std::int64_t throttle = 0;
};

/// The modules that come with Cleave are left out, like Cleave itself, so that a sweep can go on after an upgrade.
/// Faults in the rules are left to the runs to report.
std::vector<std::filesystem::path> rule_sources(const std::filesystem::path& rules) {
  syntax::Diagnostics diagnostics;
  check::read_program(rules, diagnostics);

  const std::filesystem::path installed = system::installation_folder() / "share/cleave/rules";
  std::vector<std::filesystem::path> files;
  for (const syntax::Source& source : diagnostics.sources()) {
    std::error_code missing;
    const bool is_installed = std::filesystem::equivalent(source.path.parent_path(), installed, missing);
    if (source.path == rules || !is_installed) files.push_back(source.path);
  }
  return files;
}

run::SweepOptions sweep_options(const SweepArguments& given, const Common& common) {
  if (given.throttle < 0) throw InputError("--throttle takes the number of tasks that may run at a time");
  if (given.throttle > 0 && !given.on_slurm) throw InputError("--throttle is for --slurm; here, give --threads");
  if (common.threads > 0 && given.on_slurm) print_warning("--threads has no effect with --slurm; give --throttle");

  std::vector<std::string> command{system::installation_folder() / "bin/cleave", "run", "--threads", "1"};
  if (common.reading.strict) command.emplace_back("--strict");
  if (common.reading.weld) command.push_back(fmt::format("--weld={}", *common.reading.weld));

  return {.command = command,
          .processes = static_cast<std::size_t>(common.threads > 0 ? common.threads : system::usable_cores()),
          .on_slurm = given.on_slurm,
          .throttle = static_cast<std::size_t>(given.throttle),
          .tell = print_messages};
}

int run_sweep(SweepArguments given, const Common& common) {
  if (given.seeds != 0) given.settings.push_back(fmt::format("seed=1..{}", given.seeds));
  if (given.settings.empty()) throw InputError("there is nothing to vary; give --vary key=a,b,c or --seeds N");

  const run::SweepOptions options = sweep_options(given, common);
  const run::Variants variants = run::vary(find_scene(given.scene), given.settings, rule_sources);
  const auto [runs, skipped, failed] = run::sweep(variants, given.output, options);

  if (common.json) {
    print_json({{"runs", runs}, {"skipped", skipped}, {"failed", failed}});
  } else {
    const std::filesystem::path table = std::filesystem::path(given.output) / "sweep.csv";
    fmt::print("runs {}, finished before {}, failed {}; wrote {}\n", runs, skipped, failed, table.string());
  }
  return failed > 0 ? 1 : 0;
}

}  // namespace

Command sweep_command() {
  const auto given = std::make_shared<SweepArguments>();
  return {"sweep",
          "Run every combination of some values of a scene, here or on a cluster",
          "The folder gets a run folder for each, sweep.csv and sweep.png. Finished runs are skipped.\n"
          "Example: cleave sweep wall --vary body.ball.velocity.z=4,8,16 --seeds 5 -o out/walls",
          {{"SCENE", "A scene file, or the name of an example", &given->scene, true},
           {"-o,--output", "The folder to write", &given->output, true},
           {"--vary", "key=a,b,c or key=1..10; may be repeated", &given->settings},
           {"--seeds", "Run each with the seeds from 1 to this", &given->seeds},
           {"--slurm", "Submit a job array, and wait for it", &given->on_slurm},
           {"--throttle", "Let Slurm run at most this many of its tasks at a time", &given->throttle}},
          [given](const Common& common) { return run_sweep(*given, common); }};
}

}  // namespace cleave::driver
