/// \file
/// Random walks. Each step is undone on a copy and compared with the map before it, so a whole walk, undone in reverse,
/// returns to its start. Shorter walks follow, which keep to sound meshes and look for each step's side effects.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "verify/samples.h"
#include "verify/shrink.h"
#include "verify/side_effects.h"

namespace cleave::verify {

struct WalkSettings {
  std::int64_t seed = 1;
  std::int64_t walks = 18;
  std::int64_t steps = 80;        // of each walk
  std::size_t patch_cells = 150;  // a walk on a larger mesh stays within a random patch of this size
};

struct Warning {
  std::string message, found_on;  // of the first step that showed it
  std::int64_t steps = 0;
};

struct Tally {
  std::int64_t applied = 0, undone = 0, declined = 0, rolled_back = 0;
  std::optional<Failure> failure;  // the first, shrunk; the rule then leaves the walks
  std::string failed_on;           // the sample

  std::int64_t inspected = 0;      // steps that were searched for side effects
  std::int64_t kept_geometry = 0;  // among these
  std::map<Concern, Warning> warnings;
};

/// One tally for each finding.
std::vector<Tally> walk(const Bench& bench, const std::vector<Finding>& findings, const std::vector<Sample>& samples,
                        const WalkSettings& settings);

}  // namespace cleave::verify
