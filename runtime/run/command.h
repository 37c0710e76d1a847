/// \file
/// What `cleave run` and a generated simulator share: progress and the report.
#pragma once

#include <string>

#include "simulation/host.h"

namespace cleave::run {

struct RunOptions {
  std::string output;
  bool force = false, json = false;
};

/// Throws as simulate() does.
void run_and_report(const scene::Description& scene, const RunOptions& options, simulation::Host host);

}  // namespace cleave::run
