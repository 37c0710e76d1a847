#include <memory>

#include "driver/command.h"
#include "driver/host.h"
#include "run/command.h"

namespace cleave::driver {

Command run_command() {
  const auto file = std::make_shared<std::string>();
  const auto options = std::make_shared<run::RunOptions>();
  return {
      "run",
      "Simulate a scene",
      "The folder gets index.html, preview.png, animation.glb, summary.json, fragments/, and frames/ for ParaView.\n"
      "Example: cleave run examples/hanging_sheet.toml -o out/sheet",
      {{"SCENE", "A scene file, or the name of an example", file.get(), true},
       {"-o,--output", "The run folder to write", &options->output, true},
       {"--force", "Replace an earlier run in that folder", &options->force}},
      [file, options](const Common& common) {
        const scene::Description scene = scene::read_description(find_scene(*file));
        options->json = common.json;
        run::run_and_report(scene, *options, host_for(scene, common));
        return 0;
      }};
}

}  // namespace cleave::driver
