/// \file
/// The coarse triangles of a crack: a generalized map that grows by the rules of rules/bem.clv.
#pragma once

#include <map>
#include <optional>

#include "cleave/rules.h"
#include "mesh/surface.h"

namespace cleave::bem {

/// Where one node of a front goes, and what happens between it and the next. All are numbers of the sheet's points.
struct NodeMove {
  std::uint32_t from = 0;
  std::uint32_t to = 0;                 // `from` if it stays; the same as a neighbour's if their edge is contracted
  std::optional<std::uint32_t> middle;  // a new node, if the edge to the next is subdivided
};

/// Triangles are only ever added, so whatever the solver has computed for the old ones stays true.
class Sheet {
 public:
  /// The triangles must be wound consistently.
  explicit Sheet(const Surface& triangles);
  /// That of every sheet's map, for which the rules are compiled.
  static MapShape shape() { return {2, {Orbit::vertex(2)}}; }

  /// Each vertex has its number among the mesh's points as `node`, and no position.
  const GMap& map() const { return map_; }
  /// The same triangles, in the order in which they were made.
  const Surface& mesh() const { return mesh_; }
  /// The nodes of each border, with the sheet on their left.
  std::vector<std::vector<std::uint32_t>> borders() const;
  /// The third node of the triangle behind the border edge from a to b.
  std::uint32_t apex(std::uint32_t a, std::uint32_t b) const;

  /// Returns its number, for use in a NodeMove.
  std::uint32_t add_point(const Vec3& point);
  /// Fills the strip between each front and its next place. Throws InputError if a user's rules do not do their job.
  void grow(const std::vector<std::vector<NodeMove>>& fronts, const CompiledModule& module, const Kernels& kernels);

 private:
  // An edge of a triangle is named by the dart at its start, as the triangle is wound.
  std::uint32_t start_node(Dart edge) const { return map_.column<std::int64_t>("node")[edge]; }
  std::uint32_t end_node(Dart edge) const { return start_node(map_.alpha(0, edge)); }
  /// The next edge of the same triangle.
  Dart next_edge(Dart edge) const { return map_.alpha(1, map_.alpha(0, edge)); }
  /// The same edge in the neighbouring triangle, where it runs the other way.
  Dart twin_edge(Dart edge) const { return map_.alpha(0, map_.alpha(2, edge)); }

  void add_patch(Rules& rules, std::uint32_t a, std::uint32_t b, const std::vector<std::uint32_t>& beyond);
  void read_patch(Dart edge, std::vector<Dart>& free_edges);
  void sew_to_neighbours(Rules& rules, const std::vector<Dart>& free_edges);

  GMap map_;
  Surface mesh_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Dart> border_edges_;  // by their start and end nodes
};

}  // namespace cleave::bem
