/// \file
/// The scenes of a sweep.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace cleave::run {

struct VariedValue {
  std::string typed;     // on the command line
  std::string shown;     // in the table: a string without its quotes, and a number in decimal
  bool is_text = false;  // and so neither a finite number nor a truth value
};

struct Variant {
  std::string name;                 // for its files: readable, and different for every different scene
  std::vector<VariedValue> values;  // of each key
  std::string scene;                // its text, with absolute paths
};

struct Variants {
  std::vector<std::string> keys;
  std::vector<Variant> all;  // every combination, with the last key changing fastest
};

/// A rule file and the files that it imports, directly or not, in a fixed order. It may throw InputError.
using RuleSources = std::function<std::vector<std::filesystem::path>(const std::filesystem::path& rules)>;

/// Each setting is "key=a,b,c", as docs/sweeps.md describes. Throws InputError for a setting that cannot be read, or if
/// no variant is a sound scene.
Variants vary(const std::filesystem::path& scene, const std::vector<std::string>& settings,
              const RuleSources& rule_sources);

}  // namespace cleave::run
