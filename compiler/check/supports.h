/// \file
/// Where the vertices of a rule in cell notation lie among the old ones. The pattern does not say whether a new vertex
/// is in an old edge, face or cell, but the expression for its position does.
#pragma once

#include <map>
#include <set>
#include <string>

#include "check/model.h"

namespace cleave::check {

/// Whether a node is kept as a dart of a facet that both sides have.
bool stays_in_facet(const Node& node);

class Supports {
 public:
  Supports(const Module& module, const Rule& rule);

  /// The old vertices, sorted, that some vertices of the right side are or lie between. A new vertex lies between those
  /// that its position is worked out from, or else its neighbours on the boundary, if they belong to one old cell.
  VertexNames of(const VertexNames& vertices) const;
  bool is_old(const std::string& vertex) const { return rule_.cells->left.names.contains(vertex); }

 private:
  void record(const std::string& vertex, const std::set<std::string>& between);

  const Rule& rule_;
  std::map<std::string, VertexNames> new_vertices_;
};

}  // namespace cleave::check
