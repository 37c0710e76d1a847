#include "methods/bem/contour.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "mesh/shell.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

constexpr std::uint32_t sides_of_a_face = 4;

/// For the face of a box that looks in a direction, the directions in which its four sides lie, anticlockwise as seen
/// from outside. Corner k of the face is where side k starts.
std::array<int, sides_of_a_face> side_directions(int direction) {
  const int u = (direction + 1) % 3;
  const int v = (direction + 2) % 3;
  return goes_up(direction) ? std::array{down(v), u, v, down(u)} : std::array{down(u), v, u, down(v)};
}

/// Takes each voxel as a small box, which is glued to its neighbours unless a crack parts them. The faces that are left
/// free form the surface. A box's corners lie in the eight cubes around its voxel, and move to those cubes' points.
///
/// Side or corner k of face f has the number 4 f + k, as mesh::Shell wants it.
class Contour {
 public:
  explicit Contour(const FineBody& body) : body_(body) {
    mark_free_faces();
    number_faces();
  }

  Surface build() const {
    mesh::Shell shell{.opposites = std::vector<std::uint32_t>(sides_of_a_face * faces_.size(), abi::none)};
    for (const auto& [voxel, direction] : faces_) {
      system::throw_if_cancelled();
      const std::uint32_t first_side = shell.starts.back();
      shell.starts.push_back(first_side + sides_of_a_face);
      shell.labels.push_back(label_facing(neighbour(voxel, direction)));

      // Pair each side with its opposite, unless that has found it already.
      for (std::uint32_t k = 0; k < sides_of_a_face; ++k) {
        const std::uint32_t side = first_side + k;
        if (shell.opposites[side] != abi::none) continue;
        const std::uint32_t other = opposite_side(voxel, direction, side_directions(direction)[k]);
        shell.opposites[side] = other;
        shell.opposites[other] = side;
      }
    }

    shell.place = [&](std::uint32_t corner) { return body_.point_in(cube_of_corner(corner)); };
    return triangulate(shell);
  }

 private:
  struct Face {
    Voxel voxel;
    int direction;
  };

  static bool has_face(std::int32_t entry, int direction) { return (entry >> direction & 1) != 0; }

  /// A voxel's faces are numbered in the order of their directions.
  static std::uint32_t face_number(std::int32_t entry, int direction) {
    const auto earlier_faces = static_cast<unsigned>(entry & ((1 << direction) - 1));
    return (entry >> direction_count) + std::popcount(earlier_faces);
  }

  void mark(const Voxel& voxel, int direction) {
    const std::int32_t entry = entries_[voxel];
    if (entry == 0) voxels_.push_back(voxel);
    entries_.set(voxel, entry | 1 << direction);
  }

  /// Marks the faces along one side of a run, wherever the next column has a gap.
  void mark_side(const Run& run, int direction) {
    const Voxel beside = neighbour({run.x, run.y, 0}, direction);
    std::int32_t z = run.from;
    for (const Run& other : body_.voxels().column(beside[0], beside[1])) {
      for (; z < std::min(other.from, run.to); ++z) mark({run.x, run.y, z}, direction);
      z = std::max(z, other.to);
    }
    for (; z < run.to; ++z) mark({run.x, run.y, z}, direction);
  }

  void mark_free_faces() {
    // Those with no voxel beyond them.
    for (const Run& run : body_.voxels().runs()) {
      system::throw_if_cancelled();
      mark({run.x, run.y, run.from}, down(z_axis));
      mark({run.x, run.y, run.to - 1}, z_axis);
      for (const int direction : {0, 1, down(0), down(1)}) mark_side(run, direction);
    }

    // Those on either side of a crack.
    for (const CutEdge& edge : body_.cuts()) {
      system::throw_if_cancelled();
      mark(edge.voxel, edge.axis);
      mark(neighbour(edge.voxel, edge.axis), down(edge.axis));
    }
  }

  void number_faces() {
    for (const Voxel& voxel : voxels_) {
      const std::int32_t entry = entries_[voxel];
      entries_.set(voxel, static_cast<std::int32_t>(faces_.size()) << direction_count | entry);
      for (int direction = 0; direction < direction_count; ++direction) {
        if (has_face(entry, direction)) faces_.push_back({voxel, direction});
      }
    }
  }

  /// The number of the side that meets a given one: that which lies towards `side` on the face that looks in
  /// `direction`. It turns about that side, through the material, until it comes to a free face. So boxes that only
  /// touch along an edge are not joined there, and the surface is a manifold.
  std::uint32_t opposite_side(Voxel voxel, int direction, int side) const {
    for (;;) {
      // The box's other face at this side is the one that looks towards `side`.
      const std::int32_t entry = entries_[voxel];
      if (has_face(entry, side)) {
        const auto sides = side_directions(side);
        const auto k = static_cast<std::uint32_t>(std::ranges::find(sides, direction) - sides.begin());
        return sides_of_a_face * face_number(entry, side) + k;
      }

      // That face is glued, so go through it into the next box, and look back at it from there.
      voxel = neighbour(voxel, side);
      const int back = opposite(side);
      side = direction;
      direction = back;
    }
  }

  /// A corner lies from its voxel in three directions: that of its face, and those of the two sides that meet at it.
  Voxel cube_of_corner(std::uint32_t corner) const {
    const auto& [voxel, direction] = faces_[corner / sides_of_a_face];
    const auto sides = side_directions(direction);
    const int side_after = sides[corner % sides_of_a_face];
    const int side_before = sides[(corner + sides_of_a_face - 1) % sides_of_a_face];

    Voxel cube = voxel;
    for (const int way : {direction, side_after, side_before}) {
      if (!goes_up(way)) --cube[axis_of(way)];
    }
    return cube;
  }

  /// The label of a free face, from the voxel beyond it.
  int label_facing(const Voxel& beyond) const {
    if (!body_.was_solid(beyond)) return outer_face;
    return body_.voxels().contains(beyond) ? slit_face : crack_face;
  }

  const FineBody& body_;
  /// At each voxel, the low six bits say in which directions it has free faces. The rest is the number of the first.
  meshing::SparseGrid entries_;
  std::vector<Voxel> voxels_;  // those that have any
  std::vector<Face> faces_;
};

}  // namespace

Surface contour(const FineBody& body) { return Contour(body).build(); }

std::vector<Vec3> crack_normals(const Surface& fine) {
  Surface cracks{fine.points};
  for (std::size_t k = 0; k < fine.size(); ++k) {
    if (fine.labels[k] != outer_face) cracks.add(fine.triangles[k]);
  }
  return point_normals(cracks);
}

void open_gaps(Surface& fine, double voxel) {
  const double half_diagonal = std::numbers::sqrt3 / 2 * voxel;
  const std::vector<Vec3> normals = crack_normals(fine);
  for (std::size_t k = 0; k < normals.size(); ++k) fine.points[k] += -half_diagonal * normals[k];
}

}  // namespace cleave::bem
