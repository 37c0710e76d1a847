#pragma once

#include "render/animation.h"
#include "scene/description.h"

namespace cleave::run {

/// The colliders, for an animation that has its bodies. Of planes, only the ground is shown.
std::vector<render::Actor> scenery_of(const scene::Description& scene, const render::Animation& animation);

}  // namespace cleave::run
