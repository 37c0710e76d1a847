#pragma once

#include <optional>
#include <string>

#include "cleave/gmap.h"

namespace cleave::simulation {

/// A run shows each piece in one plain colour. This is the warning of what a body's mesh loses by that, if anything.
std::optional<std::string> describe_lost_appearance(const GMap& map);

}  // namespace cleave::simulation
