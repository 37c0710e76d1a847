/// \file
/// The values of cells that split, merge or are new, by each embedding's own policies.
#pragma once

#include <cstdint>
#include <span>

#include "gmap/storage.h"

namespace cleave::gmap_internal {

/// Gives `target`, which may be one of the parents, the merge of one piece of each.
void combine_parents(CellTable& table, std::uint32_t target, std::span<const Parent> parents);

}  // namespace cleave::gmap_internal
