/// \file
/// The bodies of a scene that tear.
#pragma once

#include "geometry/triangle_tree.h"
#include "scene/bodies.h"
#include "scene/recorder.h"

namespace cleave::scene {

class SoftRun {
 public:
  /// Throws InputError.
  SoftRun(const Scene& scene, const Host& host);

  bool is_empty() const { return members_.empty(); }
  /// All bodies share one step, and it does not depend on the number of frames.
  std::int64_t steps() const { return steps_; }
  double time() const { return members_[0].body.time(); }
  /// Throws tearing::Divergence.
  void step();

  void record_frame(Recorder& recorder);
  void record_fragments(Recorder& recorder) const;

 private:
  struct Member {
    std::size_t index = 0;  // in the scene
    tearing::SoftBody body;
    double measure = 0;                            // before any cell is removed
    std::unique_ptr<geometry::TriangleTree> skin;  // a solid's, at rest and before it tears
    std::vector<std::size_t> actors;               // in the last frame
  };

  std::int64_t count_steps(const io::Warn& warn);
  void add_actors(Member& member, io::Animation& animation) const;

  const Scene& scene_;
  std::vector<Member> members_;
  std::int64_t steps_ = 0;
};

}  // namespace cleave::scene
