/// \file
/// Where generated code asks for memory before it needs it. In a large volume mesh, the cell across a face is seldom
/// in the processor's caches. These hints never change a result.
#pragma once

#include "plan/map_access.h"

namespace cleave::plan {

/// At the start of a rule whose hook crosses a face between volumes, fetches what a later application will need.
/// Emits nothing for other rules.
void prefetch_for_later_application(const MapAccess& map, const check::Rule& rule, const std::vector<Value>& hooks);

/// In the loop of a sweep whose pattern has several tetrahedra, fetches the one beyond a face that the sweep will soon
/// reach. Emits nothing for other rules. The sweep is at `slot`, and ends at `end`.
void prefetch_ahead_of_sweep(const MapAccess& map, const check::Rule& rule, const Value& slot, const Value& end);

}  // namespace cleave::plan
