#include "check/facts.h"

#include <algorithm>
#include <numeric>

#include "check/expressions.h"
#include "check/lineage.h"
#include "gmap/roles.h"

namespace cleave::check {
namespace {

bool is_builtin(const Expr& expr, std::string_view name) { return expr.op == Op::Builtin && expr.name == name; }

/// By De Morgan's law, a negated `or` splits as an `and` does.
void split(const Expr& test, bool negated, std::vector<Expr>& parts) {
  if (is_builtin(test, "not")) {
    split(test.operands[0], !negated, parts);
  } else if (test.op == (negated ? Op::Or : Op::And)) {
    for (const Expr& operand : test.operands) split(operand, negated, parts);
  } else {
    parts.push_back(negated ? make_builtin("not", {Type::Kind::Bool}, test.span, test) : test);
  }
}

/// The node at which an expression reads the embedding, if that is all that it does.
int node_read(const Expr& expr, std::optional<int> embedding) {
  const bool fits = expr.op == Op::Read && expr.index == embedding && expr.operands[0].op == Op::Node;
  return fits ? expr.operands[0].index : no_node;
}

Fact fact_in(const Expr& test, const Module& module, const EmbeddingInfo& embedding) {
  const std::optional<int> index = index_of(module, embedding);
  const Expr& core = core_of(test);

  const auto is_node = [](const Expr& operand) { return operand.op == Op::Node; };
  if (core.op == Op::Alike && core.inner == embedding.orbit && std::ranges::all_of(core.operands, is_node)) {
    return {core.operands[0].index, core.operands[1].index};
  }

  // `not a.flag` and `a.flag`
  if (is_builtin(core, "not")) return {node_read(core.operands[0], index), no_node, make_bool(false, core.span)};
  if (!is_builtin(core, "==")) return {node_read(core, index), no_node, make_bool(true, core.span)};

  // `a.x == b.x`, or `a.x == value` in either order
  const int first = node_read(core.operands[0], index);
  const int second = node_read(core.operands[1], index);
  if (first != no_node && second != no_node) return {first, second};
  return {std::max(first, second), no_node, within(binds_of(test), core.operands[first != no_node ? 1 : 0])};
}

/// The node of the left side that a dart is at, if the arcs tell.
int node_at(const Expr& dart, const Rule& rule) {
  if (dart.op == Op::Node) return dart.index;
  const int from = dart.op == Op::Link ? node_at(dart.operands[0], rule) : no_node;
  return from == no_node ? no_node : rule.nodes[from].left->arcs[dart.index];
}

/// Whether `seam` compares an embedding. It passes over normals.
bool is_seen_by_seam(const EmbeddingInfo& embedding, int dimension) {
  const bool is_normal = gmap_internal::is_named_as_normal(embedding.name, embedding.type.stored());
  return embedding.orbit == Orbit::corner(dimension) && is_linear(embedding, dimension) && !is_normal;
}

}  // namespace

const Expr& core_of(const Expr& expr) { return expr.op == Op::Let ? expr.operands.back() : expr; }

std::vector<Expr> binds_of(const Expr& expr) {
  return expr.op == Op::Let ? std::vector(expr.operands.begin(), expr.operands.end() - 1) : std::vector<Expr>{};
}

std::vector<Condition> conjuncts(const std::vector<Condition>& conditions) {
  std::vector<Condition> all;
  for (const Condition& condition : conditions) {
    std::vector<Expr> parts;
    split(core_of(condition.test), false, parts);
    for (const Expr& part : parts) {
      all.push_back({within(binds_of(condition.test), part), condition.everywhere,
                     binds_of(within(condition.earlier, part)), condition.derived});
    }
  }
  return all;
}

std::optional<int> index_of(const Module& module, const EmbeddingInfo& embedding) {
  const auto found = std::ranges::find(module.embeddings, embedding.name, &EmbeddingInfo::name);
  return found == module.embeddings.end() ? std::nullopt : std::optional<int>(found - module.embeddings.begin());
}

std::vector<Fact> facts_in(const std::vector<Condition>& guards, const Module& module, const EmbeddingInfo& embedding) {
  std::vector<Fact> facts;
  for (std::size_t k = 0; k < guards.size(); ++k) {
    Fact fact = fact_in(guards[k].test, module, embedding);
    fact.source = k;
    fact.everywhere = guards[k].everywhere;
    if (fact.node != no_node) facts.push_back(std::move(fact));
  }
  return facts;
}

EqualValues::EqualValues(const Module& module, const Rule& rule, const EmbeddingInfo& embedding)
    : regions_(check::regions(rule, &Node::left, embedding.orbit)),
      groups_(regions_.size()),
      equal_slots_(regions_.size(), 0) {
  std::iota(groups_.begin(), groups_.end(), 0);
  const std::vector<Condition> guards = conjuncts(rule.guards);
  for (const Fact& fact : facts_in(guards, module, embedding)) {
    if (fact.other == no_node) continue;
    // A guard that is tested at one dart speaks for two whole regions only if each is one piece.
    const bool covers = fact.everywhere || rule.is_one_piece(region_of(fact.node).slots & region_of(fact.other).slots);
    if (covers) join(fact.node, fact.other);
  }

  if (!is_seen_by_seam(embedding, module.dimension)) return;
  for (const Condition& guard : guards) join_across_facet(rule, guard, module.dimension);
}

void EqualValues::join(int node, int other) { std::ranges::replace(groups_, group_of(node), group_of(other)); }

/// Does nothing unless the guard is `not seam(a)`.
void EqualValues::join_across_facet(const Rule& rule, const Condition& guard, int dimension) {
  const Expr& test = core_of(guard.test);
  if (!is_builtin(test, "not") || test.operands[0].op != Op::Seam || test.operands[0].index != dimension) return;
  const int tested = node_at(test.operands[0].operands[0], rule);

  for (const Region& facet : check::regions(rule, &Node::left, Orbit::facet(dimension))) {
    if (!facet.contains(tested) || !(guard.everywhere || rule.is_one_piece(facet.slots))) continue;

    // The other side of the facet is another node, or the same node at another position.
    for (const int node : facet.nodes) {
      const Links& links = *rule.nodes[node].left;
      if (links.arcs[dimension] != no_node) join(node, links.arcs[dimension]);
      if (links.slot_of(dimension) != hole) equal_slots_[position_of(node)] |= 1U << links.slot_of(dimension);
    }
  }
}

std::size_t EqualValues::position_of(int node) const {
  return std::ranges::find_if(regions_, [&](const Region& region) { return region.contains(node); }) - regions_.begin();
}

std::optional<int> EqualValues::common_group(const Fate& fate) const {
  if (fate.parents.empty()) return std::nullopt;
  const int group = group_of(fate.parents[0].nodes[0]);
  const auto agrees = [&](const Region& parent) {
    const std::uint32_t equal_along = parent.slots | equal_slots_[position_of(parent.nodes[0])];
    return group_of(parent.nodes[0]) == group && (fate.slots & ~equal_along) == 0;
  };
  return std::ranges::all_of(fate.parents, agrees) ? std::optional(group) : std::nullopt;
}

}  // namespace cleave::check
