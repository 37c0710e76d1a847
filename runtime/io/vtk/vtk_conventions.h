/// \file
/// How Cleave puts into a VTU what VTK has no word for. Other programs see ordinary arrays.
#pragma once

#include <array>
#include <string_view>

#include "gmap/catalogue.h"

namespace cleave::io::vtk_conventions {

// Attributes of a DataArray, each with the value "1".
inline constexpr const char* is_vec2 = "CleaveVec2";          // its two components are one field
inline constexpr const char* is_on_corners = "CleaveCorner";  // point data that stands for corner data with no seam
inline constexpr const char* is_copy = "CleaveCopy";          // it joins other arrays, for ParaView's sake

/// Cell data that is zero but on cells of a lower dimension, which are the tagged facets.
inline constexpr const char* facet_tags = "facet_tag";

/// An array of field data such as "tag:steel" holds one value of `tag`, which has the name "steel". VTK's arrays of
/// strings are not used, since meshio refuses a file that has one.
inline constexpr char name_separator = ':';
inline constexpr std::array<std::string_view, 6> named_embeddings{"tag",
                                                                  "facet_tag",
                                                                  "marker",
                                                                  gmap_internal::field_names::object,
                                                                  gmap_internal::field_names::group,
                                                                  gmap_internal::field_names::material};

}  // namespace cleave::io::vtk_conventions
