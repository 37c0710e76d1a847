#include "meshing/skin.h"

#include <fmt/core.h>

#include "mesh/build_map.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "mesh/triangle_tree.h"
#include "meshing/solidify.h"
#include "system/cancellation.h"

namespace cleave::meshing {
namespace {

/// A triangle lies on a tagged facet within this share of its longest edge. A warped quad may be cut either way.
constexpr double facet_reach = 0.02;

/// How fine a mended surface is when it is used as it stands. Chosen by trial.
constexpr double mended_triangles = 40'000;

Surface fanned_facets(const mesh::CellList& cells) {
  Surface fans{cells.points};
  mesh::CornerList latest;
  for (const mesh::TaggedFacet& facet : cells.facets) {
    // A facet's further groups follow its first, which is its label.
    if (std::ranges::equal(facet.corners(), latest)) continue;
    latest = facet.corners();
    for (std::size_t k = 2; k < facet.size; ++k)
      fans.add({facet.points[0], facet.points[k - 1], facet.points[k]}, static_cast<int>(facet.tag));
  }
  return fans;
}

}  // namespace

Surface skin_of(const GMap& map) {
  const mesh::CellList faces = mesh::export_map(map, {.surface = true});
  if (map.dimension() == 2) return mesh::to_surface(faces, "tag");

  Surface skin = mesh::to_surface(faces);
  if (faces.facets.empty()) return skin;

  // A solid's faces have the tags of their volumes. Those of its facets are in a list apart, and are found by place.
  const mesh::TriangleTree facets(fanned_facets(faces));
  for (std::size_t k = 0; k < skin.size(); ++k) {
    system::throw_if_cancelled();
    const mesh::Corners corners = skin.corners(k);
    const auto spot = facets.nearest(mesh::centroid(corners), facet_reach * mesh::longest_edge(corners));
    if (spot) skin.labels[k] = facets.surface().labels[spot->triangle];
  }
  return skin;
}

double level_set_voxel(const Surface& surface, double triangles) {
  // Each voxel that the surface crosses gives about one square, which is two triangles.
  return std::sqrt(2 * mesh::area(surface) / triangles);
}

Surface as_solid(const Surface& surface, double triangles, const FileNumbers& numbers, const Warn& warn) {
  if (!(mesh::area(surface) > 0)) throw InputError("its mesh has no area");
  const std::optional<std::string> flaw = find_flaw(surface, numbers);
  if (!flaw) return wound_outwards(surface);

  const double voxel = level_set_voxel(surface, triangles);
  warn(fmt::format("its surface {}, so it goes through a level set, which loses details below {:.2g} of its size",
                   *flaw, voxel / math::bounds(surface.points).diagonal()));
  return solidify(surface, voxel);
}

GMap closed_surface(const GMap& given, Closure closure, std::span<const Group> groups, const Warn& warn) {
  const GroupedSkin grouped(given, groups, GroupedSkin::Target::Surface);
  const Surface& skin = grouped.surface();
  std::vector<std::uint32_t> walls;
  std::vector<std::uint32_t> cracks;
  for (std::uint32_t k = 0; k < skin.size(); ++k) (grouped.is_crack(skin.labels[k]) ? cracks : walls).push_back(k);

  // The walls number their points anew.
  Surface surface = mesh::select(skin, walls);
  const FileNumbers numbers = [&] {
    const std::vector<std::uint32_t> of_skin = grouped.file_numbers();
    std::vector<std::uint32_t> of_walls(surface.points.size());
    for (std::size_t k = 0; k < walls.size(); ++k) {
      for (std::size_t i = 0; i < 3; ++i) of_walls[surface.triangles[k][i]] = of_skin[skin.triangles[walls[k]][i]];
    }
    return of_walls;
  };

  if (closure != Closure::Flawless && mesh::is_closed_manifold(surface) && mesh::volume(surface) != 0) {
    surface = wound_outwards(surface);
  } else if (closure != Closure::Any) {
    surface = as_solid(surface, mended_triangles, numbers, warn);
  }

  mesh::append(surface, mesh::select(skin, cracks));
  GMap map = mesh::build_map(mesh::to_cells(surface, "tag"));
  grouped.carry_groups(map);
  return map;
}

}  // namespace cleave::meshing
