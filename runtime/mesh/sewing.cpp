#include "mesh/sewing.h"

#include <algorithm>
#include <utility>

#include "gmap/large_arrays.h"
#include "gmap/storage.h"
#include "gmap/winding.h"
#include "mesh/point_sets.h"

namespace cleave::mesh {
namespace {

constexpr std::string_view non_manifold_facets = "non-manifold facets, of more than two cells, cut apart";

bool has_distinct_corners(CornerList corners) {
  return std::ranges::all_of(corners, [&](std::uint32_t corner) { return std::ranges::count(corners, corner) == 1; });
}

}  // namespace

Sewing::Sewing(const CellList& mesh, const std::vector<std::uint32_t>& chosen, int dimension, Defects& defects)
    : map(dimension), on_cut(mesh.points.size(), false), mesh_(mesh), dimension_(dimension), defects_(defects) {
  // Room for tetrahedra or triangles. Side s of a face has the darts 2 s, at its tail, and 2 s + 1.
  gmap_internal::make_room(cells, chosen.size());
  gmap_internal::make_room(faces_, chosen.size() * (dimension == 3 ? 4 : 1));
  gmap_internal::make_room(tails_, mesh.all_corners.size() * (dimension == 3 ? 3 : 1));
  for (const std::uint32_t cell : chosen) list_faces(cell);

  gmap_internal::Storage& storage = gmap_internal::Storage::of(map);
  storage.append(2 * tails_.size());
  gmap_internal::mark_even_darts(storage);
  links_ = storage.links;

  // All sound cells of one standard shape are linked alike, so each copies the first.
  std::array<std::vector<std::uint32_t>, static_cast<std::size_t>(Shape::Polyhedron)> patterns;
  for (std::size_t k = 0, face = 0; k < cells.size(); ++k) {
    const auto [first, cell] = cells[k];
    const std::uint32_t end_side = k + 1 < cells.size() ? cells[k + 1].first.index / 2 : tails_.size();
    const bool is_standard =
        dimension == 3 && mesh.shapes[cell] < Shape::Polyhedron && has_distinct_corners(mesh.corners(cell));
    std::vector<std::uint32_t>* pattern =
        is_standard ? &patterns[static_cast<std::size_t>(mesh.shapes[cell])] : nullptr;
    const bool copies = is_standard && !pattern->empty();

    for (; faces_[face] < end_side; ++face) {
      if (!copies) link_face(face);
    }

    // A dart has four links here, and so a side has eight.
    std::uint32_t* own = links_ + std::size_t{4} * first.index;
    if (copies) std::ranges::transform(*pattern, own, [base = first.index](std::uint32_t link) { return link + base; });
    if (!copies && dimension == 3) link_cell(first.index / 2, end_side);
    if (is_standard && !copies) {
      std::transform(own, links_ + std::size_t{8} * end_side, std::back_inserter(*pattern),
                     [base = first.index](std::uint32_t link) { return link - base; });
    }
  }
}

void Sewing::link(int i, std::uint32_t a, std::uint32_t b) {
  links_[std::size_t{a} * (dimension_ + 1) + i] = b;
  links_[std::size_t{b} * (dimension_ + 1) + i] = a;
}

/// A point repeated in a row counts once, so a collapsed hexahedron loads as the shape that it is.
void Sewing::list_faces(std::uint32_t cell) {
  const std::uint32_t first_side = tails_.size();
  const std::size_t first_face = faces_.size();
  mesh_.for_each_face(cell, [&](CornerList corners) {
    for (std::size_t k = 0; k < corners.size(); ++k) {
      if (corners[k] != corners[k + 1 == corners.size() ? 0 : k + 1]) tails_.push_back(corners[k]);
    }
    if (tails_.size() >= abi::none / 2) throw InputError("the mesh is too large: a map holds 2147483646 darts");
    // Fewer than three sides make no face.
    tails_.size() < faces_.back() + 3 ? tails_.resize(faces_.back()) : faces_.push_back(tails_.size());
  });

  if (faces_.size() - first_face >= (dimension_ == 3 ? 4 : 1)) {
    cells.emplace_back(Dart{2 * first_side}, cell);
    return;
  }
  defects_.note_cell("degenerate cells, with too few distinct points, left out", cell);
  faces_.resize(first_face);
  tails_.resize(first_side);
}

void Sewing::link_face(std::size_t face) {
  for (std::uint32_t side = faces_[face]; side < faces_[face + 1]; ++side) {
    link(0, 2 * side, 2 * side + 1);
    link(1, 2 * side + 1, 2 * (side + 1 == faces_[face + 1] ? faces_[face] : side + 1));
    for (int i = 2; i <= dimension_; ++i) {
      for (const std::uint32_t dart : {2 * side, 2 * side + 1}) link(i, dart, dart);
    }
  }
}

/// Pairs the sides of a volume's faces that have the same ends.
void Sewing::link_cell(std::uint32_t first_side, std::uint32_t end_side) {
  std::vector<std::array<std::uint32_t, 3>> sides;  // the ends in order, and the dart at the first
  sides.reserve(end_side - first_side);
  for (std::uint32_t dart = 2 * first_side; dart < 2 * end_side; ++dart) {
    if (point_at(dart) < point_at(dart ^ 1U)) sides.push_back({point_at(dart), point_at(dart ^ 1U), dart});
  }

  std::ranges::sort(sides);
  for (std::size_t k = 1; k < sides.size(); ++k) {
    if (sides[k - 1][0] != sides[k][0] || sides[k - 1][1] != sides[k][1]) continue;
    link(2, sides[k - 1][2], sides[k][2]);
    link(2, sides[k - 1][2] ^ 1U, sides[k][2] ^ 1U);
    ++k;
  }
}

CornerList Sewing::facet(std::size_t index, std::array<std::uint32_t, 2>& ends) const {
  if (dimension_ == 3) return CornerList(tails_).subspan(faces_[index], faces_[index + 1] - faces_[index]);
  ends = {tails_[index], point_at(2 * index + 1)};
  return ends;
}

/// Returns the twin of the first facet's first dart, unless the two do not fit.
std::optional<std::uint32_t> Sewing::sew(std::size_t a, std::size_t b) {
  std::array<std::uint32_t, 2> ends{};
  std::array<std::uint32_t, 2> other_ends{};
  const CornerList here = facet(a, ends);
  const CornerList there = facet(b, other_ends);
  const std::size_t size = here.size();
  const std::size_t start = std::ranges::find(there, here[0]) - there.begin();
  if (there.size() != size || start == size) return std::nullopt;

  if (dimension_ == 2) {
    if (there[1 - start] != here[1]) return std::nullopt;
    link(2, first_dart(a), first_dart(b) + start);
    link(2, first_dart(a) + 1, first_dart(b) + 1 - start);
    return first_dart(b) + start;
  }

  // The other face may run either way. Compare all the corners before linking any.
  const bool forwards = there[start + 1 == size ? 0 : start + 1] == here[1];
  const auto step = [&](std::size_t k) {
    const std::size_t next = forwards ? k + 1 : k + size - 1;
    return next >= size ? next - size : next;
  };
  for (std::size_t k = 0, j = start; k < size; ++k, j = step(j)) {
    if (here[k] != there[j]) return std::nullopt;
  }

  for (std::size_t k = 0, j = start; k < size; ++k, j = step(j)) {
    const std::uint32_t twin = first_dart(b) + (forwards ? 2 * j : 2 * step(j) + 1);
    link(3, first_dart(a) + 2 * k, twin);
    link(3, first_dart(a) + 2 * k + 1, twin ^ 1U);
  }
  return alpha(3, first_dart(a));
}

inline void Sewing::sew_pair(std::size_t a, std::size_t b) {
  const std::optional<std::uint32_t> twin = sew(a, b);
  if (!twin || *twin % 2 != 0 || dimension_ != 2) return;

  std::array<std::uint32_t, 2> ends{};
  defects_.note_points("edges between inconsistently wound faces", facet(a, ends));
}

void Sewing::note_cut(std::string_view kind, std::size_t index) {
  std::array<std::uint32_t, 2> ends{};
  defects_.note_points(kind, facet(index, ends));
  for (const std::uint32_t point : facet(index, ends)) on_cut[point] = true;
}

void Sewing::sew_shared_edges(const std::vector<SharedEdge>& edges) {
  PolygonSides sides{mesh_.points, faces_, tails_, std::vector(tails_.size(), abi::none)};
  for (std::uint32_t side = 0; side < tails_.size(); ++side) {
    const std::uint32_t twin = alpha(2, 2 * side) / 2;
    if (twin != side) sides.twins[side] = twin;
  }

  const std::vector<SidePairs> pairs = pair_shared_edges(sides, edges);
  for (std::size_t k = 0; k < edges.size(); ++k) {
    note_cut(
        pairs[k].empty() ? non_manifold_facets : "edges that closed bodies share, cut apart into one for each body",
        edges[k][0]);
    for (const auto& [a, b] : pairs[k]) sew_pair(a, b);
  }
}

void Sewing::sew_facets(const std::vector<TaggedFacet>& facets, const std::function<void(Dart, std::int64_t)>& tagged) {
  const std::size_t count = dimension_ == 3 ? faces_.size() - 1 : tails_.size();
  std::array<std::uint32_t, 2> ends{};
  const auto set_of = [&](std::size_t k) {
    return PointSet(k < count ? facet(k, ends) : facets[k - count].corners(), k);
  };

  std::vector<SharedEdge> shared_edges;
  for_each_group(count + facets.size(), mesh_.points.size(), set_of, [&](std::span<const PointSet> group) {
    // A group holds the cells' facets with these points, and after them the tagged ones.
    const std::size_t sides = std::ranges::count_if(group, [&](const PointSet& set) { return set.item < count; });
    for (const PointSet& tag : group.subspan(sides)) {
      for (const PointSet& side : group.first(sides)) tagged({first_dart(side.item)}, facets[tag.item - count].tag);
    }

    if (sides == 2) {
      sew_pair(group[0].item, group[1].item);
    } else if (sides > 2 && dimension_ == 3) {
      note_cut(non_manifold_facets, group[0].item);
    } else if (sides > 2) {
      SharedEdge& edge = shared_edges.emplace_back();
      for (const PointSet& side : group.first(sides)) edge.push_back(side.item);
    }
  });

  // These wait until it is known which faces the other edges join.
  if (!shared_edges.empty()) sew_shared_edges(shared_edges);
}

void Sewing::find_pinched_edges() const {
  // The sides of the boundary's faces. An edge with more than two of them is pinched.
  std::vector<std::uint32_t> outer;
  for (std::size_t face = 0; dimension_ == 3 && face + 1 < faces_.size(); ++face) {
    for (std::uint32_t dart = first_dart(face);
         alpha(3, first_dart(face)) == first_dart(face) && dart < first_dart(face + 1); dart += 2)
      outer.push_back(dart);
  }

  const auto ends = [&](std::size_t k) { return std::array{point_at(outer[k]), point_at(outer[k] + 1)}; };
  for_each_group(
      outer.size(), mesh_.points.size(), [&](std::size_t k) { return PointSet(ends(k), k); },
      [&](std::span<const PointSet> group) {
        const auto edge = ends(group[0].item);
        if (group.size() > 2 && !(on_cut[edge[0]] && on_cut[edge[1]]))
          defects_.note_points("pinched edges, made into one for each fan of cells", edge);
      });
}

}  // namespace cleave::mesh
