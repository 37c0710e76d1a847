#pragma once

#include <optional>
#include <string>
#include <vector>

#include "math/matrix.h"

namespace cleave::sph {

/// The ellipsoid within which particles feel each other. With nothing given, it is a ball that suits the mesh.
struct KernelShape {
  std::string place;                    // for messages
  std::optional<Vec3> lengths;          // m, along each axis
  Mat3 axes = identity;                 // as rows
  std::optional<double> along_surface;  // takes the axes from the body's shape, and stretches the two along its surface
};

struct Settings {
  KernelShape kernel;
  std::vector<std::optional<KernelShape>> region_kernels;  // for each of the blueprint's regions
  int groups = 5;                                          // of neighbours, each of which may start a crack
  int subdivisions = 1;                                    // how often a particle may be subdivided
  double energy_share = 0.02;                              // of an impact's energy, that goes into new surface
  double crumble = 1;  // scales the width over which that energy is spread near the contact
  bool collides_as_particles = false;
  int sampling = 4;  // surface particles in one boundary particle
};

}  // namespace cleave::sph
