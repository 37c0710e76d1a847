/// \file
/// Making a crack's surface: Li et al. 2015, algorithm 2.
#pragma once

#include "methods/sph/body.h"

namespace cleave::sph {

/// A plane, in which a crack spreads as a disc about its origin.
struct Crack {
  Vec3 origin{}, normal{};
  double energy = 0;                           // J, that it may spend on new surface
  std::size_t medium = 0;                      // the only one that it cuts
  double largest_radius = math::Bounds::huge;  // m
};

/// A place where a crack meets another medium.
struct Border {
  Vec3 point{};
  std::size_t medium = 0;
};

/// What came of a crack.
struct Opening {
  double radius = 0;       // m: the paper's outer radius
  double energy_left = 0;  // J
  std::size_t removed_links = 0;
  std::optional<Border> border;  // the nearest to its origin
};

/// The crack spreads through its medium until its energy is spent, by Griffith's balance: an area A takes G_c A, for
/// the fracture energy G_c. The particles that it crosses are subdivided, as far as the settings allow, and the links
/// between its two sides are removed. Adds the time that it takes to `seconds`. Throws Cancelled.
Opening open_crack(GMap& map, Rules& rules, const Crack& crack, const Body& body, system::Stages& seconds);

}  // namespace cleave::sph
