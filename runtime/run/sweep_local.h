/// \file
/// A sweep's runs on this machine.
#pragma once

#include "run/sweep.h"
#include "run/sweep_folder.h"

namespace cleave::run {

/// Their scenes must be in the folder. Under a limit on threads or processes, fewer go at a time than was asked.
/// A run that fails leaves its cause in its log, and stops no other.
void run_locally(const std::vector<std::string>& runs, const SweepFolder& folder, const SweepOptions& options);

}  // namespace cleave::run
