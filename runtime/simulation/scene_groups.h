/// \file
/// The groups that a body's loads, cracks and regions name, in the mesh that the user gave.
#pragma once

#include <vector>

#include "meshing/grouped_skin.h"
#include "scene/description.h"

namespace cleave::simulation {

/// What meshing must heed of them. Throws InputError, with the groups that there are, for a tag that the body's method
/// uses and the mesh lacks.
std::vector<meshing::Group> groups_for_meshing(const scene::Body& body, const GMap& given);

/// Whether the body has regions that are given by tags, and a method that uses regions.
bool has_tagged_regions(const scene::Body& body);

}  // namespace cleave::simulation
