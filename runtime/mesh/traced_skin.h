/// \file
/// The triangles of a surface or of a solid's boundary, each with the face that it came from.
#pragma once

#include <vector>

#include "mesh/selection.h"
#include "mesh/surface.h"

namespace cleave::mesh {

struct TracedSkin {
  Surface surface;             // in the order that export_map() and to_surface() give, with no labels
  std::vector<Dart> faces;     // for each triangle
  std::vector<Dart> vertices;  // for each point
};
TracedSkin trace_skin(const GMap& map);

/// For each triangle, whether all the darts of its face are selected.
std::vector<bool> selected_triangles(const GMap& map, const TracedSkin& skin, const std::vector<bool>& darts);

/// What a triangle is to a group of them. A part is a connected piece of the surface.
enum class Membership {
  Other,      // not in the group, and in a part that is open
  Body,       // not in the group, and in a closed part
  Patch,      // in the group, and in an open part, in a part that is not all in the group, or in the wall of a cavity
  Closed,     // in a closed part that is all in the group
  Inclusion,  // the same, within another closed part and wound as that is
};
std::vector<Membership> memberships(const Surface& surface, const std::vector<bool>& is_selected);

/// Whether a point of the solid belongs to a group of its skin's triangles: it does if it is within a closed part of
/// the group, or if a patch of the group is nearest to it.
PointTest skin_test(const Surface& surface, const std::vector<bool>& is_selected);

}  // namespace cleave::mesh
