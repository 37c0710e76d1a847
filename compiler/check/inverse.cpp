#include "check/inverse.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "check/facts.h"
#include "check/inheritance.h"
#include "check/topology.h"

namespace cleave::check {
namespace {

class Renumbering {
 public:
  Renumbering(std::vector<int> nodes, std::vector<int> locals) : nodes_(std::move(nodes)), locals_(std::move(locals)) {}

  void apply(Rule& rule) const {
    std::vector<Node> moved(rule.nodes.size());
    for (std::size_t k = 0; k < moved.size(); ++k) moved[nodes_[k]] = std::move(rule.nodes[k]);
    rule.nodes = std::move(moved);

    for (Node& each : rule.nodes) {
      for (const Side side : {&Node::left, &Node::right}) {
        if (each.*side) std::ranges::for_each((each.*side)->arcs, [&](int& arc) { node(arc); });
      }
    }

    for (int& hook : rule.hooks) node(hook);
    node(rule.returned);
    for (Setting& setting : rule.settings) {
      node(setting.node);
      apply(setting.value);
    }

    for (auto* conditions : {&rule.guards, &rule.postconditions}) {
      for (Condition& condition : *conditions) {
        apply(condition.test);
        for (Expr& bind : condition.earlier) apply(bind);
      }
    }

    if (!rule.cells) return;
    for (CellSide* side : {&rule.cells->left, &rule.cells->right}) {
      for (Place& cell : side->cells) node(cell.node);
      for (auto& [name, place] : side->names) node(place.node);
    }
  }

 private:
  void node(int& index) const {
    if (index != no_node) index = nodes_[index];
  }

  void apply(Expr& expr) const {
    if (expr.op == Op::Node) node(expr.index);
    if (expr.op == Op::Local || expr.op == Op::Bind || expr.op == Op::Reduce) expr.index = locals_[expr.index];
    for (Expr& operand : expr.operands) apply(operand);
  }

  std::vector<int> nodes_, locals_;
};

/// The forward rule's left side shows that these slots commute; the inverse may have to test it.
std::vector<std::pair<int, int>> commuting_slots(const Rule& rule) {
  std::vector<std::pair<int, int>> pairs = rule.commuting;
  for (const Node& node : rule.nodes) {
    for (int a = 0; node.left && std::cmp_less(a, rule.rank); ++a) {
      for (int b = a + 1; std::cmp_less(b, rule.rank); ++b) {
        const std::vector<int>& slots = node.left->slots;
        const bool commute = slots[a] != hole && slots[b] != hole && std::abs(slots[a] - slots[b]) >= 2;
        if (commute && std::ranges::count(pairs, std::pair(a, b)) == 0) pairs.emplace_back(a, b);
      }
    }
  }
  return pairs;
}

std::optional<Refusal> choose_hooks(const Rule& forward, Rule& inverse) {
  if (inverse.cells && !inverse.cells->left.cells.empty()) inverse.hooks = {inverse.cells->left.cells[0].node};

  // Condition 1 of docs/language.md: each connected part has one hook, with no _ in its orbit. The node that the
  // forward rule returns is the first choice, and its hooks are the next. The former is known here only if that rule
  // is imported; for any other there is route_from_returned.
  const Orbit along_any_link = Orbit::component(3);
  const std::vector<Region> parts =
      inverse.cells ? std::vector<Region>{} : regions(inverse, &Node::left, along_any_link);
  for (const Region& part : parts) {
    std::vector<int> choices{forward.returned};
    choices.insert(choices.end(), forward.hooks.begin(), forward.hooks.end());
    choices.insert(choices.end(), part.nodes.begin(), part.nodes.end());
    const auto hook = std::ranges::find_if(
        choices, [&](int node) { return part.contains(node) && inverse.nodes[node].left->slot_of(hole) == hole; });
    if (hook == choices.end()) {
      return Refusal{fmt::format("what it leaves of node '{}' does not show the shape of its match",
                                 inverse.nodes[part.nodes[0]].name),
                     "each connected part of its right side needs a node with no _ in its orbit"};
    }
    inverse.hooks.push_back(*hook);
  }

  if (!inverse.hooks.empty() || inverse.rank == 0) return std::nullopt;
  return Refusal{"it leaves nothing that shows the shape of its match",
                 "only a pattern of fixed shape can be made from nothing"};
}

/// The forward rule's locals join the inverse's. A parameter with the same name and type is the same parameter.
Reversal prepare(const Module& module, Rule& inverse) {
  Reversal reversal{module, module.rules[*inverse.inverse_of], inverse};
  Rule& forward = reversal.forward;

  std::vector<int> locals;
  for (const Local& local : forward.locals) {
    const bool is_parameter = locals.size() < forward.parameter_count;
    const auto own = std::span(inverse.locals).first(is_parameter ? inverse.parameter_count : 0);
    const auto twin = std::ranges::find_if(
        own, [&](const Local& each) { return each.name == local.name && each.type == local.type; });
    locals.push_back(static_cast<int>(twin != own.end() ? twin - own.begin() : std::ssize(inverse.locals)));
    if (twin != own.end()) continue;
    if (is_parameter) reversal.unknown.insert(locals.back());
    inverse.locals.push_back({local.name, local.type});
  }

  // From here on the forward rule speaks of the inverse's nodes and locals.
  Renumbering(inverse_numbering(forward), locals).apply(forward);
  forward.locals = inverse.locals;
  forward.parameter_count = 0;
  forward.guards = conjuncts(forward.guards);
  forward.postconditions = conjuncts(forward.postconditions);
  return reversal;
}

std::optional<std::string> name_for(const Rule& inverse, const EmbeddingInfo& embedding, int node) {
  if (!inverse.cells) return inverse.nodes[node].name;
  for (const Region& region : regions(inverse, &Node::right, embedding.orbit)) {
    for (const auto& [name, place] : inverse.cells->right.names) {
      const int dimension = static_cast<int>(inverse.nodes[node].right->flag.size()) - 1;
      const bool carries =
          embedding.orbit.contains(Orbit::i_cell(static_cast<int>(place.vertices.size()) - 1, dimension));
      if (carries && region.contains(node) && region.contains(place.node)) return name;
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<int> inverse_numbering(const Rule& forward) {
  std::vector<int> numbers(forward.nodes.size());
  int next = 0;

  // The forward rule's right side is the inverse's left, whose nodes come first.
  for (const bool on_right : {true, false}) {
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      if (forward.nodes[k].right.has_value() != on_right) continue;
      numbers[k] = next;
      ++next;
    }
  }
  return numbers;
}

std::optional<Route> route_from_returned(const Module& module, const Rule& inverse) {
  if (!inverse.inverse_of) return std::nullopt;
  const Rule& forward = module.rules[*inverse.inverse_of];
  if (forward.returned == no_node) return std::nullopt;

  // Breadth first along the arcs of the left side. Each connected part of it has a hook.
  std::vector<int> reached{inverse_numbering(forward)[forward.returned]};
  std::map<int, std::vector<int>> paths{{reached[0], {}}};
  for (std::size_t k = 0; k < reached.size(); ++k) {
    const int node = reached[k];
    if (const auto hook = std::ranges::find(inverse.hooks, node); hook != inverse.hooks.end()) {
      if (k == 0) return std::nullopt;
      return Route{static_cast<std::size_t>(hook - inverse.hooks.begin()), paths[node]};
    }

    for (int dimension = 0; dimension <= module.dimension; ++dimension) {
      const int neighbour = inverse.nodes[node].left->arcs[dimension];
      if (neighbour == no_node || !paths.emplace(neighbour, paths[node]).second) continue;
      paths[neighbour].push_back(dimension);
      reached.push_back(neighbour);
    }
  }
  return std::nullopt;
}

std::optional<Refusal> invert_pattern(const Module& module, int forward, Rule& inverse) {
  const Rule& source = module.rules[forward];
  Rule bare{{}, source.nodes, source.hooks, source.rank};
  bare.returned = source.returned;
  bare.cells = source.cells;
  Renumbering(inverse_numbering(source), {}).apply(bare);

  // Exchange the sides.
  inverse.inverse_of = forward;
  inverse.rank = source.rank;
  inverse.nodes = bare.nodes;
  for (Node& node : inverse.nodes) std::swap(node.left, node.right);
  if (bare.cells) inverse.cells = {bare.cells->right, bare.cells->left, bare.cells->repeated};
  if (std::optional<Refusal> refusal = choose_hooks(bare, inverse)) return refusal;

  // Positions that only the forward rule's left side shows to commute are tested when the inverse applies.
  const std::vector<std::pair<int, int>> certain = commuting_slots(inverse);
  std::ranges::copy_if(commuting_slots(source), std::back_inserter(inverse.commuting),
                       [&](const auto& pair) { return std::ranges::count(certain, pair) == 0; });

  // The inverse must keep every map valid, like any other rule.
  syntax::Diagnostics faults;
  check_topology(inverse, module.dimension, faults);
  if (faults.errors_raised() == 0) return std::nullopt;
  return Refusal{"with its sides exchanged, " + faults.sorted()[0].cause, faults.sorted()[0].hint};
}

void complete_inverse(const Module& module, Rule& inverse) {
  const Reversal reversal = prepare(module, inverse);
  std::vector<Recovery> recoveries;

  // First come the embeddings that the inverse's own file can see, and then those of the files that import it.
  std::vector<int> embeddings = inverse.embeddings;
  for (int embedding = 0; embedding < std::ssize(module.embeddings); ++embedding) {
    if (!can_see(inverse, embedding)) embeddings.push_back(embedding);
  }
  for (const int embedding : embeddings) {
    // A derived value follows from the links and the others.
    if (!module.embeddings[embedding].formula) recoveries.push_back(recover(reversal, module.embeddings[embedding]));
  }

  inherit_conditions(reversal, recoveries, inverse);

  for (const Recovery& recovery : recoveries) {
    inverse.proof.push_back(recovery.verdict);
    std::ranges::copy(recovery.settings, std::back_inserter(inverse.settings));
    std::ranges::copy(recovery.guards, std::back_inserter(inverse.guards));
  }
}

void complete_inverses(Module& module, syntax::Diagnostics& diagnostics) {
  for (Rule& inverse : module.rules) {
    if (!inverse.inverse_of) continue;
    complete_inverse(module, inverse);

    const Rule& forward = module.rules[*inverse.inverse_of];
    for (const Verdict& verdict : inverse.proof) {
      if (verdict.certainty != Certainty::Lost) continue;
      const EmbeddingInfo& embedding = *std::ranges::find(module.embeddings, verdict.embedding, &EmbeddingInfo::name);
      if (!can_see(inverse, *index_of(module, embedding))) continue;  // see imported_inverses.h

      const std::optional<std::string> name = name_for(inverse, embedding, verdict.node);
      diagnostics.error(
          syntax::Diag::LostValue, inverse.span,
          fmt::format("'{}' cannot be undone, because '{}' is lost: {}", forward.name, embedding.name, verdict.cause),
          fmt::format("{3}say how to recompute it, as in inverse {0} {{ set {1}.{2} = ... }}, or let a guard of '{0}' "
                      "fix it: when {1}.{2} == ...{4}",
                      forward.name, name.value_or("x"), embedding.name, name ? "" : "name it with `as x`, and ",
                      forward.parameter_count > inverse.parameter_count
                          ? "; the inverse knows only the parameters that it declares too"
                          : ""));
    }
  }
}

Verdict judge_carried(const Module& module, const Rule& inverse, const Embedding& carried) {
  Rule copy = inverse;
  const EmbeddingInfo info{
      carried.name,  {},          {static_cast<Type::Kind>(carried.type)}, carried.orbit, carried.split,
      carried.merge, carried.fill};
  return recover(prepare(module, copy), info).verdict;
}

}  // namespace cleave::check
