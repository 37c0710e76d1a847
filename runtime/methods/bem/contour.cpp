#include "methods/bem/contour.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "mesh/shell.h"

namespace cleave::bem {
namespace {

int opposite(int direction) { return (direction + 3) % 6; }

/// The directions of a face's four sides, anticlockwise from outside. Corner k is where side k starts.
std::array<int, 4> sides_of(int direction) {
  const int u = (direction + 1) % 3;
  const int v = (direction + 2) % 3;
  return direction < 3 ? std::array{v + 3, u, v, u + 3} : std::array{u + 3, v, u, v + 3};
}

/// Voxels are taken as small boxes, glued where no crack parts them. Their free faces form the surface.
class Contour {
 public:
  explicit Contour(const FineBody& body) : body_(body) {
    for (const Run& run : body.voxels().runs()) {
      mark({run.x, run.y, run.from}, 5);
      mark({run.x, run.y, run.to - 1}, 2);
      for (const int direction : {0, 1, 3, 4}) mark_side(run, direction);
    }
    for (const CutEdge& edge : body.cuts()) {
      mark(edge.voxel, edge.axis);
      mark(step(edge.voxel, edge.axis), opposite(edge.axis));
    }
    for (const Voxel& voxel : voxels_) {
      const std::int32_t mask = masks_[voxel];
      masks_.set(voxel, static_cast<std::int32_t>(faces_.size()) << 6 | mask);
      for (int direction = 0; direction < 6; ++direction) {
        if ((mask >> direction & 1) != 0) faces_.push_back({voxel, direction});
      }
    }
  }

  Surface build() const {
    mesh::Shell shell{.opposites = std::vector<std::uint32_t>(4 * faces_.size(), abi::none)};
    for (const auto& [voxel, direction] : faces_) {
      for (std::uint32_t k = 0, side = shell.starts.back(); k < 4; ++k, ++side) {
        if (shell.opposites[side] != abi::none) continue;
        shell.opposites[side] = across(voxel, direction, sides_of(direction)[k]);
        shell.opposites[shell.opposites[side]] = side;
      }
      shell.starts.push_back(shell.starts.back() + 4);
      shell.labels.push_back(label_beyond(step(voxel, direction)));
    }
    shell.place = [&](std::uint32_t corner) {
      const auto& [voxel, direction] = faces_[corner / 4];
      const std::array<int, 4> sides = sides_of(direction);
      Voxel cube = voxel;
      for (const int way : {direction, sides[corner % 4], sides[(corner + 3) % 4]}) cube[way % 3] -= way / 3;
      return body_.point_in(cube);
    };
    return triangulate(shell);
  }

 private:
  struct Face {
    Voxel voxel;
    int direction;
  };

  void mark(const Voxel& voxel, int direction) {
    const std::int32_t mask = masks_[voxel];
    if (mask == 0) voxels_.push_back(voxel);
    masks_.set(voxel, mask | 1 << direction);
  }

  void mark_side(const Run& run, int direction) {
    const Voxel beside = step({run.x, run.y, 0}, direction);
    std::int32_t z = run.from;
    for (const Run& other : body_.voxels().column(beside[0], beside[1])) {
      for (; z < std::min(other.from, run.to); ++z) mark({run.x, run.y, z}, direction);
      z = std::max(z, other.to);
    }
    for (; z < run.to; ++z) mark({run.x, run.y, z}, direction);
  }

  /// Turns about a side of a face, through the material, to the next free face. Gives 4 times that, plus its side.
  std::uint32_t across(Voxel voxel, int direction, int side) const {
    for (;;) {
      const std::int32_t entry = masks_[voxel];
      if ((entry >> side & 1) != 0) {
        const std::uint32_t face = (entry >> 6) + std::popcount(static_cast<unsigned>(entry & ((1 << side) - 1)));
        const std::array<int, 4> sides = sides_of(side);
        return std::ptrdiff_t{4} * face + (std::ranges::find(sides, direction) - sides.begin());
      }
      voxel = step(voxel, side);
      side = std::exchange(direction, opposite(side));
    }
  }

  int label_beyond(const Voxel& voxel) const {
    if (!body_.was_solid(voxel)) return outer_face;
    return body_.voxels().contains(voxel) ? slit_face : crack_face;
  }

  const FineBody& body_;
  meshing::SparseGrid masks_;  // 64 times a voxel's first face, plus a bit for each direction in which it has one
  std::vector<Voxel> voxels_;
  std::vector<Face> faces_;
};

}  // namespace

Surface contour(const FineBody& body) { return Contour(body).build(); }

}  // namespace cleave::bem
