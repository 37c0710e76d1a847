/// \file
/// Where the nodes of a front go, so that the coarse sheet catches up with the markers (Hahn 2017, figure 16).
#pragma once

#include "methods/bem/front.h"
#include "methods/bem/model.h"

namespace cleave::bem {

/// One move for each node of the front. A node follows its anchor once that has gone far enough. Edges that would be
/// too short are contracted, and those that would be too long are subdivided.
///
/// Adds the new points to the sheet, but no triangles, and makes the anchors those of the new nodes.
std::vector<NodeMove> plan_node_moves(Front& front, Sheet& sheet, const Model& model);

}  // namespace cleave::bem
