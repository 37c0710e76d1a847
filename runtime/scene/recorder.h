/// \file
/// The content of a run folder.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "io/picture.h"
#include "scene/run_folder.h"
#include "scene/scene.h"
#include "tearing/body.h"

namespace cleave::scene {

/// Files are named by a body's number, never by its name.
class Recorder {
 public:
  Recorder(const Scene& scene, const RunFolder& folder);

  /// Writes the next frame of every body.
  void add_frame(std::vector<tearing::SoftBody>& bodies);
  /// Writes the fragments, the list of frames and the preview, and returns the summary's `bodies`.
  nlohmann::ordered_json finish(const std::vector<tearing::SoftBody>& bodies) const;

 private:
  const Scene& scene_;
  const RunFolder& folder_;
  std::vector<double> times_;
  std::vector<double> measures_;  // of each body, before any cell is removed
  std::vector<io::Panel> panels_;
};

}  // namespace cleave::scene
