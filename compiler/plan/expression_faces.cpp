/// \file
/// The part of ExpressionEmitter that asks which way a face points, and what a facet carries.
#include <algorithm>

#include "gmap/roles.h"
#include "plan/arithmetic.h"
#include "plan/expressions.h"
#include "plan/linear_algebra.h"

namespace cleave::plan {

using namespace ir;

Value ExpressionEmitter::is_forward(const Value& dart) const {
  return has_any_bit(map_.marks(dart), abi::mark_forward);
}

/// Newell's normal: the sum of (p - o) x (q - o) over the edges from p to q, with o one of the corners.
///
///     dart = start = the given dart, or its other end if that is the forward one
///     do  area += (position[dart] - origin) x (position[dart@0] - origin),  dart = dart@0@1  while (dart != start)
///     normalize(area)
Parts ExpressionEmitter::lower_normal(const check::Expr& expr) {
  const check::Expr& positions = expr.operands[0];
  const int position = positions.operands[0].index;
  const Value given = code_.let("face", scalar(positions.operands[1].operands[0]));

  const Value start = code_.let("start", select(is_forward(given), given, map_.link(given, 0)));
  const Parts origin = let_parts(code_, "origin", map_.values_at_dart(position, start));
  const auto from_origin = [&](const Value& dart) {
    const Parts point = map_.values_at_dart(position, dart);
    return let_parts(code_, "spoke", lower_builtin(map_, "-", {point, origin}, expr.span));
  };

  const Parts area = var_parts(code_, "area", zero_parts(ValueType::Vec3));
  const Value dart = code_.var("dart", start);
  code_.endless_loop([&] {
    const Value end = code_.let("end", map_.link(dart, 0));
    const Parts from = from_origin(dart);
    const Parts to = from_origin(end);
    assign_parts(code_, area, lower_builtin(map_, "+", {area, cross_product(from, to)}, expr.span));

    code_.assign(dart, map_.link(end, 1));
    code_.break_if(equal(dart, start));
  });
  return lower_builtin(map_, "normalize", {area}, expr.span);
}

Value ExpressionEmitter::lower_seam(const check::Expr& expr) {
  const Value dart = scalar(expr.operands[0]);

  // Without a table of corners, facets or edges, the map has nothing that could make a seam.
  const int dimension = map_.layout.module.dimension;
  const bool is_possible = std::ranges::any_of(map_.layout.tables, [&](Orbit orbit) {
    const bool can_have_tags = orbit == Orbit::facet(dimension) || orbit == Orbit::edge(dimension);
    return can_have_tags || gmap_internal::is_corner_orbit(orbit, dimension);
  });
  if (!is_possible) return truth(false);
  return code_.let("seam", not_equal(map_.call_runtime("cleave_is_seam", {dart, integer(expr.index)}), 0));
}

}  // namespace cleave::plan
