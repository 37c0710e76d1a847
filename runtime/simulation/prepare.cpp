#include "simulation/prepare.h"

#include <fmt/core.h>

#include "io/formats.h"
#include "mesh/build_map.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "mesh/tetrahedron.h"
#include "mesh/triangle_tree.h"
#include "meshing/remesh.h"
#include "meshing/shapes.h"
#include "meshing/solidify.h"
#include "meshing/tetrahedralise.h"
#include "system/cache_file.h"

namespace cleave::simulation {
namespace {

constexpr double mesher_seconds = 30;
constexpr double most_triangles = 200'000;
constexpr double most_volume_lost = 0.05;  // without a warning

/// How many tetrahedra a body gets unless its resolution is given, roughly.
double usual_cells(const scene::Body& body) { return body.method == scene::Method::Sph ? 6000 : 3000; }

std::optional<int> resolution_of(const scene::Body& body) {
  if (body.resolution || body.is_soft() || body.generated<meshing::Sheet>() != nullptr) return body.resolution;
  const auto* block = body.generated<meshing::Block>();
  if (block == nullptr) return body.method == scene::Method::Fem ? 8 : 10;
  if (body.method == scene::Method::Rigid) return 1;
  const auto cells = [&](int resolution) {
    double count = 6;
    for (const double side : block->size)
      count *= std::max(1.0, std::round(side / std::ranges::max(block->size) * resolution));
    return count;
  };
  int resolution = 2;
  while (resolution < 64 && cells(resolution) < usual_cells(body)) ++resolution;
  return resolution;
}

/// Labelled with the tags of a surface's faces, or of a solid's facets.
Surface skin_of(const GMap& map) {
  mesh::CellList skin = mesh::export_map(map, {.surface = true});
  if (map.dimension() == 2) return mesh::to_surface(skin, "tag");
  Surface surface = mesh::to_surface(skin);
  if (skin.facets.empty()) return surface;
  Surface tagged{skin.points};
  for (const mesh::TaggedFacet& facet : skin.facets) {
    for (std::size_t k = 2; k < facet.size; ++k)
      tagged.add({facet.points[0], facet.points[k - 1], facet.points[k]}, static_cast<int>(facet.tag));
  }
  const mesh::TriangleTree tree(tagged);
  for (std::size_t k = 0; k < surface.size(); ++k) {
    const auto spot = tree.nearest(mesh::centroid(surface.corners(k)), 0.02 * mesh::longest_edge(surface.corners(k)));
    if (spot) surface.labels[k] = tagged.labels[spot->triangle];
  }
  return surface;
}

double level_set_voxel(const Surface& surface, double triangles) { return std::sqrt(2 * area(surface) / triangles); }

Surface as_solid(const Surface& surface, double triangles, const Warn& warn) {
  if (!(area(surface) > 0)) throw InputError("its mesh has no area");
  const std::optional<std::string> flaw = meshing::find_flaw(surface);
  if (!flaw) return meshing::wound_outwards(surface);
  const double voxel = level_set_voxel(surface, triangles);
  warn(fmt::format("its surface {}, so it goes through a level set, which loses details below {:.2g} of its size",
                   *flaw, voxel / math::bounds(surface.points).diagonal()));
  return meshing::solidify(surface, voxel);
}

bool has_sound_tetrahedra(const GMap& map) {
  if (map.dimension() != 3) return false;
  const mesh::CellList cells = mesh::export_map(map);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (cells.shapes[cell] != mesh::Shape::Tetrahedron) return false;
    const auto at = [&](std::size_t k) { return cells.points[cells.corners(cell)[k]]; };
    if (meshing::tetrahedron_quality({at(0), at(1), at(2), at(3)}) < meshing::least_quality) return false;
  }
  return true;
}

GMap to_map(const meshing::Tetrahedra& solid, const Surface& surface) {
  mesh::CellList mesh{.points = solid.points};
  for (const auto& cell : solid.cells) mesh.add(mesh::Shape::Tetrahedron, cell);
  for (std::size_t k = 0; k < surface.size(); ++k)
    mesh::add_tagged_facet(mesh.facets, surface.triangles[k], surface.labels[k]);
  return mesh::build_map(mesh);
}

/// Gives each new cell the tag of the old volume that it lies in.
void carry_tags(const GMap& old, GMap& map) {
  const std::optional<Embedding> tag = old.find_embedding("tag");
  if (old.dimension() != 3 || !tag || tag->type != ValueType::Int) return;
  map.add_embedding(*tag);
  const mesh::CellList cells = mesh::export_map(old);
  const mesh::CellFinder finder(cells);
  const Column<const Vec3> position = std::as_const(map).column<Vec3>("position");
  for (const Dart cell : map.cells(Orbit::cell(3))) {
    const std::size_t home = finder(mesh::centre_of(mesh::corner_points(map, position, cell)));
    map.column<std::int64_t>("tag")[cell] = mesh::to_int(mesh::find_ints(cells.cell_data, "tag")->values[home]);
  }
}

GMap fill_skin(const Surface& skin, double triangles, const Warn& warn) {
  Surface solid = as_solid(skin, 12 * triangles, warn);
  std::string cause;
  // The mesher's luck changes with the triangles.
  for (int attempt = 0; attempt < 4; ++attempt) {
    if (attempt == 2) {
      warn(cause + ", so its surface goes through a level set");
      solid = meshing::solidify(skin, level_set_voxel(skin, 12 * triangles));
    }
    const Surface coarse = meshing::remesh(solid, static_cast<std::size_t>(triangles * (attempt % 2 == 0 ? 1 : 1.4)));
    const auto result = meshing::tetrahedralise(coarse, mesher_seconds * std::max(1.0, triangles / 3000));
    if (const auto* filled = std::get_if<meshing::Tetrahedra>(&result)) {
      const double lost = 1 - volume(coarse) / volume(solid);
      if (lost > most_volume_lost)
        warn(fmt::format("meshing takes {:.0f}% off its volume; a higher resolution keeps more", 100 * lost));
      return to_map(*filled, coarse);
    }
    cause = std::get<std::string>(result);
  }
  throw InputError("it cannot be filled with tetrahedra: " + cause +
                   "; try another resolution, or give a mesh of tetrahedra");
}

template <class T>
std::string bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// Meshing takes longer than most breaks, and is the same in every run of a body. An entry is the warnings and the map.
GMap fill_or_recall(const Surface& skin, double triangles, const Warn& warn) {
  const system::CacheFile cache(system::default_cache_folder(),
                                fmt::format("{} {}\n", triangles, skin.size()) + bytes_of(skin.points) +
                                    bytes_of(skin.triangles) + bytes_of(skin.labels),
                                ".cells");
  std::vector<std::string> entry = cache.load().value_or(std::vector<std::string>());
  if (entry.empty()) {
    const GMap map = fill_skin(skin, triangles, [&](const std::string& message) { warn(entry.emplace_back(message)); });
    entry.push_back(io::write_gmap(map));
    cache.store(entry);
  } else {
    std::for_each(entry.begin(), entry.end() - 1, warn);
  }
  return io::read_gmap({"the cache", std::move(entry.back())});
}

GMap fill_with_tetrahedra(const scene::Body& body, const GMap& given, const Warn& warn) {
  const Surface skin = skin_of(given);
  const math::Bounds box = math::bounds(skin.points);
  double triangles = usual_cells(body) / 2;
  if (body.resolution)
    triangles = area(skin) / (0.433 * std::pow(std::ranges::max(box.high - box.low) / *body.resolution, 2));
  if (triangles > most_triangles) {
    throw InputError(fmt::format("its resolution would give {:.3g} triangles; {:.0f} would do", triangles,
                                 std::floor(*body.resolution * std::sqrt(most_triangles / triangles))));
  }
  GMap map = fill_or_recall(skin, std::max(triangles, 50.0), warn);
  carry_tags(given, map);
  return map;
}

/// Stress is blurred over cells, so a body of a few large ones hardly breaks.
void advise_if_coarse(const scene::Body& body, const GMap& map, const Warn& warn) {
  const std::size_t cells = map.dart_count() / 24;
  if (body.is_soft() || static_cast<double>(cells) >= usual_cells(body) / 10) return;
  warn(fmt::format("body '{}' has only {} tetrahedra, so it may break too little; give a `resolution` to remesh it",
                   body.name, cells));
}

/// Tagged cracks are no part of the solid, and are passed on as they are.
GMap closed_surface(const scene::Body& body, const GMap& given, const Warn& warn) {
  const Surface skin = skin_of(given);
  std::array<std::vector<std::uint32_t>, 2> faces;
  for (std::uint32_t k = 0; k < skin.size(); ++k) {
    const auto is_its_crack = [&](const physics::InitialCrack& crack) {
      return !crack.disc && crack.tag == skin.labels[k];
    };
    faces[std::ranges::any_of(body.cracks, is_its_crack) ? 1 : 0].push_back(k);
  }
  Surface surface = select(skin, faces[0]);
  if (body.method == scene::Method::Rigid && is_closed_manifold(surface) && volume(surface) != 0) {
    surface = meshing::wound_outwards(surface);
  } else if (!body.is_fixed) {
    surface = as_solid(surface, 40'000, warn);
  }
  append(surface, select(skin, faces[1]));
  return mesh::build_map(mesh::to_cells(surface, "tag"));
}

/// The mesh as the scene gives it, before it is fitted to a method.
GMap source_mesh(const scene::Body& body, std::uint64_t seed, const ReadOptions& reading) {
  if (const auto* file = std::get_if<std::filesystem::path>(&body.shape)) return read_mesh(*file, reading);
  if (const auto* given = std::get_if<scene::GivenMesh>(&body.shape)) return **given;

  const meshing::Cells cells = body.is_soft() ? body.cells : meshing::Cells::Simplices;
  return mesh::build_map(meshing::generate(std::get<meshing::Shape>(body.shape), resolution_of(body), cells, seed));
}

}  // namespace

GMap mesh_of(const scene::Body& body, std::uint64_t seed, const ReadOptions& reading) {
  const bool is_generated = std::holds_alternative<meshing::Shape>(body.shape);
  GMap map = source_mesh(body, seed, reading);
  if (body.is_soft() && body.generated<meshing::Lathe>() == nullptr) return map;
  const Warn warn = [&](const std::string& message) {
    if (reading.strict) throw InputError(message + "; --strict forbids that");
    if (reading.warn) reading.warn(fmt::format("body '{}': {}", body.name, message));
  };
  scene::blaming(body, [&] {
    if (body.method == scene::Method::Rigid || body.method == scene::Method::Bem) {
      map = closed_surface(body, map, warn);
    } else if ((!is_generated && body.resolution) || !has_sound_tetrahedra(map)) {
      map = fill_with_tetrahedra(body, map, warn);
    } else if (!is_generated && reading.warn) {
      advise_if_coarse(body, map, reading.warn);
    }
  });
  return map;
}

}  // namespace cleave::simulation
