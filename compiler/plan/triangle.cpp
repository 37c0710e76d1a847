#include "plan/triangle.h"

#include <cstddef>
#include <vector>

#include "check/expansion.h"

namespace cleave::plan {

using namespace ir;

namespace {

// Unrolling pays where the loops over the match are most of the work, and costs compile time everywhere. These limits
// are tuning values, and change no result.
constexpr std::size_t most_unrolled_nodes = 4;
constexpr std::size_t most_unrolled_reductions = 1;
constexpr std::size_t most_unrolled_operations = 24;  // in the guards and settings, with the functions that they call

/// Whether the six darts that alternate 0-links and 1-links from ring[0] are a whole face.
Value is_closed_triangle(const MapAccess& map, const std::vector<Value>& ring) {
  // The walk must come back after three edges, and must not have done so after one.
  const Value closes = equal(map.link(ring.back(), 1), ring[0]);
  Value result = logical_and(closes, not_equal(ring[2], ring[0]));

  // A free link would have turned it round.
  for (int k = 0; k < darts_per_triangle; ++k) {
    result = logical_and(result, not_equal(ring[k], ring[(k + 1) % darts_per_triangle]));
  }
  return result;
}

/// The positions across the 0-link and the 1-link, and across the 3-link if there are two sides. Positions 0 to 5 go
/// round one side, starting with a 0-link, and 6 to 11 lie across from them.
std::vector<int> neighbours_in_triangle(int position, bool has_two_sides) {
  const int in_ring = position % darts_per_triangle;
  const int side_start = position - in_ring;
  const int forward = side_start + (in_ring + 1) % darts_per_triangle;
  const int backward = side_start + (in_ring + darts_per_triangle - 1) % darts_per_triangle;

  std::vector<int> neighbours = in_ring % 2 == 0 ? std::vector{forward, backward} : std::vector{backward, forward};
  if (has_two_sides) neighbours.push_back((position + darts_per_triangle) % (2 * darts_per_triangle));
  return neighbours;
}

}  // namespace

bool is_worth_unrolling(const check::Module& module, const check::Rule& rule) {
  if (rule.hooks.size() != 1 || !rule.postconditions.empty() || rule.nodes.size() > most_unrolled_nodes) return false;

  std::size_t operations = 0;
  std::size_t reductions = 0;
  const auto count = [&](const check::Expr& part) {
    ++operations;
    if (part.op == check::Op::Reduce) ++reductions;
  };
  for (const check::Condition& guard : rule.guards) check::visit_expanded(module, guard.test, count);
  for (const check::Setting& setting : rule.settings) check::visit_expanded(module, setting.value, count);

  return reductions <= most_unrolled_reductions && operations <= most_unrolled_operations;
}

void if_triangle(const MapAccess& map, const check::Node& hook, const Value& start,
                 const std::function<void(const FixedOrbit&)>& body) {
  const std::vector<int>& dimensions = hook.left->slots;
  const bool has_two_sides = dimensions == std::vector{0, 1, 3};
  if (!has_two_sides && dimensions != std::vector{0, 1}) return;

  Builder& code = map.code;
  code.comment("A triangle is the common case, and gets straight-line code.");

  std::vector<Value> ring{start};
  for (int k = 1; k < darts_per_triangle; ++k) {
    const int dimension = (k - 1) % 2;
    ring.push_back(code.let(hook.name, map.link(ring.back(), dimension)));
  }
  Value is_triangle = is_closed_triangle(map, ring);

  // The other side must be six further darts. A face on the boundary, or one that is sewn to itself, has none.
  Value across;
  if (has_two_sides) {
    across = code.let(hook.name, map.link(start, 3));
    for (const Value& dart : ring) is_triangle = logical_and(is_triangle, not_equal(dart, across));
  }

  code.if_then(is_triangle, [&] {
    FixedOrbit triangle{.darts = ring};
    if (has_two_sides) {
      triangle.darts.push_back(across);
      for (int k = 1; k < darts_per_triangle; ++k) triangle.darts.push_back(code.let(hook.name, map.link(ring[k], 3)));
    }

    for (int position = 0; position < std::ssize(triangle.darts); ++position) {
      triangle.next.push_back(neighbours_in_triangle(position, has_two_sides));
    }
    body(triangle);
  });
}

}  // namespace cleave::plan
