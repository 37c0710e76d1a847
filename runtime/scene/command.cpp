#include "scene/command.h"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "scene/simulate.h"

namespace cleave::scene {
namespace {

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

}  // namespace

void run_and_report(const Scene& scene, const RunOptions& options, const Host& host) {
  for (const std::string& warning : scene.warnings) fmt::print(stderr, "{}\n", warning);
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_interrupt);
  const nlohmann::json summary =
      nlohmann::json::parse(simulate(scene, options.output, options.force, host, show_progress));
  if (options.json) {
    fmt::print("{}\n", summary.dump());
    return;
  }
  for (const nlohmann::json& body : summary["bodies"]) {
    fmt::print("{}: facets opened {}, {}pieces {}\n", body["name"].get<std::string>(), body["opened_facets"].dump(),
               body["removed_cells"] == 0 ? "" : "cells removed " + body["removed_cells"].dump() + ", ",
               body["fragments"].size());
  }
  fmt::print("{} steps in {:.3g} s; wrote {}\n", summary["steps"].dump(), summary["seconds"]["simulate"].get<double>(),
             options.output);
}

}  // namespace cleave::scene
