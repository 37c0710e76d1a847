#include "fuzz/targets.h"

#include <zlib.h>

#include <fstream>
#include <stdexcept>

#include "check/check.h"
#include "io/binary.h"
#include "io/formats.h"
#include "io/mesh_file.h"
#include "mesh/build_map.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

constexpr std::size_t most_darts_written = 2000;

/// Whatever is read must be valid, and every writer must take it or refuse it.
void use(const GMap& map) {
  if (const auto found = violations(map); !found.empty()) throw std::logic_error("an invalid map: " + found.front());
  if (map.dart_count() > most_darts_written) return;
  constexpr std::array extensions{".obj", ".off", ".ply", ".stl", ".msh", ".mesh", ".vtu", ".gmap"};
  io::Output output;
  output.path = std::string("fuzzed") + extensions[map.dart_count() / 2 % extensions.size()];
  output.warn = [](const std::string&) {};
  io::mesh_bytes(map, output);
}

void use(const mesh::CellList& mesh) {
  use(mesh::build_map(mesh, [](const std::string&) {}));
}

io::File next_file(std::string& bytes) {
  const std::size_t end = std::min(bytes.find('\f'), bytes.size());
  io::File file{"input", bytes.substr(0, end)};
  bytes.erase(0, end + 1);
  return file;
}

void tetgen(std::string bytes) {
  io::File nodes = next_file(bytes);
  use(io::read_tetgen(std::move(nodes), next_file(bytes)));
}

void elmer(std::string bytes) {
  io::File nodes = next_file(bytes);
  io::File elements = next_file(bytes);
  const auto if_any = [&] { return bytes.empty() ? std::nullopt : std::optional(next_file(bytes)); };
  std::optional<io::File> header = if_any();
  use(io::read_elmer(std::move(nodes), std::move(elements), std::move(header), if_any()));
}

/// The checksum is made right, or it would stop every mutation.
void gmap(std::string bytes) {
  if (bytes.size() > sizeof(std::uint32_t)) {
    bytes.resize(bytes.size() - sizeof(std::uint32_t));
    io::append_binary(
        bytes, static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size())));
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
  return refusing([reader](std::string bytes) { use(reader({"input", std::move(bytes)})); });
}

}  // namespace

const std::map<std::string, std::function<void(std::string)>>& fuzz_targets() {
  static const std::map<std::string, std::function<void(std::string)>> all{
      {"obj", reading(io::read_obj)}, {"off", reading(io::read_off)},  {"ply", reading(io::read_ply)},
      {"stl", reading(io::read_stl)}, {"msh", reading(io::read_gmsh)}, {"mesh", reading(io::read_medit)},
      {"vtk", reading(io::read_vtk)}, {"vtu", reading(io::read_vtu)},  {"node", refusing(tetgen)},
      {"elements", refusing(elmer)},  {"gmap", refusing(gmap)},        {"clv", refusing(front_end)}};
  return all;
}

}  // namespace cleave::test
