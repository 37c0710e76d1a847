/// \file
/// Run folders, through the command.
#pragma once

#include <gtest/gtest.h>

#include <map>
#include <nlohmann/json.hpp>

#include "support/brittle.h"
#include "support/environment.h"

namespace cleave::test {

/// What a command that must succeed prints under --json.
inline nlohmann::json summary_of(std::vector<std::string> arguments) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_cleave(arguments);
  if (outcome.status != 0) throw std::runtime_error(outcome.err + outcome.out);
  return nlohmann::json::parse(outcome.out);
}

/// The bytes of each file below a folder.
inline std::map<std::string, std::string> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path().lexically_relative(folder)] = read_file(entry.path());
  }
  return files;
}

inline double sum_of(const nlohmann::json& body, const std::string& key) {
  double sum = 0;
  for (const nlohmann::json& fragment : body["fragments"]) sum += fragment[key].get<double>();
  return sum;
}

inline std::string quick_break() {
  return dropped_block(6, R"(method = "fem"
    resolution = 4
    smallest_piece = 1
    fem = { cycles = 0, max_cracks = 2 }
    region = [{ relative_box = [[0, 0, 0], [1, 1, 1]], strength = 2e5 }])");
}

}  // namespace cleave::test
