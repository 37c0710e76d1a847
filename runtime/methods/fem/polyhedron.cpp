#include "methods/fem/polyhedron.h"

#include <algorithm>

#include "mesh/surface.h"

namespace cleave::fem {

Polyhedron::Polyhedron()
    : vertices_{
          {{1, 0, 0, 0}, {1, 3, 2}}, {{0, 1, 0, 0}, {0, 2, 3}}, {{0, 0, 1, 0}, {0, 3, 1}}, {{0, 0, 0, 1}, {0, 1, 2}}} {}

const Polyhedron::Vertex* Polyhedron::after(int p, int q) const {
  for (const Vertex& vertex : vertices_) {
    const auto [a, b, c] = vertex.planes;
    if ((a == p && b == q) || (b == p && c == q) || (c == p && a == q)) return &vertex;
  }
  return nullptr;
}

void Polyhedron::clip(const Weights& values) {
  std::vector<Vertex> kept;
  for (const Vertex& vertex : vertices_) {
    if (vertex.is_above(values)) {
      kept.push_back(vertex);
      continue;
    }
    for (std::size_t k = 0; k < 3; ++k) {
      const int p = vertex.planes[k];
      const int q = vertex.planes[(k + 1) % 3];
      const Vertex* other = after(q, p);
      if (other == nullptr || !other->is_above(values)) continue;
      const double share = vertex.value(values) / (vertex.value(values) - other->value(values));
      Vertex& between = kept.emplace_back(Vertex{{}, {p, q, planes_}});
      for (std::size_t i = 0; i < 4; ++i)
        between.weights[i] = (1 - share) * vertex.weights[i] + share * other->weights[i];
    }
  }
  vertices_ = std::move(kept);
  ++planes_;
}

std::vector<Polyhedron::Vertex> Polyhedron::face(int plane) const {
  const auto place = [&](const Vertex& vertex) {
    return std::ranges::find(vertex.planes, plane) - vertex.planes.begin();
  };
  const auto first = std::ranges::find_if(vertices_, [&](const Vertex& vertex) { return place(vertex) < 3; });
  std::vector<Vertex> ring;
  if (first == vertices_.end()) return ring;
  const Vertex* vertex = &*first;
  do {
    ring.push_back(*vertex);
    vertex = after(plane, vertex->planes[(place(*vertex) + 2) % 3]);
  } while (vertex != nullptr && vertex != &*first && ring.size() < vertices_.size());
  return ring;
}

Polyhedron::Bulk Polyhedron::bulk() const {
  const auto at = [](const Vertex& vertex) { return Vec3{vertex.weights[1], vertex.weights[2], vertex.weights[3]}; };
  const Vec3 apex = at(vertices_.at(0));
  mesh::MassSum sum(apex);
  for (int plane = 0; plane < planes_; ++plane) {
    const std::vector<Vertex> ring = face(plane);
    for (std::size_t k = 2; k < ring.size(); ++k) sum.add({apex, at(ring[0]), at(ring[k - 1]), at(ring[k])}, 1);
  }
  const Vec3 centre = sum.centre();
  return {6 * sum.volume(), {1 - centre[0] - centre[1] - centre[2], centre[0], centre[1], centre[2]}};
}

}  // namespace cleave::fem
