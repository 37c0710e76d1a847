/// \file
/// Loops over the darts of orbits. Each emits its body once, inside one IR loop that the body may break out of.
/// `name` is that of the loop's variable.
#pragma once

#include <functional>
#include <string>

#include "plan/map_access.h"

namespace cleave::plan {

/// One dart of each `inner` orbit that meets the `outer` orbit of `start`. An empty `inner` gives every dart.
void for_each_cell_around(const MapAccess& map, const std::string& name, const Value& start, Orbit outer, Orbit inner,
                          const ir::LoopBody& body);

/// The lowest dart of each orbit of this type in the whole map.
void for_each_cell_of_map(const MapAccess& map, const std::string& name, Orbit type, const ir::LoopBody& body);

/// The first `count` darts of an array.
void for_each_listed(ir::Builder& code, const std::string& name, const Value& darts, const Value& count,
                     const ir::LoopBody& body);

/// The item across one kind of link, which is the item itself if it is free there.
using FollowLink = std::function<Value(const Value& item, const Value& kind_of_link)>;

/// Each item that links of at most two kinds connect to `from`. `kinds` has a bit for each kind. Such items form a
/// ring or a path, so the walk needs neither marks nor a list.
void walk_ring_or_path(ir::Builder& code, const std::string& name, const Value& from, std::uint32_t kinds,
                       const FollowLink& follow, const ir::LoopBody& body);

}  // namespace cleave::plan
