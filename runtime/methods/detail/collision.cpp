// Flags that several threads write are chars, since the bits of a vector<bool> share their words.
#include "methods/detail/collision.h"

#include <algorithm>

#include "mesh/triangle_tree.h"
#include "methods/detail/broad_phase.h"
#include "methods/detail/continuous_collision.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

// What one move may do to a triangle; chosen by trial.
constexpr double least_turn_cosine = 0.3;      // its normal turns by at most about 73 degrees
constexpr double least_projected_area = 0.15;  // of its old area, seen along its old normal

/// A vertex's move is halved so often, and then cancelled. The paper cancels it at once.
constexpr int most_halvings = 2;

bool turns_over(const mesh::Triangle& triangle, std::span<const Vec3> from, std::span<const Vec3> to) {
  const Vec3 before = mesh::area_vector(corners_of(triangle, from));
  const Vec3 after = mesh::area_vector(corners_of(triangle, to));
  if (before == after) return false;

  return dot(before, after) <
         std::max(least_turn_cosine * norm(before) * norm(after), least_projected_area * dot(before, before));
}

class MoveLimiter {
 public:
  MoveLimiter(const Surface& surface, std::span<Vec3> targets)
      : triangles_(surface.triangles),
        from_(surface.points),
        to_(targets),
        shortenings_(targets.size(), 0),
        needs_test_(targets.size(), 0) {}

  /// Shortens moves until no triangle turns over and none of the pairs collides. A shorter move can cause a new fault,
  /// so this goes in passes. They end, since each vertex is shortened only so often.
  void resolve(const std::vector<TrianglePair>& pairs) {
    for (std::size_t vertex = 0; vertex < from_.size(); ++vertex) {
      needs_test_[vertex] = static_cast<char>(to_[vertex] != from_[vertex]);
    }

    // Each triangle is tested by itself, as a pair with itself. The given pairs follow.
    const std::size_t singles = triangles_.size();
    const auto test_at = [&](std::size_t k) { return k < singles ? TrianglePair(k, k) : pairs[k - singles]; };
    std::vector<char> has_failed(singles + pairs.size());

    while (std::ranges::count(needs_test_, 1) > 0) {
      system::throw_if_cancelled();
      system::parallel_each(has_failed.size(),
                            [&](std::size_t k) { has_failed[k] = static_cast<char>(fails(test_at(k))); });

      std::ranges::fill(needs_test_, 0);
      for (std::size_t k = 0; k < has_failed.size(); ++k) {
        if (has_failed[k] == 0) continue;
        shorten_moves(triangles_[test_at(k).first]);
        shorten_moves(triangles_[test_at(k).second]);
      }
    }
  }

 private:
  bool needs_test(const mesh::Triangle& triangle) const {
    return std::ranges::any_of(triangle, [&](std::uint32_t vertex) { return needs_test_[vertex] != 0; });
  }

  bool fails(const TrianglePair& pair) const {
    const mesh::Triangle& first = triangles_[pair.first];
    const mesh::Triangle& second = triangles_[pair.second];
    if (!needs_test(first) && !needs_test(second)) return false;
    return pair.first == pair.second ? turns_over(first, from_, to_) : triangles_collide(first, second, from_, to_);
  }

  void shorten_moves(const mesh::Triangle& triangle) {
    for (const std::uint32_t vertex : triangle) {
      const bool is_shortened_in_this_pass = needs_test_[vertex] != 0;
      if (is_shortened_in_this_pass || to_[vertex] == from_[vertex]) continue;

      ++shortenings_[vertex];
      to_[vertex] = shortenings_[vertex] > most_halvings ? from_[vertex] : 0.5 * (from_[vertex] + to_[vertex]);
      needs_test_[vertex] = 1;
    }
  }

  std::span<const mesh::Triangle> triangles_;
  std::span<const Vec3> from_;
  std::span<Vec3> to_;

  // For each vertex.
  std::vector<std::uint8_t> shortenings_;
  std::vector<char> needs_test_;  // its move is new, or has changed since its triangles were tested
};

}  // namespace

void limit_moves(const Surface& surface, std::span<Vec3> targets) {
  MoveLimiter limiter(surface, targets);

  // A triangle that turns over would widen the broad phase's cones of normals, so those are dealt with first.
  limiter.resolve({});
  limiter.resolve(candidate_pairs(surface, targets));
}

std::vector<bool> crossing_triangles(const Surface& surface) {
  const std::vector<TrianglePair> pairs = candidate_pairs(surface, surface.points);
  std::vector<char> pair_crosses(pairs.size());
  system::parallel_each(pairs.size(), [&](std::size_t k) {
    const auto [first, second] = pairs[k];
    pair_crosses[k] = static_cast<char>(mesh::triangles_cross(surface.corners(first), surface.corners(second)));
  });

  std::vector<bool> is_crossing(surface.size(), false);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    if (pair_crosses[k] == 0) continue;
    is_crossing[pairs[k].first] = true;
    is_crossing[pairs[k].second] = true;
  }
  return is_crossing;
}

}  // namespace cleave::detail
