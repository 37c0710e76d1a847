/// \file
/// Many runs of one scene, each in a process of its own.
#pragma once

#include "run/variants.h"

namespace cleave::run {

struct SweepOptions {
  std::vector<std::string> command;  // that runs a scene, when it is given that, -o DIR and --force
  std::size_t processes = 1;         // at a time, on this machine
  bool on_slurm = false;
  std::size_t throttle = 0;  // the most tasks that Slurm runs at a time; 0 for no limit
  std::function<void(const std::string&)> tell = [](const std::string& /*progress*/) {};
};

struct SweepCounts {
  std::size_t runs = 0, skipped = 0, failed = 0;
};

/// Runs the variants that have no finished run in the folder, and then writes sweep.csv and sweep.png for all of them.
/// It waits for those that an earlier sweep's job still holds. Throws InputError if the folder holds something else, or
/// if Slurm refuses the job or cannot be asked about one.
SweepCounts sweep(const Variants& variants, const std::filesystem::path& output, const SweepOptions& options);

}  // namespace cleave::run
