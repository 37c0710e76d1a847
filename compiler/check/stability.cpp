#include "check/stability.h"

#include <algorithm>
#include <map>

#include "check/facts.h"

namespace cleave::check {
namespace {

/// Follows each dart through an expression as the node that it is at.
class Tracer {
 public:
  Tracer(const Module& module, const Rule& rule) : module_(module), rule_(rule) {}

  /// The node of a dart; no_node for any other value.
  int trace(const Expr& expr, std::map<int, int>& locals) {
    if (!stable) return no_node;
    if (expr.op == Op::Local) return locals.contains(expr.index) ? locals[expr.index] : no_node;

    std::vector<int> operands(expr.operands.size());
    for (std::size_t k = 0; k < operands.size(); ++k) operands[k] = trace(expr.operands[k], locals);

    switch (expr.op) {
      case Op::Node: require(rule_.nodes[expr.index].kept()); return expr.index;
      case Op::Bind: locals[expr.index] = operands[0]; return operands[0];
      case Op::Let: return operands.back();
      case Op::Link:
      case Op::Free: return follow(operands[0], expr.index);
      case Op::Read:
        require(stable && operands[0] != no_node && is_unchanged(module_.embeddings[expr.index], operands[0]));
        return no_node;
      case Op::Function: {
        std::map<int, int> inner;
        for (int k = 0; k < std::ssize(operands); ++k) inner[k] = operands[k];
        return trace(module_.functions[expr.index].body, inner);
      }
      default:
        // These walk whole orbits, which may reach beyond the nodes that are traced.
        require(expr.op != Op::Cells && expr.op != Op::AllCells && expr.op != Op::Same && expr.op != Op::Alike);
        require(expr.op != Op::Forward && expr.op != Op::Seam);  // a rewrite may change either
        return no_node;
    }
  }

  bool stable = true;

 private:
  void require(bool condition) { stable = stable && condition; }

  int follow(int node, int dimension) {
    require(node != no_node);
    if (!stable) return no_node;
    const Node& from = rule_.nodes[node];
    require(from.left->same_as(*from.right, dimension));
    return from.left->slot_of(dimension) != hole ? node : from.left->arcs[dimension];
  }

  bool is_unchanged(const EmbeddingInfo& embedding, int node) {
    const auto [known, is_new] = unchanged_.try_emplace({embedding.name, node}, false);
    if (!is_new || embedding.formula) return known->second;

    for (const Fate& fate : fates(rule_, embedding.orbit)) {
      if (!fate.contains(node)) continue;
      known->second = fate.kind == Fate::Kind::Preserved && settings_on(module_, rule_, embedding, fate).empty() &&
                      !is_exposed(module_, rule_, embedding, fate);
    }
    return known->second;
  }

  const Module& module_;
  const Rule& rule_;
  std::map<std::pair<std::string, int>, bool> unchanged_;
};

}  // namespace

bool is_stable(const Module& module, const Rule& rule, const Expr& expr) {
  Tracer tracer(module, rule);
  std::map<int, int> locals;
  tracer.trace(expr, locals);
  return tracer.stable;
}

std::vector<const Setting*> settings_on(const Module& module, const Rule& rule, const EmbeddingInfo& embedding,
                                        const Region& region) {
  std::vector<const Setting*> found;
  for (const Setting& setting : rule.settings) {
    if (setting.embedding == index_of(module, embedding) && region.contains(setting.node)) found.push_back(&setting);
  }
  return found;
}

bool is_exposed(const Module& module, const Rule& rule, const EmbeddingInfo& embedding, const Region& region) {
  if (region.closed) return false;

  // In cell notation, vertices with different names are different vertices of the map.
  const bool distinct = rule.cells && embedding.orbit == Orbit::vertex(module.dimension);
  return std::ranges::any_of(fates(rule, embedding.orbit), [&](const Fate& other) {
    const bool splits_away = other.kind == Fate::Kind::Reshaped && embedding.split.value_or(Split::Copy) != Split::Copy;
    const bool changes = other.merges || splits_away || !settings_on(module, rule, embedding, other).empty();
    const bool is_itself = other.nodes[0] == region.nodes[0];
    return !other.closed && changes && !(rule.is_one_piece(other.slots) && (is_itself || distinct));
  });
}

}  // namespace cleave::check
