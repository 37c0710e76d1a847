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
std::vector<int> next_ring(const Rule& rule, Side side, Orbit orbit, const std::vector<int>& ring,
                           std::vector<bool>& seen) {
  std::vector<int> next;
  for (const int node : ring) {
    for (int i = 0; i <= 3; ++i) {
      const int neighbour = (rule.nodes[node].*side)->arcs[i];
      if (!orbit.contains(i) || neighbour == no_node || seen[neighbour]) continue;
      seen[neighbour] = true;
      next.push_back(neighbour);
    }
  }
  std::ranges::sort(next);
  return next;
}

}  // namespace

bool Region::contains(int node) const { return std::ranges::binary_search(nodes, node); }

std::vector<Region> regions(const Rule& rule, Side side, Orbit orbit) {
  std::vector<Region> all;
  std::vector<bool> seen(rule.nodes.size(), false);
  for (int start = 0; start < std::ssize(rule.nodes); ++start) {
    if (seen[start] || !(rule.nodes[start].*side)) continue;
    seen[start] = true;
    Region& region = all.emplace_back();
    for (std::vector<int> ring{start}; !ring.empty(); ring = next_ring(rule, side, orbit, ring, seen)) {
      region.nodes.insert(region.nodes.end(), ring.begin(), ring.end());
    }
    std::ranges::sort(region.nodes);
    for (const int node : region.nodes) {
      for (int i = 0; i <= 3; ++i) {
        const int slot = (rule.nodes[node].*side)->slot_of(i);
        if (orbit.contains(i) && slot != hole) region.slots |= 1U << slot;
      }
    }
  }
  return all;
}

std::vector<Fate> fates(const Rule& rule, Orbit orbit) {
  const std::vector<Region> before = regions(rule, &Node::left, orbit);
  std::vector<Fate> all;
  for (Region& region : regions(rule, &Node::right, orbit)) {
    Fate& fate = all.emplace_back(Fate{std::move(region)});
    fate.kept = kept_among(rule, fate.nodes);
    if (fate.kept.empty()) continue;
    const Region& origin = *std::ranges::find_if(before, [&](const Region& old) { return old.contains(fate.kept[0]); });
    fate.origin = origin;
    const std::vector<int> kept_before = kept_among(rule, origin.nodes);
    fate.merges = !std::ranges::includes(kept_before, fate.kept) || (fate.slots & ~origin.slots) != 0;
    fate.kind = kept_before == fate.kept && fate.slots == origin.slots ? Fate::Kind::Preserved : Fate::Kind::Reshaped;
  }
  return all;
}

std::vector<int> ancestors(const Rule& rule, const Region& region) {
  std::vector<bool> seen(rule.nodes.size(), false);
  for (const int node : region.nodes) seen[node] = true;
  for (std::vector<int> ring = region.nodes; !ring.empty();) {
    ring = next_ring(rule, &Node::right, Orbit::component(3), ring, seen);
    if (std::vector<int> kept = kept_among(rule, ring); !kept.empty()) return kept;
  }
  return rule.hooks.empty() ? std::vector<int>{} : std::vector{rule.hooks[0]};
}

}  // namespace cleave::check
