#include "verify/samples.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "check/lineage.h"
#include "mesh/build_map.h"

namespace cleave::verify {
namespace {

using mesh::CellList;
using mesh::Shape;

/// Points on the boundary move only within it, so its faces stay exactly flat.
CellList lattice(std::array<std::uint32_t, 3> cells, math::Random& random) {
  constexpr double offset = 5.0;  // from the origin, and one more on each axis, so that a zero or a swapped axis shows
  constexpr double jitter = 0.4;  // the width of a point's random shift, in cells: irregular, but not inverted

  CellList mesh;
  for (std::uint32_t k = 0; k < (cells[0] + 1) * (cells[1] + 1) * (cells[2] + 1); ++k) {
    const std::array at{k % (cells[0] + 1), k / (cells[0] + 1) % (cells[1] + 1), k / (cells[0] + 1) / (cells[1] + 1)};
    Vec3& point = mesh.points.emplace_back();
    for (std::size_t x = 0; x < 3; ++x) {
      point[x] = offset + x + at[x] + (at[x] == 0 || at[x] == cells[x] ? 0 : jitter * random.real() - jitter / 2);
    }
  }
  return mesh;
}

CellList sheet(std::uint32_t n, bool triangles, math::Random& random) {
  CellList mesh = lattice({n, n, 0}, random);
  for (std::uint32_t k = 0; k < n * n; ++k) {
    const std::uint32_t a = k + k / n;
    if (triangles) {
      mesh.add(Shape::Polygon, {a, a + 1, a + n + 2});
      mesh.add(Shape::Polygon, {a, a + n + 2, a + n + 1});
    } else {
      mesh.add(Shape::Polygon, {a, a + 1, a + n + 2, a + n + 1});
    }
  }
  return mesh;
}

CellList block(std::uint32_t n, bool tetrahedra, math::Random& random) {
  CellList mesh = lattice({n, n, n}, random);
  // The steps from a point's number to its neighbour's along y and z. Along x it is 1.
  const std::uint32_t y = n + 1;
  const std::uint32_t z = y * y;

  for (std::uint32_t k = 0; k < n * n * n; ++k) {
    const std::uint32_t a = k % n + k / n % n * y + k / n / n * z;
    if (!tetrahedra) {
      mesh.add(Shape::Hexahedron, {a, a + 1, a + y + 1, a + y, a + z, a + z + 1, a + z + y + 1, a + z + y});
      continue;
    }

    // Six tetrahedra about the cube's diagonal, one for each order of the three steps.
    std::array steps{1U, y, z};
    do {
      mesh.add(Shape::Tetrahedron, {a, a + steps[0], a + steps[0] + steps[1], a + 1 + y + z});
    } while (std::ranges::next_permutation(steps).found);
  }
  return mesh;
}

/// Two apexes on either side of a triangle.
CellList bipyramid(int dimension) {
  CellList mesh;
  // Irregular on purpose, like the lattice.
  mesh.points = {{5, 6, 7}, {6.1, 6.1, 7}, {5.4, 7, 7.1}, {5.5, 6.3, 7.9}, {5.45, 6.4, 6.2}};
  for (const std::uint32_t apex : {3, 4}) {
    if (dimension == 3) mesh.add(Shape::Tetrahedron, {0, 1, 2, apex});
    for (std::uint32_t k = 0; dimension == 2 && k < 3; ++k) mesh.add(Shape::Polygon, {k, (k + apex - 2) % 3, apex});
  }
  return mesh;
}

/// Values that all differed would make every facet a seam. Instead the corners at a vertex agree, within each half of
/// the cells.
void join_into_two_charts(GMap& map, const check::EmbeddingInfo& info) {
  const int n = map.dimension();
  const std::vector<std::uint32_t> vertex_of = map.label_cells(Orbit::vertex(n));
  const std::vector<std::uint32_t> cell_of = map.label_cells(Orbit::cell(n));
  const std::size_t half = map.cells(Orbit::cell(n)).size() / 2;

  std::map<std::pair<std::uint32_t, bool>, Dart> first_corners;  // by vertex and chart
  for (const Dart corner : map.cells(info.orbit)) {
    const std::pair key(vertex_of[corner.index], cell_of[corner.index] < half);
    const auto [first, is_first] = first_corners.emplace(key, corner);
    if (!is_first) std::ranges::copy(map.bytes(info.name, first->second), map.bytes(info.name, corner).begin());
  }
}

}  // namespace

std::vector<Sample> built_in_samples(int dimension, math::Random& random) {
  std::vector<Sample> samples;
  const auto add = [&](std::string name, const CellList& mesh) {
    samples.push_back({std::move(name), mesh::build_map(mesh)});
  };

  if (dimension == 2) {
    add("a sheet of triangles", sheet(3, true, random));
    add("a closed surface", bipyramid(2));
    add("a sheet of quads", sheet(2, false, random));
  } else {
    add("a block of tetrahedra", block(2, true, random));
    add("two tetrahedra", bipyramid(3));
    add("a block of hexahedra", block(2, false, random));
  }
  return samples;
}

void add_inputs(const check::Module& module, GMap& map, math::Random& random) {
  for (const check::EmbeddingInfo& info : module.embeddings) {
    if (info.formula || info.fill == Fill::Default || map.find_embedding(info.name)) continue;
    const ValueType type = info.type.stored();
    map.add_embedding({info.name, type, info.orbit});

    // Few distinct ints, so that guards which compare them are sometimes true.
    const bool is_member = info.type.is(check::Type::Kind::Enumeration);
    const std::size_t choices = is_member ? module.enumerations[info.type.enumeration].members.size() : 2;

    for (const Dart cell : map.cells(info.orbit)) {
      Mat3 reals{};
      constexpr double least_real = 0.5;  // well above zero, so that a rule can divide by it
      std::ranges::generate(reals, [&] { return least_real + random.real(); });
      const auto whole = static_cast<std::int64_t>(random.below(choices));
      const std::span<std::byte> bytes = map.bytes(info.name, cell);
      std::memcpy(bytes.data(), holds_reals(type) ? static_cast<const void*>(reals.data()) : &whole, bytes.size());
    }
    if (check::is_linear(info, map.dimension())) join_into_two_charts(map, info);
  }
}

}  // namespace cleave::verify
