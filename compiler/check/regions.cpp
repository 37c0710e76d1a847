#include "check/regions.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace cleave::check {
namespace {

std::vector<int> kept_among(const Rule& rule, const std::vector<int>& nodes) {
  std::vector<int> kept;
  std::ranges::copy_if(nodes, std::back_inserter(kept), [&](int node) { return rule.nodes[node].kept(); });
  return kept;
}

/// The unseen neighbours of some nodes, which become seen.
std::vector<int> next_layer(const Rule& rule, Side side, Orbit orbit, const std::vector<int>& layer,
                            std::vector<bool>& seen) {
  std::vector<int> next;
  for (const int node : layer) {
    const auto& arcs = (rule.nodes[node].*side)->arcs;
    for (int i = 0; i < std::ssize(arcs); ++i) {
      const int neighbour = arcs[i];
      if (!orbit.contains(i) || neighbour == no_node || seen[neighbour]) continue;
      seen[neighbour] = true;
      next.push_back(neighbour);
    }
  }

  std::ranges::sort(next);
  return next;
}

int cell_dimension(const Rule& rule) {
  const Node& node = rule.nodes[0];
  return static_cast<int>((node.left ? node.left : node.right)->flag.size()) - 1;
}

bool is_replaced(const Rule& rule, const Region& cell) {
  return std::ranges::any_of(cell.nodes, [&](int node) {
    return !rule.nodes[node].kept() || rule.nodes[node].left->flag != rule.nodes[node].right->flag;
  });
}

void relate_replaced_cells(const Rule& rule, const std::vector<Region>& before, std::vector<Fate>& after) {
  for (Fate& fate : after) {
    for (const Region& old : before) {
      const bool orphan = fate.kept.empty() || kept_among(rule, old.nodes).empty();
      if (orphan && is_replaced(rule, fate) && is_replaced(rule, old)) fate.parents.push_back(old);
    }
  }
}

/// The deleted orbits that lie as a new one does: on the boundary or not, and among the same repetitions.
std::vector<int> predecessors(const Rule& rule, const Region& region, Orbit orbit) {
  const auto on_boundary = [&](const Region& each, Side side) {
    return std::ranges::any_of(each.nodes,
                               [&](int node) { return (rule.nodes[node].*side)->arcs[cell_dimension(rule)] == node; });
  };
  std::vector<int> found;
  for (const Region& old : regions(rule, &Node::left, orbit)) {
    if (old.slots == region.slots && kept_among(rule, old.nodes).empty() &&
        on_boundary(old, &Node::left) == on_boundary(region, &Node::right)) {
      found.push_back(old.nodes[0]);
    }
  }
  return found;
}

}  // namespace

bool Region::contains(int node) const { return std::ranges::binary_search(nodes, node); }

std::vector<Region> regions(const Rule& rule, Side side, Orbit orbit) {
  std::vector<Region> all;
  std::vector<bool> seen(rule.nodes.size(), false);
  for (int start = 0; start < std::ssize(rule.nodes); ++start) {
    if (seen[start] || !(rule.nodes[start].*side)) continue;

    // Breadth first, along the arcs of the orbit type.
    seen[start] = true;
    Region& region = all.emplace_back();
    for (std::vector<int> layer{start}; !layer.empty(); layer = next_layer(rule, side, orbit, layer, seen)) {
      region.nodes.insert(region.nodes.end(), layer.begin(), layer.end());
    }
    std::ranges::sort(region.nodes);

    // The links that are not arcs either lie within the hook's orbit, or leave the match.
    for (const int node : region.nodes) {
      const Links& links = *(rule.nodes[node].*side);
      for (int i = 0; i < std::ssize(links.arcs); ++i) {
        if (!orbit.contains(i)) continue;
        const int slot = links.slot_of(i);
        if (slot != hole) region.slots |= 1U << slot;
        if (!links.mentions(i)) region.closed = false;
      }
    }
  }
  return all;
}

bool Fate::descends_from(const Region& region) const {
  return std::ranges::any_of(parents, [&](const Region& parent) { return parent.nodes[0] == region.nodes[0]; });
}

std::vector<Fate> fates(const Rule& rule, Orbit orbit) {
  const std::vector<Region> before = regions(rule, &Node::left, orbit);

  // A region descends from those that held its kept nodes.
  std::vector<Fate> all;
  for (Region& region : regions(rule, &Node::right, orbit)) {
    Fate& fate = all.emplace_back(Fate{std::move(region)});
    fate.kept = kept_among(rule, fate.nodes);
    for (const int node : fate.kept) {
      const Region& parent = *std::ranges::find_if(before, [&](const Region& old) { return old.contains(node); });
      if (!fate.descends_from(parent)) fate.parents.push_back(parent);
    }
  }
  if (rule.cells && orbit == Orbit::cell(cell_dimension(rule))) relate_replaced_cells(rule, before, all);

  // A cell splits if it has several children, or loses a position of the hook's orbit that held it together. Cells
  // merge if they share a child, or gain such a position.
  for (Fate& fate : all) {
    if (fate.parents.empty()) continue;
    const Region& first = fate.parents[0];
    const bool splits = (first.slots & ~fate.slots) != 0 ||
                        std::ranges::count_if(all, [&](const Fate& other) { return other.descends_from(first); }) > 1;
    fate.merges = fate.parents.size() > 1 || (fate.slots & ~first.slots) != 0;
    fate.kind = splits || fate.merges ? Fate::Kind::Reshaped : Fate::Kind::Preserved;
  }
  return all;
}

std::vector<int> nearest_kept_nodes(const Rule& rule, const std::vector<int>& nodes, Orbit along) {
  std::vector<bool> seen(rule.nodes.size(), false);
  for (const int node : nodes) seen[node] = true;

  for (std::vector<int> layer = nodes; !layer.empty();) {
    layer = next_layer(rule, &Node::right, along, layer, seen);
    if (std::vector<int> kept = kept_among(rule, layer); !kept.empty()) return kept;
  }
  return {};
}

std::vector<int> ancestors(const Rule& rule, const Region& region, Orbit orbit) {
  if (rule.cells) {
    std::vector<int> found = predecessors(rule, region, orbit);
    if (!found.empty()) return found;
  }
  if (rule.cells && orbit == Orbit::facet(cell_dimension(rule))) return {};  // no tag of a boundary spreads inwards

  // Otherwise the nearest kept nodes, and failing those the hook.
  if (std::vector<int> kept = nearest_kept_nodes(rule, region.nodes, Orbit::component(3)); !kept.empty()) return kept;
  return rule.hooks.empty() ? std::vector<int>{} : std::vector{rule.hooks[0]};
}

}  // namespace cleave::check
