/// \file
/// The coarse triangles of a crack: a map that grows by the rules of rules/bem.clv.
#pragma once

#include <map>
#include <optional>

#include "cleave/rules.h"
#include "mesh/surface.h"

namespace cleave::bem {

/// Where one node of a front goes, and what happens between it and the next.
struct NodeMove {
  std::uint32_t from = 0, to = 0;       // the same if it stays; two neighbours may go to one point
  std::optional<std::uint32_t> middle;  // a new node on the way to the next
};

class Sheet {
 public:
  /// The triangles are wound consistently.
  explicit Sheet(const Surface& triangles);
  /// Of every sheet's map.
  static MapShape shape() { return {2, {Orbit::vertex(2)}}; }

  const GMap& map() const { return map_; }
  /// In the order in which they were made.
  const Surface& mesh() const { return mesh_; }
  /// The nodes of each border, with the sheet on their left.
  std::vector<std::vector<std::uint32_t>> borders() const;
  /// The third node of the triangle at the front edge from a to b.
  std::uint32_t apex(std::uint32_t a, std::uint32_t b) const;

  std::uint32_t add_point(const Vec3& point);
  /// Fills the space between each front and its next place.
  void grow(const std::vector<std::vector<NodeMove>>& fronts, const CompiledModule& module, const Kernels& kernels);

 private:
  std::uint32_t node(Dart dart) const { return map_.column<std::int64_t>("node")[dart]; }
  void add_patch(Rules& rules, std::uint32_t a, std::uint32_t b, const std::vector<std::uint32_t>& beyond);
  void read_patch(Dart dart, std::vector<Dart>& free_edges);

  GMap map_;
  Surface mesh_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Dart> front_;  // at the start of each free edge, as it is wound
};

}  // namespace cleave::bem
