// The triangles are cut into patches (patches.h), and those are welded (weld_patches.h). Here each patch becomes
// triangles again, the same on both its sides, and their edges are paired.
#include "methods/detail/overlay.h"

#include <algorithm>
#include <numbers>

#include "methods/detail/weld_patches.h"
#include "system/cancellation.h"

namespace cleave::detail {
namespace {

/// The gaps that are tried, as shares of the pieces' whole size. The first suits doubles. Files of floats, or of six
/// digits, need the wider ones: a narrow gap finds just those faces whose corners are equal.
constexpr std::array gap_shares{1e-10, 1e-8, 1e-6, 3e-5};
/// A wider gap distorts more, so it is preferred only if it finds so many times the common area.
constexpr double least_area_gain = 1.001;
/// Of the area that the pieces' labels call crack. Once so much is found, no wider gap is tried.
constexpr double enough_area_share = 0.999;

/// Collects the triangles of the patches, with their twins.
class PatchTriangulator {
 public:
  /// `sources` are the triangles that the patches were cut from. `result` has the outlines' points.
  PatchTriangulator(const Surface& sources, Overlay& result) : sources_(sources), result_(result) {}

  void add(const Patch& patch, const Outline& outline) {
    if (outline.empty()) return;
    if (outline.size() == 3) {
      add_triangle(patch, outline[0], outline[1], outline[2]);
      return;
    }

    // An outline may have several points in a row on one line, so the fan is about a new point in the middle.
    std::vector<Vec3>& points = result_.faces.points;
    Vec3 sum{};
    for (const std::uint32_t point : outline) sum += points[point];
    const std::uint32_t middle = points.size();
    points.push_back((1 / static_cast<double>(outline.size())) * sum);

    for (std::size_t k = 0; k < outline.size(); ++k) {
      add_triangle(patch, outline[k], outline[(k + 1) % outline.size()], middle);
    }
  }

  /// For each new triangle, the normal of the one that it was cut from. That is surer than a sliver's own.
  const std::vector<Vec3>& normals() const { return normals_; }

 private:
  void add_triangle(const Patch& patch, std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    const std::uint32_t number = result_.faces.size();
    const bool has_twin = patch.facing != abi::none;
    const Vec3 normal = normalized(mesh::area_vector(sources_.corners(patch.triangle)));

    result_.faces.add({a, b, c}, sources_.labels[patch.triangle]);
    result_.twins.push_back(has_twin ? number + 1 : abi::none);
    normals_.push_back(normal);
    if (!has_twin) return;

    result_.faces.add({a, c, b}, sources_.labels[patch.facing]);
    result_.twins.push_back(number);
    normals_.push_back(-1.0 * normal);
  }

  const Surface& sources_;
  Overlay& result_;
  std::vector<Vec3> normals_;
};

/// From -pi to pi: the angle by which a face must turn about one of its edges, away from its `normal`, to reach a face
/// that has that edge backwards. `along` is the edge's direction in the first face.
double dihedral_angle(const Vec3& along, const Vec3& normal, const Vec3& other_normal) {
  const Vec3 into_face = cross(normal, along);
  const Vec3 into_other = cross(along, other_normal);
  return std::atan2(-dot(into_other, normal), dot(into_other, into_face));
}

/// Finds Overlay::opposites, or abi::none for an edge that has none.
std::vector<std::uint32_t> pair_edges(const Overlay& overlay, const std::vector<Vec3>& normals) {
  // Each edge is filed under its start, its end and its piece.
  using Key = std::array<std::uint32_t, 3>;
  using Entry = std::pair<Key, std::uint32_t>;
  const Surface& faces = overlay.faces;
  std::vector<Entry> edges(3 * faces.size());
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
    const mesh::Triangle& triangle = faces.triangles[edge / 3];
    const auto piece = static_cast<std::uint32_t>(faces.labels[edge / 3]);
    edges[edge] = {Key{triangle[edge % 3], triangle[(edge + 1) % 3], piece}, edge};
  }
  std::ranges::sort(edges);

  // Usually one edge of the piece runs the other way. Where a piece meets itself there are several, and the right one
  // is the first that a turn through the material comes to. The back of the same face is a whole turn away.
  std::vector<std::uint32_t> opposites(edges.size(), abi::none);
  for (const auto& [key, edge] : edges) {
    system::throw_if_cancelled();
    const auto [start, end, piece] = key;
    const Vec3 along = normalized(faces.points[end] - faces.points[start]);

    double least_angle = math::Bounds::huge;
    for (const auto& [other_key, other] : std::ranges::equal_range(edges, Key{end, start, piece}, {}, &Entry::first)) {
      double angle = dihedral_angle(along, normals[edge / 3], normals[other / 3]);
      if (angle < 0 || other / 3 == overlay.twins[edge / 3]) angle += 2 * std::numbers::pi;
      if (angle >= least_angle) continue;
      least_angle = angle;
      opposites[edge] = other;
    }
  }
  return opposites;
}

/// Whether each edge is the opposite of its opposite.
bool is_closed(const Overlay& overlay) {
  for (std::uint32_t edge = 0; edge < overlay.opposites.size(); ++edge) {
    const std::uint32_t other = overlay.opposites[edge];
    if (other == abi::none || overlay.opposites[other] != edge) return false;
  }
  return true;
}

/// `all` is labelled with the numbers of the pieces, and `gap` is in m.
std::optional<Overlay> overlay_with_gap(const Surface& all, double gap) {
  Overlay result;
  const std::vector<Patch> patches = find_patches(all, gap);
  const std::vector<Outline> outlines = weld_patches(patches, gap, result.faces.points);

  PatchTriangulator triangulator(all, result);
  for (std::size_t k = 0; k < patches.size(); ++k) triangulator.add(patches[k], outlines[k]);

  result.opposites = pair_edges(result, triangulator.normals());
  if (!is_closed(result)) return std::nullopt;
  return result;
}

/// Of both sides of the cracks.
double twinned_area(const Overlay& overlay) {
  double sum = 0;
  for (std::size_t k = 0; k < overlay.twins.size(); ++k) {
    if (overlay.twins[k] != abi::none) sum += norm(mesh::area_vector(overlay.faces.corners(k)));
  }
  return sum;
}

/// The same, as the pieces' labels have it. An artist's pieces have no such labels, and give 0.
double labelled_crack_area(const std::vector<Surface>& pieces) {
  double sum = 0;
  for (const Surface& piece : pieces) {
    for (std::size_t k = 0; k < piece.size(); ++k) {
      if (piece.labels[k] != outer_face) sum += norm(mesh::area_vector(piece.corners(k)));
    }
  }
  return sum;
}

}  // namespace

std::optional<Overlay> overlay(const std::vector<Surface>& pieces) {
  Surface all;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    append(all, pieces[k]);
    std::fill(all.labels.end() - std::ssize(pieces[k].labels), all.labels.end(), static_cast<int>(k));
  }
  const double size = math::bounds(all.points).diagonal();
  const double expected_area = labelled_crack_area(pieces);

  std::optional<Overlay> best;
  double best_area = 0;
  for (const double share : gap_shares) {
    std::optional<Overlay> result = overlay_with_gap(all, share * size);
    if (!result) continue;

    const double found_area = twinned_area(*result);
    if (best && found_area <= least_area_gain * best_area) continue;
    best = std::move(result);
    best_area = found_area;
    if (expected_area > 0 && found_area >= enough_area_share * expected_area) break;
  }
  return best;
}

}  // namespace cleave::detail
