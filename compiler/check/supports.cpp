#include "check/supports.h"

#include <algorithm>
#include <set>

#include "check/expressions.h"
#include "check/flags.h"

namespace cleave::check {
namespace {

void find_named_vertices(const CellSide& left, const Expr& expr, std::set<std::string>& found) {
  for (const auto& [name, place] : left.names) {
    if (!expr.type.is(Type::Kind::Dart) || !same_expression(expr, make_place(place, expr.span))) continue;
    if (place.vertices.size() > 1) continue;
    found.insert(name);
    return;
  }
  for (const Expr& operand : expr.operands) find_named_vertices(left, operand, found);
}

/// Whether an expression reads positions only at darts that it is given, so that their names tell all that it uses.
bool reads_only_named_darts(const Module& module, const Expr& expr, bool in_function) {
  if (expr.op == Op::Reduce || (in_function && expr.op == Op::Link)) return false;
  if (expr.op == Op::Function && !reads_only_named_darts(module, module.functions[expr.index].body, true)) return false;
  return std::ranges::all_of(expr.operands,
                             [&](const Expr& operand) { return reads_only_named_darts(module, operand, in_function); });
}

}  // namespace

bool stays_in_facet(const Node& node) {
  return node.kept() && std::equal(node.left->flag.begin(), node.left->flag.end() - 1, node.right->flag.begin());
}

Supports::Supports(const Module& module, const Rule& rule) : rule_(rule) {
  const CellSide& left = rule.cells->left;
  for (const Setting& setting : rule.settings) {
    const std::string& vertex = rule.nodes[setting.node].right->flag[0];
    if (module.embeddings[setting.embedding].name != "position" || setting.adds || is_old(vertex)) continue;
    if (!reads_only_named_darts(module, setting.value, false)) continue;

    std::set<std::string> used;
    find_named_vertices(left, setting.value, used);
    record(vertex, used);
  }

  std::map<std::string, std::set<std::string>> neighbours;
  for (const VertexNames& facet : rule.cells->right.boundary) {
    for (const std::string& vertex : facet) {
      for (const std::string& other : facet) {
        if (!is_old(vertex) && is_old(other)) neighbours[vertex].insert(other);
      }
    }
  }
  for (const auto& [vertex, between] : neighbours) record(vertex, between);
}

/// The first that is known stays. A single vertex says too little: the new one may lie anywhere near it.
void Supports::record(const std::string& vertex, const std::set<std::string>& between) {
  const auto has_them = [&](const Place& cell) { return std::ranges::includes(sorted(cell.vertices), between); };
  if (between.size() < 2 || std::ranges::none_of(rule_.cells->left.cells, has_them)) return;
  new_vertices_.try_emplace(vertex, between.begin(), between.end());
}

VertexNames Supports::of(const VertexNames& vertices) const {
  std::set<std::string> all;
  for (const std::string& vertex : vertices) {
    if (is_old(vertex)) all.insert(vertex);
    const auto known = new_vertices_.find(vertex);
    if (known != new_vertices_.end()) all.insert(known->second.begin(), known->second.end());
  }
  return {all.begin(), all.end()};
}

}  // namespace cleave::check
