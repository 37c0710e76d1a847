/// \file
/// How large a body's mesh is, or is going to be.
#pragma once

#include "scene/description.h"

namespace cleave::simulation {

struct MeshSize {
  int dimension = 2;
  double darts = 0;  // of the map that the method gets
  double surface_vertices = 0;
  double non_simplex_darts = 0;  // in cells that are neither triangles nor tetrahedra
  double solid_darts = 0;        // of a generated solid of which the method gets only the surface
};

/// That of a sheet, a box or a sphere at this resolution, without making it. Nothing for any other body.
std::optional<MeshSize> predicted_size(const scene::Body& body, int resolution);

MeshSize measured_size(const GMap& map);

/// Whether the key `resolution` has a say in the body's mesh.
bool depends_on_resolution(const scene::Body& body);

}  // namespace cleave::simulation
