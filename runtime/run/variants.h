/// \file
/// The scenes of a sweep.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace cleave::run {

struct Variant {
  std::string name;                 // for its files: readable, and different for every different scene
  std::vector<std::string> values;  // of each key
  std::string scene;                // its text, with absolute paths
};

struct Variants {
  std::vector<std::string> keys;
  std::vector<Variant> all;  // every combination, with the last key changing fastest
};

/// Each setting is "key=a,b,c", as docs/sweeps.md describes. Throws InputError for a setting that cannot be read, or if
/// no variant is a sound scene.
Variants vary(const std::filesystem::path& scene, const std::vector<std::string>& settings);

}  // namespace cleave::run
