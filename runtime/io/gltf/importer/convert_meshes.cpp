#include "io/gltf/importer/convert_meshes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "cleave/error.h"

namespace cleave::io::gltf {
namespace {

Transform transform_from(const aiMatrix4x4& m) {
  return {{m.a1, m.a2, m.a3, m.b1, m.b2, m.b3, m.c1, m.c2, m.c3}, {m.a4, m.b4, m.c4}};
}

/// Empty for the names that Assimp makes up: for FBX's pivots, and for Collada's nodes that have none.
std::string given_name(const aiString& text) {
  const std::string name = text.C_Str();
  const bool is_made_up = name.find("$AssimpFbx$") != std::string::npos || name.starts_with("$ColladaAutoName$");
  return is_made_up ? "" : name;
}

/// The first `count` components of each of these vertices.
template <class Vector>
std::vector<double> gather(const Vector* vectors, std::span<const std::uint32_t> vertices, unsigned count) {
  std::vector<double> values;
  values.reserve(vertices.size() * count);
  for (const std::uint32_t vertex : vertices) {
    for (unsigned k = 0; k < count; ++k) values.push_back(vectors[vertex][k]);
  }
  return values;
}

class MeshConverter {
 public:
  MeshConverter(const aiScene& source, const std::vector<std::uint32_t>& materials, Scene& scene)
      : source_(source), materials_(materials), scene_(scene), is_placed_(source.mNumMeshes, false) {}

  void place(const aiNode& node, const Transform& transform) {
    const std::string name = given_name(node.mName);
    if (node.mNumMeshes > 0) {
      scene_.placements.push_back({geometry_of(node), transform, name});
    } else if (node.mParent != nullptr && node.mNumChildren > 0 && !name.empty()) {
      ++left_out_["names of nodes that only hold others"];
    }

    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) {
      place(*child, transform * transform_from(child->mTransformation));
    }
  }

  void report() const {
    for (const auto& [what, count] : left_out_) scene_.note_left_out(what, count);
    scene_.note_left_out("meshes that the scene does not show", std::ranges::count(is_placed_, false));
  }

 private:
  /// Assimp has made a mesh for each material of the node's geometry.
  std::uint32_t geometry_of(const aiNode& node) {
    const std::vector<unsigned> meshes(node.mMeshes, node.mMeshes + node.mNumMeshes);
    const auto [entry, is_new] = geometries_.try_emplace(meshes, scene_.geometries.size());
    if (!is_new) return entry->second;

    Geometry geometry;
    std::uint32_t first_rank = 0;
    for (const unsigned number : meshes) {
      if (number >= source_.mNumMeshes) throw InputError("a node has a mesh that does not exist");
      const aiMesh& mesh = *source_.mMeshes[number];
      is_placed_[number] = true;
      if (geometry.name.empty()) geometry.name = given_name(mesh.mName);

      Part part = convert(mesh, first_rank);
      if (!part.sides.empty()) geometry.parts.push_back(std::move(part));
      first_rank += mesh.mNumVertices;
    }
    scene_.geometries.push_back(std::move(geometry));
    return entry->second;
  }

  Part convert(const aiMesh& mesh, std::uint32_t first_rank) {
    Part part;
    std::size_t line_corners = 0;
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices < 3) {
        ++left_out_["points and lines"];
        line_corners += face.mNumIndices;
        continue;
      }
      part.sides.push_back(face.mNumIndices);
      part.corners.insert(part.corners.end(), face.mIndices, face.mIndices + face.mNumIndices);
    }
    part.materials.assign(part.sides.size(),
                          mesh.mMaterialIndex < materials_.size() ? materials_[mesh.mMaterialIndex] : 0);

    for (const std::uint32_t corner : part.corners) {
      if (corner < mesh.mNumVertices) continue;
      throw InputError(fmt::format("a face uses vertex {} of a mesh that has {}", corner, mesh.mNumVertices));
    }
    const std::vector<std::uint32_t> vertices = compact(part.corners, mesh.mNumVertices);
    if (line_corners == 0) left_out_["vertices that no face uses"] += mesh.mNumVertices - vertices.size();
    for (const std::uint32_t vertex : vertices) {
      const aiVector3D& point = mesh.mVertices[vertex];
      part.points.push_back({point.x, point.y, point.z});
      part.ranks.push_back(first_rank + vertex);
    }
    add_fields(mesh, vertices, part);

    if (mesh.HasBones()) ++left_out_["skins"];
    if (mesh.HasTangentsAndBitangents()) ++left_out_["sets of tangents"];
    left_out_["morph targets"] += mesh.mNumAnimMeshes;
    return part;
  }

  void add_fields(const aiMesh& mesh, std::span<const std::uint32_t> vertices, Part& part) {
    if (mesh.HasNormals()) {
      part.fields.push_back({mesh::field_names::corner_normal, ValueType::Vec3, gather(mesh.mNormals, vertices, 3)});
    }

    for (unsigned set = 0; mesh.HasTextureCoords(set); ++set) {
      const aiVector3D* uv = mesh.mTextureCoords[set];
      part.fields.push_back({gmap_internal::uv_name(set), ValueType::Vec2, gather(uv, vertices, 2)});
      if (std::ranges::any_of(vertices, [&](std::uint32_t vertex) { return uv[vertex].z != 0; })) {
        ++left_out_["third components of sets of texture coordinates"];
      }
    }

    for (unsigned set = 0; mesh.HasVertexColors(set); ++set) {
      add_colours(set, 4, gather(mesh.mColors[set], vertices, 4), part);
    }
  }

  const aiScene& source_;
  const std::vector<std::uint32_t>& materials_;
  Scene& scene_;
  std::map<std::vector<unsigned>, std::uint32_t> geometries_;  // by their meshes
  std::vector<bool> is_placed_;
  std::map<std::string, std::size_t> left_out_;
};

}  // namespace

void convert_meshes(const aiScene& source, const std::vector<std::uint32_t>& materials, Scene& scene) {
  MeshConverter converter(source, materials, scene);
  converter.place(*source.mRootNode, {});
  converter.report();
}

}  // namespace cleave::io::gltf
