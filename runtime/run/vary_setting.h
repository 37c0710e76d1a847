/// \file
/// The text of one --vary, as docs/sweeps.md describes it.
#pragma once

#include <string>
#include <vector>

#include "scene/toml.h"

namespace cleave::run {

inline constexpr std::size_t most_variants = 1'000'000;

struct VarySetting {
  std::string key;                  // as it was typed
  std::vector<std::string> path;    // the key's parts, without their quotes
  std::vector<std::string> values;  // as they were typed, with ranges written out
};

/// Reads "key=a,b,c". Throws InputError.
VarySetting read_vary_setting(const std::string& text);

/// A list that holds the one value. A word that is not TOML is text.
toml::array parse_vary_value(const std::string& typed);

}  // namespace cleave::run
