/// \file
/// Fitting a map to what each format can hold, and saying what it cannot.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/formats.h"
#include "io/mesh_file.h"
#include "io/scanner.h"
#include "mesh/decompose.h"
#include "mesh/export_map.h"
#include "mesh/unwritable.h"
#include "mesh/weld.h"
#include "system/atomic_file.h"

namespace cleave::io {

namespace fs = std::filesystem;

namespace {

enum class Forms { Text, Binary, Both };

struct Format {
  std::string name;
  std::string (*write)(const mesh::CellList&, Output&);
  bool holds_solids;
  std::size_t most_sides;  // 0: any polygon and polyhedron
  Forms forms;
  bool joins_equal_points = false;  // when it is read
};

const std::map<std::string, Format>& formats() {
  static const std::map<std::string, Format> all{
      {".obj", {"OBJ", write_obj, false, 0, Forms::Text}},
      {".off", {"OFF", write_off, false, 0, Forms::Text}},
      {".ply", {"PLY", write_ply, false, 0, Forms::Both}},
      {".stl", {"STL", write_stl, false, 3, Forms::Both, true}},

      {".msh", {"Gmsh", write_gmsh, true, 4, Forms::Both}},
      {".mesh", {"MEDIT", write_medit, true, 4, Forms::Both}},
      {".meshb", {"MEDIT", write_meshb, true, 4, Forms::Binary}},
      {".inp", {"Abaqus", write_abaqus, true, 4, Forms::Text}},

      {".gltf", {"glTF", write_gltf, false, 3, Forms::Text}},
      {".glb", {"GLB", write_gltf, false, 3, Forms::Binary}},

      {".vtu", {"VTU", write_vtu, true, 0, Forms::Both}},
  };
  return all;
}

std::string extension_of(const fs::path& path) { return system::lower_case(path.extension().string()); }

std::size_t count_coincident_points(const mesh::CellList& mesh) {
  mesh::CellList points;
  points.points = mesh.points;
  return mesh::weld(points, 0);
}

void warn_of_unwritable(const GMap& map, const Format& format, const Output& output) {
  for (const mesh::UnwritablePlaces& places : mesh::find_unwritable(map, !format.holds_solids)) {
    if (places.flaw == mesh::Flaw::Crack) continue;  // export_map tells of these
    output.say(fmt::format("will not read back as this map, which has {}; .gmap can hold it", describe(map, places)));
  }
}

std::string fit_and_write(const GMap& map, const Format& format, Output& output) {
  output.format = format.name;
  if (output.binary && format.forms == Forms::Text) output.say("has no binary form here, so it is written as text");
  if (format.forms != Forms::Both) output.binary = format.forms == Forms::Binary;

  mesh::CellList mesh =
      mesh::export_map(map, {.surface = !format.holds_solids, .warn = output.warn, .in_file_order = true});
  if (!format.holds_solids && map.dimension() == 3) output.say("holds no volumes, so it gets the boundary alone");
  if (output.warn) warn_of_unwritable(map, format, output);

  if (const std::size_t cut = format.most_sides == 0 ? 0 : mesh::decompose(mesh, format.most_sides)) {
    output.say(fmt::format("lacks the shapes of some cells, which are cut into simpler ones: {}", cut));
  }
  if (const std::size_t joined = format.joins_equal_points ? count_coincident_points(mesh) : 0) {
    output.say(fmt::format("cannot tell vertices at one place apart: {}", joined));
  }

  std::string bytes = format.write(mesh, output);
  if (const std::vector<std::string> lost = output.left_out(mesh); !lost.empty()) {
    output.say(fmt::format("has no room for {}; .gmap keeps everything", fmt::join(lost, ", ")));
  }
  return bytes;
}

}  // namespace

std::string mesh_bytes(const GMap& map, Output& output) {
  const std::string extension = extension_of(output.path);
  if (extension == ".gmap") return write_gmap(map);
  return fit_and_write(map, formats().at(extension), output);
}

void check_output(const fs::path& path, std::span<const std::string_view> other_extensions) {
  const std::string subject = "cannot write " + path.string() + ": ";
  const std::string extension = extension_of(path);
  if (!formats().contains(extension) && extension != ".gmap" && std::ranges::count(other_extensions, extension) == 0) {
    std::string known;
    for (const auto& [each, format] : formats()) known += each + " ";
    known += ".gmap";
    for (const std::string_view other : other_extensions) known += fmt::format(" {}", other);
    throw InputError(subject + "the extension must be one of " + known);
  }

  std::error_code missing;
  if (path.has_parent_path() && !fs::is_directory(path.parent_path(), missing)) {
    throw InputError(subject + "there is no folder " + path.parent_path().string());
  }
}

}  // namespace cleave::io

namespace cleave {

void write_mesh(const GMap& map, const std::filesystem::path& path, const WriteOptions& options) {
  io::check_output(path);

  io::Output output;
  output.path = path;
  output.binary = options.binary;
  if (options.warn) output.warn = [&](const std::string& text) { options.warn(path.string() + ": " + text); };
  const std::string bytes = io::mesh_bytes(map, output);

  for (const io::File& file : output.beside) system::write_atomically(path.parent_path() / file.name, file.bytes);
  system::write_atomically(path, bytes);
}

}  // namespace cleave
