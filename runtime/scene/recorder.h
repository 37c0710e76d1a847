/// \file
/// The content of a run folder.
#pragma once

#include <nlohmann/json.hpp>

#include "io/animation.h"
#include "scene/run_folder.h"

namespace cleave::scene {

using Json = nlohmann::ordered_json;

/// How a rigid piece moves.
struct Flight {
  std::vector<geometry::Pose> poses;  // in each frame, also in those before it broke off
  double born = 0;                    // s
  std::uint32_t colour = 0;
};

/// Files are named by a body's number, never by its name.
class Recorder {
 public:
  Recorder(const std::vector<std::string>& bodies, const RunFolder& folder);

  /// A body's entry in summary.json.
  Json& summary(std::size_t body) { return bodies_[body]; }
  io::Animation& animation() { return animation_; }

  void add_frame(std::size_t body, double time, const std::string& vtu);
  void add_volume(std::size_t body, const std::string& name, const std::string& vdb);
  /// A final piece, in the body's rest frame.
  void add_fragment(std::size_t body, const io::CellList& surface, double mass, double measure,
                    const std::optional<Flight>& flight = std::nullopt);
  /// A collider or the ground.
  void add_scenery(io::Actor actor);

  /// Writes all that spans the run, but for the summary, whose start it returns. `labels` name the frames of the
  /// animation, where times would mean nothing.
  Json finish(const std::vector<std::string>& labels = {});

 private:
  const RunFolder& folder_;
  Json bodies_;
  Json motion_{{"fragments", Json::array()}, {"scenery", Json::array()}};
  std::string collection_;
  io::Animation animation_;
};

}  // namespace cleave::scene
