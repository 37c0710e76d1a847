// A hierarchy of bounding boxes alone would report every triangle with all its neighbours. So each node also has a cone
// that holds the normals of its triangles. A sheet can meet itself only where it has folded over, and its normals there
// differ widely: a narrow cone rules out a whole subtree.
#include "methods/detail/broad_phase.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// rad, a little less than a right angle. Parts of one sheet whose normals differ by no more are taken not to meet.
constexpr double widest_safe_angle = 1.5;
/// In place of a sheet's number, for triangles of several.
constexpr int mixed_sheets = -1;

/// A Morton code has 20 bits for each axis.
constexpr double highest_morton_coordinate = 0xfffff;
/// Above those bits, so that the exterior and the cracks get a subtree each.
constexpr std::uint64_t exterior_bit = 1ULL << 62;

/// Subtrees of no more triangles than this are searched by one thread.
constexpr std::uint32_t triangles_per_task = 2048;

/// acos(cosine), or a little more, and much faster: the chord of the angle, times a polynomial fitted from above.
double angle_bound(double cosine) {
  constexpr double linear = 0.12;
  constexpr double quadratic = 0.083;
  const double chord = std::sqrt(std::max(2 - 2 * cosine, 0.0));
  const double versine = 1 - cosine;
  return chord * (1 + linear * versine + quadratic * versine * versine);
}

/// Bounds some triangles through their whole move.
struct Cluster {
  math::Bounds box;
  Vec3 cone_axis{};       // of unit length
  double cone_angle = 0;  // rad: no normal is farther from the axis
  int sheet = 0;
};

Cluster triangle_cluster(const mesh::Corners& corners, int sheet) {
  const Vec3 normal = normalized(mesh::area_vector(corners));
  const bool is_degenerate = normal == Vec3{};
  return {math::bounds(corners), normal, is_degenerate ? std::numbers::pi : 0, sheet};
}

Cluster merged(const Cluster& a, const Cluster& b) {
  Cluster both{.box = a.box, .sheet = a.sheet == b.sheet ? a.sheet : mixed_sheets};
  both.box.add(b.box);

  // The new axis lies halfway, so it is as far from one of the old ones as from the other.
  both.cone_axis = normalized(a.cone_axis + b.cone_axis);
  both.cone_angle = std::max(a.cone_angle, b.cone_angle) + angle_bound(dot(both.cone_axis, a.cone_axis));
  return both;
}

bool may_meet(const Cluster& a, const Cluster& b) {
  if (!a.box.overlaps(b.box)) return false;
  if (a.sheet != b.sheet || a.sheet == mixed_sheets) return true;
  return a.cone_angle + b.cone_angle + angle_bound(dot(a.cone_axis, b.cone_axis)) > widest_safe_angle;
}

/// Puts two zeros after each bit of the coordinate's whole part. Each line halves the groups of bits.
std::uint64_t spread_bits(double coordinate) {
  auto bits = static_cast<std::uint64_t>(std::max(coordinate, 0.0));
  bits = (bits | bits << 32) & 0x1f00000000ffff;
  bits = (bits | bits << 16) & 0x1f0000ff0000ff;
  bits = (bits | bits << 8) & 0x100f00f00f00f00f;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
  return (bits | bits << 2) & 0x1249249249249249;
}

/// Interleaves the bits of the coordinates, so that points with near codes are near in space.
std::uint64_t morton_code(const Vec3& point) {
  return spread_bits(point[0]) | spread_bits(point[1]) << 1 | spread_bits(point[2]) << 2;
}

/// A linear bounding volume hierarchy: a binary tree over two or more triangles, sorted by their Morton codes.
class ClusterTree {
 public:
  ClusterTree(const Surface& surface, std::span<const Vec3> targets)
      : sorted_(surface.size()), leaves_(surface.size()), inner_nodes_(surface.size()), splits_(surface.size()) {
    sort_triangles(surface);

    const bool is_at_rest = targets.data() == surface.points.data();
    system::parallel_each(surface.size(), [&](std::size_t leaf) {
      const mesh::Triangle& triangle = surface.triangles[triangle_at(leaf)];
      const int sheet = surface.labels[triangle_at(leaf)];
      const Cluster start = triangle_cluster(corners_of(triangle, surface.points), sheet);
      leaves_[leaf] = is_at_rest ? start : merged(start, triangle_cluster(corners_of(triangle, targets), sheet));
    });

    build(root());
  }

  std::vector<TrianglePair> pairs() const {
    // One thread goes down the top of the tree, and leaves each pair of small subtrees as a task.
    std::vector<TrianglePair> found;
    std::vector<Task> tasks;
    search(root(), root(), found, &tasks);

    std::vector<std::vector<TrianglePair>> found_by_task(tasks.size());
    system::parallel_for(tasks.size(), [&](std::size_t k) {
      system::throw_if_cancelled();
      search(tasks[k].first, tasks[k].second, found_by_task[k], nullptr);
    });

    for (const std::vector<TrianglePair>& more : found_by_task) found.insert(found.end(), more.begin(), more.end());
    return found;
  }

 private:
  /// The leaves from `first` to `last`, both included. If they are several, their node is stored at the index `node`.
  /// That is the one of the two ends that lies beside the sibling subtree, so no two nodes have the same.
  struct Subtree {
    std::uint32_t first, last, node;
  };
  using Task = std::pair<Subtree, Subtree>;

  std::uint64_t code_at(std::size_t leaf) const { return sorted_[leaf].first; }
  std::uint32_t triangle_at(std::size_t leaf) const { return sorted_[leaf].second; }

  Subtree root() const { return {0, static_cast<std::uint32_t>(sorted_.size() - 1), 0}; }

  const Cluster& cluster(const Subtree& tree) const {
    return tree.first == tree.last ? leaves_[tree.first] : inner_nodes_[tree.node];
  }

  std::array<Subtree, 2> children(const Subtree& tree) const {
    const std::uint32_t split = splits_[tree.node];
    return {Subtree{tree.first, split, split}, Subtree{split + 1, tree.last, split + 1}};
  }

  void sort_triangles(const Surface& surface) {
    const math::Bounds whole = math::bounds(surface.points);
    const double scale = highest_morton_coordinate / std::ranges::max(whole.high - whole.low);
    system::parallel_each(surface.size(), [&](std::size_t k) {
      const std::uint64_t code = morton_code(scale * (mesh::centroid(surface.corners(k)) - whole.low));
      sorted_[k] = {surface.labels[k] == exterior_sheet ? code | exterior_bit : code, k};
    });
    std::ranges::sort(sorted_);
  }

  /// The last leaf of the left child. The children part at the highest bit in which their codes differ.
  std::uint32_t find_split(const Subtree& tree) const {
    const std::uint64_t bit = std::bit_floor(code_at(tree.first) ^ code_at(tree.last));
    if (bit == 0) return (tree.first + tree.last) / 2;

    const std::span leaves(&sorted_[tree.first], tree.last - tree.first + 1);
    const auto right = std::ranges::partition_point(leaves, [&](const auto& leaf) { return (leaf.first & bit) == 0; });
    return tree.first + (right - leaves.begin()) - 1;
  }

  void build(const Subtree& tree) {
    if (tree.first == tree.last) return;

    splits_[tree.node] = find_split(tree);
    const auto [left, right] = children(tree);
    build(left);
    build(right);
    inner_nodes_[tree.node] = merged(cluster(left), cluster(right));
  }

  /// Finds the pairs between two subtrees, or within one that is given twice. Unless `tasks` is null, small subtrees
  /// are put there instead of being searched.
  void search(const Subtree& a, const Subtree& b, std::vector<TrianglePair>& found, std::vector<Task>* tasks) const {
    if (!may_meet(cluster(a), cluster(b))) return;

    const std::uint32_t widest = std::max(a.last - a.first, b.last - b.first);
    const bool are_leaves = widest == 0;
    const bool are_same = a.first == b.first;
    if (tasks != nullptr && widest < triangles_per_task) {
      tasks->emplace_back(a, b);
    } else if (are_leaves) {
      if (!are_same) found.emplace_back(triangle_at(a.first), triangle_at(b.first));
    } else if (are_same) {
      const auto [left, right] = children(a);
      search(left, left, found, tasks);
      search(right, right, found, tasks);
      search(left, right, found, tasks);
    } else {
      const bool is_a_larger = a.last - a.first == widest;
      const Subtree& smaller = is_a_larger ? b : a;
      for (const Subtree& child : children(is_a_larger ? a : b)) search(child, smaller, found, tasks);
    }
  }

  std::vector<std::pair<std::uint64_t, std::uint32_t>> sorted_;  // for each leaf, its code and its triangle
  std::vector<Cluster> leaves_;
  std::vector<Cluster> inner_nodes_;
  std::vector<std::uint32_t> splits_;  // for each inner node, the last leaf of its left child
};

}  // namespace

std::vector<TrianglePair> candidate_pairs(const Surface& surface, std::span<const Vec3> targets) {
  if (surface.size() < 2) return {};
  return ClusterTree(surface, targets).pairs();
}

}  // namespace cleave::detail
