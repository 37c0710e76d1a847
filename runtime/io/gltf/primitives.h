/// \file
/// Dividing a mesh of triangles as glTF needs it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mesh/appearance.h"
#include "mesh/cell_list.h"

namespace cleave::io::gltf {

/// What goes on a vertex, under its name in glTF.
struct VertexAttribute {
  std::string name;
  mesh::Attribute source;
};

/// The triangles that share all of this are one primitive.
struct PrimitiveKey {
  std::int64_t object = 0, group = 0, material = 0;
  bool has_normals = false;

  auto operator<=>(const PrimitiveKey&) const = default;
};

struct Primitive {
  PrimitiveKey key;
  std::vector<std::uint32_t> faces;    // of the mesh, in order
  std::vector<std::uint32_t> corners;  // for each vertex, one of the mesh's corners that it stands for
  std::vector<std::uint32_t> indices;  // three vertices for each face
};

/// In the order of the keys, of which each face has one. A point gets a vertex for each set of values that its corners
/// have, and vertices come in the order of their points.
std::vector<Primitive> make_primitives(const mesh::CellList& mesh, const std::vector<PrimitiveKey>& keys,
                                       const std::vector<VertexAttribute>& attributes);

}  // namespace cleave::io::gltf
