#include "fuzz/targets.h"

#include <zlib.h>

#include <fstream>
#include <stdexcept>

#include "check/check.h"
#include "io/binary.h"
#include "io/formats.h"
#include "io/mesh_file.h"
#include "mesh/build_map.h"
#include "mesh/collapsed_cells.h"
#include "mesh/loose_cells.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

constexpr std::size_t most_darts_written = 2000;

std::uint32_t checksum_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// The name of an input, in a folder that holds nothing else: a mesh may name files beside it.
std::string input_name() {
  static const TempDir folder;
  return folder / "input";
}

/// Whatever is read must be valid, and every writer must take it or refuse it.
void use(const GMap& map) {
  if (const auto found = violations(map); !found.empty()) throw std::logic_error("an invalid map: " + found.front());
  if (map.dart_count() > most_darts_written) return;
  constexpr std::array extensions{".obj",   ".off", ".ply", ".stl", ".msh",  ".mesh",
                                  ".meshb", ".inp", ".vtu", ".glb", ".gltf", ".gmap"};

  // One writer for each input, chosen by its content.
  const std::size_t choice = checksum_of(io::write_gmap(map).substr(io::gmap_signature.size()));
  io::Output output;
  output.path = std::string("fuzzed") + extensions[choice / 2 % extensions.size()];
  output.binary = choice % 2 == 1;
  output.warn = [](const std::string&) {};
  io::mesh_bytes(map, output);
}

void use(mesh::CellList mesh) {
  const Warn ignore = [](const std::string&) {};
  mesh::simplify_collapsed_cells(mesh);
  const GMap map = mesh::build_map(mesh, ignore, ignore);
  if (map.dart_count() > 0) mesh::find_loose_cells(map);
  use(map);
}

io::File next_file(std::string& bytes) {
  const std::size_t end = std::min(bytes.find('\f'), bytes.size());
  io::File file{"input", bytes.substr(0, end)};
  bytes.erase(0, end + 1);
  return file;
}

std::optional<io::File> next_file_if_any(std::string& bytes) {
  return bytes.empty() ? std::nullopt : std::optional(next_file(bytes));
}

/// The bytes are the materials of a fixed OBJ.
void mtl(const std::string& bytes) {
  static const TempDir folder;
  folder.write("input.mtl", bytes);
  use(io::read_obj(
      {folder / "input.obj", "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n"}));
}

void tetgen(std::string bytes) {
  io::File nodes = next_file(bytes);
  io::File elements = next_file(bytes);
  std::optional<io::File> faces = next_file_if_any(bytes);
  use(io::read_tetgen(std::move(nodes), std::move(elements), std::move(faces), next_file_if_any(bytes)));
}

void elmer(std::string bytes) {
  io::File nodes = next_file(bytes);
  io::File elements = next_file(bytes);
  std::optional<io::File> header = next_file_if_any(bytes);
  std::optional<io::File> boundary = next_file_if_any(bytes);
  use(io::read_elmer(std::move(nodes), std::move(elements), std::move(header), std::move(boundary),
                     next_file_if_any(bytes)));
}

/// The checksum is made right, or it would stop every mutation.
void gmap(std::string bytes) {
  if (bytes.size() > sizeof(std::uint32_t)) {
    bytes.resize(bytes.size() - sizeof(std::uint32_t));
    io::append_binary(bytes, checksum_of(bytes));
  }
  use(io::read_gmap({"input", std::move(bytes)}));
}

void front_end(const std::string& text) {
  static const TempDir folder;
  syntax::Diagnostics diagnostics;
  check::check_module(folder.write("input.clv", text), diagnostics);
  diagnostics.render_all();
}

std::function<void(std::string)> refusing(const std::function<void(std::string)>& target) {
  return [target](std::string bytes) {
    try {
      target(std::move(bytes));
    } catch (const InputError& error) {
      if (*error.what() == '\0') throw std::logic_error("a refusal without a cause");
    }
  };
}

std::function<void(std::string)> reading(mesh::CellList (*reader)(io::File)) {
  return refusing([reader](std::string bytes) { use(reader({input_name(), std::move(bytes)})); });
}

}  // namespace

const std::map<std::string, std::function<void(std::string)>>& fuzz_targets() {
  static const std::map<std::string, std::function<void(std::string)>> all{
      {"obj", reading(io::read_obj)},   {"off", reading(io::read_off)},     {"ply", reading(io::read_ply)},
      {"stl", reading(io::read_stl)},   {"msh", reading(io::read_gmsh)},    {"mesh", reading(io::read_medit)},
      {"vtk", reading(io::read_vtk)},   {"vtu", reading(io::read_vtu)},     {"node", refusing(tetgen)},
      {"elements", refusing(elmer)},    {"gmap", refusing(gmap)},           {"clv", refusing(front_end)},
      {"mtl", refusing(mtl)},           {"meshb", reading(io::read_meshb)}, {"inp", reading(io::read_abaqus)},
      {"gltf", reading(io::read_gltf)}, {"glb", reading(io::read_gltf)}};
  return all;
}

}  // namespace cleave::test
