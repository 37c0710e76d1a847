/// \file
/// Regions that are held, moved or pulled.
#pragma once

#include <span>
#include <vector>

#include "methods/tearing/model.h"
#include "physics/collider.h"
#include "physics/load.h"

namespace cleave::tearing {

/// A vertex whose motion through one step is given.
struct Held {
  std::uint32_t vertex = 0;
  Vec3 end{}, velocity{};
};

class Loads {
 public:
  /// Where displacements or velocities overlap, the last one holds. Tractions add up.
  void add(const Model& model, const physics::Load& load);

  void add_tractions(const Model& model, double time);
  /// A vertex may be listed again by a later load.
  const std::vector<Held>& hold(const Model& model, double time, double dt);

 private:
  struct Anchor {
    Handle dart;
    Vec3 start;
    double area;
    std::uint32_t vertex = abi::none;
  };
  struct Applied {
    physics::Load load;
    std::vector<Anchor> anchors;
    std::vector<Anchor> merged;  // one for each vertex
  };

  void follow_tears(const Model& model);

  std::vector<Applied> loads_;
  std::int64_t tears_ = -1;
  std::vector<Held> held_;
};

}  // namespace cleave::tearing
