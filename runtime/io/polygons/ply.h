/// \file
/// The header comments in which a PLY file says what its properties cannot. Other programs skip all but the first.
///
///     TextureFile IMAGE                                       MeshLab's; `texnumber` on a face counts these from 0
///     cleave mtl STATEMENT                                    a line of MTL
///     cleave name FIELD VALUE NAME                            the name of a label
///     cleave constant FIELD VALUE                             a label that all faces have
///     cleave derived PROPERTY                                 a property of faces that only repeats the materials
///     cleave field NAME TYPE ON ELEMENT DIVISOR PROPERTY...   the field that these properties of ELEMENT were
///
/// ELEMENT is `vertex` or `face`, and ON is the same or `corner`.
#pragma once

#include <array>
#include <string_view>

#include "io/polygons/attributes.h"

namespace cleave::io::polygons {

/// The labels that a `constant` comment may give.
inline constexpr std::array<std::string_view, 4> ply_constant_labels{
    mesh::field_names::material, mesh::field_names::object, mesh::field_names::group,
    mesh::field_names::smoothing_group};

inline constexpr const char* ply_texture_number = "texnumber";

}  // namespace cleave::io::polygons
