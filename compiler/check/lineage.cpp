#include "check/lineage.h"

#include <algorithm>
#include <set>
#include <utility>

#include "check/flags.h"
#include "check/regions.h"
#include "check/supports.h"
#include "gmap/roles.h"

namespace cleave::check {
namespace {

/// For each node of a side, the place of its region in the list.
template <class Regions>
std::vector<int> number_regions(const Rule& rule, const Regions& all) {
  std::vector<int> numbers(rule.nodes.size(), no_node);
  for (int k = 0; k < std::ssize(all); ++k) {
    for (const int node : all[k].nodes) numbers[node] = k;
  }
  return numbers;
}

class LineageTracer {
 public:
  LineageTracer(const Module& module, const Rule& rule, Orbit corner)
      : module_(module),
        rule_(rule),
        corner_(corner),
        vertices_(fates(rule, Orbit::vertex(module.dimension))),
        old_cells_(regions(rule, &Node::left, corner.with(0))),
        new_cells_(regions(rule, &Node::right, corner.with(0))),
        old_cell_of_(number_regions(rule, old_cells_)),
        new_cell_of_(number_regions(rule, new_cells_)),
        old_corner_of_(number_regions(rule, regions(rule, &Node::left, corner))),
        new_corner_of_(number_regions(rule, regions(rule, &Node::right, corner))),
        covered_(new_cells_.size()) {}

  std::optional<Lineage> run() {
    const auto is_changed = [](const Fate& fate) { return fate.kind != Fate::Kind::Preserved; };
    const bool changes_corners = std::ranges::any_of(fates(rule_, corner_), is_changed);
    if (!changes_corners && std::ranges::none_of(vertices_, &Fate::merges)) return std::nullopt;

    for (const Fate& vertex : vertices_) {
      note_motion(vertex);
      for (const int node : vertex.nodes) {
        if (rule_.cells) {
          trace_by_names(node);
        } else {
          trace_by_arcs(node, vertex);
        }
      }
    }
    return lineage_;
  }

 private:
  void note_motion(const Fate& vertex) {
    const bool is_set = std::ranges::any_of(rule_.settings, [&](const Setting& setting) {
      return module_.embeddings[setting.embedding].name == "position" && vertex.contains(setting.node);
    });

    if (vertex.kind == Fate::Kind::Preserved && is_set) lineage_.moves_vertices = true;
    if (vertex.kind != Fate::Kind::Reshaped || (!is_set && !vertex.merges)) return;
    for (const Region& parent : vertex.parents) {
      if (std::ranges::count(lineage_.reshaped, parent.nodes[0]) == 0) lineage_.reshaped.push_back(parent.nodes[0]);
    }
  }

  void add(int heir, int origin, bool is_at_old_vertex) {
    if (!listed_.emplace(new_corner_of_[heir], old_corner_of_[origin]).second) return;
    (is_at_old_vertex ? lineage_.at_old_vertices : lineage_.at_new_vertices).push_back({heir, origin});

    // A new cell also covers several old ones if it joins positions that lay in different cells.
    std::set<int>& covered = covered_[new_cell_of_[heir]];
    covered.insert(old_cell_of_[origin]);
    const std::uint32_t gained_slots = new_cells_[new_cell_of_[heir]].slots & ~old_cells_[old_cell_of_[origin]].slots;
    if (covered.size() > 1 || gained_slots != 0) lineage_.straddles = true;
  }

  void trace_by_arcs(int node, const Fate& vertex) {
    const bool is_old = !vertex.kept.empty();
    const Orbit wider = is_old ? Orbit::vertex(module_.dimension) : corner_.with(0);
    add(node, origin_of(rule_, node, {corner_, wider}), is_old);
  }

  // ---- Cell notation ------------------------------------------------------------------------------------------------

  /// The vertices of the face or volume that a flag lies in.
  VertexNames cell_of(const VertexNames& flag) const {
    return {flag.begin(), flag.begin() + (corner_.contains(2) ? 4 : 3)};
  }

  /// The old face or volume that a new one lies in most: one that has the most of the vertices that it lies between,
  /// and of these one that it shares darts with.
  int host_of(int heir, const Supports& supports) const {
    const VertexNames between = supports.of(cell_of(rule_.nodes[heir].right->flag));
    const auto fitness = [&](const Region& old) {
      const VertexNames vertices = cell_of(rule_.nodes[old.nodes[0]].left->flag);
      const auto shared =
          std::ranges::count_if(between, [&](const std::string& name) { return has_vertex(vertices, name); });
      const auto kept =
          std::ranges::count_if(old.nodes, [&](int node) { return new_cell_of_[node] == new_cell_of_[heir]; });
      return std::pair(shared, kept);
    };
    return static_cast<int>(std::ranges::max_element(old_cells_, {}, fitness) - old_cells_.begin());
  }

  /// A node of the left side at a vertex, in the given cell if that has the vertex.
  int node_at(const std::string& vertex, int host) const {
    for (const int node : old_cells_[host].nodes) {
      if (rule_.nodes[node].left->flag[0] == vertex) return node;
    }
    return rule_.cells->left.names.at(vertex).node;
  }

  void trace_by_names(int node) {
    if (!supports_) supports_.emplace(module_, rule_);
    const Node& heir = rule_.nodes[node];
    const std::string& vertex = heir.right->flag[0];

    // The darts of a facet that stays bring their own values, so a seam between their cells is seen.
    if (stays_in_facet(heir)) add(node, node, true);
    if (has_staying_dart(node)) return;

    const int host = host_of(node, *supports_);
    if (supports_->is_old(vertex)) {
      add(node, node_at(vertex, host), true);
      return;
    }

    // A new vertex lies between its support; if that is not known, in the part that all repetitions share.
    const VertexNames support = supports_->of({vertex});
    const VertexNames corners = cell_of(rule_.nodes[old_cells_[host].nodes[0]].left->flag);
    const bool is_in_host = !support.empty() && std::ranges::includes(sorted(corners), support);
    for (const std::string& corner : is_in_host ? support : corners) {
      if (!has_vertex(rule_.cells->repeated, corner)) add(node, node_at(corner, host), false);
    }
  }

  /// Of its corner.
  bool has_staying_dart(int node) const {
    for (int other = 0; other < std::ssize(rule_.nodes); ++other) {
      if (new_corner_of_[other] == new_corner_of_[node] && stays_in_facet(rule_.nodes[other])) return true;
    }
    return false;
  }

  const Module& module_;
  const Rule& rule_;
  Orbit corner_;
  std::vector<Fate> vertices_;
  std::vector<Region> old_cells_, new_cells_;
  std::vector<int> old_cell_of_, new_cell_of_, old_corner_of_, new_corner_of_;  // by node
  std::vector<std::set<int>> covered_;                                          // by new cell
  std::set<std::pair<int, int>> listed_;
  std::optional<Supports> supports_;
  Lineage lineage_;
};

}  // namespace

bool is_linear(const EmbeddingInfo& embedding, int dimension) {
  const bool has_usual_clauses = embedding.split.value_or(Split::Copy) == Split::Copy &&
                                 embedding.merge.value_or(Merge::Mean) == Merge::Mean &&
                                 embedding.fill.value_or(Fill::Inherit) == Fill::Inherit;
  return gmap_internal::is_corner_orbit(embedding.orbit, dimension) && holds_reals(embedding.type.stored()) &&
         has_usual_clauses && !embedding.formula;
}

int origin_of(const Rule& rule, int node, const std::vector<Orbit>& preferred) {
  if (rule.nodes[node].kept()) return node;

  std::vector<Orbit> orbits = preferred;
  orbits.push_back(Orbit::component(3));
  for (const Orbit orbit : orbits) {
    const std::vector<int> kept = nearest_kept_nodes(rule, {node}, orbit);
    if (!kept.empty()) return kept[0];
  }
  return rule.hooks.empty() ? no_node : rule.hooks[0];
}

std::optional<Lineage> corner_lineage(const Module& module, const Rule& rule, Orbit corner) {
  if (rule.hooks.empty() || !rule.rewrites()) return std::nullopt;
  return LineageTracer(module, rule, corner).run();
}

}  // namespace cleave::check
