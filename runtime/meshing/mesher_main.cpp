/// \file
/// `cleave-mesher SURFACE CELLS` fills a surface with tetrahedra. Both files hold two counts, the points, and then the
/// cells' corners from 0, as text.
#include <array>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <limits>

namespace nglib {
#include <nglib.h>
}

namespace {

nglib::Ng_Mesh* read_surface(const char* path) {
  std::ifstream file(path);
  nglib::Ng_Mesh* mesh = nglib::Ng_NewMesh();
  int points = 0;
  int triangles = 0;
  file >> points >> triangles;
  for (std::array<double, 3> point{}; points > 0 && file >> point[0] >> point[1] >> point[2]; --points) {
    nglib::Ng_AddPoint(mesh, point.data());
  }
  for (std::array<int, 3> corners{}; file >> corners[0] >> corners[1] >> corners[2];) {
    for (int& corner : corners) ++corner;
    nglib::Ng_AddSurfaceElement(mesh, nglib::NG_TRIG, corners.data());
  }
  return mesh;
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
  for (int k = 1; k <= nglib::Ng_GetNE(mesh); ++k) {
    std::array<int, NG_VOLUME_ELEMENT_MAXPOINTS> cell{};
    nglib::Ng_GetVolumeElement(mesh, k, cell.data());
    // Netgen's cells have negative volume.
    file << cell[0] - 1 << ' ' << cell[1] - 1 << ' ' << cell[3] - 1 << ' ' << cell[2] - 1 << '\n';
  }
  return file.flush().good();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  try {
    nglib::Ng_Init();
    nglib::Ng_Mesh* mesh = read_surface(argv[1]);
    nglib::Ng_Meshing_Parameters parameters;
    parameters.grading = 0.7;
    parameters.optsteps_3d = 1;
    if (nglib::Ng_GenerateVolumeMesh(mesh, &parameters) != nglib::NG_OK) return 1;
    std::_Exit(write_cells(mesh, argv[2]) ? 0 : 1);  // Netgen frees nothing, and has nothing to flush
  } catch (const std::exception&) {
    return 1;
  }
}
