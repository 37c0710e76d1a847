#pragma once

#include "io/gltf/scene.h"
#include "mesh/cell_list.h"

namespace cleave::io::gltf {

/// `mesh` has a point for each vertex of each placed part, in order. This leaves one for all copies of a vertex, in
/// the order of their ranks. Texture coordinates, normals and point data whose copies differ become corner data.
void join_copies(const Scene& scene, mesh::CellList& mesh);

}  // namespace cleave::io::gltf
