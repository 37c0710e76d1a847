/// \file
/// Many runs of one scene, each in a process of its own.
#pragma once

#include "mesh/cell_list.h"
#include "run/variants.h"

namespace cleave::run {

struct SweepOptions {
  std::vector<std::string> command;  // that runs a scene, when it is given that and -o DIR
  int processes = 1;                 // at a time, on this machine
  bool on_slurm = false;
  Warn tell;  // of each run that ends here
};

struct SweepCounts {
  std::size_t runs = 0, skipped = 0, failed = 0;
};

/// Runs the variants that have no finished run in the folder, and then writes sweep.csv and sweep.png for all of them.
/// Throws InputError if the folder holds something else, or Slurm refuses the job.
SweepCounts sweep(const Variants& variants, const std::filesystem::path& output, const SweepOptions& options);

}  // namespace cleave::run
