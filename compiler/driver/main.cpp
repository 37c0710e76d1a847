#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "cleave/error.h"
#include "driver/command.h"
#include "driver/output.h"
#include "system/interruption.h"
#include "system/parallel.h"
#include "system/thread_pool.h"

namespace cleave::driver {
namespace {

constexpr int input_error = 1;
constexpr int usage_error = 2;

std::vector<Command> all_commands() {
  return {check_command(),   verify_command(), apply_command(), emit_command(),   info_command(),
          convert_command(), run_command(),    build_command(), detail_command(), sweep_command()};
}

void add_option(CLI::App& app, const Option& option) {
  CLI::Option* added = std::visit(
      [&]<class T>(T* target) {
        if constexpr (std::is_same_v<T, bool>) {
          return app.add_flag(option.name, *target, option.help);
        } else {
          return app.add_option(option.name, *target, option.help);
        }
      },
      option.target);
  added->required(option.required);
  if (option.name.starts_with('-')) added->allow_extra_args(false);
  if (!option.choices.empty()) added->check(CLI::IsMember(option.choices));
}

int report(const std::string& message, const Common& common) {
  // The compiler's messages carry their own place and severity.
  const bool placed = message.find(": error: ") != std::string::npos;
  print_messages(placed ? message : "error: " + message);
  if (common.json) print_json({{"error", message}});
  return input_error;
}

int run(const Command& command, const Common& common) {
  system::stop_on_signals([common](const std::string& message) { report(message, common); });
  const auto fail = [&](const std::string& message) {
    system::stop_if_interrupted();  // which may have caused the error
    return report(message, common);
  };

  try {
    system::limit_threads(static_cast<int>(common.threads));
    system::warn_if_pool_is_short(print_warning);

    const int status = command.run(common);
    system::stop_if_interrupted();
    return status;
  } catch (const std::bad_alloc&) {
    return fail("out of memory");
  } catch (const std::runtime_error& error) {
    return fail(error.what());
  } catch (const std::exception& error) {
    return fail(std::string("a fault in Cleave itself, please report it: ") + error.what());
  }
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("Cleave compiles topology operators on generalized maps, and tears and breaks things with them.",
               "cleave");
  app.set_version_flag("--version", "cleave " CLEAVE_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 done, 1 the input is wrong or a check failed, 2 wrong usage.");
  Common common{.reading = {.warn = print_warning}};
  const auto add_common = [&](CLI::App& to) {
    to.add_flag("--json", common.json, "Print one JSON object on standard output");
    to.add_option("--threads", common.threads, "Use at most this many threads")->check(CLI::Range(1, 4096));
  };
  add_common(app);
  const std::vector<Command> commands = all_commands();
  for (const Command& command : commands) {
    CLI::App* sub = app.add_subcommand(command.name, command.summary)->footer(command.details);
    for (const Option& option : command.options) add_option(*sub, option);
    add_common(*sub);
    if (!command.reads_meshes) continue;
    sub->add_flag("--strict", common.reading.strict, "Refuse a mesh that has defects, instead of mending it");
    sub->add_option("--weld", common.reading.weld, "Join vertices that are at most this far apart")
        ->check(CLI::Range(0.0, 1e100));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : usage_error;
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return run(command, common);
  }
  return usage_error;
}

}  // namespace
}  // namespace cleave::driver

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size becomes an error like a full disk
  try {
    return cleave::driver::parse_and_run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return cleave::driver::input_error;
  }
}
