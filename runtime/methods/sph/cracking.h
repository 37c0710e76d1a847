/// \file
/// Making a crack's surface: Li 2015, algorithm 2, by the rules of rules/sph.clv.
#pragma once

#include "methods/sph/scheme.h"

namespace cleave::sph {

/// Writes each vertex's `height` above a plane. One that is on it counts as above.
void measure_heights(GMap& map, const Vec3& origin, const Vec3& normal);

/// Subdivides these particles, which have vertices on both sides, along the zero of `height`. All links stay.
void subdivide(GMap& map, Rules& rules, std::span<const Dart> particles);

struct Opening {
  double radius = 0;      // m: the outer one
  double left = 0;        // J of its energy
  std::size_t links = 0;  // that it removed
  /// The nearest place at which it met another medium, with that one's number.
  std::optional<std::pair<Vec3, std::size_t>> border;
};

/// The crack spreads through its medium until its energy is spent, by Griffith's balance.
Opening open_crack(GMap& map, Rules& rules, const Crack& crack, const Constants& constants, system::Stages& seconds);

/// Removes every link of the whole particles within a ball.
void crumble(GMap& map, Rules& rules, const Particles& particles, const Vec3& centre, double radius);

}  // namespace cleave::sph
