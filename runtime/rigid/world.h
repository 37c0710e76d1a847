/// \file
/// Bodies that move rigidly, and that their methods break when they collide.
#pragma once

#include "rigid/engine.h"
#include "rigid/impact.h"

namespace cleave::rigid {

/// A body of the scene, or an obstacle, with what has happened to it.
struct ParentBody {
  std::string name;
  physics::ContactMaterial contact;
  double compliance = 0;  // 1/Pa: (1 - nu^2) / E
  bool is_driven = false;
  std::optional<Vec3> plane;  // an obstacle's outward normal

  double volume = 0, size = 0;  // m^3 and m, before it broke
  int analyses = 0, cracks = 0;
};

struct Fragment {
  std::size_t body = 0;
  std::optional<std::size_t> parent;
  std::unique_ptr<physics::Piece> piece;  // once it has broken, this keeps just its surface
  double born = 0;                        // s
  bool is_broken = false;
  Motion before, after;  // the last step

  double thickness = 0, size = 0;  // m: volume over area, and the diagonal of its bounds
  double stress_per_force = 0;     // 1/m^2: a generous guess until `worst_utilisation` is known
  double worst_utilisation = 0;    // 1/N, over the analyses so far
  double borne_weight = 0;         // N: the highest resting load that it has stood
  int analyses = 0;
  std::unique_ptr<mesh::TriangleTree> tree;

  /// A share of the way through the last step.
  Pose pose_at(double share) const;
};

class World {
 public:
  /// `size` is a typical body's, in m.
  World(const Vec3& gravity, double drag, double size, Warn warn);

  /// The pieces move as one at first; `motion` is of their common centre of mass. Returns the family's number.
  std::size_t add(ParentBody family, physics::Pieces pieces, const Motion& motion);
  /// Moves on by `longest` seconds, or by less if something would tunnel. If anything breaks on the way, its pieces
  /// take its place at the start of the step, which is then taken again.
  void step(double longest);
  /// Breaks a fragment under its loads.
  std::vector<physics::FrontPoint> load(std::size_t fragment, const physics::Observer& observer);

  double time() const { return time_; }
  const std::vector<ParentBody>& bodies() const { return bodies_; }
  /// All that there have been, parents first.
  const std::vector<Fragment>& fragments() const { return fragments_; }
  const system::Stages& seconds() const { return seconds_; }

 private:
  void admit(std::size_t family, std::optional<std::size_t> parent, physics::Pieces pieces, const Motion& motion,
             const Vec3& centre);
  void take(std::size_t fragment, physics::Outcome outcome);
  double step_size(double longest) const;
  void move(double dt);
  std::map<std::size_t, std::vector<Blow>> gather_blows() const;
  ContactBody party(std::size_t fragment, const Blow* blow);
  std::optional<physics::Impact> impact_on(std::size_t fragment, const std::vector<Blow>& blows, double dt);

  Vec3 gravity_;
  Warn warn_;
  Engine engine_;
  std::vector<ParentBody> bodies_;
  std::vector<Fragment> fragments_;  // numbered as the engine's solids
  system::Stages seconds_;
  double time_ = 0;
};

}  // namespace cleave::rigid
