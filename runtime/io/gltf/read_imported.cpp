/// \file
/// The formats that Assimp reads. It is large, and damaged files can crash it, so it runs in cleave-importer.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <numeric>

#include "io/gltf/flatten.h"
#include "io/gltf/formats.h"
#include "io/gltf/scene_file.h"
#include "io/images.h"
#include "system/atomic_file.h"
#include "system/installation.h"
#include "system/process.h"
#include "system/temporary.h"
#include "system/text_file.h"

namespace cleave::io {
namespace gltf {
namespace {

/// Why an importer did not finish.
std::string importer_fault(const system::Ending& ending, const std::filesystem::path& folder) {
  if (ending.signal == SIGXCPU) return "reading it takes too long, so it is probably damaged";
  if (ending.signal == SIGKILL) return "the importer was killed, perhaps for lack of memory or of processor time";
  if (ending.signal != 0)
    return fmt::format("it is probably damaged, since Assimp crashed ({})", strsignal(ending.signal));

  const auto is = [&](ImporterStatus status) { return ending.status == static_cast<int>(status); };
  if (is(ImporterStatus::Refused)) return system::plain_name(system::read_bytes(folder / "scene"));
  if (is(ImporterStatus::OutOfMemory)) return "reading it takes too much memory, so it is probably damaged";
  if (is(ImporterStatus::CannotWrite)) {
    return fmt::format("the importer cannot use its files in {}; make room there, or set TMPDIR",
                       folder.parent_path().string());
  }

  const std::string log = system::read_text(folder / "log");
  return fmt::format("this format needs Assimp, and the importer could not run (status {}): {}", ending.status,
                     log.empty() ? "it gave no message" : log.substr(0, log.find('\n')));
}

Scene run_importer(const std::string& bytes, const std::string& extension) {
  const std::filesystem::path program =
      std::filesystem::absolute(system::installation_folder() / "bin/cleave-importer");
  std::error_code missing;
  if (!std::filesystem::exists(program, missing)) {
    throw InputError(fmt::format("this format needs the program {}, which is not installed", program.string()));
  }

  // The importer gets a copy, so a pipe can be read too, and the extension always names the format.
  const system::Temporary folder = system::make_scratch_folder();
  const std::string input = "input" + extension;
  system::write_plainly(folder.path() / input, bytes);
  const system::Ending ending = system::run_child({program, input, "scene", std::to_string(getpid())},
                                                  {.log = folder.path() / "log", .folder = folder.path()});
  if (!ending.succeeded()) throw InputError(importer_fault(ending, folder.path()));

  SceneUnpacker unpacker;
  unpacker.bytes = system::read_bytes(folder.path() / "scene");
  Scene scene;
  unpacker(scene);
  return scene;
}

bool is_sound(const Part& part, std::size_t materials) {
  const std::size_t count = part.points.size();
  const auto has_all_rows = [&](const mesh::Field& field) {
    return holds_reals(field.type) && field.values.size() == count * width(field.type);
  };
  return part.ranks.size() == count && std::ranges::all_of(part.fields, has_all_rows) &&
         part.materials.size() == part.sides.size() &&
         std::accumulate(part.sides.begin(), part.sides.end(), std::size_t{0}) == part.corners.size() &&
         std::ranges::all_of(part.sides, [](std::uint32_t sides) { return sides >= 3; }) &&
         std::ranges::all_of(part.materials, [&](std::uint32_t material) { return material <= materials; }) &&
         std::ranges::all_of(part.corners, [&](std::uint32_t corner) { return corner < count; });
}

/// A damaged file may have led the importer to overwrite its own memory.
void check_imported(const Scene& scene) {
  const auto require = [](bool holds) {
    if (!holds) throw InputError("it is probably damaged, since the importer's result makes no sense");
  };
  for (const Placement& placement : scene.placements) require(placement.geometry < scene.geometries.size());
  for (const Geometry& geometry : scene.geometries) {
    for (const Part& part : geometry.parts) require(is_sound(part, scene.materials.size()));
  }
  for (const mesh::Material& material : scene.materials) {
    for (const mesh::Texture& texture : material.textures) require(texture.image < scene.images.size());
  }
}

/// The importer gives the content of embedded images, and only the names of the others.
void load_named_images(const std::filesystem::path& path, Scene& scene, Allowance& allowance) {
  std::vector<std::string> notes;
  for (mesh::Image& image : scene.images) {
    if (image.bytes.empty()) {
      image = load_image(path, image.name, notes);
      allowance.add_file(image.bytes.size());
      allowance.spend(image.bytes.size(), 1, "its images");
    } else if (!image_extension(image.bytes)) {
      image.bytes.clear();
      notes.push_back(
          fmt::format("the texture '{}' is not an image, so only its name is kept", system::plain_name(image.name)));
    }
  }
  scene.note_images(notes);
}

mesh::CellList read_imported(const File& file, const std::string& extension) {
  try {
    Scene scene = run_importer(file.bytes, extension);
    check_imported(scene);

    Allowance allowance(file.bytes.size());
    load_named_images(file.name, scene, allowance);
    for (mesh::Material& material : scene.materials) {
      if (!material.name.empty()) material.name = system::plain_name(material.name);
    }
    return flatten(std::move(scene), allowance);
  } catch (const InputError& error) {
    throw InputError(file.name + ": " + error.what());
  }
}

}  // namespace
}  // namespace gltf

mesh::CellList read_fbx(File file) {
  if (!file.bytes.starts_with("Kaydara FBX Binary")) file.bytes = system::decode_text(std::move(file.bytes));
  return gltf::read_imported(file, ".fbx");
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): all readers have one signature
mesh::CellList read_3mf(File file) { return gltf::read_imported(file, ".3mf"); }

mesh::CellList read_collada(File file) {
  file.bytes = system::decode_text(std::move(file.bytes));
  return gltf::read_imported(file, ".dae");
}

}  // namespace cleave::io
