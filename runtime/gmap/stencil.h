/// \file
/// A place in an old cell, as weights of its corners; and the value that a linear column has there.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "gmap/old_cells.h"

namespace cleave::gmap_internal {

class Stencil {
 public:
  /// The mean of some corners.
  void set_mean(std::span<const std::uint32_t> corners);
  /// The nearest point in the span of some corners, which may lie outside them.
  void set_projection(const OldCells& old, std::span<const std::uint32_t> corners, const Vec3& point);
  /// The same for a whole cell. A polygon counts as a fan of triangles from its centre.
  void locate(const OldCells& old, std::uint32_t cell, const Vec3& point);
  /// Moves a place that is outside its corners onto their border.
  void clamp();

  /// Whether the place is that point, but for rounding.
  bool is_at(const OldCells& old, const Vec3& point) const;
  /// The least weight in the simplex that was chosen: negative outside it, and -infinity if all were flat.
  double depth() const { return depth_; }
  bool is_inside() const;

  /// Reals and colours are blended, and labels come from the heaviest corner.
  void evaluate(const OldCells& old, const LinearColumn& column, std::uint32_t target) const;

 private:
  struct Term {
    std::uint32_t corner;
    double weight;
  };

  void locate_in_polygon(const OldCells& old, std::uint32_t first, std::uint32_t end, const Vec3& point);
  void drop_negligible_terms();

  std::vector<Term> terms_;
  std::vector<std::uint32_t> cell_corners_;  // scratch
  double depth_ = -HUGE_VAL;
};

}  // namespace cleave::gmap_internal
