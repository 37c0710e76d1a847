#include "methods/bem/loads.h"

#include "math/balance.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

/// Faces of voxels that must lie on a support to hold a fragment. One that only grazes it falls away.
constexpr int fewest_held_faces = 4;

}  // namespace

bool touches_held_faces(const Surface& fine, const Model& model) {
  const auto is_held = [](const Condition& condition) { return condition.displacement.has_value(); };
  if (std::ranges::none_of(model.conditions, is_held)) return false;

  // A voxel's face has two triangles, so every second one will do.
  int held_faces = 0;
  for (std::size_t k = 0; k < fine.size(); k += 2) {
    if (fine.labels[k] != outer_face) continue;
    system::throw_if_cancelled();

    const auto nearest = model.skin->nearest(mesh::centroid(fine.corners(k)), model.voxel);
    if (nearest && is_held(model.conditions[model.skin->surface().labels[nearest->triangle]])) ++held_faces;
    if (held_faces == fewest_held_faces) return true;
  }
  return false;
}

std::vector<Vec3> contact_tractions(const mesh::TriangleTree& coarse, const std::vector<physics::Contact>& contacts,
                                    bool is_held) {
  const Surface& surface = coarse.surface();
  std::vector<Vec3> tractions(surface.size());
  for (const physics::Contact& contact : contacts) {
    // The far side of a thin piece may be within the radius too, but it faces the other way.
    const std::uint32_t nearest = coarse.nearest(contact.point)->triangle;
    std::vector<std::size_t> pressed;
    double pressed_area = 0;
    for (std::size_t k = 0; k < surface.size(); ++k) {
      const Vec3 area_vector = mesh::area_vector(surface.corners(k));
      const bool is_within_radius = norm(mesh::centroid(surface.corners(k)) - contact.point) < contact.radius;
      if (k == nearest || (is_within_radius && dot(area_vector, contact.force) < 0)) {
        pressed.push_back(k);
        pressed_area += norm(area_vector);
      }
    }

    for (const std::size_t k : pressed) tractions[k] += (1 / pressed_area) * contact.force;
  }

  if (!is_held) balance_tractions(surface, tractions);
  return tractions;
}

double balance_tractions(const Surface& coarse, std::vector<Vec3>& tractions) {
  // Each triangle is a force at its centre, and takes a part of the change by its area.
  std::vector<Vec3> centres(coarse.size());
  std::vector<double> areas(coarse.size());
  std::vector<Vec3> forces(coarse.size());
  for (std::size_t k = 0; k < coarse.size(); ++k) {
    centres[k] = mesh::centroid(coarse.corners(k));
    areas[k] = norm(mesh::area_vector(coarse.corners(k)));
    forces[k] = areas[k] * tractions[k];
  }

  const double change = math::balance(forces, centres, areas);
  for (std::size_t k = 0; k < coarse.size(); ++k) tractions[k] = (1 / areas[k]) * forces[k];
  return change;
}

}  // namespace cleave::bem
