#include "plan/match_order.h"

#include <algorithm>
#include <cstdlib>
#include <set>

namespace cleave::plan {
namespace {

using check::no_node;

class KnownLinks {
 public:
  explicit KnownLinks(const check::Rule& rule) : rule_(rule) {}

  bool has(int node, int dimension) const { return known_.contains({node, dimension}); }

  void add(int node, int dimension) {
    known_.insert({node, dimension});
    if (arc(node, dimension) != no_node) known_.insert({arc(node, dimension), dimension});
  }

  /// In a valid map i j = j i for dimensions 2 or more apart, so three sides of such a square give the fourth.
  bool implies(int node, int j) const {
    for (int i = 0; i <= 3; ++i) {
      const int beside = arc(node, i);
      if (std::abs(i - j) < 2 || beside == no_node || !has(node, i) || !has(beside, j)) continue;
      const int opposite = arc(beside, j);
      if (opposite == no_node ? links(beside).same_as(links(node), j)
                              : has(opposite, i) && arc(opposite, i) != no_node && arc(opposite, i) == arc(node, j)) {
        return true;
      }
    }
    return false;
  }

 private:
  const check::Links& links(int node) const { return *rule_.nodes[node].left; }
  int arc(int node, int dimension) const { return links(node).arcs[dimension]; }

  const check::Rule& rule_;
  std::set<NodeLink> known_;
};

bool is_symmetry(const check::Rule& rule, int hook_image) {
  std::vector<int> images(rule.nodes.size(), no_node);
  images[rule.hooks[0]] = hook_image;
  for (std::vector pending{rule.hooks[0]}; !pending.empty();) {
    const check::Links& here = *rule.nodes[pending.back()].left;
    const check::Links& there = *rule.nodes[images[pending.back()]].left;
    pending.pop_back();
    for (int i = 0; i <= 3; ++i) {
      if (here.slot_of(i) != there.slot_of(i) || here.mentions(i) != there.mentions(i)) return false;
      if (here.arcs[i] == no_node) continue;
      int& image = images[here.arcs[i]];
      if (image == no_node) pending.push_back(here.arcs[i]);
      if (image != no_node && image != there.arcs[i]) return false;
      image = there.arcs[i];
    }
  }
  return true;
}

}  // namespace

MatchOrder match_order(const check::Rule& rule) {
  MatchOrder order;
  KnownLinks known(rule);
  for (const int dimension : rule.nodes[rule.hooks[0]].left->slots) known.add(rule.hooks[0], dimension);
  std::vector<int> placed = rule.hooks;
  for (std::size_t k = 0; k < placed.size(); ++k) {
    for (int dimension = 3; dimension >= 0; --dimension) {
      const int to = rule.nodes[placed[k]].left->arcs[dimension];
      if (to == no_node || std::ranges::count(placed, to) > 0) continue;
      order.followed.push_back({placed[k], dimension});
      known.add(placed[k], dimension);
      placed.push_back(to);
    }
  }
  for (const int node : placed) {
    for (int dimension = 0; dimension <= 3; ++dimension) {
      if (!rule.nodes[node].left->mentions(dimension) || known.has(node, dimension)) continue;
      if (!known.implies(node, dimension)) order.compared.push_back({node, dimension});
      known.add(node, dimension);
    }
  }
  return order;
}

std::vector<int> symmetric_hooks(const check::Rule& rule) {
  std::vector<int> nodes;
  for (int node = 0; node < std::ssize(rule.nodes) && rule.nodes[node].left; ++node) {
    if (node != rule.hooks[0] && is_symmetry(rule, node)) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace cleave::plan
