#include "simulation/prepare.h"

#include <fmt/core.h>

#include "gmap/vertex_order.h"
#include "mesh/build_map.h"
#include "meshing/fill.h"
#include "meshing/shapes.h"
#include "meshing/skin.h"
#include "simulation/lost_appearance.h"
#include "simulation/scene_groups.h"

namespace cleave::simulation {
namespace {

// The defaults were chosen by trial, for a break that takes seconds.
constexpr double usual_fem_cells = 3000;
constexpr double usual_sph_cells = 6000;
constexpr int fem_sphere_resolution = 8;
constexpr int other_sphere_resolution = 10;

/// A mesh gets a warning if it has this many times fewer cells than usual.
constexpr double coarseness_for_warning = 10;

/// How many tetrahedra a body gets unless its resolution is given, roughly.
double usual_cells(const scene::Body& body) {
  return body.method == scene::Method::Sph ? usual_sph_cells : usual_fem_cells;
}

/// The lowest that gives this many tetrahedra, at six to a cube.
int block_resolution(const meshing::Block& block, double cells) {
  const auto cells_at = [&](int resolution) {
    double count = 6;
    for (const double side : block.size)
      count *= std::max(1.0, std::round(side / std::ranges::max(block.size) * resolution));
    return count;
  };

  int resolution = 2;
  while (resolution < scene::highest_grid_resolution && cells_at(resolution) < cells) ++resolution;
  return resolution;
}

/// Of a generated shape. Nothing leaves it to the shape.
std::optional<int> resolution_of(const scene::Body& body) {
  if (body.resolution || body.is_soft() || body.generated<meshing::Sheet>() != nullptr) return body.resolution;

  const auto* block = body.generated<meshing::Block>();
  if (block == nullptr) return body.method == scene::Method::Fem ? fem_sphere_resolution : other_sphere_resolution;
  return body.method == scene::Method::Rigid ? 1 : block_resolution(*block, usual_cells(body));
}

/// The mesh as the scene gives it, before it is fitted to a method.
GMap source_mesh(const scene::Body& body, std::uint64_t seed, const ReadOptions& reading) {
  if (const auto* file = std::get_if<std::filesystem::path>(&body.shape)) return read_mesh(*file, reading);
  if (const auto* given = std::get_if<scene::GivenMesh>(&body.shape)) return **given;

  const meshing::Cells cells = body.is_soft() ? body.cells : meshing::Cells::Simplices;
  return mesh::build_map(meshing::generate(std::get<meshing::Shape>(body.shape), resolution_of(body), cells, seed));
}

meshing::Closure closure_of(const scene::Body& body) {
  if (body.method != scene::Method::Rigid) return meshing::Closure::Flawless;
  return body.is_fixed ? meshing::Closure::Any : meshing::Closure::Closed;
}

meshing::FillSettings fill_settings_of(const scene::Body& body) {
  const bool is_grid = body.generated<meshing::Block>() != nullptr || body.generated<meshing::Sphere>() != nullptr;
  return {.resolution = body.resolution,
          .usual_cells = usual_cells(body),
          .highest_resolution = is_grid ? scene::highest_grid_resolution : scene::highest_mesh_resolution};
}

/// Stress is blurred over cells, so a body of a few large ones hardly breaks.
void advise_if_coarse(const scene::Body& body, const GMap& map, const Warn& warn) {
  constexpr std::size_t darts_per_tetrahedron = 24;
  const std::size_t cells = map.dart_count() / darts_per_tetrahedron;
  if (body.is_soft() || static_cast<double>(cells) >= usual_cells(body) / coarseness_for_warning) return;

  warn(fmt::format("body '{}' has only {} tetrahedra, so it may break too little; give `resolution = {}` to remesh it",
                   body.name, cells, meshing::usual_resolution(map, fill_settings_of(body))));
}

/// Nothing if the given mesh suits the body's method as it is.
std::optional<GMap> new_mesh_for(const scene::Body& body, const GMap& given, const ReadOptions& reading) {
  const Warn warn = [&](const std::string& message) {
    if (reading.strict) throw InputError(message + "; --strict forbids that");
    if (reading.warn) reading.warn(fmt::format("body '{}': {}", body.name, message));
  };

  if (body.method == scene::Method::Rigid || body.method == scene::Method::Bem)
    return meshing::closed_surface(given, closure_of(body), groups_for_meshing(body, given), warn);

  const bool is_generated = std::holds_alternative<meshing::Shape>(body.shape);
  if ((!is_generated && body.resolution) || !meshing::has_sound_tetrahedra(given))
    return meshing::fill_with_tetrahedra(given, fill_settings_of(body), groups_for_meshing(body, given), warn);

  if (!is_generated && reading.warn) advise_if_coarse(body, given, reading.warn);
  return std::nullopt;
}

}  // namespace

PreparedMesh mesh_of(const scene::Body& body, std::uint64_t seed, const ReadOptions& reading) {
  GMap given = source_mesh(body, seed, reading);
  if (const std::optional<std::string> lost = describe_lost_appearance(given); lost && reading.warn)
    reading.warn(fmt::format("body '{}': {}", body.name, *lost));
  if (body.is_soft() && body.generated<meshing::Lathe>() == nullptr) return {std::move(given)};

  // The numbers of a generated shape's vertices would mean nothing in a message.
  if (std::holds_alternative<meshing::Shape>(body.shape)) gmap_internal::set_vertex_order(given, {});

  std::optional<GMap> made;
  scene::blaming(body, [&] { made = new_mesh_for(body, given, reading); });
  if (!made) return {std::move(given)};
  if (!has_tagged_regions(body)) return {std::move(*made)};
  return {std::move(*made), std::make_shared<const GMap>(std::move(given))};
}

}  // namespace cleave::simulation
