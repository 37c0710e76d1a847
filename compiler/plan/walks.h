/// \file
/// Loops over the darts of orbits. Each emits its body once, inside one IR loop that the body may leave.
#pragma once

#include <string>

#include "plan/map_access.h"

namespace cleave::plan {

/// One dart of each `inner` orbit that meets the `outer` orbit of `start`.
void for_each_cell(const MapAccess& map, const std::string& name, const ir::Value& start, Orbit outer, Orbit inner,
                   const ir::BodyOf& body);

/// The lowest dart of each orbit of the map.
void for_each_cell(const MapAccess& map, const std::string& name, Orbit type, const ir::BodyOf& body);

using Neighbour = std::function<ir::Value(const ir::Value& item, const ir::Value& kind_of_link)>;

/// What two kinds of link connect is a ring or a path, so it needs no marks. With i = j this covers one kind too.
void walk_ring_or_path(ir::Builder& code, const std::string& name, const ir::Value& from, int i, int j,
                       const Neighbour& neighbour, const ir::BodyOf& body);

void for_each_listed(ir::Builder& code, const std::string& name, const ir::Value& darts, const ir::Value& count,
                     const ir::BodyOf& body);

}  // namespace cleave::plan
