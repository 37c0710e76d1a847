/// \file
/// The front of a crack, at both resolutions (Hahn 2017, section 4.5.2).
///
///        A . . . . . A . . . . . A      markers, about a voxel apart; each A is the anchor of a node
///
///        N-----------N-----------N      nodes, about a coarse edge apart, on the border of the sheet
///         \  sheet  / \         /
///
/// The intensities are known at the nodes. The markers interpolate them, and run ahead during a step. Then each node
/// follows its anchor.
#pragma once

#include <functional>

#include "methods/bem/fine_body.h"
#include "methods/bem/intensity.h"
#include "methods/bem/sheet.h"

namespace cleave::bem {

/// The point a share of the way from a to b.
inline Vec3 between(const Vec3& a, const Vec3& b, double share) { return (1 - share) * a + share * b; }

struct FrontNode {
  std::uint32_t number = 0;  // among the sheet's points
  Vec3 position{};
  FrontFrame frame;
  Vec3 intensity{};        // Pa m^0.5
  bool is_active = false;  // some marker on one of its two edges is
};

struct Marker {
  Vec3 position{};
  Vec3 heading{};                     // the direction that the last step's intensities chose; zero if there is none
  double range = math::Bounds::huge;  // m that it may still go
  double coordinate = 0;              // along the front: k + s, at a share s of the way from node k to the next
  bool is_anchor = false;

  /// A marker stops for good when it leaves the body or meets a crack.
  bool is_active() const { return range > 0; }
};

/// A closed line, with the crack on its left. Edge k goes from node k to the next.
struct Front {
  std::vector<FrontNode> nodes;
  std::vector<Marker> markers;  // in the same order, and starting with the first node's anchor
};

/// The place among the markers of each node's anchor.
std::vector<std::size_t> anchors_of(const Front& front);

/// Gives a front that has only nodes its markers. Those outside the body, or on another crack, are not active.
void place_markers(Front& front, const FineBody& body, double voxel);

/// Works out the markers' coordinates, and which nodes are active, and the nodes' frames. It is due whenever the nodes
/// have changed.
void update_nodes(Front& front, const Sheet& sheet);

/// Adds and removes markers to keep them about a voxel apart. A removal shifts the line by a thin triangle, which is
/// passed to `sweep` so that the crack has no hole.
void respace_markers(Front& front, double voxel, const std::function<void(const mesh::Corners&)>& sweep);

}  // namespace cleave::bem
