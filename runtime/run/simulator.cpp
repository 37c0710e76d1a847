#include "run/simulator.h"

#include <fmt/core.h>
#include <getopt.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstring>
#include <nlohmann/json.hpp>

#include "cleave/kernels.h"
#include "io/formats.h"
#include "run/command.h"
#include "system/interruption.h"

namespace cleave::run {
namespace {

constexpr const char* usage = R"(Simulates the scene that this program was built from.
Usage: simulator -o DIR [--force] [--json] [--threads N]
  -o, --output DIR  The run folder to write
  --force           Replace an earlier run in that folder
  --json            Print one JSON object on standard output
  --threads N       Use at most this many threads
)";

/// Returns an exit status unless the run is to go ahead.
std::optional<int> parse_arguments(int argc, char** argv, RunOptions& options, int& threads) {
  constexpr std::array<option, 6> known{{{"output", required_argument, nullptr, 'o'},
                                         {"force", no_argument, nullptr, 'f'},
                                         {"json", no_argument, nullptr, 'j'},
                                         {"threads", required_argument, nullptr, 't'},
                                         {"help", no_argument, nullptr, 'h'},
                                         {}}};
  bool is_wrong = false;
  for (int flag = 0; flag != -1; flag = getopt_long(argc, argv, "o:h", known.data(), nullptr)) {
    if (flag == 'h') {
      fmt::print("{}", usage);
      return 0;
    }
    if (flag == 'o') options.output = optarg;
    if (flag == 't')
      is_wrong = is_wrong || *std::from_chars(optarg, optarg + std::strlen(optarg), threads).ptr != '\0' || threads < 1;
    options.force = options.force || flag == 'f';
    options.json = options.json || flag == 'j';
    is_wrong = is_wrong || flag == '?';
  }
  if (!is_wrong && optind == argc && !options.output.empty()) return std::nullopt;
  fmt::print(stderr, "{}", usage);
  return 2;
}

}  // namespace

int simulator_main(int argc, char** argv, std::string_view scene, std::span<const BuiltBody> bodies) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size becomes an error like a full disk
  RunOptions options;
  simulation::Host host{
      .mesh = [&](const scene::Body& body) { return io::read_gmap({body.name, std::string(bodies[body.index].mesh)}); },
      .rules = [&](const scene::Body& body,
                   const MapShape& /*shape*/) { return CompiledModule(*bodies[body.index].rules); },
      .pieces = [&](const scene::Body& body,
                    physics::Blueprint blueprint) { return bodies[body.index].pieces(body, std::move(blueprint)); },
      .field =
          [&](const scene::Body& body, std::size_t field) {
            return bodies[body.index].read_field(std::string(bodies[body.index].fields[field]));
          },
      .kernels = standard_kernels(),
      .warn = print_warning};
  host.original_mesh = [&](const scene::Body& body) -> scene::GivenMesh {
    const std::string_view bytes = bodies[body.index].original_mesh;
    if (bytes.empty()) return nullptr;
    return std::make_shared<const GMap>(io::read_gmap({body.name, std::string(bytes)}));
  };
  if (const std::optional<int> status = parse_arguments(argc, argv, options, host.threads)) return *status;

  const auto report = [is_json = options.json](const std::string& message) {
    fmt::print(stderr, "error: {}\n", message);
    const nlohmann::json object{{"error", message}};
    if (is_json) fmt::print("{}\n", object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
  };
  system::stop_on_signals(report);

  try {
    run_and_report(scene::parse_description(std::string(scene), "scene.toml", std::nullopt), options, host);
    return 0;
  } catch (const std::exception& error) {
    system::stop_if_interrupted();
    report(dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what());
    return 1;
  }
}

}  // namespace cleave::run
