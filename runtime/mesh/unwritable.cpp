#include "mesh/unwritable.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "gmap/large_arrays.h"
#include "gmap/storage.h"
#include "mesh/point_sets.h"

namespace cleave::mesh {
namespace {

/// Leaves out most of the sets that have no equal, which spares a sound mesh the sorting. Each set takes one of 64 bits
/// at its lowest vertex, by its hash, and equal sets take the same.
std::vector<PointSet> possible_twins(const std::vector<PointSet>& sets, std::size_t vertex_count) {
  struct Bits {
    std::uint64_t taken = 0, taken_twice = 0;
  };
  const auto bit_of = [](const PointSet& set) { return std::uint64_t{1} << set.hash % 64; };

  std::vector<Bits> by_vertex(sets.empty() ? 0 : vertex_count);
  for (const PointSet& set : sets) {
    Bits& bits = by_vertex[set.lowest];
    bits.taken_twice |= bits.taken & bit_of(set);
    bits.taken |= bit_of(set);
  }

  std::vector<PointSet> suspects;
  for (const PointSet& set : sets) {
    if ((by_vertex[set.lowest].taken_twice & bit_of(set)) != 0) suspects.push_back(set);
  }
  return suspects;
}

/// Walks each face once, and notes the vertices of each edge, face and volume. Those with the same are found last.
class FlawFinder {
 public:
  explicit FlawFinder(const GMap& map) : map_(map), is_visited_(map.slot_count(), 0) {
    // A map with values on its vertices has numbered them already.
    const Orbit vertex = Orbit::vertex(map.dimension());
    if (const auto* table = gmap_internal::Storage::of(map).find_table(vertex)) {
      vertex_of_ = table->index;
      vertex_count_ = table->slots;
    } else {
      labels_ = map.label_cells(vertex);
      vertex_of_ = labels_.data();
      vertex_count_ = labels_.size();
    }
    last_list_.assign(vertex_count_, 0);

    // A sound surface has four darts for most edges, and at least six for each face.
    if (map.dimension() == 3) return;
    gmap_internal::make_room(edges_, map.dart_count() / 3);
    gmap_internal::make_room(faces_, map.dart_count() / 6);
  }

  std::vector<UnwritablePlaces> run(bool boundary_only) {
    const bool is_solid = map_.dimension() == 3;
    for (Dart dart{0}; dart.index < map_.slot_count(); ++dart.index) {
      if (is_visited_[dart.index] != 0 || !map_.contains(dart)) continue;

      if (is_solid && !boundary_only) {
        walk_volume(dart);
      } else if (!is_solid || map_.is_free(3, dart)) {
        sides_.clear();
        walk_face(dart);
        list_edges();
      }
    }

    // A surface that was lifted to dimension 3 has only open volumes, and is written as the surface that it is.
    if (volumes_.empty() && !has_inner_face_) found_.erase(Flaw::OpenVolume);

    for_each_twin_group(edges_, [&](std::span<const PointSet> group) { judge_edges(group); });
    for_each_twin_group(faces_, [&](std::span<const PointSet> group) {
      note(is_solid && is_crack(group) ? Flaw::Crack : Flaw::RepeatedFace, {group[0].item});
    });
    for_each_twin_group(volumes_,
                        [&](std::span<const PointSet> group) { note(Flaw::RepeatedVolume, {group[0].item}); });

    std::vector<UnwritablePlaces> all;
    all.reserve(found_.size());
    for (const auto& [flaw, places] : found_) all.push_back(places);
    return all;
  }

 private:
  void note(Flaw flaw, Dart face) { ++found_.try_emplace(flaw, flaw, 0, face).first->second.count; }

  std::array<std::uint32_t, 2> ends(Dart side) const {
    return {vertex_of_[side.index], vertex_of_[map_.alpha(0, side).index]};
  }

  /// The vertices at which some sides start, each once. The next call overwrites them.
  CornerList distinct_vertices(std::span<const Dart> sides) {
    ++list_number_;
    vertices_.clear();
    for (const Dart side : sides) {
      const std::uint32_t vertex = vertex_of_[side.index];
      if (std::exchange(last_list_[vertex], list_number_) != list_number_) vertices_.push_back(vertex);
    }
    return vertices_;
  }

  /// Appends a dart of each side to sides_, unless the face is open. Returns the number of these.
  std::size_t walk_face(Dart start) {
    // A face between two volumes is walked from both, and judged from the first.
    const bool is_judged = map_.dimension() == 2 || is_visited_[map_.alpha(3, start).index] == 0;
    const std::size_t first = sides_.size();

    Dart dart = start;
    do {
      const Dart end = map_.alpha(0, dart);
      const Dart next = map_.alpha(1, end);
      if (end == dart || next == end) {
        for (const Dart each : map_.orbit(start, Orbit::of({0, 1}))) is_visited_[each.index] = 1;
        if (is_judged) note(Flaw::OpenFace, start);
        sides_.resize(first);
        return 0;
      }

      is_visited_[dart.index] = 1;
      is_visited_[end.index] = 1;
      sides_.push_back(dart);
      dart = next;
    } while (dart != start);

    if (is_judged) judge_face(std::span(sides_).subspan(first));
    return sides_.size() - first;
  }

  void judge_face(std::span<const Dart> sides) {
    const CornerList vertices = distinct_vertices(sides);
    if (sides.size() < 3) {
      note(Flaw::ShortFace, sides[0]);
    } else if (vertices.size() < sides.size()) {
      note(Flaw::FaceWithVertexTwice, sides[0]);
    } else {
      faces_.emplace_back(vertices, sides[0].index);
    }
  }

  /// Lists sides_ as edges of a surface. In dimension 2, only one of an edge's sides stands for it.
  void list_edges() {
    const auto lower_end = [&](Dart side) { return std::min(side, map_.alpha(0, side)); };
    for (const Dart side : sides_) {
      if (map_.dimension() == 2 && lower_end(map_.alpha(2, side)) < lower_end(side)) continue;
      edges_.emplace_back(ends(side), side.index);
    }
  }

  void walk_volume(Dart start) {
    sides_.clear();
    std::size_t faces = 1;
    std::size_t most_sides = walk_face(start);
    bool is_closed = most_sides > 0;

    // The list of sides is the queue of the search, too.
    for (std::size_t k = 0; k < sides_.size(); ++k) {  // NOLINT(modernize-loop-convert): the list grows
      const Dart across = map_.alpha(2, sides_[k]);
      is_closed = is_closed && across != sides_[k];
      has_inner_face_ = has_inner_face_ || !map_.is_free(3, across);
      if (is_visited_[across.index] != 0) continue;

      const std::size_t sides = walk_face(across);
      is_closed = is_closed && sides > 0;
      most_sides = std::max(most_sides, sides);
      ++faces;
    }

    if (is_closed) {
      judge_volume(faces, most_sides);
      return;
    }

    // An open volume is written as its faces.
    note(Flaw::OpenVolume, start);
    std::erase_if(sides_, [&](Dart side) { return !map_.is_free(3, side); });
    list_edges();
  }

  /// Of the closed volume whose sides are sides_.
  void judge_volume(std::size_t faces, std::size_t most_sides) {
    const Dart start = sides_[0];
    const CornerList vertices = distinct_vertices(sides_);
    volumes_.emplace_back(vertices, start.index);

    // Euler's formula gives the corners of a ball. Any other volume has fewer, and these must be counted.
    const std::size_t edges = sides_.size() / 2;
    if (vertices.size() + faces != edges + 2 && vertices.size() < count_corners())
      note(Flaw::VolumeWithVertexTwice, start);

    // A tetrahedron or a hexahedron with distinct vertices has distinct edges.
    const bool is_tetrahedron = faces == 4 && edges == 6 && most_sides == 3;
    const bool is_hexahedron = faces == 6 && edges == 12 && most_sides == 4;
    if (!is_tetrahedron && !is_hexahedron) find_doubled_edge_in_volume();
  }

  std::size_t count_corners() const {
    std::set<Dart> seen;
    std::size_t corners = 0;
    for (const Dart side : sides_) {
      if (seen.contains(side)) continue;
      ++corners;
      for (const Dart dart : map_.orbit(side, Orbit::corner(3))) seen.insert(dart);
    }
    return corners;
  }

  void find_doubled_edge_in_volume() {
    const auto sorted_ends = [&](Dart side) {
      const auto [tail, head] = ends(side);
      return std::pair(std::min(tail, head), std::max(tail, head));
    };

    // Each edge has two sides, so a third on the same vertices is another edge's.
    std::ranges::sort(sides_, {}, sorted_ends);
    for (std::size_t k = 2; k < sides_.size(); ++k) {
      if (sorted_ends(sides_[k - 2]) != sorted_ends(sides_[k])) continue;
      note(Flaw::DoubledEdge, sides_[k]);
      return;
    }
  }

  /// Visits each group of two or more that have the same vertices.
  template <class Visit>
  void for_each_twin_group(const std::vector<PointSet>& sets, Visit visit) const {
    const std::vector<PointSet> suspects = possible_twins(sets, vertex_count_);
    if (suspects.empty()) return;
    for_each_group(
        suspects.size(), vertex_count_, [&](std::size_t k) { return suspects[k]; },
        [&](std::span<const PointSet> group) {
          if (group.size() > 1) visit(group);
        });
  }

  bool is_crack(std::span<const PointSet> facets) const {
    const auto is_free = [&](const PointSet& facet) { return map_.is_free(map_.dimension(), {facet.item}); };
    return facets.size() == 2 && std::ranges::all_of(facets, is_free);
  }

  void judge_edges(std::span<const PointSet> group) {
    if (map_.dimension() == 2) {
      note(is_crack(group) ? Flaw::Crack : Flaw::DoubledEdge, {group[0].item});
    } else if (group.size() > 2) {
      note(Flaw::DoubledEdge, {group[0].item});  // here both sides of a sound edge are listed
    }
  }

  const GMap& map_;
  std::vector<std::uint32_t> labels_;
  const std::uint32_t* vertex_of_ = nullptr;  // by dart
  std::size_t vertex_count_ = 0;
  std::vector<std::uint8_t> is_visited_;

  std::vector<Dart> sides_;  // of the face or volume at hand
  std::vector<std::uint32_t> vertices_;
  std::vector<std::uint32_t> last_list_;  // by vertex: the number of the last list of vertices that had it
  std::uint32_t list_number_ = 0;

  std::vector<PointSet> edges_, faces_, volumes_;  // each item is a dart
  bool has_inner_face_ = false;
  std::map<Flaw, UnwritablePlaces> found_;
};

const char* name_of_flaw(Flaw flaw) {
  switch (flaw) {
    case Flaw::FaceWithVertexTwice: return "faces that have a vertex twice";
    case Flaw::VolumeWithVertexTwice: return "volumes that have a vertex twice";
    case Flaw::ShortFace: return "faces of fewer than three sides";
    case Flaw::RepeatedFace: return "repeated faces, on the same vertices";
    case Flaw::RepeatedVolume: return "repeated volumes, on the same vertices";
    case Flaw::DoubledEdge: return "repeated edges, between the same vertices";
    case Flaw::OpenFace: return "faces that are not closed";
    case Flaw::OpenVolume: return "volumes that are not closed";
    case Flaw::Crack: return "cracks that split no vertex";
  }
  return "";
}

/// By the places of its corners, which unlike its number are the same in every format.
std::string name_of_face(const GMap& map, Dart face) {
  const std::optional<Embedding> embedding = map.find_embedding("position");
  if (!embedding || embedding->type != ValueType::Vec3) return fmt::format("the face of dart {}", face.index);

  constexpr std::size_t most_corners_shown = 4;
  const Column<const Vec3> position = map.column<Vec3>("position");
  std::vector<std::string> corners;
  Dart dart = face;
  do {
    const bool is_shown = corners.size() < most_corners_shown;
    corners.push_back(is_shown ? fmt::format("({:.6g})", fmt::join(position[dart], ", ")) : "...");
    dart = map.alpha(1, map.alpha(0, dart));
  } while (dart != face && corners.size() <= most_corners_shown);
  return fmt::format("the face with the corners {}", fmt::join(corners, ", "));
}

}  // namespace

std::vector<UnwritablePlaces> find_unwritable(const GMap& map, bool boundary_only) {
  return FlawFinder(map).run(boundary_only);
}

std::string describe(const GMap& map, const UnwritablePlaces& places) {
  return fmt::format("{}: {}, such as at {}", name_of_flaw(places.flaw), places.count, name_of_face(map, places.face));
}

}  // namespace cleave::mesh
