/// \file
/// From which old corners each corner of a rule's right side stems. gmap/corners.h turns that into values.
#pragma once

#include <optional>
#include <vector>

#include "check/model.h"

namespace cleave::check {

/// Whether an embedding is on corners, holds reals and has no clause but the usual ones. Every rule gives it values.
bool is_linear(const EmbeddingInfo& embedding, int dimension);

/// In dart notation, the node of the left side that a node of the right side lies in: itself if it is kept, else the
/// nearest kept one, and failing that the first hook. Nearest means first within `preferred` orbits, in their order.
int origin_of(const Rule& rule, int node, const std::vector<Orbit>& preferred);

/// The dart of a node of the right side, and that of a node of the left side at the same position.
struct Descent {
  int heir = no_node;
  int origin = no_node;
};

struct Lineage {
  std::vector<Descent> at_old_vertices;  // the heir is at the vertex of its origin
  std::vector<Descent> at_new_vertices;
  std::vector<int> reshaped;    // a node of the left side at each vertex that may merge, or split and move
  bool moves_vertices = false;  // that it keeps whole
  bool straddles = false;       // a new cell may cover several old ones
};

/// For one type of corner. Nothing if the rule leaves every such corner as it is.
std::optional<Lineage> corner_lineage(const Module& module, const Rule& rule, Orbit corner);

}  // namespace cleave::check
