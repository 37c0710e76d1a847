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
#include "mesh/weld.h"
#include "system/atomic_file.h"

namespace cleave::io {

namespace fs = std::filesystem;

namespace {

enum class Data { None, Tag, TagAndMarker, All };

struct Format {
  std::string name;
  std::string (*write)(const mesh::CellList&);
  bool holds_solids;
  std::size_t most_sides;  // 0: any polygon and polyhedron
  Data data;
  bool holds_facet_tags = false;
};

const std::map<std::string, Format>& formats() {
  static const std::map<std::string, Format> all{{".obj", {"OBJ", write_obj, false, 0, Data::Tag}},
                                                 {".off", {"OFF", write_off, false, 0, Data::None}},
                                                 {".ply", {"PLY", write_ply, false, 0, Data::All}},
                                                 {".stl", {"STL", write_stl, false, 3, Data::None}},
                                                 {".msh", {"Gmsh", write_gmsh, true, 4, Data::All, true}},
                                                 {".mesh", {"MEDIT", write_medit, true, 4, Data::TagAndMarker, true}},
                                                 {".vtu", {"VTU", write_vtu, true, 0, Data::All}}};
  return all;
}

std::string extension_of(const fs::path& path) { return system::lower_case(path.extension().string()); }

std::vector<std::string> data_left_out(const mesh::CellList& mesh, const Format& format) {
  const mesh::Field* tag = format.data >= Data::Tag ? mesh::find_ints(mesh.cell_data, "tag") : nullptr;
  const mesh::Field* marker = format.data >= Data::TagAndMarker ? mesh::find_ints(mesh.point_data, "marker") : nullptr;
  std::vector<std::string> names;
  for (const std::vector<mesh::Field>* fields : {&mesh.point_data, &mesh.cell_data}) {
    for (const mesh::Field& field : *fields) {
      if (format.data != Data::All && &field != tag && &field != marker) names.push_back("'" + field.name + "'");
    }
  }
  if (!format.holds_facet_tags && !mesh.facets.empty()) names.emplace_back("'facet_tag'");
  return names;
}

std::string fit_and_write(const GMap& map, const Format& format, const Warn& warn) {
  const auto say = [&](const std::string& text) {
    if (warn) warn(format.name + " " + text);
  };

  mesh::CellList mesh = mesh::export_map(map, {.surface = !format.holds_solids, .warn = warn});
  if (!format.holds_solids && map.dimension() == 3) say("holds no volumes, so it gets the boundary alone");
  if (const std::vector<std::string> lost = data_left_out(mesh, format); !lost.empty()) {
    say(fmt::format("has no room for {}; .gmap keeps everything", fmt::join(lost, ", ")));
  }

  if (const std::size_t cut = format.most_sides == 0 ? 0 : mesh::decompose(mesh, format.most_sides)) {
    say(fmt::format("lacks the shapes of some cells, which are cut into simpler ones: {}", cut));
  }
  if (format.write == write_stl) {
    if (const std::size_t joined = mesh::weld(mesh, 0))
      say(fmt::format("cannot tell vertices at one place apart: {}", joined));
  }

  return format.write(mesh);
}

}  // namespace

std::string mesh_bytes(const GMap& map, const std::string& extension, const Warn& warn) {
  if (extension == ".gmap") return write_gmap(map);
  return fit_and_write(map, formats().at(extension), warn);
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
  const Warn named = [&](const std::string& text) { options.warn(path.string() + ": " + text); };
  system::write_atomically(path, io::mesh_bytes(map, io::extension_of(path), options.warn ? named : Warn{}));
}

}  // namespace cleave
