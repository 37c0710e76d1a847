/// \file
/// A subcommand as plain data, so that only main.cpp pays for compiling the argument parser.
#pragma once

#include <cstdint>
#include <functional>

#include <string>
#include <variant>
#include <vector>

#include "io/mesh_file.h"

namespace cleave::driver {

struct Option {
  std::string name;  // "MESH" for a positional argument, "-o,--output" for a flag
  std::string help;
  std::variant<bool*, std::int64_t*, double*, std::string*, std::vector<std::string>*> target;
  bool required = false;
  std::vector<std::string> choices;  // empty: any value
};

/// The flags that every subcommand takes.
struct Common {
  bool json = false;
  std::int64_t threads = 0;  // 0: all cores
  ReadOptions reading;       // --strict and --weld, where a command reads meshes
};

struct Command {
  std::string name;
  std::string summary;
  std::string details;  // ends --help; has an example
  std::vector<Option> options;
  /// Owns the options' targets. Returns the exit status, or throws InputError for status 1.
  std::function<int(const Common&)> run;
  bool reads_meshes = true;
};

Command check_command();
Command verify_command();
Command apply_command();
Command emit_command();
Command info_command();
Command convert_command();
Command run_command();
Command build_command();
Command detail_command();
Command sweep_command();

}  // namespace cleave::driver
