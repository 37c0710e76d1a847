/// \file
/// Bodies that move rigidly, and that their methods break when they collide. Start here to read this folder:
///
///     world            steps the engine, has the struck pieces analysed, and puts their fragments in their place
///       screening        which contacts need an analysis; impact and hertz make forces of their impulses
///       fragment_shape   what a fragment collides as; convex_decomposition finds its hulls
///       step_size        how long a step may be
///       engine           the dynamics, on Bullet: bullet_body, dynamics_world, narrow_phase and hull_collider
#pragma once

#include "rigid/engine.h"
#include "rigid/fragment.h"

namespace cleave::rigid {

struct FragmentImpact;

class World {
 public:
  /// `gravity` is in m/s^2, and `drag` in 1/s. `size` is a typical body's, in m. `warn` gets the methods' warnings.
  World(const Vec3& gravity, double drag, double size, Warn warn);

  /// Adds a body, with a fragment for each of its pieces, and returns its number. The pieces move as one at first, and
  /// the velocity in `motion` is that of their common centre of mass.
  std::size_t add(ParentBody body, physics::Pieces pieces, const Motion& motion);

  /// Moves on by `longest` seconds, or by less if something would tunnel. If a fragment breaks on the way, its pieces
  /// take its place at the start of the step, which is then taken again.
  ///
  /// Only a method's analysis throws Cancelled. After any exception from one, every fragment is where it was at time().
  void step(double longest);

  /// Breaks a fragment under the loads of its blueprint. Returns the stress intensities along its initial cracks.
  std::vector<physics::FrontPoint> load(std::size_t fragment, const physics::Observer& observer);

  /// In s.
  double time() const { return time_; }
  const std::vector<ParentBody>& bodies() const { return bodies_; }
  /// All that there have been, the broken ones too. Each comes after the one that it broke from.
  const std::vector<Fragment>& fragments() const { return fragments_; }
  /// The computing time of each stage so far.
  const system::Stages& seconds() const { return seconds_; }

 private:
  /// Makes a fragment of each piece. They go on with the motion of a whole whose centre of mass was at `rest_centre`.
  /// This runs halfway through a step, so nothing in it may check for cancellation.
  void add_fragments(std::size_t body, std::optional<std::size_t> parent, physics::Pieces pieces, const Motion& motion,
                     const Vec3& rest_centre);
  /// Counts an analysis of a fragment. If it gave pieces, they take the fragment's place.
  void apply_outcome(std::size_t fragment, physics::Outcome outcome);

  double step_size(double longest) const;
  /// Steps the engine, and notes each fragment's motion before and after.
  void move(double dt);
  /// Has each piece's method analyse its impact. If one throws, the last move is undone.
  std::vector<physics::Outcome> strike(const std::vector<FragmentImpact>& impacts);

  Vec3 gravity_;
  Warn warn_;
  Engine engine_;
  std::vector<ParentBody> bodies_;
  std::vector<Fragment> fragments_;  // each has the same number in the engine
  system::Stages seconds_;
  double time_ = 0;
};

}  // namespace cleave::rigid
