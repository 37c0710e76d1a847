// The paper gives none of the numbers below. They were chosen by trial.
#include "methods/detail/flip_edges.h"

#include <algorithm>

#include "mesh/triangle_quality.h"
#include "methods/detail/collision.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// The square of the new edge's length is at most so many times that of the old. This cheap test comes first.
constexpr double most_squared_lengthening = 2;

// The worse triangle's quality must grow by this factor, and by this much more, or an edge would flip to and fro.
constexpr double least_quality_factor = 1.02;
constexpr double least_quality_gain = 1e-6;

/// How much a flip may change the surface.
struct FlipLimits {
  double least_cosine;  // of the angle between the new triangles' normals
  double most_slope;    // of the change, as gains_by_flip() measures it
};
constexpr FlipLimits crack_flip_limits{0.5, 0.25};      // 60 degrees; the flow will move it anyway
constexpr FlipLimits exterior_flip_limits{0.97, 0.02};  // 14 degrees; it must keep its shape and its creases

/// The edge runs from a to b, between the triangles (a, b, p) and (b, a, q). A flip makes them (p, a, q) and (q, b, p).
bool gains_by_flip(const PieceMap& pieces, Dart edge) {
  const std::span<const Vec3> points = pieces.points();
  const Vec3& a = points[pieces.vertex(edge)];
  const Vec3& b = points[pieces.vertex(pieces.next(edge))];
  const Vec3& p = points[pieces.vertex(pieces.previous(edge))];
  const Vec3& q = points[pieces.vertex(pieces.previous(pieces.map().alpha(2, edge)))];
  if (dot(p - q, p - q) > most_squared_lengthening * dot(a - b, a - b)) return false;

  const double quality_before = std::min(mesh::quality({a, b, p}), mesh::quality({b, a, q}));
  const double quality_after = std::min(mesh::quality({p, a, q}), mesh::quality({q, b, p}));
  if (quality_after < least_quality_factor * quality_before + least_quality_gain) return false;

  // The tetrahedron (a, b, p, q) passes from one side of the surface to the other. Three times its volume over the
  // quad's area is the gap between the two diagonals, and that over the new one's length is a slope.
  const Vec3 first = mesh::area_vector({p, a, q});
  const Vec3 second = mesh::area_vector({q, b, p});
  const double slope = 3 * std::abs(mesh::signed_volume(a, b, p, q)) / (norm(first + second) * norm(p - q));

  const FlipLimits& limits = pieces.sheet(edge) == exterior_sheet ? exterior_flip_limits : crack_flip_limits;
  return dot(normalized(first), normalized(second)) > limits.least_cosine && slope < limits.most_slope;
}

/// For each triangle and each of its sides, that edge's dart if it should flip, and otherwise none.
std::vector<std::array<Dart, 3>> edges_to_flip(const PieceMap& pieces, const MapSurface& faces) {
  std::vector<std::array<Dart, 3>> wanted(faces.surface.size());
  system::parallel_each(wanted.size(), [&](std::size_t k) {
    const mesh::Triangle& triangle = faces.surface.triangles[k];
    Dart edge = faces.darts[k];
    for (std::size_t side = 0; side < 3; ++side) {
      // Of an edge's two triangles, the one in which it runs to the higher vertex decides.
      const bool decides = triangle[side] < triangle[(side + 1) % 3];
      if (decides && pieces.is_regular(edge) && gains_by_flip(pieces, edge)) wanted[k][side] = edge;
      edge = pieces.next(edge);
    }
  });
  return wanted;
}

/// A set of the faces of a map, which stays valid while rules change other faces.
class FaceSet {
 public:
  /// `sheet` has one value for each side of a face, so its cells number the sides.
  explicit FaceSet(const GMap& map) : map_(map), sides_(map.column<std::int64_t>("sheet")) {}

  void add(Dart face) {
    is_member_.resize(sides_.values().size(), false);
    is_member_[sides_.cell(face)] = true;
    is_member_[sides_.cell(map_.alpha(3, face))] = true;
  }

  /// Whether it has either of the two faces at a regular edge.
  bool has_face_at(Dart edge) const { return contains(edge) || contains(map_.alpha(2, edge)); }

 private:
  bool contains(Dart face) const {
    const std::uint32_t side = sides_.cell(face);
    return side < is_member_.size() && is_member_[side];
  }

  const GMap& map_;
  Column<const std::int64_t> sides_;
  std::vector<bool> is_member_;
};

/// Returns the new edges. No face takes part in two flips, so any of them can be undone by itself.
std::vector<Dart> flip_independently(PieceMap& pieces, const std::vector<std::array<Dart, 3>>& wanted) {
  const GMap& map = pieces.map();
  FaceSet changed(map);
  std::vector<Dart> flipped;
  for (const std::array<Dart, 3>& edges : wanted) {
    for (const Dart edge : edges) {
      if (edge == Dart{} || !map.contains(edge) || changed.has_face_at(edge)) continue;

      system::throw_if_cancelled();
      const std::optional<Dart> new_edge = pieces.flip(edge);
      if (!new_edge) continue;

      flipped.push_back(*new_edge);
      changed.add(*new_edge);
      changed.add(map.alpha(2, *new_edge));
    }
  }
  return flipped;
}

/// Flips back those of the `flipped` edges that have a triangle which crosses another, and takes them off the list.
/// Returns whether there were any.
bool undo_crossing_flips(PieceMap& pieces, const MapSurface& faces, std::vector<Dart>& flipped) {
  const std::vector<bool> is_crossing = crossing_triangles(faces.surface);
  FaceSet crossing(pieces.map());
  for (std::size_t k = 0; k < is_crossing.size(); ++k) {
    if (is_crossing[k]) crossing.add(faces.darts[k]);
  }

  // All are chosen before any is flipped, since a flip gives its faces new numbers.
  const auto must_undo = [&](Dart edge) { return crossing.has_face_at(edge); };
  std::vector<Dart> to_undo;
  std::ranges::copy_if(flipped, std::back_inserter(to_undo), must_undo);
  if (to_undo.empty()) return false;

  std::erase_if(flipped, must_undo);
  for (const Dart edge : to_undo) pieces.flip(edge);
  return true;
}

}  // namespace

MapSurface flip_edges(PieceMap& pieces) {
  const std::vector<std::array<Dart, 3>> wanted = edges_to_flip(pieces, pieces.faces());
  std::vector<Dart> flipped = flip_independently(pieces, wanted);

  // A triangle that is put back may cross one that was flipped, so this goes on until nothing is undone.
  MapSurface faces = pieces.faces();
  while (undo_crossing_flips(pieces, faces, flipped)) faces = pieces.faces();
  return faces;
}

}  // namespace cleave::detail
