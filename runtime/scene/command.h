/// \file
/// What `cleave run` and a generated simulator share: Ctrl-C, progress and the report.
#pragma once

#include <string>

#include "scene/bodies.h"

namespace cleave::scene {

struct RunOptions {
  std::string output;
  bool force = false, json = false;
};

/// Throws as simulate() does.
void run_and_report(const Scene& scene, const RunOptions& options, const Host& host);

}  // namespace cleave::scene
