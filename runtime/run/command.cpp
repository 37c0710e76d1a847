#include "run/command.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "run/progress.h"
#include "run/simulate.h"

namespace cleave::run {
namespace {

std::string damage_of(const nlohmann::json& body) {
  if (body.contains("cracks")) return "cracks " + body["cracks"].dump();
  return "facets opened " + body["opened_facets"].dump() +
         (body["removed_cells"] == 0 ? "" : ", cells removed " + body["removed_cells"].dump());
}

}  // namespace

void run_and_report(const scene::Description& scene, const RunOptions& options, simulation::Host host) {
  for (const auto& [place, message] : scene.warnings) fmt::print(stderr, "{}: warning: {}\n", place, message);

  const nlohmann::json summary = [&] {
    ProgressDisplay display;
    host.on_stage = [&](const std::string& stage) { display.start_stage(stage); };
    const Progress progress = [&](double share) { display.set_share(share); };
    return nlohmann::json::parse(simulate(scene, options.output, options.force, host, progress));
  }();

  if (options.json) {
    fmt::print("{}\n", summary.dump());
    return;
  }

  for (const scene::Body& body : scene.bodies) {
    const nlohmann::json& result = summary["bodies"][body.index];
    if (body.method != scene::Method::Rigid)
      fmt::print("{}: {}, pieces {}\n", body.name, damage_of(result), result["fragments"].size());
  }
  fmt::print("{} in {:.3g} s; wrote {}\n", scene.duration > 0 ? summary["steps"].dump() + " steps" : "solved",
             summary["seconds"]["simulate"].get<double>(), options.output);
}

}  // namespace cleave::run
