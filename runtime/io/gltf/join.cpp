#include "io/gltf/join.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "mesh/weld.h"

namespace cleave::io::gltf {
namespace {

/// A vertex of a placed part.
struct Copy {
  std::uint64_t order = 0;          // its placement, unless ranks hold everywhere, and then its rank
  std::uint32_t place = abi::none;  // the same for all copies at one place on the borders of one placement
};

/// So that sums of different numbers differ. The factor is 2^64 over the golden ratio.
std::uint64_t scrambled(std::uint64_t number) {
  for (int round = 0; round < 2; ++round) {
    number = (number + 1) * 0x9E3779B97F4A7C15U;
    number ^= number >> 32U;
  }
  return number;
}

/// Zero for the vertices that faces surround. There each neighbour comes as often before the vertex as after it.
std::vector<std::uint64_t> imbalances_of(const Part& part) {
  std::vector<std::uint64_t> imbalances(part.points.size(), 0);
  std::size_t start = 0;
  for (const std::uint32_t sides : part.sides) {
    for (std::size_t k = 0; k < sides; ++k) {
      const std::uint32_t from = part.corners[start + k];
      const std::uint32_t to = part.corners[start + (k + 1) % sides];
      imbalances[from] += scrambled(to);
      imbalances[to] -= scrambled(from);
    }
    start += sides;
  }
  return imbalances;
}

/// Gives a place to the copies on the borders of a geometry's parts, and returns the number of places. A seam is such
/// a border, while closed bodies that merely touch have none.
std::size_t find_places(const Geometry& geometry, std::uint32_t first_place, std::span<Copy> copies) {
  mesh::CellList border;
  std::vector<std::uint32_t> owners;
  std::uint32_t first = 0;
  for (const Part& part : geometry.parts) {
    const std::vector<std::uint64_t> imbalances = imbalances_of(part);
    for (std::uint32_t vertex = 0; vertex < part.points.size(); ++vertex) {
      if (imbalances[vertex] == 0) continue;
      border.inner_nodes.push_back(border.points.size());
      border.points.push_back(part.points[vertex]);
      owners.push_back(first + vertex);
    }
    first += part.points.size();
  }
  if (owners.empty()) return 0;

  mesh::weld(border, 0);
  for (std::size_t k = 0; k < owners.size(); ++k) copies[owners[k]].place = first_place + border.inner_nodes[k];
  return border.points.size();
}

std::vector<Copy> list_copies(const Scene& scene) {
  std::vector<Copy> copies;
  std::uint32_t places = 0;
  for (std::uint64_t number = 0; number < scene.placements.size(); ++number) {
    const Geometry& geometry = scene.geometries[scene.placements[number].geometry];
    const std::uint64_t scope = scene.joining == Joining::ByRankEverywhere ? 0 : number << 32U;
    const std::size_t first = copies.size();
    for (const Part& part : geometry.parts) {
      for (const std::uint32_t rank : part.ranks) copies.push_back({.order = scope | rank});
    }
    if (scene.joining == Joining::AtBorders) places += find_places(geometry, places, std::span(copies).subspan(first));
  }
  return copies;
}

struct Numbering {
  std::vector<std::uint32_t> numbers;  // of each copy's point
  std::vector<std::uint32_t> firsts;   // each point's first copy
};

Numbering number_points(const std::vector<Copy>& copies, const std::vector<Vec3>& points) {
  std::vector<std::uint32_t> sorted(copies.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  const auto order_of = [&](std::uint32_t copy) { return copies[copy].order; };
  if (!std::ranges::is_sorted(sorted, {}, order_of)) std::ranges::stable_sort(sorted, {}, order_of);

  Numbering result{std::vector<std::uint32_t>(copies.size())};
  std::vector<std::uint32_t> number_at_place(copies.size(), abi::none);
  std::uint32_t previous = abi::none;
  for (const std::uint32_t copy : sorted) {
    const std::uint32_t place = copies[copy].place;
    std::uint32_t number = place == abi::none ? abi::none : number_at_place[place];
    if (previous != abi::none && order_of(previous) == order_of(copy) && points[previous] == points[copy]) {
      number = result.numbers[previous];
    }
    if (number == abi::none) {
      number = result.firsts.size();
      result.firsts.push_back(copy);
    }

    result.numbers[copy] = number;
    if (place != abi::none) number_at_place[place] = number;
    previous = copy;
  }
  return result;
}

/// Compares bits, so that NaN equals itself.
bool has_seam(const mesh::Field& field, const Numbering& numbering) {
  const std::size_t count = width(field.type);
  for (std::size_t copy = 0; copy < numbering.numbers.size(); ++copy) {
    const void* own = &field.values[copy * count];
    const void* first = &field.values[numbering.firsts[numbering.numbers[copy]] * count];
    if (std::memcmp(own, first, count * sizeof(double)) != 0) return true;
  }
  return false;
}

void divide_fields(const Numbering& numbering, mesh::CellList& mesh) {
  // A colour and its alpha stay together.
  const auto is_colour = [](const mesh::Field& field) { return field.name == colour_name || field.name == alpha_name; };
  const bool has_colour_seam = std::ranges::any_of(
      mesh.point_data, [&](const mesh::Field& field) { return is_colour(field) && has_seam(field, numbering); });

  std::vector<mesh::Field> on_points;
  std::vector<mesh::Field> on_corners;
  for (mesh::Field& field : mesh.point_data) {
    if (is_colour(field) && has_colour_seam) {
      field.name = field.name == colour_name ? mesh::field_names::corner_colour : mesh::field_names::corner_alpha;
    }
    const bool needs_corners = gmap_internal::is_appearance_name(field.name) || has_seam(field, numbering);
    (needs_corners ? on_corners : on_points).push_back(std::move(field));
  }

  mesh.point_data = mesh::select_rows(on_points, numbering.firsts);
  mesh.corner_data = mesh::select_rows(on_corners, mesh.all_corners);
}

}  // namespace

void join_copies(const Scene& scene, mesh::CellList& mesh) {
  const Numbering numbering = number_points(list_copies(scene), mesh.points);
  divide_fields(numbering, mesh);

  std::vector<Vec3> points;
  points.reserve(numbering.firsts.size());
  for (const std::uint32_t copy : numbering.firsts) points.push_back(mesh.points[copy]);
  mesh.points = std::move(points);
  for (std::uint32_t& corner : mesh.all_corners) corner = numbering.numbers[corner];
}

}  // namespace cleave::io::gltf
