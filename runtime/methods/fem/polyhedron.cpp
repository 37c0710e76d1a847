#include "methods/fem/polyhedron.h"

#include <algorithm>

#include "mesh/surface.h"

namespace cleave::fem {
namespace {

/// Where the function is zero on the edge between two vertices.
Barycentric zero_between(const Polyhedron::Vertex& from, const Polyhedron::Vertex& to, const CornerValues& values) {
  const double share = from.value_of(values) / (from.value_of(values) - to.value_of(values));
  Barycentric zero{};
  for (std::size_t i = 0; i < 4; ++i) zero[i] = (1 - share) * from.weights[i] + share * to.weights[i];
  return zero;
}

/// In the reference tetrahedron, whose corners are the origin and the three unit vectors. Its volume is 1/6.
Vec3 reference_point(const Polyhedron::Vertex& vertex) {
  return {vertex.weights[1], vertex.weights[2], vertex.weights[3]};
}

}  // namespace

Polyhedron::Polyhedron()
    : vertices_{
          {{1, 0, 0, 0}, {1, 3, 2}}, {{0, 1, 0, 0}, {0, 2, 3}}, {{0, 0, 1, 0}, {0, 3, 1}}, {{0, 0, 0, 1}, {0, 1, 2}}} {}

const Polyhedron::Vertex* Polyhedron::vertex_with(int p, int q) const {
  for (const Vertex& vertex : vertices_) {
    const auto [a, b, c] = vertex.planes;
    if ((a == p && b == q) || (b == p && c == q) || (c == p && a == q)) return &vertex;
  }
  return nullptr;
}

void Polyhedron::clip(const CornerValues& values) {
  const int new_plane = plane_count_;
  std::vector<Vertex> kept;
  for (const Vertex& vertex : vertices_) {
    if (vertex.is_above(values)) {
      kept.push_back(vertex);
      continue;
    }

    // This vertex goes, and leaves a new one on each of its edges that leads to one that stays. The far end of an edge
    // lists the edge's two planes the other way round.
    for (std::size_t k = 0; k < 3; ++k) {
      const int p = vertex.planes[k];
      const int q = vertex.planes[(k + 1) % 3];
      const Vertex* far_end = vertex_with(q, p);
      if (far_end == nullptr || !far_end->is_above(values)) continue;
      kept.push_back({zero_between(vertex, *far_end, values), {p, q, new_plane}});
    }
  }

  vertices_ = std::move(kept);
  ++plane_count_;
}

std::vector<Polyhedron::Vertex> Polyhedron::face(int plane) const {
  const auto place_of_plane = [&](const Vertex& vertex) {
    return std::ranges::find(vertex.planes, plane) - vertex.planes.begin();
  };
  const auto first = std::ranges::find_if(vertices_, [&](const Vertex& vertex) { return place_of_plane(vertex) < 3; });
  if (first == vertices_.end()) return {};

  // Leave each vertex along the edge between this plane and the one before it. The bound on the size ends a walk that
  // rounding has kept from closing.
  std::vector<Vertex> ring;
  const Vertex* vertex = &*first;
  do {
    ring.push_back(*vertex);
    const int plane_before = vertex->planes[(place_of_plane(*vertex) + 2) % 3];
    vertex = vertex_with(plane, plane_before);
  } while (vertex != nullptr && vertex != &*first && ring.size() < vertices_.size());
  return ring;
}

Polyhedron::Measures Polyhedron::measures() const {
  // Tetrahedra from one vertex to a fan of each face fill a convex polyhedron.
  const Vec3 apex = reference_point(vertices_.at(0));
  mesh::MassSum sum(apex);
  for (int plane = 0; plane < plane_count_; ++plane) {
    const std::vector<Vertex> ring = face(plane);
    for (std::size_t k = 2; k < ring.size(); ++k)
      sum.add({apex, reference_point(ring[0]), reference_point(ring[k - 1]), reference_point(ring[k])}, 1);
  }

  const auto [x, y, z] = sum.centre();
  return {.fill = 6 * sum.volume(), .centroid = {1 - x - y - z, x, y, z}};
}

}  // namespace cleave::fem
