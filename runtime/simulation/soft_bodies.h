/// \file
/// The bodies of a scene that tear.
#pragma once

#include "cleave/simulation.h"
#include "mesh/triangle_tree.h"
#include "methods/tearing/body.h"
#include "simulation/host.h"

namespace cleave::simulation {

/// Places a body that tears, and attaches its loads. Throws InputError.
tearing::SoftBody make_soft_body(const scene::Body& body, const scene::Description& scene, const Host& host);

class SoftBodies {
 public:
  struct Member {
    std::size_t index = 0;  // in the scene
    tearing::SoftBody body;
    double measure = 0;                              // m^2 or m^3, before any cell is removed
    std::shared_ptr<const mesh::TriangleTree> skin;  // a solid's, at rest and before it tears; null for a sheet
  };

  /// Throws InputError or Cancelled.
  SoftBodies(const scene::Description& scene, const Host& host);

  /// Throws Divergence.
  void step();

  bool is_empty() const { return members_.empty(); }
  double time() const { return members_[0].body.time(); }
  std::int64_t steps() const { return steps_; }
  /// All bodies share one step, which divides the scene's duration and does not depend on the number of frames.
  std::int64_t steps_in_duration() const { return steps_in_duration_; }
  double time_step() const { return scene_.duration / static_cast<double>(steps_in_duration_); }

  std::vector<Member>& members() { return members_; }
  std::vector<Fragment> fragments() const;

 private:
  void choose_steps(const Warn& warn);

  const scene::Description& scene_;
  std::vector<Member> members_;
  std::int64_t steps_ = 0, steps_in_duration_ = 0;
};

}  // namespace cleave::simulation
