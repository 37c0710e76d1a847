#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "mesh/cell_list.h"
#include "mesh/defects.h"

namespace cleave::mesh {

/// Orients a map that has just been sewn from a list: a surface as most of each component is wound, and a solid so that
/// the faces of most of its volumes point out of them. `cells` has the first dart of each, and its place in the list.
/// Notes the volumes that were listed inside out.
void turn_outside_out(GMap& map, const CellList& mesh, std::span<const std::pair<Dart, std::uint32_t>> cells,
                      Defects& defects);

}  // namespace cleave::mesh
