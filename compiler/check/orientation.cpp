#include "check/orientation.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>

#include "check/flags.h"
#include "check/regions.h"
#include "check/supports.h"

namespace cleave::check {
namespace {

/// Gives each node that arcs reach from the known ones the direction of the nearest.
void spread_directions(const Rule& rule, Side side, std::vector<int> known,
                       std::vector<std::optional<Direction>>& directions) {
  for (std::size_t next = 0; next < known.size(); ++next) {
    const Direction here = *directions[known[next]];
    for (const int neighbour : (rule.nodes[known[next]].*side)->arcs) {
      if (neighbour == no_node || directions[neighbour]) continue;
      directions[neighbour] = Direction{here.source, !here.is_reversed};
      known.push_back(neighbour);
    }
  }
}

bool is_odd(const std::vector<int>& permutation) {
  bool odd = false;
  for (std::size_t later = 0; later < permutation.size(); ++later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      if (permutation[earlier] > permutation[later]) odd = !odd;
    }
  }
  return odd;
}

/// By Leibniz's formula, since there are at most four rows.
int determinant_of(const std::vector<std::vector<int>>& rows) {
  std::vector<int> columns(rows.size());
  std::iota(columns.begin(), columns.end(), 0);

  int sum = 0;
  do {
    int product = is_odd(columns) ? -1 : 1;
    for (std::size_t row = 0; row < rows.size(); ++row) product *= rows[row][columns[row]];
    sum += product;
  } while (std::ranges::next_permutation(columns).found);
  return sum;
}

/// Whether one node's links are a mirror image of another's, if their slots say enough to tell.
std::optional<bool> is_mirrored(const Node& old, int old_index, const Node& made, int made_index, int dimension) {
  std::vector<int> image(dimension + 1, hole);
  for (std::size_t slot = 0; slot < old.left->slots.size(); ++slot) {
    if (old.left->slots[slot] != hole) image[old.left->slots[slot]] = made.right->slots[slot];
  }

  // A dimension in which both are free, as a surface is in dimension 3, stays itself.
  for (int i = 0; i <= dimension; ++i) {
    if (old.left->arcs[i] == old_index && made.right->arcs[i] == made_index) image[i] = i;
  }

  // One dimension that is left over can only go to the one place that is.
  if (std::ranges::count(image, hole) > 1) return std::nullopt;
  for (int i = 0; i <= dimension; ++i) {
    if (std::ranges::count(image, i) == 0) std::ranges::replace(image, hole, i);
  }
  return is_odd(image);
}

class OrientationDeriver {
 public:
  OrientationDeriver(const Module& module, const Rule& rule)
      : module_(module),
        rule_(rule),
        dimension_(module.dimension),
        before_(rule.nodes.size()),
        after_(rule.nodes.size()) {}

  Orientation run() {
    for (const int hook : rule_.hooks) before_[hook] = Direction{hook};
    spread_directions(rule_, &Node::left, rule_.hooks, before_);

    for (const Region& part : regions(rule_, &Node::right, Orbit::component(dimension_))) {
      const std::vector<int> anchors = part.closed ? std::vector{anchor_alone(part)} : anchor_to_outside(part);
      spread_directions(rule_, &Node::right, anchors, after_);
    }

    Orientation orientation{.verdict = judge()};
    for (int node = 0; node < std::ssize(rule_.nodes); ++node) orientation.directions.push_back(finished(node));
    return orientation;
  }

 private:
  std::vector<int> anchor_to_outside(const Region& part) {
    std::vector<int> anchors;
    for (const int node : part.nodes) {
      bool leaves_match = false;
      for (int i = 0; i <= dimension_; ++i) leaves_match = leaves_match || !rule_.nodes[node].right->mentions(i);
      if (!leaves_match) continue;

      after_[node] = Direction{node};
      anchors.push_back(node);
    }
    return anchors;
  }

  int anchor_alone(const Region& part) {
    const std::optional<int> derived = rule_.cells ? anchor_by_names(part) : anchor_by_slots(part);
    if (derived) return *derived;

    const auto kept = std::ranges::find_if(part.nodes, [&](int node) { return rule_.nodes[node].kept(); });
    if (kept != part.nodes.end()) {
      after_[*kept] = Direction{*kept};
      return *kept;
    }

    // A triangle is wound as its vertices are listed. A tetrahedron whose `orient` is 1 shows that face from inside.
    if (rule_.cells) {
      const int first = rule_.cells->right.cells[0].node;
      after_[first] = Direction{no_node, dimension_ == 3};
      return first;
    }

    const int first = part.contains(rule_.returned) ? rule_.returned : part.nodes[0];
    after_[first] = Direction{rule_.rank > 0 ? rule_.hooks[0] : no_node};
    return first;
  }

  /// Kept nodes come first, so a face that stays as it was decides before a copy of it.
  std::optional<int> anchor_by_slots(const Region& part) {
    if (rule_.rank == 0) return std::nullopt;

    for (const int node : part.nodes) {
      const int old = rule_.nodes[node].kept() ? node : rule_.hooks[0];
      const std::optional<bool> mirrored = is_mirrored(rule_.nodes[old], old, rule_.nodes[node], node, dimension_);
      if (!mirrored) continue;

      after_[node] = Direction{old, *mirrored};
      return node;
    }
    return std::nullopt;
  }

  /// A dart of a boundary facet that both sides have, if there is one.
  std::optional<int> anchor_by_names(const Region& part) {
    for (const int node : part.nodes) {
      if (!stays_in_facet(rule_.nodes[node]) || rule_.nodes[node].right->arcs[dimension_] != node) continue;
      if (rule_.nodes[node].left->arcs[dimension_] != node) continue;
      after_[node] = Direction{node};
      return node;
    }
    return anchor_by_supports(part);
  }

  /// Each vertex of a new cell is put in the middle of its support. Within one old cell that gives barycentric
  /// coordinates, whose determinant is negative if the two cells, with their vertices as listed, are mirror images.
  std::optional<int> anchor_by_supports(const Region& part) {
    const Supports supports(module_, rule_);
    for (const int node : part.nodes) {
      for (const Place& cell : rule_.cells->left.cells) {
        const VertexNames& old_flag = rule_.nodes[cell.node].left->flag;
        const VertexNames& flag = rule_.nodes[node].right->flag;
        if (!std::ranges::includes(sorted(old_flag), supports.of(flag))) continue;

        // Scaling a row keeps the sign, so ones stand for the equal shares.
        std::vector<std::vector<int>> rows;
        for (const std::string& vertex : flag) {
          std::vector<int>& row = rows.emplace_back();
          for (const std::string& old : old_flag) row.push_back(has_vertex(supports.of({vertex}), old) ? 1 : 0);
        }

        const int sign = determinant_of(rows);
        if (sign == 0) continue;
        after_[node] = Direction{cell.node, sign < 0};
        return node;
      }
    }
    return std::nullopt;
  }

  /// Relative to the hooks, where that can be said.
  std::optional<Direction> from_hook(const Direction& direction) const {
    if (direction.source == no_node || !before_[direction.source]) return std::nullopt;
    const Direction& source = *before_[direction.source];
    return Direction{source.source, source.is_reversed != direction.is_reversed};
  }

  Orientation::Verdict judge() const {
    Orientation::Verdict verdict = Orientation::Verdict::Kept;
    for (int node = 0; node < std::ssize(rule_.nodes); ++node) {
      if (!rule_.nodes[node].right) continue;
      for (const int neighbour : rule_.nodes[node].right->arcs) {
        if (neighbour == no_node || neighbour == node) continue;

        const Direction here = from_hook(*after_[node]).value_or(*after_[node]);
        const Direction there = from_hook(*after_[neighbour]).value_or(*after_[neighbour]);
        if (here.source != there.source) verdict = Orientation::Verdict::KeptIfHooksAgree;
        if (here.source == there.source && here.is_reversed == there.is_reversed) return Orientation::Verdict::Twisted;
      }
    }
    return verdict;
  }

  /// A rule in cell notation rewrites whole cells, so all its darts can go by the hook's.
  Direction finished(int node) const {
    if (!after_[node]) return {};

    const std::optional<Direction> relative = from_hook(*after_[node]);
    Direction direction = rule_.cells && relative ? *relative : *after_[node];
    direction.is_unchanged = relative && before_[node] && relative->source == before_[node]->source &&
                             relative->is_reversed == before_[node]->is_reversed;
    return direction;
  }

  const Module& module_;
  const Rule& rule_;
  int dimension_;
  std::vector<std::optional<Direction>> before_, after_;
};

}  // namespace

Orientation derive_orientation(const Module& module, const Rule& rule) {
  return OrientationDeriver(module, rule).run();
}

}  // namespace cleave::check
