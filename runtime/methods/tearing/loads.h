/// \file
/// The loads on a body that tears: regions that are held, moved or pulled.
#pragma once

#include <span>
#include <vector>

#include "methods/tearing/model.h"
#include "physics/collider.h"
#include "physics/load.h"

namespace cleave::tearing {

/// A vertex whose motion through one step is given.
struct Held {
  std::uint32_t vertex = 0;  // its number in the columns on vertices
  Vec3 end{};                // where it is when the step ends
  Vec3 velocity{};           // m/s, that takes it there
};

/// A load holds on to darts, not to vertices. So when a vertex splits, each part keeps the load of its own cells.
class Loads {
 public:
  /// The load's motion starts from where the model is now. Where displacements or velocities overlap, the last one
  /// holds. Tractions add up.
  void add(const Model& model, const physics::Load& load);

  /// Adds the tractions at this time, in s, to the model's `force`.
  void add_tractions(const Model& model, double time);
  /// The vertices that are held through the step from `time` to `time + dt`. A vertex may be listed again by a later
  /// load. The list is valid until the next call.
  const std::vector<Held>& hold(const Model& model, double time, double dt);

 private:
  /// Where a load acts.
  struct Anchor {
    Handle dart;
    Vec3 start;                        // its position when the load was added
    double area;                       // m^2, that a traction acts on
    std::uint32_t vertex = abi::none;  // none once its cell has been removed
  };

  struct AnchoredLoad {
    physics::Load load;
    std::vector<Anchor> by_dart;
    std::vector<Anchor> by_vertex;  // the same, merged so that a step visits each vertex once
  };

  static std::vector<Anchor> merge_by_vertex(const std::vector<Anchor>& anchors);
  /// Brings the anchors up to date with the map.
  void follow_tears(const Model& model);

  std::vector<AnchoredLoad> loads_;
  std::optional<std::int64_t> tears_;  // the model's count when the anchors were last up to date
  std::vector<Held> held_;
};

}  // namespace cleave::tearing
