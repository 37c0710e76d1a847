/// \file
/// What the names, types and dimensions written in one file mean, in one dimension.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "check/model.h"
#include "syntax/diagnostics.h"
#include "syntax/tree.h"

namespace cleave::check {

using syntax::Diag;

struct Symbol {
  enum class Kind { Enumeration, Constant, Function, Kernel, Rule, Script, Ambiguous };
  Kind kind = Kind::Ambiguous;
  int index = 0;
  bool operator==(const Symbol&) const = default;
};

/// A file's own declarations hide those that it imports, so a new standard rule breaks no one's module.
struct Scope {
  Module& module;
  syntax::Diagnostics& diagnostics;
  bool drops_three = false;  // a module for both dimensions, seen in dimension 2
  std::map<std::string, Symbol> symbols;
  std::map<std::string, int> embeddings;

  // These report what they cannot resolve.
  Type type(const syntax::Word& name) const;
  /// May be 3 where `drops_three`.
  std::optional<int> dimension(const syntax::Word& written) const;
  /// A dimension or `hole` for each slot, with a named orbit spelt out.
  std::optional<std::vector<int>> slots(const syntax::OrbitList& list) const;
  std::optional<Orbit> orbit(const syntax::OrbitList& list) const;
  std::optional<int> embedding(const syntax::Word& name) const;
};

template <class Map>
std::vector<std::string> names_in(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& [name, value] : map) names.push_back(name);
  return names;
}

}  // namespace cleave::check
