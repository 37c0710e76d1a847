/// \file
/// `cleave-mesher SURFACE CELLS ALLOCATIONS SECONDS PARENT` fills a surface with tetrahedra. Both files hold two
/// counts, the points, and then the cells' corners from 0, as text. mesher_guard.h explains the other arguments.
#include <array>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <iostream>
#include <limits>

#include "meshing/mesher_guard.h"

namespace nglib {
#include <nglib.h>
}

namespace cleave::meshing {
namespace {

// Both were chosen by trial, for few cells and a short wait. Netgen's own are 0.3 and 3.
constexpr double grading = 0.7;  // how fast cells may grow away from the surface, from 0 to 1
constexpr int optimisation_passes = 1;

/// Null if the file cannot be read to its end.
nglib::Ng_Mesh* read_surface(const char* path) {
  std::ifstream file(path);
  int points = 0;
  int triangles = 0;
  file >> points >> triangles;

  nglib::Ng_Mesh* mesh = nglib::Ng_NewMesh();
  for (int k = 0; k < points; ++k) {
    std::array<double, 3> point{};
    file >> point[0] >> point[1] >> point[2];
    if (!file) return nullptr;
    nglib::Ng_AddPoint(mesh, point.data());
  }

  for (int k = 0; k < triangles; ++k) {
    std::array<int, 3> corners{};
    file >> corners[0] >> corners[1] >> corners[2];
    if (!file) return nullptr;
    for (int& corner : corners) ++corner;  // Netgen counts from 1
    nglib::Ng_AddSurfaceElement(mesh, nglib::NG_TRIG, corners.data());
  }
  return file ? mesh : nullptr;
}

bool fill(nglib::Ng_Mesh* mesh) {
  nglib::Ng_Meshing_Parameters parameters;
  parameters.grading = grading;
  parameters.optsteps_3d = optimisation_passes;
  try {
    return nglib::Ng_GenerateVolumeMesh(mesh, &parameters) == nglib::NG_OK;
  } catch (const std::exception&) {
    return false;
  }
}

bool write_cells(nglib::Ng_Mesh* mesh, const char* path) {
  std::ofstream file(path);
  file.precision(std::numeric_limits<double>::max_digits10);
  file << nglib::Ng_GetNP(mesh) << ' ' << nglib::Ng_GetNE(mesh) << '\n';

  for (int k = 1; k <= nglib::Ng_GetNP(mesh); ++k) {
    std::array<double, 3> point{};
    nglib::Ng_GetPoint(mesh, k, point.data());
    file << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';
  }

  // Netgen's cells have negative volume, so two corners change places.
  for (int k = 1; k <= nglib::Ng_GetNE(mesh); ++k) {
    std::array<int, NG_VOLUME_ELEMENT_MAXPOINTS> cell{};
    nglib::Ng_GetVolumeElement(mesh, k, cell.data());
    file << cell[0] - 1 << ' ' << cell[1] - 1 << ' ' << cell[3] - 1 << ' ' << cell[2] - 1 << '\n';
  }

  file.close();
  return file.good();
}

MesherStatus mesh_file(const char* surface, const char* cells, std::uint64_t allocations, std::uint64_t seconds) {
  // Netgen prints without end when it is stuck, and the log is only for what kept it from starting.
  std::cout.rdbuf(nullptr);
  std::cerr.rdbuf(nullptr);

  nglib::Ng_Init();
  nglib::Ng_Mesh* mesh = read_surface(surface);
  if (mesh == nullptr) return MesherStatus::CannotRead;

  give_up_on_crashes();
  limit_work(allocations, seconds);
  if (!fill(mesh)) return MesherStatus::GaveUp;

  return write_cells(mesh, cells) ? MesherStatus::Filled : MesherStatus::CannotWrite;
}

}  // namespace
}  // namespace cleave::meshing

int main(int argc, char** argv) {
  using namespace cleave::meshing;
  if (argc != 6) {
    std::cerr << "cleave-mesher is a part of Cleave, which runs it when a body needs tetrahedra\n";
    return 2;
  }

  const auto number = [&](int k) { return std::strtoull(argv[k], nullptr, 10); };
  die_with(static_cast<pid_t>(number(5)));
  end_mesher(mesh_file(argv[1], argv[2], number(3), number(4)));
}
