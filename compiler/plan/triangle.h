/// \file
/// The fast path for triangles. A small rule on a face is emitted twice: without loops for a triangle, and in general.
#pragma once

#include <functional>

#include "plan/hook_orbit.h"

namespace cleave::plan {

/// On one side of it: two for each edge.
inline constexpr int darts_per_triangle = 6;

/// Whether the rule is small enough for a second, unrolled copy. Such a rule has exactly one hook.
bool is_worth_unrolling(const check::Module& module, const check::Rule& rule);

/// For a hook on one side of a face, <0,1>, or on both, <0,1,3>: emits a test that the face is a triangle, and `body`
/// for when it is. The positions are those that walk_hook_orbit would give. Emits nothing for any other hook.
void if_triangle(const MapAccess& map, const check::Node& hook, const Value& start,
                 const std::function<void(const FixedOrbit&)>& body);

}  // namespace cleave::plan
