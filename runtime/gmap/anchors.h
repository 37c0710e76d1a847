/// \file
/// The winding of a map while code of the first release rewrites it. That code overwrites abi::mark_forward, so the
/// directions move to Storage::anchors, where new darts have none and take theirs from the rest of their component.
#pragma once

#include <cstdint>
#include <optional>

#include "gmap/storage.h"

namespace cleave::gmap_internal {

/// Each does nothing if the directions are there already.
void move_directions_to_anchors(Storage& storage);
void move_directions_to_marks(Storage& storage);

/// Whether a dart is forward, by its mark or its anchor.
std::optional<bool> known_direction(const Storage& storage, std::uint32_t dart);

}  // namespace cleave::gmap_internal
