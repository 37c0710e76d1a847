#include "io/mesh_file.h"

#include <algorithm>
#include <cctype>
#include <map>

#include "io/atomic_file.h"
#include "io/build_map.h"
#include "io/export_map.h"
#include "io/formats.h"
#include "io/picture.h"
#include "io/text_file.h"

namespace cleave::io {

namespace fs = std::filesystem;

namespace {

using Reader = CellList (*)(const fs::path&, std::string);
using Writer = std::string (*)(const GMap&, const Warn&);

std::string obj_bytes(const GMap& map, const Warn& warn) {
  const CellList mesh = export_map(map, {.surface = true, .warn = warn});
  for (const std::vector<Field>* fields : {&mesh.point_data, &mesh.cell_data}) {
    if (warn && !fields->empty()) warn("OBJ holds no data such as '" + fields->front().name + "'; PLY and VTU do");
  }
  return write_obj(mesh);
}

const std::map<std::string, Reader>& readers() {
  static const std::map<std::string, Reader> all{{".obj", read_obj},  {".off", read_off},     {".ply", read_ply},
                                                 {".msh", read_gmsh}, {".node", read_tetgen}, {".ele", read_tetgen}};
  return all;
}

const std::map<std::string, Writer>& writers() {
  static const std::map<std::string, Writer> all{
      {".obj", obj_bytes},
      {".ply",
       [](const GMap& map, const Warn& warn) { return write_ply(export_map(map, {.surface = true, .warn = warn})); }},
      {".vtu", [](const GMap& map, const Warn& warn) { return write_vtu(export_map(map, {.warn = warn})); }},
      {".gmap", [](const GMap& map, const Warn& /*loses nothing*/) { return write_gmap(map); }},
      {".png", [](const GMap& map, const Warn& /*only a picture*/) {
         return draw_png({{export_map(map, {.surface = true})}});
       }}};
  return all;
}

std::string extension_of(const fs::path& path) {
  std::string extension = path.extension();
  std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::tolower(c); });
  return extension;
}

template <class Table>
std::string extensions_in(const Table& table) {
  std::string list;
  for (const auto& [extension, function] : table) list += " " + extension;
  return list;
}

std::string format_of(const fs::path& path, const std::string& bytes) {
  if (bytes.starts_with(gmap_signature)) return ".gmap";
  const std::string start = decode_text(bytes.substr(0, 64));
  if (start.starts_with("ply\n")) return ".ply";
  if (start.starts_with("OFF")) return ".off";
  return start.starts_with("$MeshFormat") || start.starts_with("$NOD") ? ".msh" : extension_of(path);
}

Warn naming(const fs::path& path, const Warn& warn) {
  if (!warn) return {};
  return [&](const std::string& text) { warn(path.string() + ": " + text); };
}

}  // namespace

GMap read_mesh(const fs::path& path, const FileOptions& options) {
  std::string bytes = read_bytes(path);
  if (bytes.empty()) throw InputError(path.string() + ": the file is empty");
  const std::string format = format_of(path, bytes);
  if (format == ".gmap") return read_gmap(path, std::move(bytes));
  if (!readers().contains(format)) {
    throw InputError(path.string() + ": this format is not read; those that are:" + extensions_in(readers()) +
                     " .gmap");
  }
  const CellList mesh = readers().at(format)(path, std::move(bytes));
  if (mesh.size() == 0) throw InputError(path.string() + ": the file has no faces or volumes");
  return build_map(mesh, naming(path, options.warn));
}

void check_output(const fs::path& path) {
  const std::string subject = "cannot write " + path.string() + ": ";
  if (!writers().contains(extension_of(path)))
    throw InputError(subject + "the extension must be one of" + extensions_in(writers()));
  std::error_code missing;
  if (path.has_parent_path() && !fs::is_directory(path.parent_path(), missing)) {
    throw InputError(subject + "there is no folder " + path.parent_path().string());
  }
}

void write_mesh(const GMap& map, const fs::path& path, const FileOptions& options) {
  check_output(path);
  write_atomically(path, writers().at(extension_of(path))(map, naming(path, options.warn)));
}

}  // namespace cleave::io
