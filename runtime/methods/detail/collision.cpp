#include "methods/detail/collision.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "mesh/triangle_tree.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

using mesh::Triangle;
using Pair = std::pair<std::uint32_t, std::uint32_t>;
using Points = std::span<const Vec3>;

/// Two parts of one sheet can first meet only where they face each other. This is a little less than a right angle.
constexpr double widest_safe_angle = 1.5;
constexpr int mixed_sheets = -1;

/// acos(c), or a little more.
double angle_from(double cosine) {
  return std::sqrt(std::max(2 - 2 * cosine, 0.0)) * (1 + 0.12 * (1 - cosine) + 0.083 * (1 - cosine) * (1 - cosine));
}

/// Some faces: where they go, and a cone around all their normals on the way.
struct Cluster {
  math::Bounds box;
  Vec3 axis{};
  double angle = 0;
  int sheet = 0;
};

Cluster joined(const Cluster& a, const Cluster& b) {
  Cluster both{a.box, normalized(a.axis + b.axis), 0, a.sheet == b.sheet ? a.sheet : mixed_sheets};
  both.box.add(b.box);
  both.angle = std::max(a.angle, b.angle) + angle_from(dot(both.axis, a.axis));
  return both;
}

bool may_meet(const Cluster& a, const Cluster& b) {
  if (!a.box.overlaps(b.box)) return false;
  return a.sheet != b.sheet || a.sheet == mixed_sheets ||
         a.angle + b.angle + angle_from(dot(a.axis, b.axis)) > widest_safe_angle;
}

/// A binary tree over the faces in Morton's order.
class Broad {
 public:
  Broad(const Faces& faces, Points from, Points to)
      : order_(faces.size()), leaves_(faces.size()), nodes_(faces.size()) {
    const math::Bounds whole = math::bounds(from);
    const double scale = 0xfffff / std::ranges::max(whole.high - whole.low);
    system::parallel_each(faces.size(), [&](std::size_t k) {
      const Vec3 place = scale * (mesh::centroid(corners_of(faces.triangles[k], from)) - whole.low);
      order_[k] = {
          spread(place[0]) | spread(place[1]) << 1 | spread(place[2]) << 2 | (faces.sheets[k] == 0 ? 1ULL << 62 : 0),
          k};
    });
    std::ranges::sort(order_);
    system::parallel_each(faces.size(), [&](std::size_t k) {
      const auto at = [&](Points points) {
        const mesh::Corners corners = corners_of(faces.triangles[order_[k].second], points);
        const Vec3 normal = normalized(mesh::area_vector(corners));
        return Cluster{math::bounds(corners), normal, normal == Vec3{} ? std::numbers::pi : 0,
                       faces.sheets[order_[k].second]};
      };
      leaves_[k] = from.data() == to.data() ? at(from) : joined(at(from), at(to));
    });
    splits_.resize(faces.size());
    if (faces.size() > 1) build(root());
  }

  std::vector<Pair> pairs() const {
    std::vector<std::pair<Range, Range>> tasks;
    std::vector<Pair> found;
    if (order_.size() > 1) search(root(), root(), found, &tasks);
    std::vector<std::vector<Pair>> parts(tasks.size());
    system::parallel_for(tasks.size(),
                         [&](std::size_t k) { search(tasks[k].first, tasks[k].second, parts[k], nullptr); });
    for (const std::vector<Pair>& part : parts) found.insert(found.end(), part.begin(), part.end());
    return found;
  }

 private:
  /// The faces from `first` to `last`. An inner node is kept at the end that it shares with its sibling.
  struct Range {
    std::uint32_t first, last, node;
  };

  /// Puts two zeros between the bits.
  static std::uint64_t spread(double coordinate) {
    auto x = static_cast<std::uint64_t>(std::max(coordinate, 0.0));
    x = (x | x << 32) & 0x1f00000000ffff;
    x = (x | x << 16) & 0x1f0000ff0000ff;
    x = (x | x << 8) & 0x100f00f00f00f00f;
    x = (x | x << 4) & 0x10c30c30c30c30c3;
    return (x | x << 2) & 0x1249249249249249;
  }

  Range root() const { return {0, static_cast<std::uint32_t>(order_.size() - 1), 0}; }
  const Cluster& cluster(const Range& range) const {
    return range.first == range.last ? leaves_[range.first] : nodes_[range.node];
  }
  std::array<Range, 2> halves(const Range& range) const {
    const std::uint32_t split = splits_[range.node];
    return {Range{range.first, split, split}, Range{split + 1, range.last, split + 1}};
  }

  void build(const Range& range) {
    if (range.first == range.last) return;
    const std::uint64_t bit = std::bit_floor(order_[range.first].first ^ order_[range.last].first);
    const std::span part(&order_[range.first], range.last - range.first + 1);
    const auto low =
        std::ranges::partition_point(part, [&](const auto& entry) { return (entry.first & bit) == 0; }) - part.begin();
    splits_[range.node] = bit == 0 ? (range.first + range.last) / 2 : range.first + low - 1;
    const auto [left, right] = halves(range);
    build(left);
    build(right);
    nodes_[range.node] = joined(cluster(left), cluster(right));
  }

  void search(const Range& a, const Range& b, std::vector<Pair>& found,
              std::vector<std::pair<Range, Range>>* tasks) const {
    if (!may_meet(cluster(a), cluster(b))) return;
    const std::uint32_t size = std::max(a.last - a.first, b.last - b.first);
    if (tasks != nullptr && size < 2048) {
      tasks->emplace_back(a, b);
    } else if (size == 0) {
      if (a.first != b.first) found.emplace_back(order_[a.first].second, order_[b.first].second);
    } else if (a.first == b.first) {
      const auto [left, right] = halves(a);
      search(left, left, found, tasks);
      search(right, right, found, tasks);
      search(left, right, found, tasks);
    } else {
      const bool splits_a = a.last - a.first == size;
      for (const Range& half : halves(splits_a ? a : b)) search(half, splits_a ? b : a, found, tasks);
    }
  }

  std::vector<std::pair<std::uint64_t, std::uint32_t>> order_;
  std::vector<Cluster> leaves_, nodes_;
  std::vector<std::uint32_t> splits_;
};

/// Whether `touch` holds at some time at which four moving points are in one plane. That is a cubic in time, whose
/// Bernstein coefficients bound it.
template <class Touch>
bool meet(const std::array<std::uint32_t, 4>& four, Points from, Points to, const Touch& touch) {
  const auto edges = [&](Points at) {
    return std::array{at[four[1]] - at[four[0]], at[four[2]] - at[four[0]], at[four[3]] - at[four[0]]};
  };
  const auto [a, b, c] = edges(from);
  const auto [p, q, r] = edges(to);
  const Vec3 mixed = cross(a, q) + cross(p, b);
  const std::array<double, 4> cubic{dot(cross(a, b), c), (dot(mixed, c) + dot(cross(a, b), r)) / 3,
                                    (dot(mixed, r) + dot(cross(p, q), c)) / 3, dot(cross(p, q), r)};
  const auto [least, most] = std::ranges::minmax(cubic);
  if (least > 0 || most < 0 || std::pow(most - least, 2) < 1e-22 * dot(a, a) * dot(b, b) * dot(c, c)) return false;
  const auto value = [&](double t) {
    return (1 - t) * (1 - t) * ((1 - t) * cubic[0] + 3 * t * cubic[1]) +
           t * t * (3 * (1 - t) * cubic[2] + t * cubic[3]);
  };
  constexpr int intervals = 6;
  for (int k = 0; k < intervals; ++k) {
    double early = 1.0 * k / intervals;
    double late = (k + 1.0) / intervals;
    const bool is_positive = value(early) > 0;
    if (is_positive == (value(late) > 0)) continue;
    for (int halving = 0; halving < 14; ++halving)
      ((value((early + late) / 2) > 0) == is_positive ? early : late) = (early + late) / 2;
    if (touch(a + early * (p - a), b + early * (q - b), c + early * (r - c))) return true;
  }
  return false;
}

/// The shares of u and of v in w, which lies in their plane.
std::pair<double, double> shares(const Vec3& u, const Vec3& v, const Vec3& w) {
  const Vec3 normal = cross(u, v);
  return {dot(cross(w, v), normal) / dot(normal, normal), dot(cross(u, w), normal) / dot(normal, normal)};
}

bool turns_over(const Triangle& triangle, Points from, Points to) {
  const Vec3 before = mesh::area_vector(corners_of(triangle, from));
  const Vec3 after = mesh::area_vector(corners_of(triangle, to));
  return before != after && dot(before, after) < std::max(0.3 * norm(before) * norm(after), 0.15 * dot(before, before));
}

}  // namespace

bool collide(const Triangle& a, const Triangle& b, Points from, Points to) {
  const auto is_in_triangle = [](const Vec3& u, const Vec3& v, const Vec3& point) {
    const auto [s, t] = shares(u, v, point);
    return s >= 0 && t >= 0 && s + t <= 1;
  };
  const auto edges_cross = [](const Vec3& edge, const Vec3& start, const Vec3& end) {
    const auto [s, t] = shares(edge, start - end, start);
    return s >= 0 && s <= 1 && t >= 0 && t <= 1;
  };
  for (std::size_t i = 0; i < 3; ++i) {
    if (std::ranges::count(b, a[i]) == 0 && meet({b[0], b[1], b[2], a[i]}, from, to, is_in_triangle)) return true;
    if (std::ranges::count(a, b[i]) == 0 && meet({a[0], a[1], a[2], b[i]}, from, to, is_in_triangle)) return true;
    for (std::size_t j = 0; j < 3; ++j) {
      const std::array four{a[i], a[(i + 1) % 3], b[j], b[(j + 1) % 3]};
      const bool is_apart = four[0] != four[2] && four[0] != four[3] && four[1] != four[2] && four[1] != four[3];
      if (is_apart && meet(four, from, to, edges_cross)) return true;
    }
  }
  return mesh::triangles_cross(corners_of(a, to), corners_of(b, to));
}

void hold_back(const Faces& faces, Points from, std::span<Vec3> to) {
  std::vector<char> strikes(from.size(), 0);
  std::vector<char> has_changed(from.size(), 1);
  const auto has_moved = [&](const Triangle& triangle) {
    return std::ranges::any_of(triangle, [&](std::uint32_t vertex) { return has_changed[vertex] != 0; });
  };
  const auto rein_in = [&](const Triangle& triangle) {
    for (const std::uint32_t vertex : triangle) {
      if (has_changed[vertex] != 0 || to[vertex] == from[vertex]) continue;
      to[vertex] = ++strikes[vertex] > 2 ? from[vertex] : 0.5 * (from[vertex] + to[vertex]);
      has_changed[vertex] = 1;
    }
  };
  const auto settle = [&](const std::vector<Pair>& pairs) {
    const auto pair_at = [&](std::size_t k) { return k < faces.size() ? Pair(k, k) : pairs[k - faces.size()]; };
    std::vector<char> is_bad(faces.size() + pairs.size());
    while (std::ranges::count(has_changed, 1) > 0) {
      system::parallel_each(is_bad.size(), [&](std::size_t k) {
        const auto [a, b] = pair_at(k);
        const Triangle& first = faces.triangles[a];
        const Triangle& second = faces.triangles[b];
        is_bad[k] = static_cast<char>((has_moved(first) || has_moved(second)) &&
                                      (a == b ? turns_over(first, from, to) : collide(first, second, from, to)));
      });
      std::ranges::fill(has_changed, 0);
      for (std::size_t k = 0; k < is_bad.size(); ++k) {
        if (is_bad[k] == 0) continue;
        rein_in(faces.triangles[pair_at(k).first]);
        rein_in(faces.triangles[pair_at(k).second]);
      }
    }
  };
  settle({});
  for (std::size_t vertex = 0; vertex < from.size(); ++vertex)
    has_changed[vertex] = static_cast<char>(to[vertex] != from[vertex]);
  settle(Broad(faces, from, to).pairs());
}

std::vector<bool> crossing_faces(const Faces& faces, Points points) {
  const std::vector<Pair> pairs = Broad(faces, points, points).pairs();
  std::vector<char> cross(pairs.size());
  system::parallel_each(pairs.size(), [&](std::size_t k) {
    cross[k] = static_cast<char>(mesh::triangles_cross(corners_of(faces.triangles[pairs[k].first], points),
                                                       corners_of(faces.triangles[pairs[k].second], points)));
  });
  std::vector<bool> crossing(faces.size(), false);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    if (cross[k] != 0) crossing[pairs[k].first] = crossing[pairs[k].second] = true;
  }
  return crossing;
}

}  // namespace cleave::detail
