#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/gltf/annex.h"
#include "io/gltf/document.h"
#include "io/gltf/extensions.h"
#include "io/gltf/flatten.h"
#include "io/gltf/formats.h"
#include "io/gltf/read_materials.h"
#include "io/gltf/read_meshes.h"
#include "io/gltf/read_nodes.h"
#include "io/gltf/uri.h"
#include "system/text_file.h"

namespace cleave::io {
namespace gltf {
namespace {

void note_extensions(const tinygltf::Model& model, Scene& scene) {
  std::set<std::string> unknown;
  for (const std::vector<std::string>* names : {&model.extensionsUsed, &model.extensionsRequired}) {
    for (const std::string& name : *names) {
      if (std::ranges::count(extension::understood, name) == 0) unknown.insert(system::plain_name(name));
    }
  }

  if (unknown.erase(extension::specular_glossiness) > 0) {
    scene.notes.push_back(fmt::format("the specular colours of {} are left out", extension::specular_glossiness));
  }
  if (!unknown.empty()) scene.notes.push_back(fmt::format("extensions, left out: {}", fmt::join(unknown, ", ")));
}

/// The properties that programs and their users attach to things, such as Blender's custom properties.
std::size_t count_extras(const tinygltf::Model& model) {
  const auto has_extras = [](const auto& thing) { return thing.extras.Type() != tinygltf::NULL_TYPE; };
  return std::ranges::count_if(model.nodes, has_extras) + std::ranges::count_if(model.meshes, has_extras) +
         std::ranges::count_if(model.materials, has_extras);
}

mesh::CellList read_document(Document& document) {
  std::optional<Annex> annex = read_annex(document);
  Scene scene;
  const std::size_t lost_names = read_nodes(document, scene);
  read_meshes(document, annex ? annex->attributes : AttributeFields{}, scene);
  read_materials(document, scene);

  for (const auto& [what, count] : document.unread) scene.note_left_out(what, count);
  scene.note_left_out("extras of nodes, meshes and materials", count_extras(document.model));
  note_extensions(document.model, scene);

  if (annex && fits(*annex, scene)) return flatten(std::move(scene), std::move(*annex), document.allowance);
  if (annex) scene.notes.emplace_back("it was changed after Cleave wrote it, so extras.cleave is left out");
  scene.note_left_out("names of nodes that only hold others", lost_names);
  return flatten(std::move(scene), document.allowance);
}

}  // namespace
}  // namespace gltf

mesh::CellList read_gltf(File file) {
  const std::string name = file.name;
  try {
    gltf::Document document(std::move(file));
    return gltf::read_document(document);
  } catch (const InputError& error) {
    throw InputError(name + ": " + error.what());
  }
}

std::vector<std::filesystem::path> gltf_sources(const std::filesystem::path& path) {
  const std::string bytes = system::read_bytes(path);
  std::vector<std::string> uris;
  try {
    uris = gltf::buffer_uris(bytes);
  } catch (const InputError&) {
    return {path};  // reading it will say what is wrong
  }

  std::vector<std::filesystem::path> files{path};
  for (const std::string& uri : uris) {
    if (uri.empty() || gltf::is_data_uri(uri)) continue;
    if (const std::optional<std::filesystem::path> found = gltf::find_buffer(path, uri)) files.push_back(*found);
  }
  return files;
}

}  // namespace cleave::io
