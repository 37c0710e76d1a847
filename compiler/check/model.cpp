#include "check/model.h"

#include <algorithm>
#include <utility>

namespace cleave::check {
namespace {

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

}  // namespace cleave::check
