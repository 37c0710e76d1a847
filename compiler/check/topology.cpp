#include "check/topology.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>

namespace cleave::check {
namespace {

using syntax::Diag;

class TopologyChecker {
 public:
  TopologyChecker(const Rule& rule, int dimension, syntax::Diagnostics& diagnostics)
      : rule_(rule), dimension_(dimension), diagnostics_(diagnostics) {}

  /// Condition 3: every link stays an involution on all darts. A created dart needs each link, a deleted one must leave
  /// no neighbour pointing at it, and a kept one can change only the links whose other ends are matched.
  void check_dimensions(const Node& node) const {
    for (int i = 0; i <= dimension_; ++i) {
      const bool before = node.left && node.left->mentions(i);
      const bool after = node.right && node.right->mentions(i);

      if (!node.kept() && !before && !after) {
        diagnostics_.error(
            Diag::IncompleteNode, (node.left ? node.left : node.right)->span,
            fmt::format("node '{}' is {} but has no {}-link", node.name, node.left ? "deleted" : "created", i),
            node.left ? fmt::format("its neighbour would be left dangling: match that too, or require {0} -{1}- {0}",
                                    node.name, i)
                      : fmt::format("link it to another node, or leave it free with {0} -{1}- {0}", node.name, i));
      } else if (node.kept() && before != after) {
        diagnostics_.error(
            Diag::KeptDimensions, node.right->span,
            fmt::format("node '{}' has a {}-link on the {} side only", node.name, i, before ? "left" : "right"),
            before
                ? fmt::format("say what becomes of it; {0} -{1}- {0} leaves it free", node.name, i)
                : fmt::format("match the link that it replaces; {0} -{1}- {0} requires it to be free", node.name, i));
      }
    }
  }

  /// Condition 4: the path i, j, i, j closes at every dart, for dimensions at least 2 apart.
  void check_cycle(int index, int i, int j) const {
    const Node& node = rule_.nodes[index];
    if (!node.right) return;

    // At a created node, or one whose whole cycle is matched, the right side must close the cycle.
    if (!node.left || !why_open(index, &Node::left, i, j)) {
      if (const auto reason = why_open(index, &Node::right, i, j)) {
        diagnostics_.error(Diag::OpenCycle, node.right->span,
                           fmt::format("the path {0}, {1}, {0}, {1} from node '{2}' does not close", i, j, node.name),
                           *reason);
      }
      return;
    }

    // Otherwise the cycle runs through darts outside the match, and stays closed only if neither link changes here.
    for (const auto& [changed, other] : {std::pair(i, j), std::pair(j, i)}) {
      if (node.left->same_as(*node.right, changed)) continue;
      diagnostics_.error(
          Diag::UnprovenCycle, node.right->span,
          fmt::format("the {}-link of '{}' changes, but the left side does not hold its whole {}-{} cycle", changed,
                      node.name, i, j),
          fmt::format("its {}-neighbours must change with it: {}", other, *why_open(index, &Node::left, i, j)));
      return;
    }
  }

 private:
  const Links& links(int node, Side side) const { return *(rule_.nodes[node].*side); }

  /// What to do about it, if the side does not show that the path i, j, i, j closes at every dart of the node.
  std::optional<std::string> why_open(int node, Side side, int i, int j) const {
    const Links& here = links(node, side);
    const std::string& name = rule_.nodes[node].name;
    for (const int k : {i, j}) {
      if (!here.mentions(k)) return fmt::format("add {} to the orbits, or give '{}' a {}-arc", k, name, k);
    }

    // Neither link leads to another node. A free link commutes with any other. Two links within the hook's orbit
    // commute on the left because the map is valid, and on the right if their positions are known to.
    const auto leaves = [&](int k) { return here.arcs[k] != no_node && here.arcs[k] != node; };
    if (!leaves(i) && leaves(j)) std::swap(i, j);
    if (!leaves(i)) {
      const bool both_implicit = here.arcs[i] == no_node && here.arcs[j] == no_node;
      if (!both_implicit || side == &Node::left || slots_commute(here.slot_of(i), here.slot_of(j))) return std::nullopt;
      return fmt::format("{} and {} relabel dimensions that are not 2 or more apart at any node of the left side", i,
                         j);
    }

    // The i-link is an arc to another node. The j-link must be of the same kind at both its ends: at one position of
    // the hook's orbit, free, or an arc that closes a square.
    const Links& there = links(here.arcs[i], side);
    const std::string& neighbour = rule_.nodes[here.arcs[i]].name;
    if (here.arcs[j] == no_node) {
      if (there.slot_of(j) == here.slot_of(j)) return std::nullopt;
      return fmt::format("its {}-neighbour '{}' needs {} at position {} of its orbit too", i, neighbour, j,
                         here.slot_of(j) + 1);
    }

    if (here.arcs[j] == node) {
      if (there.arcs[j] == here.arcs[i]) return std::nullopt;
      return fmt::format("'{0}' is {1}-free, so its {2}-neighbour must be too: {3} -{1}- {3}", name, j, i, neighbour);
    }

    const int opposite = there.arcs[j];
    if (opposite != no_node && links(here.arcs[j], side).arcs[i] == opposite) return std::nullopt;
    return fmt::format("close the square: the {}-neighbour of '{}' must be the {}-neighbour of '{}'", j, neighbour, i,
                       rule_.nodes[here.arcs[j]].name);
  }

  /// Two positions of the hook's orbit commute if some matched node has dimensions 2 or more apart at them.
  bool slots_commute(int a, int b) const {
    if (std::ranges::count(rule_.commuting, std::pair(std::min(a, b), std::max(a, b))) > 0) return true;
    return std::ranges::any_of(rule_.nodes, [&](const Node& node) {
      if (!node.left) return false;
      const std::vector<int>& slots = node.left->slots;
      return slots[a] != hole && slots[b] != hole && std::abs(slots[a] - slots[b]) >= 2;
    });
  }

  const Rule& rule_;
  int dimension_;
  syntax::Diagnostics& diagnostics_;
};

}  // namespace

void check_topology(const Rule& rule, int dimension, syntax::Diagnostics& diagnostics) {
  const TopologyChecker checker(rule, dimension, diagnostics);
  const std::size_t errors = diagnostics.errors_raised();
  for (const Node& node : rule.nodes) checker.check_dimensions(node);
  if (diagnostics.errors_raised() != errors) return;  // a missing link would also open its cycles

  for (int node = 0; node < std::ssize(rule.nodes); ++node) {
    for (int i = 0; i <= dimension; ++i) {
      for (int j = i + 2; j <= dimension; ++j) checker.check_cycle(node, i, j);
    }
  }
}

}  // namespace cleave::check
