/// \file
/// The rigid and the brittle bodies of a simulation, as a run folder has them.
#pragma once

#include <map>

#include "run/recorder.h"
#include "simulation/rigid_bodies.h"

namespace cleave::run {

class RigidRecording {
 public:
  RigidRecording(const scene::Description& scene, const simulation::RigidBodies& bodies, Recorder& recorder)
      : scene_(scene), bodies_(bodies), recorder_(recorder) {}

  /// Takes the states that a body of a static run goes through, as its frames.
  physics::Observer observer_of(std::size_t body);
  /// At a time within the last step, which is the animation's last.
  void record_frame(double time);
  /// The animation of a static run: the pieces together, apart, and with their cracks to the front.
  void record_display();

  /// Those of the last frame. This does not look at the simulation, which may be in the middle of a step.
  void record_fragments() const;

 private:
  /// A fragment's part in the animation.
  struct Role {
    std::size_t actor = 0;
    std::optional<std::size_t> ancestor;  // the id of the nearest that has a role
  };

  void take_stock(double time);
  void record_pose(const Fragment& fragment, const Pose& pose);
  Role make_role(const Fragment& fragment);
  const mesh::CellList& mesh_of(std::size_t id);

  const scene::Description& scene_;
  const simulation::RigidBodies& bodies_;
  Recorder& recorder_;

  // As of the last frame.
  std::vector<simulation::RigidBody> wholes_;
  std::vector<Fragment> fragments_;

  // By a fragment's id. An analysis may change the mesh, so it comes with their number.
  std::map<std::size_t, Role> roles_;
  std::map<std::size_t, std::pair<int, mesh::CellList>> meshes_;
};

}  // namespace cleave::run
