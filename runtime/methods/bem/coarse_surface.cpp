#include "methods/bem/coarse_surface.h"

#include "meshing/remesh.h"
#include "meshing/solidify.h"

namespace cleave::bem {
namespace {

/// Fewer cannot show where the stress peaks.
constexpr std::size_t fewest_useful_triangles = 100;
/// A given mesh with more is remeshed, since assembly takes time with the square of their number.
constexpr std::size_t most_given_triangles = 1000;
/// A triangle's area over the square of its longest edge, below which it is a sliver that quadrature cannot handle.
constexpr double least_triangle_fullness = 0.01;

/// About how many points of the fine surface are measured, to see how far that stands out of the coarse one.
constexpr std::size_t height_samples = 500;

// A fragment is remeshed through a level set. Its voxel is at most this many times the fragment's volume over its area,
// which is 0.65 of a plate's thickness, so that a thin fragment does not fall through the grid.
constexpr double largest_level_set_voxel = 1.3;
// These two are in voxels of that level set.
constexpr double level_set_offset = 0.2;  // outwards, which closes the slits of cracks
constexpr double condition_reach = 1.5;   // within which a coarse triangle takes the condition of the given surface
/// Remeshing has failed if it leaves this many times the triangles that were asked for.
constexpr double most_triangle_excess = 4;

bool can_serve_as_coarse(const Surface& surface) {
  if (surface.size() < fewest_useful_triangles || surface.size() > most_given_triangles) return false;

  for (std::size_t k = 0; k < surface.size(); ++k) {
    const mesh::Corners corners = surface.corners(k);
    if (norm(mesh::area_vector(corners)) < least_triangle_fullness * std::pow(mesh::longest_edge(corners), 2))
      return false;
  }
  return true;
}

/// In m: the height above the coarse surface below which four fifths of the fine surface's points lie, or 0.
double height_of_fine_surface(const Surface& coarse, const Surface& fine) {
  const mesh::TriangleTree tree(coarse);
  const std::size_t stride = 1 + fine.points.size() / height_samples;
  std::vector<double> heights;
  for (std::size_t k = 0; k < fine.points.size(); k += stride) {
    const mesh::Spot nearest = *tree.nearest(fine.points[k]);
    const Vec3 normal = normalized(mesh::area_vector(coarse.corners(nearest.triangle)));
    heights.push_back(dot(fine.points[k] - nearest.point, normal));
  }

  std::ranges::sort(heights);
  return std::max(heights[heights.size() * 4 / 5], 0.0);
}

/// Simplification cuts corners, and the solution means nothing outside the coarse surface. So that is moved out to
/// cover most of the fine one. If it would then intersect itself, it is moved half as far, or not at all.
Surface inflated(const Surface& coarse, const Surface& fine) {
  const double height = height_of_fine_surface(coarse, fine);
  const std::vector<Vec3> normals = point_normals(coarse);

  for (const double share : {1.0, 0.5}) {
    Surface grown = coarse;
    for (std::size_t k = 0; k < normals.size(); ++k) grown.points[k] += share * height * normals[k];
    if (self_intersections(grown).empty()) return grown;
  }
  return coarse;
}

/// Gives each triangle the condition of the body's given surface, where that is within reach.
void copy_conditions(Surface& coarse, const Model& model, double reach) {
  for (std::size_t k = 0; k < coarse.size(); ++k) {
    const auto nearest = model.skin->nearest(mesh::centroid(coarse.corners(k)), reach);
    if (nearest) coarse.labels[k] = model.skin->surface().labels[nearest->triangle];
  }
}

}  // namespace

Surface coarse_surface_of_body(const Surface& given, const Model& model) {
  // Loads select whole triangles, so a loaded mesh is best kept. Impacts need enough triangles to place a contact and
  // to start several cracks.
  const bool is_fine_enough = model.has_loads() || given.size() >= model.triangles;
  if (!model.settings.triangles && is_fine_enough && can_serve_as_coarse(given)) return given;

  return inflated(meshing::remesh(given, model.triangles), given);
}

Surface coarse_surface_of_fragment(const Surface& fine, const Model& model) {
  // The number of triangles falls with the fragment's width, and not with its area, so a small one is meshed finer.
  const double fine_area = area(fine);
  const double relative_width = std::min(std::sqrt(fine_area / model.area), 1.0);
  const double triangles =
      std::max(static_cast<double>(model.triangles) * relative_width, 1.0 * fewest_useful_triangles);

  // A level set gives two triangles for each square of its grid, so this voxel gives four times as many as are wanted.
  const double voxel_for_triangles = std::sqrt(fine_area / (2 * triangles));
  const double voxel_for_thickness = largest_level_set_voxel * volume(fine) / fine_area;
  const double voxel = std::max(model.voxel, std::min(voxel_for_triangles, voxel_for_thickness));

  // The fine labels tell cracks from outer faces, but coarse ones are conditions. Every triangle starts as a free face.
  Surface unloaded = fine;
  std::ranges::fill(unloaded.labels, 0);
  const Surface solid = meshing::solidify(unloaded, voxel, level_set_offset * voxel);
  Surface coarse = meshing::remesh(solid, static_cast<std::size_t>(triangles));
  if (static_cast<double>(coarse.size()) > most_triangle_excess * triangles)
    throw InputError("its surface cannot be made coarse");

  if (model.has_loads()) copy_conditions(coarse, model, condition_reach * voxel);
  return inflated(coarse, fine);
}

}  // namespace cleave::bem
