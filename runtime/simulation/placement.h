/// \file
/// Where a body may start.
#pragma once

#include <span>

#include "scene/description.h"

namespace cleave::simulation {

/// Of a rigid body's size: it may start this deep in another.
inline constexpr double overlap_tolerance = 2e-3;

/// Throws InputError if some of a body's points start below the ground or inside a collider.
void require_outside(const scene::Description& scene, const scene::Body& body, std::span<const Vec3> points);

}  // namespace cleave::simulation
