/// \file
/// One crack: a sheet of coarse triangles for the solver, and fronts that cut the fine body (Hahn 2017, section 4.5).
#pragma once

#include "methods/bem/disc.h"
#include "methods/bem/front.h"
#include "methods/bem/model.h"
#include "methods/bem/sheet.h"

namespace cleave::bem {

enum class CrackOrigin {
  Given,      // by the scene. It kinks at once, if its intensities say so.
  Initiated,  // by the stress. It sets off in its own plane, which hides the shape of its seed.
};

/// A node that a front has just left behind.
struct PassedNode {
  FrontNode node;       // as it was on the front
  double distance = 0;  // m, to the node that has taken its place
};

/// A step of growth sets the intensities of its nodes, calls `advance` for each substep, and then `extend_sheet`.
class Crack {
 public:
  /// Cuts the body with its first triangles. Each of their borders becomes a front.
  Crack(const Surface& triangles, CrackOrigin origin, const Model& model, FineBody& body);

  const Sheet& sheet() const { return sheet_; }
  std::vector<Front>& fronts() { return fronts_; }
  const std::vector<Front>& fronts() const { return fronts_; }
  /// The nodes that can open, in the order in which they became so. Those on a front are held shut.
  const std::vector<std::uint32_t>& inner_nodes() const { return inner_nodes_; }
  /// In m^2, of the sheet.
  double area() const { return area_; }
  /// Whether any part of a front can still move.
  bool is_active() const;
  /// Whether any node has ever moved.
  bool has_grown() const { return has_grown_; }

  /// Sets the intensities on the fronts from the openings just behind them.
  void correlate_intensities(const std::function<Vec3(std::uint32_t node)>& opening_at,
                             const physics::Material& material);

  /// One substep: moves the markers, and cuts the body with the triangles that they sweep. Those are also added to
  /// `swept`, unless it is null. See Substep for `progress` and `toughness_factor`. Returns the longest move, in m.
  double advance(double progress, double toughness_factor, const Model& model, FineBody& body, Surface* swept);

  /// Adds triangles to the sheet, up to where the markers are. The fronts then have no intensities.
  std::vector<PassedNode> extend_sheet(const Model& model);

  /// A ligament is a narrow bridge of material between a front and another surface. Its stress is high, but the sheet
  /// is too coarse to show that. So this marks the material around the fronts as holding nothing together.
  void weaken_ligaments(const Model& model, FineBody& body) const;

  /// Makes this a crack of one fragment: outside that, its markers stop and its nodes are held shut.
  void confine_to(const FineBody& fragment);

 private:
  void add_area_from(std::size_t first_triangle);

  Sheet sheet_;
  int number_;  // in the fine body
  std::vector<Front> fronts_;
  std::vector<std::uint32_t> inner_nodes_;
  double area_ = 0;
  bool has_grown_ = false;
};

}  // namespace cleave::bem
