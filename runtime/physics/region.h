/// \file
/// The parts of a body that a load or another material is given for.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "cleave/gmap.h"
#include "physics/groups.h"
#include "physics/material.h"

namespace cleave::physics {

/// In the body's rest frame.
struct BoxRegion {
  Vec3 low{}, high{};
  bool relative = false;  // 0 and 1 are the body's bounds
};
struct TagRegion {
  Tag tag;
};
using Region = std::variant<BoxRegion, TagRegion>;

/// A part of a body that is made of something else, or is just weaker or stronger.
struct MaterialRegion {
  std::string place;  // "file:line:column", for messages
  Region region;
  double strength = 0;  // Pa
  std::optional<Material> material;
  std::function<bool(const Vec3&)> contains;  // empty until placed_on() has seen the body's mesh
};

/// Gives the region its test: whether a point is in the box, in a cell of the group, or in the part of a solid that a
/// group of its skin stands for. `original` is the user's mesh, which has the groups, if meshing has replaced it.
/// Throws InputError if none of the body is in the region.
MaterialRegion placed_on(const GMap& map, MaterialRegion region, bool is_surface_of_solid,
                         const GMap* original = nullptr);

/// For each slot of the map, whether that dart's vertex is in the box, or the dart is in the group.
std::vector<bool> darts_in(const GMap& map, const Region& region);

/// Throws the InputError for a region that misses the body: `fault`, and then what would help.
[[noreturn]] void refuse_empty(const GMap& map, const Region& region, const std::string& place, std::string_view fault);

/// The mean of a cell's corners.
Vec3 cell_centre(const GMap& map, Dart cell);

}  // namespace cleave::physics
