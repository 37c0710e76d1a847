#include "methods/fem/forces.h"

#include <algorithm>

namespace cleave::fem {
namespace {

/// A contact reaches at least this many times as far as the nearest element's centre, so that one bears it.
constexpr double least_reach = 1.5;

/// A load lists every dart of a face, and a triangle has six.
constexpr double share_of_a_dart = 1.0 / 6;

double squared_distance_to(const Element& cell, const Vec3& point) {
  const Vec3 offset = cell.centre - point;
  return dot(offset, offset);
}

/// R, in m.
double reach_of(const physics::Contact& contact, const std::vector<const Elements*>& parts) {
  double nearest_squared = math::Bounds::huge;
  for (const Elements* part : parts) {
    for (const Element& cell : part->cells)
      nearest_squared = std::min(nearest_squared, squared_distance_to(cell, contact.point));
  }
  return std::max(contact.radius, least_reach * std::sqrt(nearest_squared));
}

double contact_weight(const Element& cell, const Vec3& point, double reach) {
  const double falloff = 1 - squared_distance_to(cell, point) / (reach * reach);
  return falloff > 0 ? cell.effective_volume * falloff * falloff : 0;
}

double total_contact_weight(const Elements& elements, const Vec3& point, double reach) {
  double sum = 0;
  for (const Element& cell : elements.cells) sum += contact_weight(cell, point, reach);
  return sum;
}

/// Adds the force of a traction, in Pa, on the part of one face that is material.
void add_traction(const Mesh& mesh, const Elements& elements, const Element& cell, int face, const Vec3& traction,
                  NodeVectors& forces) {
  const GMap& map = mesh.map();
  const std::array<Vec3, 4> corners = mesh::corner_points(map, map.column<Vec3>("position"), cell.dart);
  const std::int64_t last_cut = map.column<std::int64_t>("cut")[cell.dart];
  const std::vector<Polyhedron::Vertex> ring = mesh.material(corners, last_cut).face(face);

  // The shape functions are linear, so one point in each triangle of a fan integrates them exactly.
  const auto point = [&](std::size_t k) { return to_point(ring[k].weights, corners); };
  for (std::size_t k = 2; k < ring.size(); ++k) {
    const mesh::Corners triangle{point(0), point(k - 1), point(k)};
    const Barycentric shape = elements.shape_at(cell, mesh::centroid(triangle));
    const Vec3 force = norm(mesh::area_vector(triangle)) * traction;
    for (std::size_t i = 0; i < 4; ++i) forces[cell.nodes[i]] += shape[i] * force;
  }
}

}  // namespace

NodeVectors contact_forces(const Elements& elements, const std::vector<physics::Contact>& contacts) {
  NodeVectors forces(elements.points.size());
  for (const physics::Contact& contact : contacts) {
    const double reach = reach_of(contact, {&elements});
    const double total = total_contact_weight(elements, contact.point, reach);

    // An element's share acts at the centre of its material.
    for (const Element& cell : elements.cells) {
      const double share = contact_weight(cell, contact.point, reach) / total;
      if (share == 0) continue;
      const Barycentric shape = elements.shape_at(cell, cell.centre);
      for (std::size_t k = 0; k < 4; ++k) forces[cell.nodes[k]] += share * shape[k] * contact.force;
    }
  }
  return forces;
}

std::vector<std::vector<physics::Contact>> share_contacts(const std::vector<const Elements*>& parts,
                                                          const std::vector<physics::Contact>& contacts) {
  std::vector<std::vector<physics::Contact>> shared(parts.size());
  for (const physics::Contact& contact : contacts) {
    const double reach = reach_of(contact, parts);

    std::vector<double> weights(parts.size());
    double total = 0;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      weights[k] = total_contact_weight(*parts[k], contact.point, reach);
      total += weights[k];
    }

    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (weights[k] > 0) shared[k].push_back({contact.point, (weights[k] / total) * contact.force, contact.radius});
    }
  }
  return shared;
}

void attach_loads(Mesh& mesh, const std::vector<physics::Load>& loads) {
  const Column<double> hold = mesh.map().column<double>("hold");
  const Column<Vec3> target = mesh.map().column<Vec3>("target");
  const Column<Vec3> traction = mesh.map().column<Vec3>("traction");

  for (const physics::Load& load : loads) {
    for (const physics::LoadPoint& point : load.points) {
      if (load.is_traction()) {
        traction[point.dart] += share_of_a_dart * load.value;
      } else {
        hold[point.dart] = 1;
        target[point.dart] = load.value;
      }
    }
  }
}

NodeVectors traction_forces(const Mesh& mesh, const Elements& elements) {
  const GMap& map = mesh.map();
  const Column<const Vec3> traction = map.column<Vec3>("traction");

  NodeVectors forces(elements.points.size());
  for (const Element& cell : elements.cells) {
    const std::array<Dart, 4> faces = mesh::face_darts(map, cell.dart);
    for (int face = 0; face < 4; ++face) {
      const bool is_loaded = map.is_free(3, faces[face]) && traction[faces[face]] != Vec3{};
      if (is_loaded) add_traction(mesh, elements, cell, face, traction[faces[face]], forces);
    }
  }
  return forces;
}

}  // namespace cleave::fem
