/// \file
/// One crack: a coarse sheet, and markers along its front that move at the fine resolution (Hahn 2017, section 4.5).
#pragma once

#include "methods/bem/fine_body.h"
#include "methods/bem/intensity.h"
#include "methods/bem/model.h"
#include "methods/bem/sheet.h"

namespace cleave::bem {

/// A node of a front.
struct Tip {
  std::uint32_t node = 0;
  Vec3 position{};
  Frame frame;
  Vec3 intensity{};      // Pa m^0.5
  bool is_live = false;  // some marker beside it can move
};

struct Marker {
  Vec3 position{};
  Vec3 heading{};                     // at the end of the last step
  double reach = math::Bounds::huge;  // m that it may still go
  double along = 0;                   // the number of the tip before it, plus its share of the way to the next
  bool is_anchor = false;             // of a tip

  bool is_live() const { return reach > 0; }
};

/// A closed line, with the crack on its left.
struct Front {
  std::vector<Tip> tips;
  std::vector<Marker> markers;  // the first is the first tip's anchor
};

/// A node that the front has left behind.
struct Wake {
  Tip tip;
  double distance = 0;
};

class Crack {
 public:
  /// Cuts the body with its first triangles. A `seed` is the simulation's own, and starts straight on.
  Crack(const Surface& triangles, bool is_seed, const Model& model, FineBody& body);

  const Sheet& sheet() const { return sheet_; }
  std::vector<Front>& fronts() { return fronts_; }
  const std::vector<Front>& fronts() const { return fronts_; }
  bool is_live() const;
  bool has_grown() const { return has_grown_; }
  double area() const { return area_; }
  /// The nodes that can open, in the order in which they became so.
  const std::vector<std::uint32_t>& inner_nodes() const { return inner_nodes_; }

  /// Sets the tips' intensities from the openings of the nodes.
  void correlate(const std::function<Vec3(std::uint32_t node)>& opening, const physics::Material& material);
  /// Moves each marker by up to a voxel, and cuts the body behind it. `share` is how far the step has come. The new
  /// triangles go to `trail`, unless that is null. Returns the longest move.
  double advance(double share, double toughness_factor, const Model& model, FineBody& body, Surface* trail);
  /// Brings the sheet up to the markers.
  std::vector<Wake> extend_sheet(const Model& model);
  /// The sheet is too coarse to tell the load on a narrow bridge between a front and another surface, which is high. So
  /// any within half a coarse edge breaks.
  void weaken_bridges(const Model& model, FineBody& body) const;
  /// Stops and closes what lies outside a fragment.
  void confine_to(const FineBody& body);

 private:
  static void place_markers(Front& front, const Model& model, const FineBody& body);
  void update_tips(Front& front) const;
  Marker moved(Marker marker, const Front& front, double share, double toughness_factor, const Model& model,
               const FineBody& body) const;
  std::vector<NodeMove> plan_moves(Front& front, const Model& model);
  void add_area(std::size_t first_triangle);

  Sheet sheet_;
  int number_;

  std::vector<Front> fronts_;
  std::vector<std::uint32_t> inner_nodes_;
  double area_ = 0;
  bool has_grown_ = false;
};

/// Rings of triangles, about `edge` apart.
Surface disc_sheet(const physics::Disc& disc, double edge);
Surface hexagon(const physics::Disc& disc);

}  // namespace cleave::bem
