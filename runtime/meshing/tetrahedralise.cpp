#include "meshing/tetrahedralise.h"

#include <fmt/format.h>
#include <fmt/os.h>

#include <fstream>

#include "system/installation.h"
#include "system/process.h"
#include "system/temporary.h"

namespace cleave::meshing {
namespace {

std::optional<Tetrahedra> read_result(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::size_t points = 0;
  std::size_t cells = 0;
  file >> points >> cells;
  Tetrahedra result{std::vector<Vec3>(points), std::vector<std::array<std::uint32_t, 4>>(cells)};
  for (Vec3& point : result.points) file >> point[0] >> point[1] >> point[2];
  for (auto& cell : result.cells) file >> cell[0] >> cell[1] >> cell[2] >> cell[3];
  return file && cells > 0 ? std::optional(result) : std::nullopt;
}

}  // namespace

double tetrahedron_quality(const std::array<Vec3, 4>& corners) {
  double squares = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = 0; j < i; ++j) squares += dot(corners[i] - corners[j], corners[i] - corners[j]);
  }
  return 8.48528 * mesh::signed_volume(corners[0], corners[1], corners[2], corners[3]) / std::pow(squares / 6, 1.5);
}

std::variant<Tetrahedra, std::string> tetrahedralise(const Surface& surface, double time_limit) {
  // Netgen's tolerances are absolute.
  const math::Bounds box = math::bounds(surface.points);
  const double scale = box.diagonal() / 10;
  const system::Temporary folder = system::make_scratch_folder();
  {
    fmt::ostream input = fmt::output_file((folder.path() / "surface").string());
    input.print("{} {}\n", surface.points.size(), surface.size());
    for (const Vec3& point : surface.points) input.print("{}\n", fmt::join((1 / scale) * (point - box.centre()), " "));
    for (const mesh::Triangle& triangle : surface.triangles) input.print("{}\n", fmt::join(triangle, " "));
  }
  const system::Ending ending = system::run_child(
      {system::installation_folder() / "bin/cleave-mesher", "surface", "cells"}, {.folder = folder.path()});
  (void)time_limit;
  std::optional<Tetrahedra> result = read_result(folder.path() / "cells");
  if (!ending.succeeded() || !result || result->points.size() < surface.points.size()) return "the mesher gave up";
  for (Vec3& point : result->points) point = scale * point + box.centre();
  for (std::size_t k = 0; k < surface.points.size(); ++k) {
    if (norm(result->points[k] - surface.points[k]) > 1e-6 * scale) return "the mesher moved the surface";
    result->points[k] = surface.points[k];
  }
  double filled = 0;
  for (const auto& [a, b, c, d] : result->cells) {
    const std::vector<Vec3>& at = result->points;
    if (tetrahedron_quality({at[a], at[b], at[c], at[d]}) < least_quality) return "the mesher made flat cells";
    filled += mesh::signed_volume(at[a], at[b], at[c], at[d]);
  }
  if (std::abs(filled / mesh::volume(surface) - 1) > 1e-9) return "the mesher's cells do not fill the surface";
  return *std::move(result);
}

}  // namespace cleave::meshing
