#include <fmt/core.h>
#include <sched.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "driver/host.h"
#include "run/sweep.h"
#include "system/installation.h"
#include "system/process.h"

namespace cleave::driver {
namespace {

struct SweepArguments {
  std::string scene, output;
  std::vector<std::string> settings;
  std::int64_t seeds = 0;
  bool on_slurm = false;
};

int run_sweep(SweepArguments given, const Common& common) {
  if (given.seeds != 0) given.settings.push_back(fmt::format("seed=1..{}", given.seeds));
  if (given.settings.empty()) throw InputError("there is nothing to vary; give --vary key=a,b,c or --seeds N");
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  run::SweepOptions options{{system::installation_folder() / "bin/cleave", "run", "--threads", "1"},
                            common.threads > 0 ? static_cast<int>(common.threads) : cores,
                            given.on_slurm,
                            print_messages};
  if (common.reading.strict) options.command.emplace_back("--strict");
  if (common.reading.weld) options.command.push_back(fmt::format("--weld={}", *common.reading.weld));
  const auto [runs, skipped, failed] = sweep(run::vary(find_scene(given.scene), given.settings), given.output, options);
  if (common.json) print_json({{"runs", runs}, {"skipped", skipped}, {"failed", failed}});
  if (!common.json)
    fmt::print("runs {}, finished before {}, failed {}; wrote {}\n", runs, skipped, failed,
               (std::filesystem::path(given.output) / "sweep.csv").string());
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
           {"--slurm", "Submit a job array, and wait for it", &given->on_slurm}},
          [given](const Common& common) { return run_sweep(*given, common); }};
}

}  // namespace cleave::driver
