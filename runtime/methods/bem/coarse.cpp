#include "methods/bem/coarse.h"

#include "math/balance.h"
#include "meshing/remesh.h"
#include "meshing/solidify.h"

namespace cleave::bem {
namespace {

constexpr std::size_t fewest_triangles = 100, most_given_triangles = 1000;

bool is_coarse_enough(const Surface& surface) {
  if (surface.size() < fewest_triangles || surface.size() > most_given_triangles) return false;
  for (std::size_t k = 0; k < surface.size(); ++k) {
    if (norm(mesh::area_vector(surface.corners(k))) < 0.01 * std::pow(mesh::longest_edge(surface.corners(k)), 2))
      return false;
  }
  return true;
}

/// Simplification cuts corners, and the solution means nothing out there. So the surface is moved out over most of
/// them.
Surface inflated(const Surface& coarse, const Surface& fine) {
  const mesh::TriangleTree tree(coarse);
  std::vector<double> heights;
  for (std::size_t k = 0; k < fine.points.size(); k += 1 + fine.points.size() / 500) {
    const mesh::Spot spot = *tree.nearest(fine.points[k]);
    heights.push_back(dot(fine.points[k] - spot.point, normalized(mesh::area_vector(coarse.corners(spot.triangle)))));
  }
  std::ranges::sort(heights);
  const std::vector<Vec3> normals = point_normals(coarse);
  for (const double share : {1.0, 0.5}) {
    Surface grown = coarse;
    for (std::size_t k = 0; k < normals.size(); ++k)
      grown.points[k] += share * std::max(heights[heights.size() * 4 / 5], 0.0) * normals[k];
    if (self_intersections(grown).empty()) return grown;
  }
  return coarse;
}

}  // namespace

Surface coarse_body(const Surface& given, const Model& model) {
  // Loads select whole triangles. Impacts need enough of them to place a contact and to start several cracks.
  const bool is_fine_enough = model.conditions.size() > 1 || given.size() >= model.triangles;
  if (!model.settings.triangles && is_fine_enough && is_coarse_enough(given)) return given;
  return inflated(meshing::remesh(given, model.triangles), given);
}

Surface coarse_fragment(const Surface& fine, const Model& model) {
  const double size = area(fine);
  const double triangles = std::max(static_cast<double>(model.triangles) * std::min(std::sqrt(size / model.area), 1.0),
                                    1.0 * fewest_triangles);
  const double voxel = std::max(model.voxel, std::min(std::sqrt(size / (2 * triangles)), 1.3 * volume(fine) / size));
  Surface unlabelled = fine;
  std::ranges::fill(unlabelled.labels, 0);
  Surface coarse =
      meshing::remesh(meshing::solidify(unlabelled, voxel, 0.2 * voxel), static_cast<std::size_t>(triangles));
  if (static_cast<double>(coarse.size()) > 4 * triangles) throw InputError("its surface cannot be made coarse");
  for (std::size_t k = 0; k < coarse.size() && model.conditions.size() > 1; ++k) {
    const auto spot = model.skin->nearest(mesh::centroid(coarse.corners(k)), 1.5 * voxel);
    if (spot) coarse.labels[k] = model.skin->surface().labels[spot->triangle];
  }
  return inflated(coarse, fine);
}

bool is_held(const Surface& fine, const Model& model) {
  if (std::ranges::none_of(model.conditions,
                           [](const Condition& condition) { return condition.displacement.has_value(); }))
    return false;
  int count = 0;
  for (std::size_t k = 0; k < fine.size() && count < 4; k += 2) {
    if (fine.labels[k] != outer_face) continue;
    const auto spot = model.skin->nearest(mesh::centroid(fine.corners(k)), model.voxel);
    count += static_cast<int>(spot && model.conditions[model.skin->surface().labels[spot->triangle]].displacement);
  }
  return count == 4;
}

double balance_tractions(const Surface& coarse, std::vector<Vec3>& tractions) {
  std::vector<Vec3> centres;
  std::vector<double> areas;
  for (std::size_t k = 0; k < coarse.size(); ++k) {
    centres.push_back(mesh::centroid(coarse.corners(k)));
    tractions[k] = areas.emplace_back(norm(mesh::area_vector(coarse.corners(k)))) * tractions[k];
  }
  const double taken = math::balance(tractions, centres, areas);
  for (std::size_t k = 0; k < coarse.size(); ++k) tractions[k] = (1 / areas[k]) * tractions[k];
  return taken;
}

std::vector<Vec3> contact_tractions(const mesh::TriangleTree& coarse, const std::vector<physics::Contact>& contacts,
                                    bool is_held) {
  const Surface& surface = coarse.surface();
  std::vector<Vec3> tractions(surface.size());
  for (const physics::Contact& contact : contacts) {
    const std::uint32_t nearest = coarse.nearest(contact.point)->triangle;
    std::vector<std::size_t> pressed;
    double size = 0;
    for (std::size_t k = 0; k < surface.size(); ++k) {
      const Vec3 area = mesh::area_vector(surface.corners(k));
      const bool is_under =
          norm(mesh::centroid(surface.corners(k)) - contact.point) < contact.radius && dot(area, contact.force) < 0;
      if (k != nearest && !is_under) continue;
      pressed.push_back(k);
      size += norm(area);
    }
    for (const std::size_t k : pressed) tractions[k] += (1 / size) * contact.force;
  }
  if (!is_held) balance_tractions(surface, tractions);
  return tractions;
}

}  // namespace cleave::bem
