/// \file
/// Fitting a mesh's points and their data to glTF's vertices, which are in single precision.
#pragma once

#include <vector>

#include "io/gltf/annex.h"
#include "io/gltf/primitives.h"
#include "io/output.h"

namespace cleave::io::gltf {

struct RoundedPoints {
  Vec3 origin{};             // not zero only for a mesh that lies far from there
  std::vector<Vec3> points;  // from the origin, in single precision
};

/// Warns if rounding visibly changes an edge. Throws InputError if the mesh is too large for single precision.
RoundedPoints round_points(const mesh::CellList& mesh, const Output& output);

/// Texture coordinates, normals, colours and all other point and corner data that fits, each with the values that
/// glTF asks for. A triangle has unit normals at all its corners, or zero at all. The annex gets the others' names.
std::vector<VertexAttribute> choose_attributes(const mesh::CellList& mesh, Output& output, Annex& annex);

}  // namespace cleave::io::gltf
