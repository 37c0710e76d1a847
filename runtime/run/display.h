/// \file
/// Showing pieces that have no motion of their own.
#pragma once

#include <string>

#include "mesh/surface.h"

namespace cleave::run {

std::vector<std::string> display_labels();

/// A pose for each of those moments and each piece: together, apart, and with their cracks to the front.
std::vector<std::vector<Pose>> display_poses(const std::vector<const Surface*>& pieces, const Pose& pose);

}  // namespace cleave::run
