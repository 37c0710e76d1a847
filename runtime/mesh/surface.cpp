#include "mesh/surface.h"

#include <algorithm>
#include <utility>

#include "math/partition.h"

namespace cleave::mesh {

Vec3 barycentric(const Corners& triangle, const Vec3& point) {
  const double second = dot(corner_gradient(triangle, 1), point - triangle[0]);
  const double third = dot(corner_gradient(triangle, 2), point - triangle[0]);
  return {1 - second - third, second, third};
}

/// Over a tetrahedron, the integral of x x^T is V (sum of p p^T + s s^T) / 20, with s the sum of the corners p.
void MassSum::add(const std::array<Vec3, 4>& tetrahedron, double density) {
  const double size = signed_volume(tetrahedron[0], tetrahedron[1], tetrahedron[2], tetrahedron[3]);
  Vec3 sum{};
  Mat3 squares{};
  for (const Vec3& corner : tetrahedron) {
    sum += corner - origin_;
    squares += outer(corner - origin_, corner - origin_);
  }

  volume_ += size;
  mass_ += density * size;
  first_ += (density * size / 4) * sum;
  second_ += (density * size / 20) * (squares + outer(sum, sum));
}

/// I = tr(C) 1 - C, where C is the integral of density times x x^T, with x measured from the centre of mass.
Mat3 MassSum::inertia() const {
  const Mat3 spread = second_ - outer(first_, centre() - origin_);
  return trace(spread) * identity - spread;
}

MassSum mass_within(const Surface& surface, double density) {
  const Vec3 origin = surface.points.empty() ? Vec3{} : math::bounds(surface.points).centre();
  MassSum sum(origin);
  for (std::size_t k = 0; k < surface.size(); ++k) {
    const auto [a, b, c] = surface.corners(k);
    sum.add({origin, a, b, c}, density);
  }
  return sum;
}

double area(const Surface& surface) {
  double sum = 0;
  for (std::size_t k = 0; k < surface.size(); ++k) sum += norm(area_vector(surface.corners(k)));
  return sum;
}

std::vector<Vec3> point_normals(const Surface& surface) {
  std::vector<Vec3> normals(surface.points.size());
  for (std::size_t k = 0; k < surface.size(); ++k) {
    for (const std::uint32_t point : surface.triangles[k]) normals[point] += area_vector(surface.corners(k));
  }
  std::ranges::transform(normals, normals.begin(), normalized);
  return normals;
}

std::vector<std::uint32_t> opposite_edges(const Surface& surface) {
  const std::uint32_t count = 3 * surface.size();
  const auto start = [&](std::uint32_t edge) { return surface.triangles[edge / 3][edge % 3]; };
  const auto end = [&](std::uint32_t edge) { return surface.triangles[edge / 3][(edge + 1) % 3]; };
  // The edges from each point, as linked lists.
  std::vector<std::uint32_t> first(surface.points.size(), abi::none);
  std::vector<std::uint32_t> next(count);
  for (std::uint32_t edge = 0; edge < count; ++edge) next[edge] = std::exchange(first[start(edge)], edge);
  const auto only_edge = [&](std::uint32_t from, std::uint32_t to) {
    std::uint32_t found = abi::none;
    for (std::uint32_t edge = first[from]; edge != abi::none; edge = next[edge]) {
      if (end(edge) == to && std::exchange(found, edge) != abi::none) return abi::none;
    }
    return found;
  };

  std::vector<std::uint32_t> opposite(count, abi::none);
  for (std::uint32_t edge = 0; edge < count; ++edge) {
    if (start(edge) < end(edge) && only_edge(start(edge), end(edge)) == edge) {
      opposite[edge] = only_edge(end(edge), start(edge));
      if (opposite[edge] != abi::none) opposite[opposite[edge]] = edge;
    }
  }
  return opposite;
}

bool is_closed_manifold(const Surface& surface) {
  const std::vector<std::uint32_t> opposite = opposite_edges(surface);
  if (opposite.empty() || std::ranges::count(opposite, abi::none) > 0) return false;

  // The triangles around each point must form one ring.
  std::vector<bool> has_ring(surface.points.size(), false);
  std::vector<bool> seen(opposite.size(), false);
  for (std::uint32_t edge = 0; edge < opposite.size(); ++edge) {
    if (seen[edge]) continue;
    const std::uint32_t point = surface.triangles[edge / 3][edge % 3];
    if (has_ring[point]) return false;
    has_ring[point] = true;
    for (std::uint32_t spoke = edge; !seen[spoke]; spoke = opposite[spoke / 3 * 3 + (spoke + 2) % 3])
      seen[spoke] = true;
  }
  return true;
}

Surface select(const Surface& surface, std::span<const std::uint32_t> triangles) {
  Surface part;
  std::vector<std::uint32_t> numbers(surface.points.size(), abi::none);
  for (const std::uint32_t k : triangles) {
    Triangle triangle = surface.triangles[k];
    for (std::uint32_t& point : triangle) {
      if (numbers[point] == abi::none) {
        numbers[point] = part.points.size();
        part.points.push_back(surface.points[point]);
      }
      point = numbers[point];
    }
    part.add(triangle, surface.labels[k]);
  }
  return part;
}

std::vector<Surface> components(const Surface& surface) {
  math::Partition joined(surface.points.size());
  for (const auto& [a, b, c] : surface.triangles) {
    joined.join(a, b);
    joined.join(a, c);
  }

  const std::vector<std::uint32_t> part_of = joined.labels();
  std::vector<Surface> parts(part_of.empty() ? 0 : std::ranges::max(part_of) + 1);
  std::vector<std::uint32_t> numbers(surface.points.size());
  for (std::size_t point = 0; point < numbers.size(); ++point) {
    numbers[point] = parts[part_of[point]].points.size();
    parts[part_of[point]].points.push_back(surface.points[point]);
  }

  for (std::size_t k = 0; k < surface.size(); ++k) {
    const auto [a, b, c] = surface.triangles[k];
    parts[part_of[a]].add({numbers[a], numbers[b], numbers[c]}, surface.labels[k]);
  }
  std::erase_if(parts, [](const Surface& part) { return part.size() == 0; });
  return parts;
}

void append(Surface& surface, const Surface& more) {
  const std::uint32_t first = surface.points.size();
  surface.points.insert(surface.points.end(), more.points.begin(), more.points.end());
  for (std::size_t k = 0; k < more.size(); ++k) {
    const auto [a, b, c] = more.triangles[k];
    surface.add({first + a, first + b, first + c}, more.labels[k]);
  }
}

Surface moved(Surface surface, const Pose& pose) {
  std::ranges::transform(surface.points, surface.points.begin(), pose);
  return surface;
}

void turn_inside_out(Surface& surface) {
  for (Triangle& triangle : surface.triangles) std::swap(triangle[1], triangle[2]);
}

}  // namespace cleave::mesh
