#include "plan/match_order.h"

#include <algorithm>
#include <cstdlib>
#include <set>

#include "plan/layout.h"

namespace cleave::plan {
namespace {

using check::no_node;

/// The links of the left side that the match has, so far, made sure of.
class KnownLinks {
 public:
  explicit KnownLinks(const check::Rule& rule) : rule_(rule) {}

  bool has(int node, int dimension) const { return known_.contains({node, dimension}); }

  /// Links are involutions, so an arc is then known from both its ends.
  void add(int node, int dimension) {
    known_.insert({node, dimension});

    const int other_end = arc(node, dimension);
    if (other_end != no_node) known_.insert({other_end, dimension});
  }

  /// Whether the j-link of a node follows from the known links.
  bool implies(int node, int j) const {
    for (int i = 0; i <= highest_dimension; ++i) {
      if (std::abs(i - j) >= 2 && completes_square(node, i, j)) return true;
    }
    return false;
  }

 private:
  /// In a valid map, links commute if their dimensions i and j are 2 or more apart. So they form squares, and three
  /// sides give the fourth:
  ///
  ///     node ---i--- beside
  ///      :             |
  ///      j             j
  ///      :             |
  ///      ? ----i--- opposite
  bool completes_square(int node, int i, int j) const {
    const int beside = arc(node, i);
    if (beside == no_node || !has(node, i) || !has(beside, j)) return false;

    // If the j-link of `beside` is a slot's, the lower side is the same arc as the upper, at another position.
    const int opposite = arc(beside, j);
    if (opposite == no_node) return links(beside).same_as(links(node), j);

    const int fourth = arc(opposite, i);
    return has(opposite, i) && fourth != no_node && fourth == arc(node, j);
  }

  const check::Links& links(int node) const { return *rule_.nodes[node].left; }
  int arc(int node, int dimension) const { return links(node).arcs[dimension]; }

  const check::Rule& rule_;
  std::set<NodeLink> known_;
};

/// Whether the left side has an automorphism that takes the hook to this node. Arcs must go to arcs of the same
/// dimension, so the hook's image decides the image of every other node.
bool has_automorphism_to(const check::Rule& rule, int hook_image) {
  const int hook = rule.hooks[0];
  std::vector<int> image_of(rule.nodes.size(), no_node);
  image_of[hook] = hook_image;

  std::vector<int> pending{hook};
  while (!pending.empty()) {
    const int node = pending.back();
    pending.pop_back();
    const check::Links& here = *rule.nodes[node].left;
    const check::Links& there = *rule.nodes[image_of[node]].left;

    for (int i = 0; i <= highest_dimension; ++i) {
      if (here.slot_of(i) != there.slot_of(i) || here.mentions(i) != there.mentions(i)) return false;

      const int neighbour = here.arcs[i];
      if (neighbour == no_node) continue;

      if (image_of[neighbour] == no_node) {
        image_of[neighbour] = there.arcs[i];
        pending.push_back(neighbour);
      } else if (image_of[neighbour] != there.arcs[i]) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

MatchOrder match_order(const check::Rule& rule) {
  MatchOrder order;
  KnownLinks known(rule);

  // The links within the first hook's orbit hold, since they were walked.
  const int first_hook = rule.hooks[0];
  for (const int dimension : rule.nodes[first_hook].left->slots) known.add(first_hook, dimension);

  // Reach the other nodes breadth first. High dimensions come first, since they lead to other cells, where a match in
  // cell notation can refuse early.
  std::vector<int> placed = rule.hooks;
  for (std::size_t k = 0; k < placed.size(); ++k) {
    const int node = placed[k];
    for (int dimension = highest_dimension; dimension >= 0; --dimension) {
      const int neighbour = rule.nodes[node].left->arcs[dimension];
      if (neighbour == no_node || std::ranges::count(placed, neighbour) > 0) continue;

      order.followed.push_back({node, dimension});
      known.add(node, dimension);
      placed.push_back(neighbour);
    }
  }

  // Every other link that the left side mentions is either implied or compared, and is known from then on.
  for (const int node : placed) {
    for (int dimension = 0; dimension <= highest_dimension; ++dimension) {
      if (!rule.nodes[node].left->mentions(dimension) || known.has(node, dimension)) continue;

      if (!known.implies(node, dimension)) order.compared.push_back({node, dimension});
      known.add(node, dimension);
    }
  }

  return order;
}

std::vector<int> symmetric_hooks(const check::Rule& rule) {
  std::vector<int> nodes;
  for (int node = 0; node < std::ssize(rule.nodes); ++node) {
    const bool is_other_left_node = rule.nodes[node].left && node != rule.hooks[0];
    if (is_other_left_node && has_automorphism_to(rule, node)) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace cleave::plan
