/// \file
/// A body that tears, as a run folder has it.
#pragma once

#include "run/recorder.h"
#include "simulation/soft_bodies.h"

namespace cleave::run {

class SoftRecording {
 public:
  SoftRecording(std::string name, simulation::SoftBodies::Member& member, Recorder& recorder)
      : name_(std::move(name)), member_(member), recorder_(recorder) {}

  /// The body as it is now, which is the animation's last moment.
  void record_frame();
  /// Those of the last frame. This does not look at the body's map, which may be in the middle of a step.
  void record_fragments() const;

 private:
  void record_shapes();

  std::string name_;
  simulation::SoftBodies::Member& member_;
  Recorder& recorder_;

  // As of the last frame.
  std::optional<GMap> map_;
  tearing::Damage damage_;
  std::vector<std::size_t> actors_;
};

}  // namespace cleave::run
