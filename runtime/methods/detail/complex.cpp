#include "methods/detail/complex.h"

#include <algorithm>
#include <utility>

#include "mesh/shell.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// Edge k of triangle t has the dart 6 t + 2 k at its start, and the next at its end.
GMap load_map(const Overlay& overlay) {
  std::vector<std::uint32_t> links;
  for (std::uint32_t dart = 0; dart < 6 * overlay.faces.size(); ++dart) {
    const std::uint32_t first = dart / 6 * 6;
    const std::uint32_t twin = overlay.twins[dart / 6];
    links.insert(links.end(),
                 {dart ^ 1U, first + (dart + (dart % 2 == 0 ? 5 : 1)) % 6,
                  2 * overlay.opposites[dart / 2] + 1 - dart % 2, twin == abi::none ? dart : 6 * twin + 5 - dart % 6});
  }
  GMap map = GMap::from_links(3, links);
  map.add_embedding({"position", ValueType::Vec3, Orbit::vertex(3)});
  const Column<Vec3> position = map.column<Vec3>("position");
  for (std::uint32_t edge = 0; edge < 3 * overlay.faces.size(); ++edge)
    position[{2 * edge}] = overlay.faces.corners(edge / 3)[edge % 3];
  return map;
}

}  // namespace

Complex::Complex(const Overlay& overlay, const ModuleLoader& load)
    : map_(load_map(overlay)),
      rules_(load("detail", shape_of(map_)), map_),
      position_(map_.column<Vec3>("position")),
      piece_(map_.column<std::int64_t>("piece")),
      sheet_(map_.column<std::int64_t>("sheet")),
      copy_(map_.column<std::int64_t>("copy")),
      split_triangle_(rules_.module().find("split_triangle")),
      split_edge_(rules_.module().find("split_edge")),
      flip_(rules_.module().find("flip")) {
  for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
    piece_[dart] = overlay.faces.labels[dart.index / 6];
    oriented_.push_back(2 * map_.handle(dart).generation + 1 - dart.index % 2);
    if (copy_[dart] < 0) add_copy(dart, {dart, dart, dart}, {});
  }
  number_sheets();
}

void Complex::number_sheets() {
  const auto is_between_two = [&](Dart edge) {
    return !is_tip(edge) && map_.alpha(3, map_.alpha(2, map_.alpha(3, map_.alpha(2, edge)))) == edge &&
           !map_.is_free(3, map_.alpha(2, edge));
  };
  std::int64_t count = 0;
  for (Dart first{0}; first.index < map_.slot_count(); first.index += 6) {
    if (map_.is_free(3, first) || sheet_[first] != 0) continue;
    ++count;
    for (std::vector<Dart> pending{first}; !pending.empty();) {
      const Dart face = pending.back();
      pending.pop_back();
      if (sheet_[face] != 0) continue;
      sheet_[face] = count;
      sheet_[map_.alpha(3, face)] = -count;
      for (const Dart edge : {face, next(face), next(next(face))}) {
        if (is_between_two(edge)) pending.push_back(map_.alpha(2, edge));
      }
    }
  }
}

bool Complex::is_plain(Dart edge) const {
  const Dart other = map_.alpha(2, edge);
  return sheet_[other] == sheet_[edge] && map_.alpha(2, map_.alpha(3, edge)) == map_.alpha(3, other);
}

void Complex::orient() {
  oriented_.resize(map_.slot_count(), abi::none);
  const auto is_known = [&](Dart dart) { return oriented_[dart.index] / 2 == map_.handle(dart).generation; };
  for (bool is_done = false; !std::exchange(is_done, true);) {
    for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
      if (!map_.contains(dart) || is_known(dart)) continue;
      for (const int i : {1, 0, 2}) {
        const Dart other = map_.alpha(i, dart);
        if (is_known(other)) oriented_[dart.index] = 2 * map_.handle(dart).generation + 1 - oriented_[other.index] % 2;
      }
      is_done = is_done && is_known(dart);
    }
  }
}

Faces Complex::faces() {
  orient();
  Faces faces;
  std::vector<char> seen(sheet_.values().size(), 0);
  for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
    if (oriented_[dart.index] % 2 == 0 || !map_.contains(dart) || std::exchange(seen[sheet_.cell(dart)], 1) != 0 ||
        sheet_[dart] < 0)
      continue;
    faces.triangles.push_back({vertex(dart), vertex(next(dart)), vertex(next(next(dart)))});
    faces.darts.push_back(dart);
    faces.sheets.push_back(sheet(dart));
  }
  return faces;
}

void Complex::add_copy(Dart corner, const std::array<Dart, 3>& parents, const Vec3& weights) {
  copy_[corner] = std::ssize(copies_);
  Copy& copy = copies_.emplace_back(Copy{{}, weights});
  std::ranges::transform(parents, copy.parents.begin(), [&](Dart parent) { return copy_[parent]; });
}

void Complex::split_triangle(Dart face, const Vec3& weights) {
  const std::array corners{face, next(face), next(next(face))};
  rules_.run(split_triangle_, {map_.handle(face)});
  const Dart middle = map_.alpha(0, map_.alpha(1, face));
  position_[middle] =
      weights[0] * position_[corners[0]] + weights[1] * position_[corners[1]] + weights[2] * position_[corners[2]];
  add_copy(middle, corners, weights);
  if (map_.is_free(3, face)) return;
  add_copy(map_.alpha(3, middle), {map_.alpha(3, corners[0]), map_.alpha(3, corners[1]), map_.alpha(3, corners[2])},
           weights);
}

void Complex::split_edge(Dart edge) {
  std::vector<std::pair<Dart, Dart>> ends;
  for (const Dart dart : map_.orbit(edge, Orbit::of({2, 3}))) ends.emplace_back(dart, map_.alpha(0, dart));
  rules_.run(split_edge_, {map_.handle(edge)});
  for (const auto& [a, b] : ends) {
    if (copy_[map_.alpha(0, a)] < 0) add_copy(map_.alpha(0, a), {a, b, b}, {0.5, 0.5, 0});
  }
}

std::optional<Dart> Complex::flip(Dart edge) {
  return map_.resolve(std::get<Handle>(rules_.run(flip_, {map_.handle(edge)})));
}

std::vector<Surface> Complex::surfaces(std::size_t pieces, std::vector<std::vector<std::uint32_t>>& copies) {
  orient();
  std::vector<std::vector<Dart>> corners(pieces);
  std::vector<std::uint32_t> sides(map_.slot_count(), abi::none);
  for (Dart first{0}; first.index < map_.slot_count(); ++first.index) {
    if (oriented_[first.index] % 2 == 0 || !map_.contains(first) || sides[first.index] != abi::none) continue;
    for (const Dart dart : {first, next(first), next(next(first))}) {
      sides[dart.index] = corners[piece(first)].size();
      corners[piece(first)].push_back(dart);
    }
  }
  std::vector<Surface> result(pieces);
  copies.assign(pieces, {});
  system::parallel_for(pieces, [&](std::size_t k) {
    mesh::Shell shell;
    for (const Dart dart : corners[k]) {
      shell.opposites.push_back(sides[map_.alpha(0, map_.alpha(2, dart)).index]);
      if (shell.opposites.size() % 3 != 0) continue;
      shell.starts.push_back(shell.opposites.size());
      const int inner = piece(map_.alpha(3, dart)) == piece(dart) ? slit_face : crack_face;
      shell.labels.push_back(map_.is_free(3, dart) ? outer_face : inner);
    }
    shell.place = [&](std::uint32_t corner) { return position_[corners[k][corner]]; };
    std::vector<std::uint32_t> origins;
    result[k] = triangulate(shell, &origins);
    for (const std::uint32_t corner : origins) copies[k].push_back(copy_[corners[k][corner]]);
  });
  return result;
}

}  // namespace cleave::detail
