/// \file
/// Where Abaqus puts things: instances, and nodes in a local system.
#pragma once

#include <array>
#include <optional>

#include "io/elements/abaqus_deck.h"

namespace cleave::io {

/// Local coordinates, as global ones see them.
struct AbaqusFrame {
  Vec3 origin{};
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  Vec3 to_global(const Vec3& local) const;
};

/// The data of *INSTANCE, and that of *SYSTEM. Nothing if there is none.
std::optional<AbaqusFrame> read_abaqus_placement(AbaqusDeck& deck);
std::optional<AbaqusFrame> read_abaqus_system(AbaqusDeck& deck);

/// From a radius, an angle in degrees and a height.
Vec3 from_cylindrical(const Vec3& point);

}  // namespace cleave::io
