#pragma once

#include <optional>
#include <set>
#include <string>

#include "cleave/jit.h"
#include "math/vector.h"

namespace cleave::test {

/// A map with a module, whose operators are called by name.
class Bound {
 public:
  Bound(const CompiledModule& module, GMap start) : map(std::move(start)), rules(module, map) {}
  Bound(const std::string& module, const GMap& start) : Bound(cleave::compile(module, shape_of(start)), start) {}

  /// The dart that the rule returns, if it applies.
  std::optional<Dart> apply(const std::string& rule, Dart hook, const Rules::Arguments& arguments = {}) {
    const std::optional<Handle> result = rules.apply(rules.module().find(rule), hook, arguments);
    return result ? std::optional(Dart{result->index}) : std::nullopt;
  }
  std::int64_t sweep(const std::string& rule, const Rules::Arguments& arguments = {}) {
    return rules.sweep(rules.module().find(rule), arguments);
  }
  Value run(const std::string& script, const Rules::Arguments& arguments = {}) {
    return rules.run(rules.module().find(script), arguments);
  }

  std::vector<Dart> cells() const { return map.cells(Orbit::cell(map.dimension())); }
  std::vector<Dart> vertices() const { return map.cells(Orbit::vertex(map.dimension())); }
  /// The k-th vertex of a simplex, as the dart lists them.
  Vec3 corner(Dart dart, int k) const {
    for (int i = k - 1; i >= 0; --i) dart = map.alpha(i, dart);
    return map.column<Vec3>("position")[dart];
  }
  std::set<Vec3> corners(Dart dart, int count) const {
    std::set<Vec3> points;
    for (int k = 0; k < count; ++k) points.insert(corner(dart, k));
    return points;
  }
  /// The mesh as sets of points, which know nothing of darts.
  std::set<std::set<Vec3>> simplices() const {
    std::set<std::set<Vec3>> all;
    for (const Dart cell : cells()) all.insert(corners(cell, map.dimension() + 1));
    return all;
  }

  GMap map;
  Rules rules;
};

}  // namespace cleave::test
