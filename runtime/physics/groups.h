/// \file
/// The groups of a mesh, as a scene names them. docs/scenes.md says what a number or a name finds.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "mesh/selection.h"

namespace cleave::physics {

/// A group's number, or its name.
using Tag = std::variant<std::int64_t, std::string>;

/// A number as it is, and a name in quotes.
std::string tag_text(const Tag& tag);

/// The members of a group; nothing if it has none. Where facets, cells and vertices have groups with the same tag,
/// those on the `preferred` orbit come first.
std::optional<mesh::Selection> find_group(const GMap& map, const Tag& tag, std::optional<Orbit> preferred = {});

/// For a tag that finds nothing: says so, and lists the groups that the map has, with the nearest name.
std::string describe_missing_group(const GMap& map, const Tag& tag);

/// The embedding in which meshing leaves a group on a new mesh: an int that is 1 on its members. find_group() looks
/// there first, even if it is empty.
std::string carried_group_name(const Tag& tag);

}  // namespace cleave::physics
