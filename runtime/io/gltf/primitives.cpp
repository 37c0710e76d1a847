#include "io/gltf/primitives.h"

#include <algorithm>
#include <compare>
#include <map>
#include <numeric>

namespace cleave::io::gltf {
namespace {

/// The corners at each point, one point after another.
struct CornersByPoint {
  std::vector<std::uint32_t> starts, corners;
};

CornersByPoint sort_corners(const mesh::CellList& mesh) {
  CornersByPoint sorted{std::vector<std::uint32_t>(mesh.points.size() + 1, 0),
                        std::vector<std::uint32_t>(mesh.all_corners.size())};
  for (const std::uint32_t point : mesh.all_corners) ++sorted.starts[point + 1];
  std::partial_sum(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());

  std::vector<std::uint32_t> next = sorted.starts;
  for (std::uint32_t corner = 0; corner < mesh.all_corners.size(); ++corner) {
    sorted.corners[next[mesh.all_corners[corner]]++] = corner;
  }
  return sorted;
}

/// Of two corners at one point, by their values as they will be written.
std::partial_ordering compare_values(const mesh::CellList& mesh, const std::vector<VertexAttribute>& attributes,
                                     std::uint32_t a, std::uint32_t b) {
  for (const VertexAttribute& attribute : attributes) {
    if (attribute.source.carrier == mesh::Carrier::Point) continue;
    const std::span<const double> first = attribute.source.at(mesh, a / 3, a);
    const std::span<const double> second = attribute.source.at(mesh, b / 3, b);
    for (std::size_t k = 0; k < first.size(); ++k) {
      const std::partial_ordering order = static_cast<float>(first[k]) <=> static_cast<float>(second[k]);
      if (std::is_neq(order)) return order;
    }
  }
  return std::partial_ordering::equivalent;
}

}  // namespace

std::vector<Primitive> make_primitives(const mesh::CellList& mesh, const std::vector<PrimitiveKey>& keys,
                                       const std::vector<VertexAttribute>& attributes) {
  // Deal out the faces.
  std::map<PrimitiveKey, std::vector<std::uint32_t>> faces_by_key;
  for (std::uint32_t face = 0; face < keys.size(); ++face) faces_by_key[keys[face]].push_back(face);
  std::vector<Primitive> primitives;
  std::vector<std::uint32_t> primitive_of(keys.size());
  for (auto& [key, faces] : faces_by_key) {
    for (const std::uint32_t face : faces) primitive_of[face] = primitives.size();
    primitives.push_back({key, std::move(faces)});
  }

  // Around each point, sorting brings together the corners that can share a vertex.
  const auto precedes = [&](std::uint32_t a, std::uint32_t b) {
    if (primitive_of[a / 3] != primitive_of[b / 3]) return primitive_of[a / 3] < primitive_of[b / 3];
    return std::is_lt(compare_values(mesh, attributes, a, b));
  };
  CornersByPoint sorted = sort_corners(mesh);
  std::vector<std::uint32_t> vertex_of(mesh.all_corners.size());
  for (std::size_t point = 0; point < mesh.points.size(); ++point) {
    const std::size_t start = sorted.starts[point];
    const std::span around = std::span(sorted.corners).subspan(start, sorted.starts[point + 1] - start);
    std::ranges::sort(around, precedes);

    for (std::size_t k = 0; k < around.size(); ++k) {
      std::vector<std::uint32_t>& vertices = primitives[primitive_of[around[k] / 3]].corners;
      if (k == 0 || precedes(around[k - 1], around[k])) vertices.push_back(around[k]);
      vertex_of[around[k]] = vertices.size() - 1;
    }
  }

  for (Primitive& primitive : primitives) {
    for (const std::size_t face : primitive.faces) {
      for (std::size_t k = 0; k < 3; ++k) primitive.indices.push_back(vertex_of[3 * face + k]);
    }
  }
  return primitives;
}

}  // namespace cleave::io::gltf
