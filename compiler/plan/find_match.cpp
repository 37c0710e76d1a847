#include "plan/find_match.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "plan/match_order.h"
#include "plan/step_costs.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// Up to this many darts are shown to be distinct by comparing each pair, which is 15 comparisons. More are marked
/// and unmarked instead. A tuning value.
constexpr std::size_t most_darts_compared_in_pairs = 6;

void set_mark(const MapAccess& map, const Value& dart, std::uint8_t bit) {
  const Value marks = map.marks(map.code.let("dart", dart));
  map.code.assign(marks, binary(Op::Or, marks, bit));
}

/// Whether the left side is a lone hook that always matches and is always rewritten. A sweep's applications then
/// never overlap, and abi::mark_rewritten alone keeps it from coming back to an orbit.
bool rewrites_every_orbit(const check::Rule& rule) {
  const bool has_conditions = !rule.guards.empty() || !rule.postconditions.empty() || !rule.commuting.empty();
  if (has_conditions || left_nodes(rule).size() != 1) return false;

  const check::Node& hook = rule.nodes[0];
  const bool has_arcs = std::ranges::any_of(hook.left->arcs, [](int arc) { return arc != check::no_node; });
  return !has_arcs && hook.rewritten();
}

/// Given the darts of the first hook, finds the rest of the left side and checks it all.
class Matcher {
 public:
  Matcher(Match& match, Value mode)
      : match_(match),
        map_(match.map),
        code_(match.map.code),
        rule_(match.rule),
        positions_(match.positions),
        mode_(std::move(mode)) {}

  void run(const std::vector<Value>& hooks) {
    map_.spend_steps(positions_.size() * std::ssize(rule_.nodes) + step_cost::rule_call);
    mark_hook_as_tried();
    check_commuting_slots();

    for (std::size_t k = 1; k < hooks.size(); ++k) place_further_hook(rule_.hooks[k], hooks[k]);

    const MatchOrder order = match_order(rule_);
    for (const NodeLink& link : order.followed) match_.reserve_node(arc_of(link));
    positions_.for_each([&](const Value& i) { follow_and_compare_arcs(order, i); });
    positions_.for_each([&](const Value& i) { compare_slot_links(order, i); });

    if (rule_.cells) {
      check_distinct_vertices();
    } else {
      check_distinct_darts();
    }
  }

 private:
  /// The node that a link of the left side leads to, or no_node if it is a slot's.
  int arc_of(const NodeLink& link) const { return rule_.nodes[link.node].left->arcs[link.dimension]; }

  /// A sweep tries each orbit once, whatever comes of it. So this goes before anything that can refuse.
  void mark_hook_as_tried() const {
    const bool is_swept_by_orbits = rule_.hooks.size() == 1 && rule_.rank > 0;
    if (!is_swept_by_orbits || rewrites_every_orbit(rule_)) return;

    code_.if_then(not_equal(mode_, Apply), [&] {
      positions_.for_each([&](const Value& i) { set_mark(map_, match_.dart(rule_.hooks[0], i), abi::mark_tried); });
    });
  }

  /// An inverse applies only where the links of these slots commute, as they did wherever the forward rule applied.
  void check_commuting_slots() const {
    positions_.for_each([&](const Value& i) {
      for (const auto& [a, b] : rule_.commuting) {
        const Value a_then_b = positions_.next(positions_.next(i, a), b);
        const Value b_then_a = positions_.next(positions_.next(i, b), a);
        match_.refuse_if(not_equal(a_then_b, b_then_a));
      }
    });
  }

  /// Lays a further hook's orbit over the first's. Each position comes after a neighbour, so one pass fills them all.
  /// Whether the two orbits truly have one shape is for compare_slot_links to find.
  ///
  ///     node[0] = start
  ///     for each position i and each slot
  ///       if (i < next(i, slot)) node[next(i, slot)] = link(node[i], the node's dimension in that slot)
  void place_further_hook(int node, const Value& start) {
    match_.reserve_node(node);
    match_.place(node, integer(0), start);

    const std::vector<int>& dimensions = rule_.nodes[node].left->slots;
    positions_.for_each([&](const Value& i) {
      for (int slot = 0; slot < std::ssize(dimensions); ++slot) {
        const Value next = positions_.next(i, slot);
        const Value neighbour = map_.link(match_.dart(node, i), dimensions[slot]);
        code_.if_then(less(i, convert(i64, next)), [&] { match_.place(node, next, neighbour); });
      }
    });
  }

  /// Finds each other node's dart at one position, and checks the arcs that were not needed for that.
  ///
  ///     b = link(a, 2)                      for each arc that is followed
  ///     if (link(b, 1) != c) refuse         for each arc that is compared
  void follow_and_compare_arcs(const MatchOrder& order, const Value& position) {
    std::vector<Value> darts(rule_.nodes.size());
    for (const int hook : rule_.hooks) darts[hook] = code_.let(rule_.nodes[hook].name, match_.dart(hook, position));

    // A hook of a single dart has been looked at by the sweep itself.
    if (rule_.cells && rule_.rank > 0) refuse_rewritten_cell(darts[rule_.hooks[0]]);

    for (const NodeLink& link : order.followed) {
      const int node = arc_of(link);
      darts[node] = code_.let(rule_.nodes[node].name, map_.link(darts[link.node], link.dimension));
      match_.place(node, position, darts[node]);

      const bool enters_a_cell = rule_.cells && link.dimension >= map_.layout.module.dimension;
      if (enters_a_cell) check_entered_cell(darts[link.node], darts[node], link.dimension);
    }

    for (const NodeLink& link : order.compared) {
      const int node = arc_of(link);
      if (node == check::no_node) continue;
      match_.refuse_if(not_equal(map_.link(darts[link.node], link.dimension), darts[node]));
    }
  }

  /// In cell notation, where the match has crossed a facet: refuses as early as it can.
  void check_entered_cell(const Value& from, const Value& entry, int dimension) const {
    match_.refuse_if(equal(entry, from));  // the facet is on the boundary
    refuse_rewritten_cell(entry);
    if (dimension == 3) map_.prefetch_tetrahedron(entry);
  }

  /// A rule in cell notation marks all the old darts of the cells that it rewrites, so any one of them tells.
  void refuse_rewritten_cell(const Value& dart) const {
    if (!rule_.rewrites()) return;
    code_.if_then(equal(mode_, InSweep), [&] { match_.refuse_if(has_any_bit(map_.marks(dart), abi::mark_rewritten)); });
  }

  /// Checks that the darts of a node are linked to each other as the hook's are. These links lead to other positions,
  /// so they must wait until every position has been placed.
  void compare_slot_links(const MatchOrder& order, const Value& position) const {
    for (const NodeLink& link : order.compared) {
      if (arc_of(link) != check::no_node) continue;

      const Value actual = map_.link(match_.dart(link.node, position), link.dimension);
      const Value expected = match_.neighbour(*rule_.nodes[link.node].left, link.node, link.dimension, position);
      match_.refuse_if(not_equal(actual, expected));
    }
  }

  /// In cell notation, different names must be different vertices. Cells with distinct vertices have distinct darts,
  /// so this also shows that no dart is matched twice.
  void check_distinct_vertices() const {
    const int table = *map_.layout.table_of(Orbit::vertex(map_.layout.module.dimension));

    positions_.for_each([&](const Value& i) {
      std::vector<Value> vertices;
      Value any_repeats = truth(false);

      for (const auto& [name, place] : rule_.cells->left.names) {
        if (place.vertices.size() > 1) continue;  // the label of an edge, a face or a cell

        Value dart = match_.dart(place.node, i);
        for (const int dimension : place.path) dart = map_.link(dart, dimension);
        const Value vertex = code_.let(name, map_.cell(table, dart));

        for (const Value& earlier : vertices) any_repeats = logical_or(any_repeats, equal(vertex, earlier));
        vertices.push_back(vertex);
      }

      match_.refuse_if(any_repeats);
    });
  }

  /// No dart may be matched twice, nor in a sweep have been rewritten. For a large pattern, one pass finds out both:
  ///
  ///     met = 0
  ///     for each matched dart: met |= marks[dart], marks[dart] |= seen
  ///     for each matched dart: marks[dart] &= ~seen
  ///     if (met & seen) refuse
  ///     if (mode == InSweep && met & rewritten) refuse
  void check_distinct_darts() const {
    // The darts of a lone node are distinct anyway.
    const std::size_t node_count = left_nodes(rule_).size();
    const bool compares_pairs = node_count == 1 || (rule_.rank == 0 && node_count <= most_darts_compared_in_pairs);
    const bool may_overlap_in_sweep = rule_.rewrites() && rule_.hooks.size() == 1 && !rewrites_every_orbit(rule_);

    if (compares_pairs) refuse_equal_pairs();
    if (compares_pairs && !may_overlap_in_sweep) return;

    const Value met = code_.var("met", constant(u8, 0));
    for_each_matched_dart([&](const Value& dart) {
      code_.assign(met, binary(Op::Or, met, map_.marks(dart)));
      if (!compares_pairs) set_mark(map_, dart, abi::mark_seen);
    });

    if (!compares_pairs) {
      for_each_matched_dart([&](const Value& dart) {
        const Value marks = map_.marks(dart);
        code_.assign(marks, binary(Op::And, marks, ~abi::mark_seen));
      });
      match_.refuse_if(has_any_bit(met, abi::mark_seen));
    }

    if (may_overlap_in_sweep) {
      match_.refuse_if(logical_and(equal(mode_, InSweep), has_any_bit(met, abi::mark_rewritten)));
    }
  }

  /// For nodes of one dart each. Those of the left side are numbered from 0.
  void refuse_equal_pairs() const {
    const Value position = integer(0);
    for (const int a : left_nodes(rule_)) {
      for (int b = 0; b < a; ++b) match_.refuse_if(equal(match_.dart(a, position), match_.dart(b, position)));
    }
  }

  void for_each_matched_dart(const LoopBody& body) const {
    positions_.for_each([&](const Value& i) {
      for (const int node : left_nodes(rule_)) body(code_.let("dart", match_.dart(node, i)));
    });
  }

  Match& match_;
  const MapAccess& map_;
  Builder& code_;
  const check::Rule& rule_;
  const Positions& positions_;
  Value mode_;
};

/// A match that holds the darts of the first hook's orbit alone.
Match match_first_hook(MapAccess& map, const check::Rule& rule, const std::vector<Value>& hooks,
                       const std::optional<FixedOrbit>& fixed) {
  // If each node is a single dart there is one position, even for a rule that has no hook and only creates.
  if (rule.rank == 0) return Match(map, rule, FixedOrbit{.darts = {hooks.empty() ? Value() : hooks[0]}});
  if (fixed) return Match(map, rule, *fixed);

  const PositionOrder order = hooks.size() == 1 ? PositionOrder::Any : PositionOrder::AfterANeighbour;
  return Match(map, rule, walk_hook_orbit(map, rule.nodes[rule.hooks[0]], hooks[0], order));
}

}  // namespace

Match find_match(MapAccess& map, const check::Rule& rule, const Value& mode, const std::vector<Value>& hooks,
                 const std::optional<FixedOrbit>& fixed) {
  Match match = match_first_hook(map, rule, hooks, fixed);
  if (!hooks.empty()) Matcher(match, mode).run(hooks);
  return match;
}

void mark_symmetric_hooks(const Match& match, const Value& mode) {
  const check::Rule& rule = match.rule;
  if (!rule.cells || rule.hooks.empty()) return;

  // Without guards a rule is rewritten at once, and that marks its darts. And a postcondition may fail under one
  // naming and hold under another, so all must be tried.
  if (rule.rewrites() && (rule.guards.empty() || !rule.postconditions.empty())) return;

  // A sweep looks at the mark in its first pass over the darts, which probes if there are guards.
  const Mode first_pass = rule.guards.empty() ? InSweep : Probe;
  const std::vector<int> hooks = symmetric_hooks(rule);

  match.map.code.if_then(equal(mode, first_pass), [&] {
    match.positions.for_each([&](const Value& i) {
      for (const int node : hooks) set_mark(match.map, match.dart(node, i), abi::mark_tried);
    });
  });
}

}  // namespace cleave::plan
