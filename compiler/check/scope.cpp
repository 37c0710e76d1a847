#include "check/scope.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace cleave::check {

Type Scope::type(const syntax::Word& name) const {
  // In the order of Type::Kind.
  std::vector<std::string> known{"bool", "int", "real", "vec3", "mat3", "dart", "vec2"};

  // The first release had no vec2, so a module may have an enumeration of that name.
  const auto own = symbols.find(name.text);
  const bool is_hidden = name.text == "vec2" && own != symbols.end() && own->second.kind == Symbol::Kind::Enumeration;
  if (const auto found = std::ranges::find(known, name.text); found != known.end() && !is_hidden) {
    return {static_cast<Type::Kind>(found - known.begin())};
  }

  for (const auto& [text, symbol] : symbols) {
    if (symbol.kind != Symbol::Kind::Enumeration) continue;
    if (text == name.text) return {Type::Kind::Enumeration, symbol.index};
    known.push_back(text);
  }

  diagnostics.error(
      Diag::UnknownType, name.span, fmt::format("there is no type '{}'", name.text),
      syntax::suggest(name.text, known, "the types are bool, int, real, vec2, vec3, mat3, dart and enumerations"));
  return {};
}

std::optional<int> Scope::dimension(const syntax::Word& written) const {
  if (written.text == "top") return module.dimension;
  const int highest = drops_three ? 3 : module.dimension;
  if (written.text.size() == 1 && written.text[0] >= '0' && written.text[0] <= '0' + highest) {
    return written.text[0] - '0';
  }

  diagnostics.error(Diag::BadDimension, written.span,
                    fmt::format("'{}' is not a dimension of a {}-map", written.text, highest),
                    fmt::format("write a number from 0 to {}, or top", highest));
  return std::nullopt;
}

std::optional<std::vector<int>> Scope::slots(const syntax::OrbitList& list) const {
  std::vector<int> result;
  const auto is_name = [](const std::string& text) { return std::isalpha(text[0]) != 0 && text != "top"; };

  if (list.slots.size() == 1 && is_name(list.slots[0].text)) {
    const std::string& name = list.slots[0].text;
    const std::optional<Orbit> named = named_orbit(name, module.dimension);
    if (!named) {
      diagnostics.error(Diag::BadOrbit, list.span, fmt::format("there is no orbit '{}'", name),
                        syntax::suggest(name, orbit_names(), "write a name such as vertex, or a list such as <0,1>"));
      return std::nullopt;
    }

    for (int i = 0; i <= module.dimension; ++i) {
      if (named->contains(i)) result.push_back(i);
    }
    return result;
  }

  for (const syntax::Word& slot : list.slots) {
    const std::optional<int> value = slot.text == "_" ? hole : dimension(slot);
    if (!value) return std::nullopt;
    result.push_back(*value);
  }
  return result;
}

std::optional<Orbit> Scope::orbit(const syntax::OrbitList& list) const {
  const std::optional<std::vector<int>> dimensions = slots(list);
  if (!dimensions) return std::nullopt;

  Orbit result;
  for (const int i : *dimensions) {
    if (i == hole || result.contains(i)) {
      diagnostics.error(Diag::BadOrbit, list.span, "an orbit type is a set of different dimensions",
                        "'_' belongs only in the nodes of a pattern");
      return std::nullopt;
    }
    result = result.with(i);
  }
  return drops_three ? result.without(3) : result;
}

std::optional<int> Scope::embedding(const syntax::Word& name) const {
  if (const auto found = embeddings.find(name.text); found != embeddings.end()) return found->second;
  diagnostics.error(Diag::UnknownName, name.span, fmt::format("there is no embedding '{}'", name.text),
                    syntax::suggest(name.text, names_in(embeddings),
                                    fmt::format("declare it, as in: embedding {}: vec3 on vertex", name.text)));
  return std::nullopt;
}

}  // namespace cleave::check
