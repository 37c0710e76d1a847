/// \file
/// Telling a file's format, and finding the files that go with it.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "io/formats.h"
#include "io/mesh_file.h"
#include "io/mesh_sources.h"
#include "io/scanner.h"
#include "mesh/build_map.h"
#include "mesh/collapsed_cells.h"
#include "mesh/loose_cells.h"
#include "mesh/weld.h"
#include "system/text_file.h"

namespace cleave::io {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t sniffed_bytes = 65536;

// The formats that spread a mesh over several files.
using Extensions = std::span<const char* const>;
constexpr std::array tetgen_extensions{".node", ".ele", ".face", ".edge"};
constexpr std::array elmer_extensions{".nodes", ".elements", ".header", ".boundary", ".names"};

std::string lower_extension(const fs::path& path) { return system::lower_case(path.extension().string()); }

/// The file with another extension, in either case.
std::optional<fs::path> path_beside(fs::path path, std::string extension) {
  if (lower_extension(path) == extension) return path;

  std::error_code missing;
  if (fs::exists(path.replace_extension(extension), missing)) return path;
  std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::toupper(c); });
  if (fs::exists(path.replace_extension(extension), missing)) return path;
  return std::nullopt;
}

/// The one that was named has been read already.
std::optional<File> beside(File& given, const std::string& extension) {
  const std::optional<fs::path> path = path_beside(given.name, extension);
  if (!path) return std::nullopt;
  if (*path == given.name) return File{given.name, std::move(given.bytes)};
  return File{*path, system::read_bytes(*path)};
}

File required_beside(File& given, const std::string& extension) {
  std::optional<File> file = beside(given, extension);
  if (!file)
    throw InputError(fmt::format("{}: it needs {} beside it", given.name,
                                 fs::path(given.name).replace_extension(extension).filename().string()));
  return std::move(*file);
}

mesh::CellList read_tetgen_pair(File given) {
  File nodes = required_beside(given, ".node");
  File elements = required_beside(given, ".ele");
  return read_tetgen(std::move(nodes), std::move(elements), beside(given, ".face"), beside(given, ".edge"));
}

mesh::CellList read_elmer_set(File given) {
  File nodes = required_beside(given, ".nodes");
  File elements = required_beside(given, ".elements");
  return read_elmer(std::move(nodes), std::move(elements), beside(given, ".header"), beside(given, ".boundary"),
                    beside(given, ".names"));
}

const std::map<std::string, mesh::CellList (*)(File)>& readers() {
  static const std::map<std::string, mesh::CellList (*)(File)> all{
      {".obj", read_obj},          {".off", read_off},
      {".ply", read_ply},          {".stl", read_stl},

      {".msh", read_gmsh},         {".mesh", read_medit},
      {".node", read_tetgen_pair}, {".ele", read_tetgen_pair},
      {".nodes", read_elmer_set},  {".elements", read_elmer_set},
      {".header", read_elmer_set}, {".boundary", read_elmer_set},
      {".meshb", read_meshb},      {".inp", read_abaqus},

      {".gltf", read_gltf},        {".glb", read_gltf},
      {".fbx", read_fbx},          {".dae", read_collada},
      {".3mf", read_3mf},

      {".vtk", read_vtk},          {".vtu", read_vtu},
      {".vtp", read_vtu},          {".vti", read_vtu},
      {".vtr", read_vtu},          {".vts", read_vtu},
  };
  return all;
}

/// The usual extension of the format that the content shows, if it shows one.
std::optional<std::string> sniff(const std::string& bytes) {
  if (bytes.starts_with(gmap_signature)) return ".gmap";
  if (std::optional<std::string> scene = sniff_scene(bytes)) return scene;
  if (bytes.size() > 84 && is_binary_stl(bytes)) return ".stl";
  const std::string start = system::decode_text(bytes.substr(0, sniffed_bytes));
  if (system::lower_case(start.substr(0, 80)).find("# vtk datafile") != std::string::npos) return ".vtk";
  const std::string first(Scanner("", start, '#').word());
  const std::string word = system::lower_case(first);
  if (word == "ply") return ".ply";
  if (word == "solid") return ".stl";
  if (word == "meshversionformatted") return ".mesh";
  if (is_meshb(bytes)) return ".meshb";
  if (word == "*heading" || word == "*node") return ".inp";
  if (word.starts_with('<') && start.find("<VTKFile") != std::string::npos) return ".vtu";
  if (word == "$meshformat" || word == "$nod" || word == "$comments") return ".msh";
  if (first.find("OFF") <= 5) return ".off";
  constexpr std::array statements{"v", "vt", "vn", "f", "o", "g", "s", "mtllib", "usemtl"};
  return std::ranges::count(statements, first) > 0 ? std::optional<std::string>(".obj") : std::nullopt;
}

/// A folder stands for the Elmer mesh in it.
fs::path file_meant_by(const fs::path& path) {
  std::error_code missing;
  return fs::exists(path / "mesh.elements", missing) ? path / "mesh.elements" : path;
}

File open_file(const fs::path& given) {
  const fs::path path = file_meant_by(given);
  File file{path, system::read_bytes(path)};
  if (file.bytes.empty()) throw InputError(file.name + ": the file is empty");
  return file;
}

std::string format_of(const File& file) { return sniff(file.bytes).value_or(lower_extension(file.name)); }

mesh::CellList parse(File file) {
  const std::string name = file.name;
  if (file.bytes.starts_with("\x1f\x8b") || (file.bytes.starts_with("PK\x03\x04") && format_of(file) != ".3mf"))
    throw InputError(name + ": this is an archive; unpack it first");
  if (file.bytes.starts_with("version https://git-lfs"))
    throw InputError(name + ": this is a Git LFS pointer, not the mesh; fetch it with git lfs pull");
  const auto reader = readers().find(format_of(file));
  if (reader == readers().end()) {
    std::string known;
    for (const auto& [extension, function] : readers()) known += extension + " ";
    throw InputError(name + ": this format is not read; those that are: " + known + ".gmap");
  }
  return reader->second(std::move(file));
}

/// What a run has torn or broken is apart on purpose, even where the file has no field that says so.
bool is_output_of_a_run(const fs::path& path) {
  std::error_code missing;
  const fs::path folder = fs::absolute(path, missing).lexically_normal().parent_path();
  return (folder.filename() == "fragments" || folder.filename() == "frames") &&
         fs::exists(folder.parent_path() / "summary.json", missing);
}

/// What the map cannot take, and is no defect, is added to the list's notes.
GMap build_or_refuse(const fs::path& path, mesh::CellList& mesh, const ReadOptions& options,
                     std::vector<std::string>& defects) {
  const Warn add_defect = [&](const std::string& text) { defects.push_back(text); };
  const Warn add_note = [&](const std::string& text) { mesh.notes.push_back(text); };
  try {
    GMap map = mesh::build_map(mesh, options.warn || options.strict ? add_defect : Warn{}, add_note);
    if (map.dart_count() == 0) throw InputError("the file has no faces or volumes");
    if (options.strict && !defects.empty())
      throw InputError(fmt::format("strict reading refuses its {}", fmt::join(defects, "; and its ")));
    return map;
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + error.what());
  }
}

}  // namespace

mesh::CellList read_cells(const fs::path& path) { return parse(open_file(path)); }

std::vector<fs::path> mesh_sources(const fs::path& path) {
  const fs::path file = file_meant_by(path);
  std::error_code missing;
  if (!fs::is_regular_file(file, missing)) return {};
  if (lower_extension(file) == ".gltf" || lower_extension(file) == ".glb") return gltf_sources(file);

  for (const Extensions extensions : {Extensions(tetgen_extensions), Extensions(elmer_extensions)}) {
    if (std::ranges::count(extensions, lower_extension(file)) == 0) continue;
    if (sniff(system::read_bytes(file))) break;  // the content overrules the name

    std::vector<fs::path> files;
    for (const char* extension : extensions) {
      if (const std::optional<fs::path> found = path_beside(file, extension)) files.push_back(*found);
    }
    return files;
  }
  if (lower_extension(file) == ".inp") return abaqus_sources({file, system::read_bytes(file)});
  return {file};
}

GMap read_and_list_defects(const fs::path& path, const ReadOptions& options, std::vector<std::string>& defects) {
  if (options.weld && (!std::isfinite(*options.weld) || *options.weld < 0))
    throw InputError("the tolerance for welding must be a length of 0 or more");

  File file = open_file(path);
  if (format_of(file) == ".gmap") {
    if (options.weld) throw InputError(file.name + ": a .gmap has its links already, and is not welded");
    return read_gmap(file);
  }

  mesh::CellList mesh = parse(std::move(file));
  if (options.weld) mesh::weld_in_place(mesh, *options.weld);
  mesh::simplify_collapsed_cells(mesh);

  GMap map = build_or_refuse(path, mesh, options, defects);
  if (!options.warn) return map;

  // A reader may have given the same advice already.
  const auto advises_welding = [](const std::string& text) { return text.find("--weld") != std::string::npos; };
  if (!is_output_of_a_run(path) && std::ranges::none_of(mesh.notes, advises_welding)) {
    if (const std::optional<std::string> loose = mesh::find_loose_cells(map)) mesh.notes.push_back(*loose);
  }

  for (const std::vector<std::string>* texts : {&defects, &mesh.notes}) {
    for (const std::string& text : *texts) options.warn(path.string() + ": " + text);
  }
  return map;
}

}  // namespace cleave::io

namespace cleave {

GMap read_mesh(const std::filesystem::path& path, const ReadOptions& options) {
  std::vector<std::string> defects;
  return io::read_and_list_defects(path, options, defects);
}

}  // namespace cleave
