/// \file
/// What Cleave adds to a glTF file so that it reads back as it was. It lies under extras.cleave, where other programs
/// do not look, and its arrays lie in buffer views. docs/gltf.md lists its members.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/gltf/document.h"
#include "io/gltf/read_meshes.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// As asset.generator. A program that rewrites a file puts its own name there, and then the annex no longer holds.
inline constexpr const char* generator_name = "Cleave";

/// Vertices, triangles and nodes are counted through the whole file, in its order. Any member may be empty.
struct Annex {
  std::vector<std::uint32_t> points;   // of each vertex
  std::vector<std::uint32_t> faces;    // each triangle's place in the mesh
  std::vector<mesh::Field> face_data;  // in the mesh's order
  std::vector<mesh::Field> node_data;  // objects and groups, for each node that has a mesh

  AttributeFields attributes;
  std::vector<std::string> on_corners;  // those of the attributes' fields that are corner data
  std::map<std::string, gmap_internal::LabelNames, std::less<>> names;
};

/// Adds nothing if the annex is empty.
void write_annex(const Annex& annex, tinygltf::Model& model);

/// Nothing unless Cleave wrote the file with one. Throws InputError if it is damaged.
std::optional<Annex> read_annex(Document& document);

/// Whether the scene still has the vertices, triangles and nodes that the annex was written for.
bool fits(const Annex& annex, const Scene& scene);

/// As the other flatten(), for a scene that the annex fits.
mesh::CellList flatten(Scene scene, Annex annex, Allowance& allowance);

}  // namespace cleave::io::gltf
