/// \file
/// Khronos's validator of glTF, which `scripts/setup tests` installs under build/validator.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <optional>
#include <string>

#include "support/environment.h"

namespace cleave::test {

/// A line for each error and warning. Nothing if the validator is not installed.
inline std::optional<std::string> gltf_faults(const std::filesystem::path& file) {
  const std::filesystem::path validator = source_dir() / "build/validator/node_modules/gltf-validator";
  if (!std::filesystem::exists(validator)) return std::nullopt;
  return output_of({"node", source_dir() / "tests/support/validate_gltf.js", validator, file});
}

/// Without the validator the test goes on, but counts as skipped unless it fails.
inline void expect_valid_gltf(const std::filesystem::path& file) {
  const std::optional<std::string> faults = gltf_faults(file);
  if (!faults) GTEST_SKIP() << "Khronos's validator is not installed; run scripts/setup tests";
  EXPECT_EQ(*faults, "") << file;
}

}  // namespace cleave::test
