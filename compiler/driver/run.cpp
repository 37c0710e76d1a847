#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <memory>
#include <nlohmann/json.hpp>

#include "backend/jit.h"
#include "driver/command.h"
#include "driver/output.h"
#include "geometry/kernels.h"
#include "scene/simulate.h"

namespace cleave::driver {
namespace {

struct RunOptions {
  std::string scene, output;
  bool force = false;
};

volatile std::sig_atomic_t interrupted = 0;

/// The first Ctrl-C unwinds the run, which removes its unfinished files. A second ends the process at once.
void on_interrupt(int signal) {
  interrupted = 1;
  std::signal(signal, SIG_DFL);
}

void show_progress(double share) {
  if (interrupted != 0) throw InputError("interrupted; nothing was written");
  if (isatty(STDERR_FILENO) != 0) fmt::print(stderr, "{:3.0f}%\r", 100 * share);
}

int run(const RunOptions& options, const Common& common) {
  const scene::Scene scene = scene::read_scene(options.scene);
  for (const std::string& warning : scene.warnings) print_messages(warning);
  const auto jit = [](const std::string& module, const MapShape& shape) {
    return backend::load_module(module, shape, {.warn = print_messages});
  };
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_interrupt);
  const nlohmann::json summary = nlohmann::json::parse(
      scene::simulate(scene, options.output, options.force,
                      {jit, geometry::standard_kernels(), print_warning, common.reading}, show_progress));
  if (common.json) {
    print_json(summary);
    return 0;
  }
  for (const nlohmann::json& body : summary["bodies"]) {
    fmt::print("{}: facets opened {}, pieces {}\n", body["name"].get<std::string>(), body["opened_facets"].dump(),
               body["fragments"].size());
  }
  fmt::print("{} steps in {:.3g} s; wrote {}\n", summary["steps"].dump(), summary["seconds"]["simulate"].get<double>(),
             options.output);
  return 0;
}

}  // namespace

Command run_command() {
  const auto options = std::make_shared<RunOptions>();
  return {"run",
          "Simulate a scene",
          "The folder gets summary.json, preview.png, fragments/, and frames/ with frames.pvd for ParaView.\n"
          "Example: cleave run examples/hanging_sheet.toml -o out/sheet",
          {{"SCENE", "A scene file, in TOML", &options->scene, true},
           {"-o,--output", "The run folder to write", &options->output, true},
           {"--force", "Replace an earlier run in that folder", &options->force}},
          [options](const Common& common) { return run(*options, common); }};
}

}  // namespace cleave::driver
