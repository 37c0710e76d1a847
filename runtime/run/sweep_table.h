/// \file
/// The results of a sweep, side by side.
#pragma once

#include "run/sweep_folder.h"
#include "run/variants.h"

namespace cleave::run {

/// Writes sweep.csv and sweep.png. Returns the number of runs that failed or diverged.
std::size_t write_sweep_table(const Variants& variants, const SweepFolder& folder);

}  // namespace cleave::run
