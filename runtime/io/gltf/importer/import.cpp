#include "io/gltf/importer/import.h"

#include <assimp/config.h>
#include <assimp/scene.h>
#include <fmt/format.h>

#include <assimp/Importer.hpp>
#include <cmath>
#include <new>

#include "cleave/error.h"
#include "io/gltf/importer/convert_materials.h"
#include "io/gltf/importer/convert_meshes.h"
#include "io/gltf/importer/three_mf.h"

namespace cleave::io::gltf {
namespace {

/// What a file says of its coordinates.
struct Frame {
  double unit = 1;  // m
  char up = 'Y';
};

/// Scenes and glTF are in metres, with Y up.
void note_frame(const Frame& frame, Scene& scene) {
  constexpr double rounding = 1e-6;  // of single precision
  std::vector<std::string> facts;
  if (std::abs(frame.unit - 1) > rounding) facts.push_back(fmt::format("its unit is {:.6g} m", frame.unit));
  if (frame.up != 'Y') facts.push_back(fmt::format("its {} axis points up", frame.up));
  if (facts.empty()) return;
  scene.notes.push_back(fmt::format("{}; the coordinates are kept as they stand", fmt::join(facts, " and ")));
}

Frame fbx_frame(const aiScene& source) {
  constexpr double centimetre = 0.01;  // m; FBX gives its unit in these
  float factor = 1;
  int up = 1;
  if (source.mMetaData != nullptr) {
    source.mMetaData->Get("UnitScaleFactor", factor);
    source.mMetaData->Get("UpAxis", up);
  }
  return {centimetre * factor, up >= 0 && up < 3 ? "XYZ"[up] : 'Y'};
}

/// Assimp gives the root the transform that leads to metres with Y up.
Frame collada_frame(const aiScene& source) {
  const aiMatrix4x4& root = source.mRootNode->mTransformation;
  if (root.b1 != 0) return {std::abs(root.b1), 'X'};
  return root.b3 != 0 ? Frame{std::abs(root.b3), 'Z'} : Frame{root.b2, 'Y'};
}

const aiScene& read_with(Assimp::Importer& importer, const std::filesystem::path& path) {
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);

  // No step follows the reading, so polygons stay whole.
  const aiScene* source = importer.ReadFile(path.string(), 0);
  if (source != nullptr && source->mRootNode != nullptr) return *source;

  const std::string reason = importer.GetErrorString();
  if (reason.find("bad_alloc") != std::string::npos) throw std::bad_alloc();
  throw InputError("Assimp cannot read it: " + reason.substr(0, reason.find('\n')));
}

Scene import_3mf(const std::filesystem::path& path) {
  ThreeMf package(path);
  package.write_geometry(path);
  Assimp::Importer importer;
  const aiScene& source = read_with(importer, path);
  package.name_nodes(*source.mRootNode);

  Scene scene;
  scene.joining = Joining::ByRank;
  convert_meshes(source, {}, scene);
  package.add_appearance(scene);
  note_frame({package.unit(), 'Z'}, scene);
  return scene;
}

}  // namespace

Scene import_scene(const std::filesystem::path& path) {
  if (path.extension() == ".3mf") return import_3mf(path);

  Assimp::Importer importer;
  const aiScene& source = read_with(importer, path);
  Scene scene;
  convert_meshes(source, convert_materials(source, scene), scene);

  scene.note_left_out("animations", source.mNumAnimations);
  scene.note_left_out("cameras", source.mNumCameras);
  scene.note_left_out("lights", source.mNumLights);
  note_frame(path.extension() == ".fbx" ? fbx_frame(source) : collada_frame(source), scene);
  return scene;
}

}  // namespace cleave::io::gltf
