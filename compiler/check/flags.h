/// \file
/// From cell notation to dart notation. A dart of a simplex is a *flag*: an order of its vertices. Its i-link swaps
/// places i and i + 1, and its highest link leads to the cell with another last vertex.
///
/// Under `around`, the hook's orbit supplies every reordering of the repeated vertices, and every repetition. So the
/// nodes are only the flags that have those vertices in their written order, and a link that would reorder them, or
/// cross the facet that lacks the last of them, is implicit.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "check/model.h"
#include "syntax/tree.h"

namespace cleave::check {

/// One side of a rule, as plain sets of names.
struct Complex {
  std::vector<const syntax::Simplex*> cells, boundary, labelled;
  VertexNames hook;                                // a flag of the first cell
  std::map<VertexNames, std::vector<int>> facets;  // sorted, with the cells that have each
};

VertexNames names_of(const syntax::Simplex& simplex);
VertexNames sorted(VertexNames vertices);
bool has_vertex(const VertexNames& vertices, const std::string& name);

/// Fills in the rule's nodes, hook and cell form. The sides must fit each other, as cell_pattern.cpp checks.
void lower_to_flags(const Complex& left, const Complex& right, const std::vector<VertexNames>& boundary,
                    const VertexNames& repeated, Rule& rule);

}  // namespace cleave::check
