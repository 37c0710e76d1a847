/// \file
/// From a user's mesh to the surface of a solid.
#pragma once

#include "cleave/gmap.h"
#include "cleave/warn.h"
#include "mesh/surface.h"
#include "meshing/flaws.h"
#include "meshing/grouped_skin.h"

namespace cleave::meshing {

/// The triangles of a surface, or of a solid's boundary. They are labelled with the tags of its faces or facets.
Surface skin_of(const GMap& map);

/// The voxel at which a level set of the surface has about this many triangles.
double level_set_voxel(const Surface& surface, double triangles);

/// The surface wound outwards if it is flawless. Any other goes through a level set with about this many triangles,
/// and gets a warning. Throws InputError if it has no area, or if no solid can be made of it.
Surface as_solid(const Surface& surface, double triangles, const FileNumbers& numbers, const Warn& warn);

/// How much a method asks of a body's surface.
enum class Closure {
  Any,       // it may be open
  Closed,    // it must enclose a volume, but may cross itself
  Flawless,  // find_flaw() must find nothing
};

/// The skin as a map, mended only if it falls short. It has the groups. The faces of cracks are no part of the solid,
/// and are passed on as they are. Throws as as_solid() does.
GMap closed_surface(const GMap& given, Closure closure, std::span<const Group> groups, const Warn& warn);

}  // namespace cleave::meshing
