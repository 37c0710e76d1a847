// Times the readers beside meshio, on 100,000 and 1,000,000 cells. Each reading has a process of its own.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <sstream>

#include "io/mesh_file.h"
#include "support/environment.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

constexpr int repetitions = 3;

struct Reading {
  double seconds = 1e9, megabytes = 0;
};

double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes / 1024;
}

void read_once(const std::string& stage, const std::string& file) {
  const double before = peak_megabytes();
  const auto start = std::chrono::steady_clock::now();
  const auto report = [&](const auto& /*mesh*/) {
    fmt::print("{} {}\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
               peak_megabytes() - before);
  };
  if (stage == "cells") report(io::read_cells(file));
  if (stage == "map") report(read_mesh(file, {[](const std::string&) {}}));
}

Reading best_of(const std::vector<std::string>& command, int times) {
  Reading best;
  for (int k = 0; k < times; ++k) {
    const Outcome outcome = run_program(command);
    if (outcome.status != 0) throw std::runtime_error(outcome.err);
    Reading each;
    std::istringstream(outcome.out) >> each.seconds >> each.megabytes;
    best = std::ranges::min(best, each, {}, &Reading::seconds);
  }
  return best;
}

std::vector<std::string> python(const std::string& code, const std::string& argument) {
  return {"/usr/bin/python3", "-c", "import meshio, sys, time\nname = sys.argv[1]\n" + code, argument};
}

/// Text comes from Cleave's writers, and binary from meshio's.
void write_files(const std::string& stem, std::uint32_t torus, std::uint32_t block) {
  const GMap surface = to_map(triangulated(quad_torus(torus)));
  for (const char* name : {"obj", "off", "ply"}) write_mesh(surface, stem + "text." + name);
  const GMap solid = to_map(tetrahedron_block(block));
  for (const char* name : {"msh", "mesh", "vtu"}) write_mesh(solid, stem + "text." + name);
  best_of(python(R"(
s = meshio.read(name + 'text.off'); s.cells[0].data = s.cells[0].data.astype('i4')
meshio.ply.write(name + 'binary.ply', s); meshio.stl.write(name + 'binary.stl', s, binary=True)
m = meshio.read(name + 'text.vtu'); m.write(name + 'binary.vtk'); m.write(name + 'binary.vtu'); m.write(name + 'text.node')
meshio.gmsh.write(name + 'binary.msh', m))",
                 stem),
          1);
}

void compare() {
  const TempDir folder;
  // 100,352 and 999,698 triangles; 105,456 and 998,250 tetrahedra.
  write_files(folder / "small_", 224, 26);
  write_files(folder / "large_", 707, 55);
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  fmt::print("{:12}{:>9}{:>9}{:>10}{:>14}{:>14}{:>11}{:>13}\n", "1M cells", "cells, s", "map, s", "meshio, s",
             "cells:meshio", "map:meshio", "10x: time", "10x: memory");
  for (const std::string name : {"text.obj", "text.off", "text.ply", "binary.ply", "binary.stl", "text.msh",
                                 "binary.msh", "text.mesh", "text.node", "binary.vtk", "text.vtu", "binary.vtu"}) {
    const bool is_surface = std::string(".obj.off.ply.stl").find(name.substr(name.find('.'))) != std::string::npos;
    const double to_tenfold = 10 / (is_surface ? 999'698.0 / 100'352 : 998'250.0 / 105'456);
    const std::string file = folder / ("large_" + name);
    const Reading small = best_of({self, "map", folder / ("small_" + name)}, repetitions);
    const Reading map = best_of({self, "map", file}, repetitions);
    const Reading cells = best_of({self, "cells", file}, repetitions);
    const Reading peer =
        best_of(python("t = time.perf_counter(); meshio.read(name); print(time.perf_counter() - t)", file),
                name.starts_with("text") ? 1 : repetitions);
    fmt::print("{:12}{:9.3f}{:9.3f}{:10.3f}{:14.2f}{:14.2f}{:11.1f}{:13.1f}\n", name, cells.seconds, map.seconds,
               peer.seconds, cells.seconds / peer.seconds, map.seconds / peer.seconds,
               to_tenfold * map.seconds / small.seconds, to_tenfold * map.megabytes / small.megabytes);
  }
}

}  // namespace
}  // namespace cleave::test

int main(int argc, char** argv) {
  try {
    if (argc == 3) cleave::test::read_once(argv[1], argv[2]);
    if (argc != 3) cleave::test::compare();
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
