#include "meshing/fill.h"

#include <fmt/core.h>

#include <utility>

#include "io/formats.h"
#include "mesh/build_map.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "mesh/tetrahedron.h"
#include "meshing/remesh.h"
#include "meshing/skin.h"
#include "meshing/solidify.h"
#include "meshing/tetrahedralise.h"
#include "system/cache_file.h"
#include "system/cancellation.h"

namespace cleave::meshing {
namespace {

// Triangles on the surface that is filled. Fewer keep no shape, and more keep Netgen busy for many minutes.
constexpr double fewest_triangles = 50;
constexpr double most_triangles = 200'000;

// The rest were chosen by trial.
constexpr double cells_per_triangle = 2;
constexpr double level_set_refinement = 12;  // its triangles, for each that remeshing leaves
constexpr double retry_refinement = 1.4;     // the triangles of a second try, for each of the first
constexpr double most_volume_lost = 0.05;    // as a share, without a warning

/// Turns a resolution into a count of triangles on a skin, and back.
class Sizing {
 public:
  Sizing(const Surface& skin, int highest_resolution) : area_(mesh::area(skin)), highest_(highest_resolution) {
    const math::Bounds box = math::bounds(skin.points);
    longest_side_ = std::ranges::max(box.high - box.low);
  }

  double triangles_at(int resolution) const {
    return area_ / (unit_triangle_area * std::pow(longest_side_ / resolution, 2));
  }

  /// The highest that a scene may give, and that makes at most this many triangles or the most allowed.
  int resolution_for(double triangles) const {
    int resolution = highest_;
    while (resolution > 1 && triangles_at(resolution) > std::min(triangles, most_triangles)) --resolution;
    return resolution;
  }

  /// About twice the resolution that makes this many triangles; nothing if there is no higher one.
  std::optional<int> finer_than(double triangles) const {
    const int finer = resolution_for(4 * triangles);
    return triangles_at(finer) > triangles ? std::optional(finer) : std::nullopt;
  }

 private:
  double area_;
  double longest_side_ = 0;
  int highest_;
};

void warn_of_lost_volume(double share, std::optional<int> finer, const Warn& warn) {
  if (share <= most_volume_lost) return;
  const std::string advice = finer ? fmt::format("; `resolution = {}` keeps more", *finer) : "";
  warn(fmt::format("meshing takes {:.0f}% off its volume{}", 100 * share, advice));
}

GMap fill_skin(const Surface& skin, const FileNumbers& numbers, double triangles, const Sizing& sizing,
               const Warn& warn) {
  Surface solid = as_solid(skin, level_set_refinement * triangles, numbers, warn);

  // The mesher's luck changes with the triangles, so it gets two counts of them, on each of two surfaces.
  std::string cause;
  for (const bool is_fallback : {false, true}) {
    if (is_fallback) {
      warn(cause + ", so its surface goes through a level set");
      solid = solidify(skin, level_set_voxel(skin, level_set_refinement * triangles));
    }

    for (const double refinement : {1.0, retry_refinement}) {
      const Surface coarse = remesh(solid, static_cast<std::size_t>(triangles * refinement));
      const auto result = tetrahedralise(coarse, work_limit_for(coarse));
      if (const auto* cells = std::get_if<mesh::CellList>(&result)) {
        warn_of_lost_volume(1 - mesh::volume(coarse) / mesh::volume(solid), sizing.finer_than(triangles), warn);
        return mesh::build_map(*cells);
      }
      cause = std::get<std::string>(result);
    }
  }

  const int other = sizing.finer_than(triangles).value_or(sizing.resolution_for(triangles / 2));
  throw InputError(fmt::format(
      "it cannot be filled with tetrahedra: {}; try `resolution = {}`, or give a mesh of tetrahedra", cause, other));
}

template <class T>
std::string bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// Meshing takes longer than most breaks, and is the same in every run of a body. An entry is the warnings and the map.
GMap fill_or_recall(const GroupedSkin& grouped, double triangles, const Sizing& sizing, const Warn& warn) {
  const Surface& skin = grouped.surface();
  const std::vector<std::uint32_t> numbers = grouped.file_numbers();  // which the warnings may give
  const std::string counts = fmt::format("{} {} {}\n", triangles, skin.size(), sizing.resolution_for(most_triangles));
  const std::string key =
      counts + bytes_of(skin.points) + bytes_of(skin.triangles) + bytes_of(skin.labels) + bytes_of(numbers);
  const system::CacheFile cache(system::default_cache_folder(), key, ".cells");

  std::vector<std::string> entry = cache.load().value_or(std::vector<std::string>());
  if (entry.empty()) {
    const Warn keep_and_warn = [&](const std::string& message) {
      entry.push_back(message);
      warn(message);
    };
    const GMap map = fill_skin(skin, [&] { return std::vector(numbers); }, triangles, sizing, keep_and_warn);
    entry.push_back(io::write_gmap(map));
    cache.store(entry);
  } else {
    std::for_each(entry.begin(), entry.end() - 1, warn);
  }

  // A new map is read back too, so that it is the same as a recalled one.
  return io::read_gmap({"the cache", std::move(entry.back())});
}

/// Gives each new cell the tag of the old volume that it lies in.
void carry_tags(const GMap& old, GMap& map) {
  const std::optional<Embedding> tag = old.find_embedding("tag");
  if (old.dimension() != 3 || !tag || tag->type != ValueType::Int) return;
  map.add_embedding(*tag);

  const mesh::CellList old_cells = mesh::export_map(old);
  const mesh::CellFinder finder(old_cells);
  const Column<const Vec3> position = std::as_const(map).column<Vec3>("position");
  for (const Dart cell : map.cells(Orbit::cell(3))) {
    system::throw_if_cancelled();
    const std::size_t home = finder(mesh::centre_of(mesh::corner_points(map, position, cell)));
    map.column<std::int64_t>("tag")[cell] = mesh::to_int(mesh::find_ints(old_cells.cell_data, "tag")->values[home]);
  }
}

}  // namespace

bool has_sound_tetrahedra(const GMap& map) {
  if (map.dimension() != 3) return false;

  const mesh::CellList cells = mesh::export_map(map);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (cells.shapes[cell] != mesh::Shape::Tetrahedron) return false;
    const auto at = [&](std::size_t corner) { return cells.points[cells.corners(cell)[corner]]; };
    if (tetrahedron_quality({at(0), at(1), at(2), at(3)}) < least_quality) return false;
  }
  return true;
}

GMap fill_with_tetrahedra(const GMap& given, const FillSettings& settings, std::span<const Group> groups,
                          const Warn& warn) {
  const GroupedSkin skin(given, groups, GroupedSkin::Target::Tetrahedra);
  const Sizing sizing(skin.surface(), settings.highest_resolution);
  const double triangles =
      settings.resolution ? sizing.triangles_at(*settings.resolution) : settings.usual_cells / cells_per_triangle;
  if (triangles > most_triangles) {
    throw InputError(
        fmt::format("its resolution would give {:.0f} triangles, and {:.0f} are the most; give "
                    "`resolution = {}` or less",
                    std::ceil(triangles), most_triangles, sizing.resolution_for(most_triangles)));
  }

  GMap map = fill_or_recall(skin, std::max(triangles, fewest_triangles), sizing, warn);
  carry_tags(given, map);
  skin.carry_groups(map);
  return map;
}

int usual_resolution(const GMap& given, const FillSettings& settings) {
  return Sizing(skin_of(given), settings.highest_resolution).resolution_for(settings.usual_cells / cells_per_triangle);
}

}  // namespace cleave::meshing
