#include "check/pieces.h"

#include <algorithm>
#include <iterator>

#include "check/flags.h"
#include "check/lineage.h"
#include "check/supports.h"

namespace cleave::check {
namespace {

bool share_a_node(const Region& a, const Region& b) {
  return std::ranges::any_of(a.nodes, [&](int node) { return b.contains(node); });
}

// ---- Cell notation --------------------------------------------------------------------------------------------------

VertexNames facet_vertices(const Links& links) { return sorted({links.flag.begin(), links.flag.end() - 1}); }

/// Whether the new facet lies within the old one, or the old one within the new. `between` is the new one's support.
bool overlaps(const Rule& rule, const VertexNames& made, const VertexNames& between, const VertexNames& old) {
  const auto is_new = [&](const std::string& name) { return !rule.cells->left.names.contains(name); };
  if (std::ranges::any_of(made, is_new)) return std::ranges::includes(old, between);

  VertexNames staying;
  std::ranges::copy_if(old, std::back_inserter(staying),
                       [&](const std::string& name) { return rule.cells->right.names.contains(name); });
  return staying.size() < old.size() && std::ranges::includes(made, staying);
}

bool is_on_one_side_alone(const Rule& rule, const Region& facet) {
  return std::ranges::none_of(facet.nodes, [&](int node) { return stays_in_facet(rule.nodes[node]); });
}

/// The facets that go, and lay as a new one does: on the boundary or not, and among the same repetitions.
std::vector<int> replaced_facets(const Rule& rule, const Region& made, int top) {
  const auto is_on_boundary = [&](const Region& facet, Side side) {
    return (rule.nodes[facet.nodes[0]].*side)->arcs[top] == facet.nodes[0];
  };

  std::vector<int> found;
  for (const Region& old : regions(rule, &Node::left, Orbit::facet(top))) {
    const bool lies_alike =
        old.slots == made.slots && is_on_boundary(old, &Node::left) == is_on_boundary(made, &Node::right);
    if (lies_alike && is_on_one_side_alone(rule, old)) found.push_back(old.nodes[0]);
  }
  return found;
}

std::vector<int> wholes_by_names(const Module& module, const Rule& rule, const Fate& facet) {
  const int top = module.dimension;
  const Links& links = *rule.nodes[facet.nodes[0]].right;
  const VertexNames made = facet_vertices(links);
  const VertexNames between = Supports(module, rule).of(made);

  const std::vector<int> deleted = replaced_facets(rule, facet, top);
  std::vector<int> wholes;
  std::ranges::copy_if(deleted, std::back_inserter(wholes),
                       [&](int old) { return overlaps(rule, made, between, facet_vertices(*rule.nodes[old].left)); });

  // The boundary, and the sheet that `around` repeats across, stay where they are however they are cut up.
  const bool is_in_sheet = links.arcs[top] == facet.nodes[0] || links.slot_of(top) != hole;
  return wholes.empty() && is_in_sheet ? deleted : wholes;
}

// ---- Dart notation --------------------------------------------------------------------------------------------------

class PieceFinder {
 public:
  PieceFinder(const Module& module, const Rule& rule, int across)
      : rule_(rule),
        across_(across),
        cell_(Orbit::i_cell(across, module.dimension)),
        old_cells_(regions(rule, &Node::left, cell_)),
        facets_(fates(rule, Orbit::i_cell(across - 1, module.dimension))),
        ridges_(fates(rule, Orbit::i_cell(across - 2, module.dimension))) {}

  std::vector<int> wholes_of(const Fate& facet) const {
    // Its two sides lie at two positions of the hook's orbit. So did those of the old facet there, and of no other.
    for (const int node : facet.nodes) {
      const int slot = rule_.nodes[node].right->slot_of(across_);
      if (slot == hole) continue;
      const int origin = origin_of(rule_, node, {cell_});
      if (rule_.nodes[origin].left->slot_of(across_) == slot) return {origin};
    }

    const int node = facet.nodes[0];
    const int beyond = rule_.nodes[node].right->arcs[across_];
    if (beyond == no_node || (beyond != node && lie_in_one_old_cell(node, beyond))) return {};
    return wholes_in_line(facet, beyond == node);
  }

 private:
  bool lie_in_one_old_cell(int a, int b) const {
    const int first = origin_of(rule_, a, {cell_});
    const int second = origin_of(rule_, b, {cell_});
    return std::ranges::any_of(old_cells_,
                               [&](const Region& old) { return old.contains(first) && old.contains(second); });
  }

  /// Whether a node of one side has nothing beyond its facet, if `is_free`, or else another node.
  bool is_of_kind(int node, Side side, bool is_free) const {
    const int beyond = (rule_.nodes[node].*side)->arcs[across_];
    return beyond != no_node && (beyond == node) == is_free;
  }

  /// The pieces of a facet meet in new ridges. This goes from piece to piece until one has old darts.
  std::vector<int> wholes_in_line(const Fate& start, bool is_free) const {
    std::vector<const Fate*> reached{&start};
    bool meets_new_ridge = false;
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const Fate& ridge : ridges_) {
        if (ridge.kind != Fate::Kind::New || !share_a_node(ridge, *reached[next])) continue;
        meets_new_ridge = true;

        for (const Fate& other : facets_) {
          if (!share_a_node(ridge, other) || !is_of_kind(other.nodes[0], &Node::right, is_free)) continue;
          if (!other.kept.empty() && is_of_kind(other.kept[0], &Node::left, is_free)) return {other.kept[0]};

          const auto is_it = [&](const Fate* known) { return known->nodes[0] == other.nodes[0]; };
          if (other.kept.empty() && std::ranges::none_of(reached, is_it)) reached.push_back(&other);
        }
      }
    }

    // No piece has old darts, so the whole is a facet that the rule deletes.
    std::vector<int> wholes;
    for (int node = 0; node < std::ssize(rule_.nodes) && (meets_new_ridge || is_free); ++node) {
      if (!rule_.nodes[node].right && is_of_kind(node, &Node::left, is_free)) wholes.push_back(node);
    }
    return wholes;
  }

  const Rule& rule_;
  int across_;
  Orbit cell_;
  std::vector<Region> old_cells_;
  std::vector<Fate> facets_, ridges_;
};

}  // namespace

std::vector<int> wholes_of(const Module& module, const Rule& rule, const Fate& facet, int across) {
  if (rule.hooks.empty() || (!rule.cells && !facet.kept.empty())) return {};
  return rule.cells ? wholes_by_names(module, rule, facet) : PieceFinder(module, rule, across).wholes_of(facet);
}

bool is_relaid(const Rule& rule, const Fate& facet, int across) {
  if (facet.kept.empty()) return false;
  if (rule.cells) return is_on_one_side_alone(rule, facet);

  const auto has_other_slot = [&](int node) {
    const int before = rule.nodes[node].left->slot_of(across);
    const int after = rule.nodes[node].right->slot_of(across);
    return before != hole && after != hole && before != after;
  };
  return std::ranges::all_of(facet.kept, has_other_slot);
}

}  // namespace cleave::check
