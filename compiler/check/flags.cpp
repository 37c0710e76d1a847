#include "check/flags.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace cleave::check {
namespace {

VertexNames facet_of(const VertexNames& flag) { return sorted({flag.begin(), flag.end() - 1}); }

/// The flag of a cell that starts with these vertices.
VertexNames completed(VertexNames start, const syntax::Simplex& cell) {
  for (const syntax::Word& vertex : cell.vertices) {
    if (!has_vertex(start, vertex.text)) start.push_back(vertex.text);
  }
  return start;
}

class Lowering {
 public:
  Lowering(const Complex& left, const Complex& right, const std::vector<VertexNames>& boundary,
           const VertexNames& repeated, Rule& rule)
      : left_{left, &Node::left}, right_{right, &Node::right}, boundary_(boundary), repeated_(repeated), rule_(rule) {}

  void run() {
    // Each flag of the left side is a node.
    for (const syntax::Simplex* cell : left_.complex.cells) {
      for (const VertexNames& flag : flags_of(*cell)) add(left_, flag, *cell, new_node(flag));
    }

    // A flag of the right side is a new node, unless it takes over one of the left.
    std::map<VertexNames, int> kept = flags_of_common_facets();
    keep_a_dart_of_each_vertex(kept);
    for (const syntax::Simplex* cell : right_.complex.cells) {
      for (const VertexNames& flag : flags_of(*cell)) {
        const int node = kept.contains(flag) ? kept[flag] : new_node(flag);
        add(right_, flag, *cell, node);
      }
    }

    for (const LoweredSide* lowered : {&left_, &right_}) {
      for (const auto& [flag, node] : lowered->nodes) link(*lowered, *(rule_.nodes[node].*lowered->side));
    }

    rule_.rank = repeated_.size();
    rule_.cells = {describe(left_), describe(right_), repeated_};
    if (!left_.complex.cells.empty()) rule_.hooks = {rule_.cells->left.cells[0].node};
  }

 private:
  struct LoweredSide {
    const Complex& complex;
    Side side;
    std::map<VertexNames, int> nodes;  // by flag
  };

  /// The position among the repeated vertices; for any other, their number.
  int repeated_index(const std::string& vertex) const {
    return static_cast<int>(std::ranges::find(repeated_, vertex) - repeated_.begin());
  }

  bool is_in_order(const VertexNames& flag) const {
    int next = 0;
    for (const std::string& vertex : flag) {
      if (!has_vertex(repeated_, vertex)) continue;
      if (repeated_index(vertex) != next) return false;
      ++next;
    }
    return true;
  }

  /// Facet by facet, so that the darts of each are neighbours in memory.
  std::vector<VertexNames> flags_of(const syntax::Simplex& cell) const {
    std::vector<VertexNames> flags;
    VertexNames backwards = sorted(names_of(cell));
    do {
      VertexNames flag(backwards.rbegin(), backwards.rend());
      if (is_in_order(flag)) flags.push_back(std::move(flag));
    } while (std::ranges::next_permutation(backwards).found);
    return flags;
  }

  int new_node(const VertexNames& flag) {
    rule_.nodes.push_back({fmt::format("{}", fmt::join(flag, ""))});
    return static_cast<int>(rule_.nodes.size()) - 1;
  }

  void add(LoweredSide& lowered, const VertexNames& flag, const syntax::Simplex& cell, int node) {
    lowered.nodes[flag] = node;
    rule_.nodes[node].*lowered.side =
        Links{.slots = std::vector(repeated_.size(), hole), .span = cell.span, .flag = flag};
  }

  /// The cells at a facet that both sides have: one that stays is its own partner, and the others pair off in order.
  std::vector<std::pair<int, int>> partners(std::vector<int> before, std::vector<int> after) const {
    const auto stays = [&](int old, int made) {
      return sorted(names_of(*left_.complex.cells[old])) == sorted(names_of(*right_.complex.cells[made]));
    };
    if (stays(before.back(), after[0]) || stays(before.back(), after.back())) std::ranges::reverse(before);
    if (stays(before[0], after.back())) std::ranges::reverse(after);

    std::vector<std::pair<int, int>> pairs(std::min(before.size(), after.size()));
    for (std::size_t k = 0; k < pairs.size(); ++k) pairs[k] = {before[k], after[k]};
    return pairs;
  }

  /// For flags of the right side, the nodes of the left side that become them.
  std::map<VertexNames, int> flags_of_common_facets() const {
    std::map<VertexNames, int> kept;
    for (const auto& [facet, after] : right_.complex.facets) {
      const auto before = left_.complex.facets.find(facet);
      if (before == left_.complex.facets.end()) continue;
      for (const auto& [old, made] : partners(before->second, after)) {
        for (const VertexNames& flag : flags_of(*right_.complex.cells[made])) {
          if (facet_of(flag) != facet) continue;
          kept[flag] = left_.nodes.at(completed({flag.begin(), flag.end() - 1}, *left_.complex.cells[old]));
        }
      }
    }
    return kept;
  }

  /// A vertex whose facets are all replaced would otherwise count as deleted and made anew.
  void keep_a_dart_of_each_vertex(std::map<VertexNames, int>& kept) const {
    std::set<std::string> surviving;
    for (const auto& [flag, node] : kept) surviving.insert(flag[0]);
    for (const syntax::Simplex* cell : right_.complex.cells) {
      for (const VertexNames& flag : flags_of(*cell)) {
        const auto old = left_.nodes.lower_bound({flag[0]});
        if (old == left_.nodes.end() || old->first[0] != flag[0]) continue;
        const bool had_no_dart = surviving.insert(flag[0]).second;
        if (had_no_dart) kept[flag] = old->second;
      }
    }
  }

  void link(const LoweredSide& lowered, Links& links) const {
    const VertexNames& flag = links.flag;
    const int top = static_cast<int>(flag.size()) - 1;

    // Below the top, link i swaps places i and i + 1. A swap of two repeated vertices lies within the hook's orbit.
    for (int i = 0; i < top; ++i) {
      VertexNames swapped = flag;
      std::swap(swapped[i], swapped[i + 1]);
      if (is_in_order(swapped)) {
        links.arcs[i] = lowered.nodes.at(swapped);
      } else {
        links.slots[repeated_index(flag[i])] = i;
      }
    }

    // The top link crosses the facet that lacks the last vertex. For a repeated vertex, the hook's orbit has it.
    if (has_vertex(repeated_, flag.back())) {
      links.slots.back() = top;
      return;
    }

    // Otherwise it is free on a boundary, leads to the facet's other cell, or leaves the match and is not mentioned.
    const std::vector<int>& cells = lowered.complex.facets.at(facet_of(flag));
    if (cells.size() == 1 && std::ranges::count(boundary_, facet_of(flag)) > 0)
      links.arcs[top] = lowered.nodes.at(flag);
    for (const int cell : cells) {
      const VertexNames across = completed({flag.begin(), flag.end() - 1}, *lowered.complex.cells[cell]);
      if (across != flag) links.arcs[top] = lowered.nodes.at(across);
    }
  }

  /// Undoes, swap by swap, the sorting of a flag's repeated vertices.
  Place place(const LoweredSide& lowered, VertexNames flag, const VertexNames& vertices) const {
    std::vector<int> path;
    while (!is_in_order(flag)) {
      // Swap two repeated vertices that are neighbours and out of order. If there are none, move one towards the front.
      const auto unsorted = std::ranges::adjacent_find(flag, [&](const std::string& a, const std::string& b) {
        return has_vertex(repeated_, a) && has_vertex(repeated_, b) && repeated_index(a) > repeated_index(b);
      });
      const auto first = unsorted != flag.end()
                             ? unsorted
                             : std::ranges::adjacent_find(flag, [&](const std::string& a, const std::string& b) {
                                 return !has_vertex(repeated_, a) && has_vertex(repeated_, b);
                               });

      std::iter_swap(first, first + 1);
      path.insert(path.begin(), static_cast<int>(first - flag.begin()));
    }
    return {lowered.nodes.at(flag), path, vertices};
  }

  /// A dart of a simplex. One that is a node needs no path, and one that is kept means the same on both sides.
  Place best_place(const LoweredSide& lowered, const VertexNames& vertices) const {
    std::vector<Place> places;
    for (const syntax::Simplex* cell : lowered.complex.cells) {
      VertexNames flag = completed(vertices, *cell);
      if (flag.size() != cell->vertices.size()) continue;

      const auto rest = flag.begin() + std::ssize(vertices);
      std::sort(rest, flag.end());
      do {
        places.push_back(place(lowered, flag, vertices));
      } while (std::next_permutation(rest, flag.end()));
    }

    return *std::ranges::min_element(places, {}, [&](const Place& each) {
      return std::tuple(each.path.size(), !rule_.nodes[each.node].kept(), each.node);
    });
  }

  CellSide describe(const LoweredSide& lowered) const {
    CellSide side;
    for (const syntax::Simplex* cell : lowered.complex.cells) {
      VertexNames flag = side.cells.empty() ? lowered.complex.hook : names_of(*cell);
      std::ranges::stable_sort(flag, {}, [&](const std::string& vertex) {
        return has_vertex(repeated_, vertex) ? repeated_index(vertex) : -1;
      });
      side.cells.push_back(place(lowered, flag, names_of(*cell)));

      if (cell->label) side.names[cell->label->text] = side.cells.back();
      for (const std::string& vertex : flag) {
        if (!side.names.contains(vertex)) side.names[vertex] = best_place(lowered, {vertex});
      }
    }

    for (const syntax::Simplex* part : lowered.complex.labelled)
      side.names[part->label->text] = best_place(lowered, names_of(*part));

    for (const VertexNames& facet : boundary_) {
      if (lowered.complex.facets.contains(facet) && lowered.complex.facets.at(facet).size() == 1)
        side.boundary.push_back(facet);
    }
    return side;
  }

  LoweredSide left_, right_;
  const std::vector<VertexNames>& boundary_;
  const VertexNames& repeated_;
  Rule& rule_;
};

}  // namespace

VertexNames names_of(const syntax::Simplex& simplex) {
  VertexNames names(simplex.vertices.size());
  std::ranges::transform(simplex.vertices, names.begin(), &syntax::Word::text);
  return names;
}

VertexNames sorted(VertexNames vertices) {
  std::ranges::sort(vertices);
  return vertices;
}

bool has_vertex(const VertexNames& vertices, const std::string& name) { return std::ranges::count(vertices, name) > 0; }

void lower_to_flags(const Complex& left, const Complex& right, const std::vector<VertexNames>& boundary,
                    const VertexNames& repeated, Rule& rule) {
  Lowering(left, right, boundary, repeated, rule).run();
}

}  // namespace cleave::check
