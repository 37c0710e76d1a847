#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <unordered_map>
#include <utility>

#include "io/byte_buffer.h"
#include "io/formats.h"
#include "io/polygons/attributes.h"
#include "io/polygons/obj_headings.h"
#include "io/polygons/words.h"
#include "io/polygons/write_mtl.h"

namespace cleave::io::polygons {
namespace {

/// Whether the file is absent, or starts with this line.
bool may_replace(const std::filesystem::path& path, const std::string& first_line) {
  std::error_code missing;
  if (!std::filesystem::exists(std::filesystem::symlink_status(path, missing))) return true;
  if (!std::filesystem::is_regular_file(path, missing)) return false;

  std::string start(first_line.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == first_line;
}

/// Adds the MTL to the files beside the output, and returns its name. It replaces only one that was written for an
/// OBJ of the same name, since any other may belong to another mesh.
std::string place_library(const std::string& text, Output& output) {
  const std::string first_line = fmt::format("# Cleave wrote this for {}\n", one_line(output.path.filename().string()));
  std::string stem = one_line(output.path.stem().string());
  std::ranges::replace_if(stem, [](char c) { return c == ' ' || c == '#' || c == '\\' || c == '"'; }, '_');

  for (int copy = 1;; ++copy) {
    std::string name = copy == 1 ? stem + ".mtl" : fmt::format("{}_{}.mtl", stem, copy);
    if (!may_replace(output.path.parent_path() / name, first_line)) continue;
    output.beside.push_back({name, first_line + text});
    return name;
  }
}

void write_vertices(const mesh::CellList& mesh, Output& output, ByteBuffer& text) {
  std::optional<mesh::Attribute> colours = colours_for_points(mesh);
  for (std::size_t point = 0; point < mesh.points.size(); ++point) {
    const auto& [x, y, z] = mesh.points[point];
    fmt::format_to(fmt::appender(text), FMT_COMPILE("v {} {} {}"), x, y, z);
    if (colours) fmt::format_to(fmt::appender(text), " {}", fmt::join(colours->row(point).first(3), " "));
    text.push_back('\n');
  }
  if (!colours) return;

  // Assimp, among others, cannot read a vertex of seven numbers.
  if (!is_opaque(*colours)) output.say("has no room for the alpha of colours");
  output.keep(*colours);
}

bool is_zero(std::span<const double> value) {
  return std::ranges::all_of(value, [](double x) { return x == 0; });
}

/// Writes each distinct value once, and returns its number at each corner. That is 0 in a face whose values are all
/// zero, if `zero_is_none`.
std::vector<std::uint32_t> write_distinct(const mesh::CellList& mesh, mesh::Attribute attribute,
                                          std::string_view keyword, bool zero_is_none, ByteBuffer& text) {
  // Values are told apart by their bytes, so -0 becomes 0.
  for (double& x : attribute.values) x += 0.0;
  std::unordered_map<std::string_view, std::uint32_t> numbers(mesh.points.size());
  const auto bytes_of = [](std::span<const double> value) {
    return std::string_view(reinterpret_cast<const char*>(value.data()), value.size_bytes());
  };

  // Most corners have the value that their point had last, which spares them the search.
  gmap_internal::LargeVector<std::pair<std::string_view, std::uint32_t>> latest(mesh.points.size());
  const auto number_of = [&](std::uint32_t point, std::span<const double> value) {
    if (latest[point].first == bytes_of(value)) return latest[point].second;
    const auto [entry, is_new] = numbers.try_emplace(bytes_of(value), numbers.size() + 1);
    if (is_new) fmt::format_to(fmt::appender(text), "{} {}\n", keyword, fmt::join(value, " "));
    latest[point] = *entry;
    return entry->second;
  };

  // Values without seams come in the order of their points, which is how meshio matches them.
  if (std::optional<mesh::Attribute> seamless = mesh::on_points(mesh, attribute)) {
    attribute = std::move(*seamless);
    for (std::uint32_t point = 0; point < mesh.points.size(); ++point) {
      if (!zero_is_none || !is_zero(attribute.row(point))) number_of(point, attribute.row(point));
    }
  }

  std::vector<std::uint32_t> at_corners(mesh.all_corners.size(), 0);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    bool has_values = !zero_is_none;
    for (std::size_t at = mesh.starts[cell]; at < mesh.starts[cell + 1] && !has_values; ++at) {
      has_values = !is_zero(attribute.at(mesh, cell, at));
    }
    for (std::size_t at = mesh.starts[cell]; at < mesh.starts[cell + 1] && has_values; ++at) {
      at_corners[at] = number_of(mesh.all_corners[at], attribute.at(mesh, cell, at));
    }
  }
  return at_corners;
}

/// The numbers of each corner's `vt` and `vn`. A list is empty if the mesh has no such values.
struct ObjCorners {
  std::vector<std::uint32_t> textures, normals;
};

ObjCorners write_corner_values(const mesh::CellList& mesh, Output& output, ByteBuffer& text) {
  ObjCorners corners;
  if (std::optional<mesh::Attribute> uv = mesh::find_texture_coordinates(mesh)) {
    output.keep(*uv);
    corners.textures = write_distinct(mesh, std::move(*uv), "vt", false, text);
  }
  if (std::optional<mesh::Attribute> normals = mesh::find_normals(mesh)) {
    output.keep(*normals);
    corners.normals = write_distinct(mesh, std::move(*normals), "vn", true, text);
  }
  return corners;
}

void write_faces(const mesh::CellList& mesh, const ObjCorners& corners, const std::vector<ObjHeading>& headings,
                 ByteBuffer& text) {
  const fmt::appender out(text);
  const bool has_textures = !corners.textures.empty();
  const bool has_normals = !corners.normals.empty();

  auto heading = headings.begin();
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    for (; heading != headings.end() && heading->cell == cell; ++heading) {
      fmt::format_to(out, "{}{}{}\n", heading->keyword, heading->rest.empty() ? "" : " ", heading->rest);
    }

    text.push_back('f');
    for (std::size_t at = mesh.starts[cell]; at < mesh.starts[cell + 1]; ++at) {
      fmt::format_to(out, FMT_COMPILE(" {}"), mesh.all_corners[at] + 1);
      if (has_textures) fmt::format_to(out, FMT_COMPILE("/{}"), corners.textures[at]);
      if (!has_normals || corners.normals[at] == 0) continue;
      if (!has_textures) text.push_back('/');
      fmt::format_to(out, FMT_COMPILE("/{}"), corners.normals[at]);
    }
    text.push_back('\n');
  }
}

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

std::string write_obj(const mesh::CellList& mesh, Output& output) {
  ByteBuffer text;
  polygons::MtlText materials;
  if (mesh.catalogue != nullptr && !mesh.catalogue->materials.empty()) {
    materials = polygons::write_mtl(*mesh.catalogue, output);
    fmt::format_to(fmt::appender(text), "mtllib {}\n", polygons::place_library(materials.text, output));
  }

  polygons::write_vertices(mesh, output, text);
  const polygons::ObjCorners corners = polygons::write_corner_values(mesh, output, text);
  polygons::write_faces(mesh, corners, polygons::obj_headings(mesh, materials.names, output), text);
  return bytes_in(text);
}

}  // namespace cleave::io
