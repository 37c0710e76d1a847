#include "methods/detail/piece_map.h"

#include <algorithm>

#include "mesh/shell.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// In a map as it is loaded, edge k of triangle t has the dart 6 t + 2 k at its start, and the next dart at its end.
constexpr std::uint32_t darts_per_triangle = 6;

/// The 0-, 1-, 2- and 3-link of a dart.
std::array<std::uint32_t, 4> links_of(std::uint32_t dart, const Overlay& overlay) {
  const std::uint32_t triangle = dart / darts_per_triangle;
  const std::uint32_t within = dart % darts_per_triangle;
  const bool is_at_start = dart % 2 == 0;

  const std::uint32_t other_end = is_at_start ? dart + 1 : dart - 1;
  const std::uint32_t step = is_at_start ? darts_per_triangle - 1 : 1;
  const std::uint32_t other_edge = darts_per_triangle * triangle + (within + step) % darts_per_triangle;

  // The opposite edge and the twin triangle both run the other way.
  const std::uint32_t other_face = 2 * overlay.opposites[dart / 2] + (is_at_start ? 1 : 0);
  const std::uint32_t twin = overlay.twins[triangle];
  const std::uint32_t other_piece = twin == abi::none ? dart : darts_per_triangle * (twin + 1) - 1 - within;
  return {other_end, other_edge, other_face, other_piece};
}

GMap load_map(const Overlay& overlay) {
  std::vector<std::uint32_t> links;
  for (std::uint32_t dart = 0; dart < darts_per_triangle * overlay.faces.size(); ++dart) {
    const std::array<std::uint32_t, 4> four = links_of(dart, overlay);
    links.insert(links.end(), four.begin(), four.end());
  }
  GMap map = GMap::from_links(3, links);

  map.add_embedding({"position", ValueType::Vec3, Orbit::vertex(3)});
  const Column<Vec3> position = map.column<Vec3>("position");
  for (std::uint32_t edge = 0; edge < 3 * overlay.faces.size(); ++edge) {
    position[{2 * edge}] = overlay.faces.corners(edge / 3)[edge % 3];
  }
  return map;
}

}  // namespace

PieceMap::PieceMap(const Overlay& overlay, const ModuleLoader& load)
    : map_(load_map(overlay)),
      rules_(load("detail", shape_of(map_)), map_),
      position_(map_.column<Vec3>("position")),
      piece_(map_.column<std::int64_t>("piece")),
      sheet_(map_.column<std::int64_t>("sheet")),
      copy_(map_.column<std::int64_t>("copy")),
      split_triangle_(rules_.module().find("split_triangle")),
      split_edge_(rules_.module().find("split_edge")),
      flip_(rules_.module().find("flip")),
      orientations_(map_.slot_count()) {
  for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
    piece_[dart] = overlay.faces.labels[dart.index / darts_per_triangle];
    set_anticlockwise(dart, dart.index % 2 == 0);
    if (copy_[dart] < 0) add_copy(dart, {dart, dart, dart}, /*weights=*/{});
  }
  number_sheets();
}

void PieceMap::number_sheets() {
  // Round an edge within a sheet there are two crack faces, so two steps through a piece and across a face lead back.
  const auto is_within_sheet = [&](Dart edge) {
    const Dart neighbour = map_.alpha(2, edge);
    const Dart after_two_faces = map_.alpha(3, map_.alpha(2, map_.alpha(3, neighbour)));
    return !is_front(edge) && after_two_faces == edge && !map_.is_free(3, neighbour);
  };

  // A flood fill from each crack face that has no number yet.
  std::int64_t count = 0;
  for (Dart seed{0}; seed.index < map_.slot_count(); seed.index += darts_per_triangle) {
    if (map_.is_free(3, seed) || sheet_[seed] != 0) continue;
    ++count;

    std::vector<Dart> pending{seed};
    while (!pending.empty()) {
      const Dart face = pending.back();
      pending.pop_back();
      if (sheet_[face] != 0) continue;

      sheet_[face] = count;
      sheet_[map_.alpha(3, face)] = -count;
      for (const Dart edge : {face, next(face), previous(face)}) {
        if (is_within_sheet(edge)) pending.push_back(map_.alpha(2, edge));
      }
    }
  }
}

bool PieceMap::is_regular(Dart edge) const {
  // The backs of the two faces must be neighbours too.
  const Dart neighbour = map_.alpha(2, edge);
  return sheet_[neighbour] == sheet_[edge] && map_.alpha(2, map_.alpha(3, edge)) == map_.alpha(3, neighbour);
}

void PieceMap::set_anticlockwise(Dart dart, bool is_anticlockwise) {
  orientations_[dart.index] = 2 * map_.handle(dart).generation + (is_anticlockwise ? 1 : 0);
}

void PieceMap::orient_new_darts() {
  orientations_.resize(map_.slot_count(), abi::none);

  // Within a piece, linked darts point opposite ways. A dart with no oriented neighbour waits for the next pass.
  bool is_any_left = true;
  while (is_any_left) {
    is_any_left = false;
    for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
      if (!map_.contains(dart) || is_oriented(dart)) continue;

      for (const int link : {1, 0, 2}) {
        const Dart other = map_.alpha(link, dart);
        if (is_oriented(other)) set_anticlockwise(dart, !is_anticlockwise(other));
      }
      if (!is_oriented(dart)) is_any_left = true;
    }
  }
}

void PieceMap::add_copy(Dart corner, const std::array<Dart, 3>& parents, const Vec3& weights) {
  // The number comes first, since a coarse vertex is its own parent.
  copy_[corner] = std::ssize(copies_);
  VertexCopy& copy = copies_.emplace_back(VertexCopy{.weights = weights});
  std::ranges::transform(parents, copy.parents.begin(), [&](Dart parent) { return copy_[parent]; });
}

void PieceMap::split_triangle(Dart face, const Vec3& weights) {
  const std::array corners{face, next(face), previous(face)};
  rules_.run(split_triangle_, {map_.handle(face)});

  const Dart middle = map_.alpha(0, map_.alpha(1, face));
  position_[middle] =
      weights[0] * position_[corners[0]] + weights[1] * position_[corners[1]] + weights[2] * position_[corners[2]];
  add_copy(middle, corners, weights);

  // The back of a crack has its own copy, with its own parents.
  if (map_.is_free(3, face)) return;
  const std::array back_corners{map_.alpha(3, corners[0]), map_.alpha(3, corners[1]), map_.alpha(3, corners[2])};
  add_copy(map_.alpha(3, middle), back_corners, weights);
}

void PieceMap::split_edge(Dart edge) {
  // The two ends of the edge, on each side of each face around it.
  std::vector<std::pair<Dart, Dart>> ends;
  for (const Dart start : map_.orbit(edge, Orbit::of({2, 3}))) ends.emplace_back(start, map_.alpha(0, start));

  rules_.run(split_edge_, {map_.handle(edge)});

  for (const auto& [start, end] : ends) {
    const Dart middle = map_.alpha(0, start);
    if (copy_[middle] < 0) add_copy(middle, {start, end, end}, {0.5, 0.5, 0});
  }
}

std::optional<Dart> PieceMap::flip(Dart edge) {
  return map_.resolve(std::get<Handle>(rules_.run(flip_, {map_.handle(edge)})));
}

MapSurface PieceMap::faces() {
  orient_new_darts();

  MapSurface faces;
  faces.surface.points.assign(points().begin(), points().end());

  // `sheet` has one value for each side of a face, so its cells number the sides.
  std::vector<char> is_side_seen(sheet_.values().size(), 0);
  for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
    if (!is_anticlockwise(dart) || !map_.contains(dart)) continue;

    char& is_seen = is_side_seen[sheet_.cell(dart)];
    if (is_seen != 0) continue;
    is_seen = 1;

    if (sheet(dart) < 0) continue;  // the other side of the crack stands for both
    faces.surface.add({vertex(dart), vertex(next(dart)), vertex(previous(dart))}, sheet(dart));
    faces.darts.push_back(dart);
  }
  return faces;
}

std::vector<Surface> PieceMap::piece_surfaces(std::size_t piece_count,
                                              std::vector<std::vector<std::uint32_t>>& copies) {
  orient_new_darts();

  // List the anticlockwise darts of each piece, triangle by triangle. Each stands for a corner and the edge after it.
  std::vector<std::vector<Dart>> corners(piece_count);
  std::vector<std::uint32_t> corner_numbers(map_.slot_count(), abi::none);  // within the dart's piece
  for (Dart face{0}; face.index < map_.slot_count(); ++face.index) {
    if (!is_anticlockwise(face) || !map_.contains(face) || corner_numbers[face.index] != abi::none) continue;

    std::vector<Dart>& of_piece = corners[piece(face)];
    for (const Dart corner : {face, next(face), previous(face)}) {
      corner_numbers[corner.index] = of_piece.size();
      of_piece.push_back(corner);
    }
  }

  const auto label_of = [&](Dart face) {
    if (map_.is_free(3, face)) return outer_face;
    return piece(map_.alpha(3, face)) == piece(face) ? slit_face : crack_face;
  };

  // A shell keeps the two sides of a slit apart, though they lie in one place.
  std::vector<Surface> surfaces(piece_count);
  copies.assign(piece_count, {});
  system::parallel_for(piece_count, [&](std::size_t k) {
    mesh::Shell shell;
    for (const Dart corner : corners[k]) {
      const Dart opposite = map_.alpha(0, map_.alpha(2, corner));
      shell.opposites.push_back(corner_numbers[opposite.index]);
    }
    for (std::uint32_t first = 0; first < corners[k].size(); first += 3) {
      shell.starts.push_back(first + 3);
      shell.labels.push_back(label_of(corners[k][first]));
    }
    shell.place = [&](std::uint32_t corner) { return position_[corners[k][corner]]; };

    std::vector<std::uint32_t> corner_at_point;
    surfaces[k] = triangulate(shell, &corner_at_point);
    for (const std::uint32_t corner : corner_at_point) copies[k].push_back(copy_[corners[k][corner]]);
  });
  return surfaces;
}

}  // namespace cleave::detail
