/// \file
/// Showing pieces that have no motion of their own.
#pragma once

#include <string>

#include "geometry/surface.h"

namespace cleave::scene {

std::vector<std::string> display_labels();

/// A pose for each of those moments and each piece: together, apart, and with their cracks to the front.
std::vector<std::vector<geometry::Pose>> display_poses(const std::vector<const geometry::Surface*>& pieces,
                                                       const geometry::Pose& pose);

}  // namespace cleave::scene
