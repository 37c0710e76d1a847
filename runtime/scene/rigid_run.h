/// \file
/// The rigid and the brittle bodies of a scene.
#pragma once

#include "rigid/world.h"
#include "scene/host.h"
#include "scene/recorder.h"

namespace cleave::scene {

/// Places them, with a family for each in the scene's order and then for each collider. Throws InputError, naming the
/// body that cannot be made or that starts inside another.
std::unique_ptr<rigid::World> make_world(const Scene& scene, const Host& host);

/// The step that the scene's bodies take while nothing is about to tunnel, in s.
double longest_step(const Scene& scene, const rigid::World& world);

class RigidRun {
 public:
  RigidRun(const Scene& scene, const Host& host);

  bool is_empty() const { return !world_; }
  const rigid::World& world() const { return *world_; }
  std::int64_t steps() const { return steps_; }
  double time_step() const { return time_step_; }

  /// Breaks each body under its loads. In a static run, the states on the way are its frames.
  void apply_loads(Recorder& recorder, const std::function<void()>& poll);
  void step();

  /// At a time within the last step.
  void record_frame(double time, Recorder& recorder);
  /// For a static run: the pieces together, apart, and with their cracks to the front. Returns the labels of these.
  std::vector<std::string> record_display(Recorder& recorder);
  void record_fragments(Recorder& recorder) const;

 private:
  void record_pose(std::size_t fragment, const geometry::Pose& pose, io::Animation& animation);
  /// Those of the bodies that are there now.
  std::vector<std::size_t> fragments_of(std::size_t family) const;

  const Scene& scene_;
  std::vector<std::size_t> bodies_;  // the index in the scene of each family but the colliders
  std::unique_ptr<rigid::World> world_;
  std::vector<std::pair<double, double>> wholes_;               // each body's mass and volume
  std::map<std::size_t, std::size_t> actors_;                   // by fragment
  std::map<std::size_t, std::pair<int, io::CellList>> meshes_;  // by fragment, after so many analyses
  double time_step_ = 0, step_start_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace cleave::scene
