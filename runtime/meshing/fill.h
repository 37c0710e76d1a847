/// \file
/// From a user's mesh to tetrahedra. A resolution is the number of edges along the longest side of the mesh's box.
#pragma once

#include <optional>

#include "cleave/gmap.h"
#include "cleave/warn.h"
#include "meshing/grouped_skin.h"

namespace cleave::meshing {

struct FillSettings {
  std::optional<int> resolution;
  double usual_cells = 0;      // roughly how many there are if no resolution is given
  int highest_resolution = 1;  // that a message may advise
};

/// Whether a map has only tetrahedra, none of them too flat to compute with.
bool has_sound_tetrahedra(const GMap& map);

/// New tetrahedra within the skin of a surface or a solid, with its tags and these groups. They are kept in the cache
/// with their warnings. Throws InputError if the resolution is too high, if the skin cannot be filled, or if the mesher
/// cannot run.
GMap fill_with_tetrahedra(const GMap& given, const FillSettings& settings, std::span<const Group> groups,
                          const Warn& warn);

/// The resolution that gives about the usual number of cells.
int usual_resolution(const GMap& given, const FillSettings& settings);

}  // namespace cleave::meshing
