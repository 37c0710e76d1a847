#include "meshing/tetrahedralise.h"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <fstream>

#include "meshing/mesher_status.h"
#include "system/atomic_file.h"
#include "system/installation.h"
#include "system/process.h"
#include "system/temporary.h"
#include "system/text_file.h"

namespace cleave::meshing {
namespace {

// Netgen 6.2.1905 made 100 to 250 allocations for each triangle of public meshes, 1,100 on a very thin bowl, and 4,000
// on a ring of long triangles. Small surfaces need more for each, so they get the limit of a larger one.
constexpr std::uint64_t allocations_per_triangle = 20'000;
constexpr std::size_t fewest_counted_triangles = 3000;

// A loop that allocates nothing escapes the count, so there is a limit on processor time too. Netgen made at least
// 400,000 allocations a second on a slow machine.
constexpr std::uint64_t slowest_allocations_per_second = 50'000;
constexpr std::uint64_t shortest_time_limit = 60;  // s

/// Netgen's tolerances are absolute, so it gets the surface about the origin, with a diagonal of this length.
constexpr double mesher_diagonal = 10;

// What rounding can explain.
constexpr double most_point_shift = 1e-6;   // in the mesher's units
constexpr double most_volume_error = 1e-9;  // as a share

std::string surface_text(const Surface& surface, const Vec3& centre, double scale) {
  std::string text = fmt::format("{} {}\n", surface.points.size(), surface.size());
  for (const Vec3& point : surface.points) text += fmt::format("{}\n", fmt::join((1 / scale) * (point - centre), " "));
  for (const mesh::Triangle& triangle : surface.triangles) text += fmt::format("{}\n", fmt::join(triangle, " "));
  return text;
}

mesh::CellList read_tetrahedra(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::size_t points = 0;
  std::size_t cells = 0;
  file >> points >> cells;

  mesh::CellList solid{.points = std::vector<Vec3>(points)};
  for (Vec3& point : solid.points) file >> point[0] >> point[1] >> point[2];
  for (std::size_t k = 0; k < cells; ++k) {
    std::array<std::uint32_t, 4> cell{};
    file >> cell[0] >> cell[1] >> cell[2] >> cell[3];
    solid.add(mesh::Shape::Tetrahedron, cell);
  }

  if (!file) throw InputError("the mesher's result cannot be read from " + path.string());
  return solid;
}

/// What became of a mesher that neither finished nor gave up.
std::string machine_fault(const system::Ending& ending, const std::filesystem::path& folder) {
  if (ending.signal == SIGXCPU) return "the mesher reached its limit on processor time, or that of `ulimit -t`";
  if (ending.signal == SIGKILL) return "the mesher was killed, perhaps for lack of memory or of processor time";
  if (ending.signal != 0) return fmt::format("the mesher was ended by a signal ({})", strsignal(ending.signal));

  const auto is = [&](MesherStatus status) { return ending.status == static_cast<int>(status); };
  if (is(MesherStatus::OutOfMemory)) return "the mesher ran out of memory";
  if (is(MesherStatus::CannotRead) || is(MesherStatus::CannotWrite)) {
    return fmt::format("the mesher cannot use its files in {}; make room there, or set TMPDIR",
                       folder.parent_path().string());
  }

  const std::string log = system::read_text(folder / "log");
  return fmt::format("the mesher could not run (status {}): {}", ending.status,
                     log.empty() ? "it gave no message" : log.substr(0, log.find('\n')));
}

std::variant<mesh::CellList, std::string> run_mesher(const std::string& surface, std::uint64_t work_limit) {
  const system::Temporary folder = system::make_scratch_folder();
  system::write_plainly(folder.path() / "surface", surface);

  const std::uint64_t seconds = std::max(shortest_time_limit, work_limit / slowest_allocations_per_second);
  const system::Ending ending =
      system::run_child({system::installation_folder() / "bin/cleave-mesher", "surface", "cells",
                         std::to_string(work_limit), std::to_string(seconds), std::to_string(getpid())},
                        {.log = folder.path() / "log", .folder = folder.path()});

  if (ending.succeeded()) return read_tetrahedra(folder.path() / "cells");
  if (ending.status == static_cast<int>(MesherStatus::GaveUp)) return "the mesher gave up";
  if (ending.status == static_cast<int>(MesherStatus::TooMuchWork)) return "the mesher reached its limit on work";
  throw InputError(machine_fault(ending, folder.path()));
}

std::optional<std::string> find_fault_in_cells(const mesh::CellList& solid, const Surface& surface) {
  double filled = 0;
  for (std::size_t cell = 0; cell < solid.size(); ++cell) {
    const auto at = [&](std::size_t corner) { return solid.points[solid.corners(cell)[corner]]; };
    if (tetrahedron_quality({at(0), at(1), at(2), at(3)}) < least_quality) return "the mesher made flat cells";
    filled += mesh::signed_volume(at(0), at(1), at(2), at(3));
  }

  if (std::abs(filled / mesh::volume(surface) - 1) > most_volume_error)
    return "the mesher's cells do not fill the surface";
  return std::nullopt;
}

}  // namespace

double tetrahedron_quality(const std::array<Vec3, 4>& corners) {
  // q = 6 sqrt(2) V / l^3, where V is the volume and l the root mean square of the six edges' lengths.
  constexpr double six_root_two = 8.48528;
  double squares = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = 0; j < i; ++j) squares += dot(corners[i] - corners[j], corners[i] - corners[j]);
  }

  const double volume = mesh::signed_volume(corners[0], corners[1], corners[2], corners[3]);
  return six_root_two * volume / std::pow(squares / 6, 1.5);
}

std::uint64_t work_limit_for(const Surface& surface) {
  return allocations_per_triangle * std::max(surface.size(), fewest_counted_triangles);
}

std::variant<mesh::CellList, std::string> tetrahedralise(const Surface& surface, std::uint64_t work_limit) {
  const math::Bounds box = math::bounds(surface.points);
  const double scale = box.diagonal() / mesher_diagonal;
  auto result = run_mesher(surface_text(surface, box.centre(), scale), work_limit);
  auto* solid = std::get_if<mesh::CellList>(&result);
  if (solid == nullptr) return result;
  if (solid->size() == 0 || solid->points.size() < surface.points.size()) return "the mesher gave up";

  // Back in the surface's place, where its own points get their exact values again.
  for (Vec3& point : solid->points) point = scale * point + box.centre();
  for (std::size_t k = 0; k < surface.points.size(); ++k) {
    if (norm(solid->points[k] - surface.points[k]) > most_point_shift * scale) return "the mesher moved the surface";
    solid->points[k] = surface.points[k];
  }
  if (const std::optional<std::string> fault = find_fault_in_cells(*solid, surface)) return *fault;

  for (std::size_t k = 0; k < surface.size(); ++k)
    mesh::add_tagged_facet(solid->facets, surface.triangles[k], surface.labels[k]);
  return result;
}

}  // namespace cleave::meshing
