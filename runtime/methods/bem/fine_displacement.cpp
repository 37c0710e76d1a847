#include "methods/bem/fine_displacement.h"

#include "methods/bem/contour.h"
#include "methods/bem/interior_field.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// In coarse edges. Nearer to the outer surface than this the interior field is rough, and the surface's own
/// displacement stands in.
constexpr double least_field_depth = 0.2;

/// In voxels. The outer surface follows a crack's opening within this distance, less and less, so that it has no step
/// at the crack's mouth.
constexpr double opening_fade_distance = 3;

Surface sheets_of(const CoarseBody& coarse) {
  const Surface& mesh = coarse.mesh();
  Surface sheets{mesh.points};
  for (std::size_t k = coarse.outer().surface().size(); k < mesh.size(); ++k) sheets.add(mesh.triangles[k]);
  return sheets;
}

/// The value at a spot on a surface, from those at the surface's points.
Vec3 value_at_spot(const mesh::TriangleTree& tree, const mesh::Spot& spot, const std::vector<Vec3>& values) {
  const Vec3 weights = mesh::barycentric(tree.surface().corners(spot.triangle), spot.point);
  const auto [a, b, c] = tree.surface().triangles[spot.triangle];
  return weights[0] * values[a] + weights[1] * values[b] + weights[2] * values[c];
}

}  // namespace

FineDisplacement::FineDisplacement(const CoarseBody& coarse, const Equilibrium& state, const Model& model)
    : model_(model),
      mesh_(coarse.mesh()),
      sheets_(sheets_of(coarse)),
      solution_(state.displacements),
      smooth_(state.displacements) {
  // The solution has only the openings on the sheets. How they move as a whole comes from the field around them.
  const mesh::TriangleTree& outer = coarse.outer();
  const InteriorField field(outer.surface(), state, model.material());
  const std::size_t first = outer.surface().points.size();
  system::parallel_each(smooth_.size() - first, [&](std::size_t k) {
    system::throw_if_cancelled();
    const Vec3& point = mesh_.surface().points[first + k];
    const bool is_deep = outer.contains(point) && !outer.nearest(point, least_field_depth * model.crack_edge);
    smooth_[first + k] = is_deep ? field.displacement(point) : value_at_spot(outer, *outer.nearest(point), solution_);
  });
}

Vec3 FineDisplacement::at(const Vec3& point, const Vec3& crack_normal) const {
  const Vec3 smooth = model_.settings.displacement * value_at_spot(mesh_, *mesh_.nearest(point), smooth_);

  // A crack's fine faces may be up to a coarse edge from its sheet.
  const bool is_on_crack = crack_normal != Vec3{};
  const double fade_distance = opening_fade_distance * model_.voxel;
  const auto spot = sheets_.nearest(point, is_on_crack ? model_.crack_edge : fade_distance);
  if (!spot) return smooth;

  // The solver lets faces under compression pass through each other, but they are shown shut.
  const Vec3 sheet_normal = normalized(mesh::area_vector(sheets_.surface().corners(spot->triangle)));
  Vec3 opening = value_at_spot(sheets_, *spot, solution_);
  opening += std::max(-dot(opening, sheet_normal), 0.0) * sheet_normal;

  // The two faces of a crack are in one place, so only their normals tell them apart: the upper face looks down.
  const double side = is_on_crack ? -dot(crack_normal, sheet_normal) : dot(point - spot->point, sheet_normal);
  const double weight = is_on_crack ? 1.0 : 1 - spot->distance / fade_distance;
  return smooth + 0.5 * model_.settings.opening * std::copysign(weight, side) * opening;
}

void FineDisplacement::apply_to(Surface& fine) const {
  const std::vector<Vec3> normals = crack_normals(fine);
  system::parallel_each(normals.size(), [&](std::size_t k) {
    system::throw_if_cancelled();
    fine.points[k] += at(fine.points[k], normals[k]);
  });
}

}  // namespace cleave::bem
