#include "backend/dot.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <set>

namespace cleave::backend {
namespace {

/// The colours that the literature gives to dimensions 0 to 3.
constexpr std::array colours{"black", "red", "blue", "darkgreen"};

const char* change_colour(bool is_left) { return is_left ? "mistyrose" : "palegreen"; }

std::string orbit_label(const check::Links& links) {
  std::string text;
  for (const int slot : links.slots)
    text += (text.empty() ? "" : ",") + (slot == check::hole ? "_" : std::to_string(slot));
  return "<" + text + ">";
}

/// The vertices and edges of the cells. What only this side has is coloured, and repeated vertices are dashed.
std::string draw_cells(const check::Rule& rule, check::Side side, const std::string& prefix) {
  const bool is_left = side == &check::Node::left;
  const check::CellSide& other = rule.cell_side(is_left ? &check::Node::right : &check::Node::left);
  const auto other_has = [&](const check::VertexNames& vertices) {
    return std::ranges::any_of(other.cells, [&](const check::Place& cell) {
      return std::ranges::all_of(vertices,
                                 [&](const std::string& name) { return std::ranges::count(cell.vertices, name) > 0; });
    });
  };

  // A vertex paired with itself stands for the vertex, and any other pair for an edge.
  std::set<std::pair<std::string, std::string>> pairs;
  for (const check::Place& cell : rule.cell_side(side).cells) {
    for (const std::string& a : cell.vertices) {
      for (const std::string& b : cell.vertices) pairs.insert(std::minmax(a, b));
    }
  }

  std::string text;
  for (const auto& [a, b] : pairs) {
    constexpr double changed_width = 2.5;  // points, against 1 for an edge that stays
    const bool stays = other_has({a, b});
    if (a == b) {
      text += fmt::format("      \"{0} {1}\" [label=\"{1}\", shape=circle, fillcolor={2}, style=\"filled{3}\"];\n",
                          prefix, a, stays ? "white" : change_colour(is_left),
                          std::ranges::count(rule.cells->repeated, a) > 0 ? ",dashed" : "");
    } else {
      const char* changed_colour = is_left ? colours[1] : colours[3];  // red for deleted, green for created
      text += fmt::format("      \"{0} {1}\" -- \"{0} {2}\" [color={3}, penwidth={4}];\n", prefix, a, b,
                          stays ? "gray50" : changed_colour, stays ? 1 : changed_width);
    }
  }
  return text;
}

std::string list_cells(const check::CellSide& side) {
  std::string text;
  for (const check::Place& cell : side.cells)
    text += fmt::format("\\n{}({})", cell.vertices.size() == 3 ? "tri" : "tet", fmt::join(cell.vertices, ", "));
  for (const check::VertexNames& facet : side.boundary) text += fmt::format("\\nboundary({})", fmt::join(facet, ", "));
  return text;
}

std::string draw_nodes(const check::Rule& rule, check::Side side, const std::string& prefix) {
  const bool is_left = side == &check::Node::left;
  std::string text;
  for (int k = 0; k < std::ssize(rule.nodes); ++k) {
    const check::Node& node = rule.nodes[k];
    if (!(node.*side)) continue;

    text += fmt::format("      \"{} {}\" [label=\"{}\\n{}\", fillcolor={}, peripheries={}];\n", prefix, k, node.name,
                        orbit_label(*(node.*side)), node.kept() ? "white" : change_colour(is_left),
                        is_left && std::ranges::count(rule.hooks, k) > 0 ? 2 : 1);

    // Each arc is drawn once, from its lower node.
    for (int i = 0; i < std::ssize(colours); ++i) {
      const int other = (node.*side)->arcs[i];
      if (other < k) continue;
      text += fmt::format("      \"{0} {1}\" -- \"{0} {2}\" [label={3}, color={4}, fontcolor={4}];\n", prefix, k, other,
                          i, colours[i]);
    }
  }
  return text;
}

/// Hidden edges to the rule's arrow put the two sides on either hand of it.
std::string draw_side(const check::Rule& rule, check::Side side) {
  const bool is_left = side == &check::Node::left;
  const std::string title = is_left ? "match" : "replace";
  const std::string prefix = rule.name + " " + title;
  std::string body = rule.cells ? draw_cells(rule, side, prefix) : draw_nodes(rule, side, prefix);

  std::set<std::string> nodes;
  for (int k = 0; k < std::ssize(rule.nodes); ++k) {
    if (const std::optional<check::Links>& links = rule.nodes[k].*side) {
      nodes.insert(fmt::format("\"{} {}\"", prefix, rule.cells ? links->flag[0] : std::to_string(k)));
    }
  }
  if (nodes.empty()) {
    const std::string placeholder = '"' + prefix + '"';
    nodes.insert(placeholder);
    body = fmt::format("      {} [label=nothing, shape=plain, style=solid];\n", placeholder);
  }

  const std::string all = fmt::format("{{ {} }}", fmt::join(nodes, " "));
  const std::string arrow = '"' + rule.name + '"';
  return fmt::format("    subgraph \"cluster {}\" {{\n      label=\"{}{}\";\n{}    }}\n    {} -- {} [style=invis];\n",
                     prefix, title, rule.cells ? list_cells(rule.cell_side(side)) : "", body, is_left ? all : arrow,
                     is_left ? arrow : all);
}

}  // namespace

std::string to_dot(const check::Module& module) {
  std::string text = fmt::format("graph \"{}\" {{\n  rankdir=LR;\n  node [style=filled];\n", module.name);
  for (const check::Rule& rule : std::views::reverse(module.rules)) {  // Graphviz stacks upwards
    if (!rule.exported) continue;
    text += fmt::format(
        "  subgraph \"cluster {0}\" {{\n    label=\"{0}\";\n    \"{0}\" [label=\"&rarr;\", shape=plain, "
        "style=solid];\n{1}{2}  }}\n",
        rule.name, draw_side(rule, &check::Node::left), draw_side(rule, &check::Node::right));
  }
  return text + "}\n";
}

}  // namespace cleave::backend
