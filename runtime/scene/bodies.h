#pragma once

#include "scene/host.h"
#include "tearing/body.h"

namespace cleave::scene {

/// Of a rigid body's size: it may start this deep in another.
inline constexpr double overlap_tolerance = 2e-3;

/// Throws InputError if some of a body's points start below the ground or inside a collider.
void require_outside(const Scene& scene, const Body& body, std::span<const Vec3> points);

/// Places a body that tears, and attaches its loads. Throws InputError.
tearing::SoftBody make_body(const Body& body, const Scene& scene, const Host& host);

}  // namespace cleave::scene
