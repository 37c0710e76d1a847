#include "check/model.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace cleave::check {
namespace {

/// Where two names mean one orbit, messages use the first.
std::array<std::pair<std::string_view, Orbit>, 10> named_orbits(int n) {
  return {{{"dart", Orbit{}},
           {"vertex", Orbit::vertex(n)},
           {"edge", Orbit::edge(n)},
           {"face", Orbit::face(n)},
           {"component", Orbit::component(n)},
           {"volume", Orbit::of({0, 1, 2})},
           {"corner", Orbit::corner(n)},
           {"side", Orbit::side(n)},
           {"cell", Orbit::cell(n)},
           {"facet", Orbit::facet(n)}}};
}

}  // namespace

bool same_expression(const Expr& a, const Expr& b) {
  return a.op == b.op && a.name == b.name && a.index == b.index && a.integer == b.integer && a.real == b.real &&
         a.outer == b.outer && a.inner == b.inner && std::ranges::equal(a.operands, b.operands, same_expression);
}

bool uses_local(const Expr& expr, int local) {
  return (expr.op == Op::Local && expr.index == local) ||
         std::ranges::any_of(expr.operands, [&](const Expr& operand) { return uses_local(operand, local); });
}

int Links::slot_of(int dimension) const {
  const auto found = std::ranges::find(slots, dimension);
  return found == slots.end() ? hole : static_cast<int>(found - slots.begin());
}

bool Rule::rewrites() const { return std::ranges::any_of(nodes, &Node::rewritten); }

Orbit Rule::hook_orbit() const {
  Orbit orbit;
  if (hooks.empty()) return orbit;
  for (const int dimension : nodes[hooks[0]].left->slots) orbit = orbit.with(dimension);
  return orbit;
}

std::string Module::type_name(Type type) const {
  switch (type.kind) {
    case Type::Kind::Enumeration: return enumerations[type.enumeration].name;
    case Type::Kind::Worklist: return "a work list";
    case Type::Kind::Nothing: return "no value";
    case Type::Kind::Error: return "?";
    default: return std::string(to_string(type.stored()));
  }
}

std::string orbit_name(Orbit orbit, int dimension) {
  for (const auto& [name, named] : named_orbits(dimension)) {
    if (named == orbit) return std::string(name);
  }
  return to_string(orbit) + " orbit";
}

std::optional<Orbit> named_orbit(std::string_view name, int dimension) {
  for (const auto& [known, orbit] : named_orbits(dimension)) {
    if (known == name) return orbit;
  }
  return std::nullopt;
}

std::vector<std::string> orbit_names() {
  std::vector<std::string> names;
  for (const auto& [name, orbit] : named_orbits(3)) names.emplace_back(name);
  return names;
}

std::string describe_simplex(const VertexNames& vertices, int dimension) {
  if (vertices.size() == 1) return fmt::format("vertex '{}'", vertices[0]);
  const std::array shapes{"edge", dimension == 2 ? "tri" : "face", "tet"};
  return fmt::format("{} ({})", shapes.at(vertices.size() - 2), fmt::join(vertices, ", "));
}

std::string describe_orbit(const Rule& rule, Side side, int node, Orbit orbit, int dimension) {
  if (!rule.cells) return fmt::format("{} at node '{}'", orbit_name(orbit, dimension), rule.nodes[node].name);

  // The first i + 1 vertices of a dart's flag are those of its i-cell. They are shown in the author's order.
  VertexNames vertices = (rule.nodes[node].*side)->flag;
  const auto is_this_cell = [&](const Place& cell) { return std::ranges::is_permutation(cell.vertices, vertices); };
  const VertexNames& written = std::ranges::find_if(rule.cell_side(side).cells, is_this_cell)->vertices;
  for (int i = 0; i <= dimension; ++i) {
    if (orbit != Orbit::i_cell(i, dimension)) continue;
    vertices.resize(i + 1);
    std::ranges::sort(vertices, {}, [&](const std::string& name) { return std::ranges::find(written, name); });
    return describe_simplex(vertices, dimension);
  }

  return fmt::format("{} of {}", orbit_name(orbit, dimension), describe_simplex(written, dimension));
}

}  // namespace cleave::check
