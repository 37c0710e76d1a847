#include "methods/fem/forces.h"

namespace cleave::fem {
namespace {

/// Wide enough to reach some cell's centre.
double reach_of(const physics::Contact& contact, const std::vector<const Elements*>& parts) {
  double nearest = math::Bounds::huge;
  for (const Elements* part : parts) {
    for (const Element& cell : part->cells)
      nearest = std::min(nearest, dot(cell.centre - contact.point, cell.centre - contact.point));
  }
  return std::max(contact.radius, 1.5 * std::sqrt(nearest));
}

double weight_of(const Element& cell, const Vec3& point, double reach) {
  const double falling = 1 - dot(cell.centre - point, cell.centre - point) / (reach * reach);
  return falling > 0 ? cell.weight * falling * falling : 0;
}

double total_weight(const Elements& elements, const Vec3& point, double reach) {
  double sum = 0;
  for (const Element& cell : elements.cells) sum += weight_of(cell, point, reach);
  return sum;
}

}  // namespace

NodeVectors contact_forces(const Elements& elements, const std::vector<physics::Contact>& contacts) {
  NodeVectors forces(elements.points.size());
  for (const physics::Contact& contact : contacts) {
    const double reach = reach_of(contact, {&elements});
    const double total = total_weight(elements, contact.point, reach);
    for (const Element& cell : elements.cells) {
      const double share = weight_of(cell, contact.point, reach) / total;
      if (share == 0) continue;
      const Weights shape = elements.shape_at(cell, cell.centre);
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
    for (std::size_t k = 0; k < parts.size(); ++k) total += weights[k] = total_weight(*parts[k], contact.point, reach);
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
    for (const auto& [dart, area] : load.points) {
      if (load.is_traction()) {
        traction[dart] += (1.0 / 6) * load.value;  // a triangle has six darts
      } else {
        hold[dart] = 1;
        target[dart] = load.value;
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
      if (!map.is_free(3, faces[face]) || traction[faces[face]] == Vec3{}) continue;
      const std::array<Vec3, 4> at = mesh::corner_points(map, map.column<Vec3>("position"), cell.dart);
      const auto ring = mesh.material(at, map.column<std::int64_t>("cut")[cell.dart]).face(face);
      for (std::size_t k = 2; k < ring.size(); ++k) {
        const mesh::Corners part{blend(ring[0].weights, at), blend(ring[k - 1].weights, at),
                                 blend(ring[k].weights, at)};
        const Weights shape = elements.shape_at(cell, mesh::centroid(part));
        const Vec3 force = norm(mesh::area_vector(part)) * traction[faces[face]];
        for (std::size_t i = 0; i < 4; ++i) forces[cell.nodes[i]] += shape[i] * force;
      }
    }
  }
  return forces;
}

}  // namespace cleave::fem
