/// \file
/// Noticing a mesh whose cells meet, but have vertices of their own there.
#pragma once

#include <optional>
#include <string>

#include "cleave/gmap.h"

namespace cleave::mesh {

/// A warning for the user, if welding would join the mesh up; docs/formats.md says what counts. The map must be as
/// build_map() made it. Beyond one look at each side of a face, the work goes with the size of the map's boundary.
std::optional<std::string> find_loose_cells(const GMap& map);

}  // namespace cleave::mesh
