#include "backend/dot.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

namespace cleave::backend {
namespace {

/// The colours that the literature gives to dimensions 0 to 3.
constexpr std::array colours{"black", "red", "blue", "darkgreen"};

std::string orbit_label(const check::Links& links) {
  std::string text;
  for (const int slot : links.slots)
    text += (text.empty() ? "" : ",") + (slot == check::hole ? "_" : std::to_string(slot));
  return "<" + text + ">";
}

std::string draw_side(const check::Rule& rule, check::Side side) {
  const bool is_left = side == &check::Node::left;
  const std::string prefix = rule.name + (is_left ? " match" : " replace");
  std::string text =
      fmt::format("    subgraph \"cluster {}\" {{\n      label=\"{}\";\n", prefix, is_left ? "match" : "replace");
  bool empty = true;
  for (int k = 0; k < std::ssize(rule.nodes); ++k) {
    const check::Node& node = rule.nodes[k];
    if (!(node.*side)) continue;
    empty = false;
    const char* change = is_left ? "mistyrose" : "palegreen";
    text += fmt::format("      \"{} {}\" [label=\"{}\\n{}\", fillcolor={}, peripheries={}];\n", prefix, k, node.name,
                        orbit_label(*(node.*side)), node.kept() ? "white" : change,
                        is_left && std::ranges::count(rule.hooks, k) > 0 ? 2 : 1);
    for (int i = 0; i <= 3; ++i) {
      const int other = (node.*side)->arcs[i];
      if (other < k) continue;
      text += fmt::format("      \"{0} {1}\" -- \"{0} {2}\" [label={3}, color={4}, fontcolor={4}];\n", prefix, k, other,
                          i, colours[i]);
    }
  }
  if (empty) text += fmt::format("      \"{}\" [label=nothing, shape=plain, style=solid];\n", prefix);
  return text + "    }\n";
}

}  // namespace

std::string to_dot(const check::Module& module) {
  std::string text = fmt::format("graph \"{}\" {{\n  rankdir=LR;\n  node [style=filled];\n", module.name);
  for (const check::Rule& rule : std::views::reverse(module.rules)) {  // Graphviz stacks upwards
    if (!rule.exported) continue;
    text += fmt::format("  subgraph \"cluster {0}\" {{\n    label=\"{0}\";\n{1}{2}  }}\n", rule.name,
                        draw_side(rule, &check::Node::right), draw_side(rule, &check::Node::left));
  }
  return text + "}\n";
}

}  // namespace cleave::backend
