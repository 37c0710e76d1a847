/// \file
/// Generated meshes, as plain lists that another library can take too.
#pragma once

#include <cstdint>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::test {

/// Consistently wound polygons; or tetrahedra and hexahedra in VTK's order.
struct Shape {
  int dimension = 2;
  std::vector<Vec3> points;
  std::vector<std::vector<std::uint32_t>> cells;
};

/// The unit square in the plane z = 0, as n by n quads.
Shape quad_grid(std::uint32_t n);
/// A closed surface of genus 1, as n by n quads.
Shape quad_torus(std::uint32_t n);
/// The surface with vertices at distance 1 on each axis.
Shape octahedron();
/// A closed drum: two polygons of n sides, and n quads.
Shape prism_surface(std::uint32_t n);
/// The unit cube, as n^3 hexahedra.
Shape hexahedron_block(std::uint32_t n);
/// The unit cube, as 6 n^3 tetrahedra.
Shape tetrahedron_block(std::uint32_t n);

/// Each polygon as a fan from its first vertex.
Shape triangulated(const Shape& surface);
/// Each coordinate moved by up to `distance`, so that no symmetry hides a wrong weight.
Shape jittered(Shape shape, double distance);

/// The regular one in the cube from -1 to 1.
Shape regular_tetrahedron();

/// With the embedding `position`.
GMap to_map(const Shape& shape);

}  // namespace cleave::test
