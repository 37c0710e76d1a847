/// \file
/// Gmsh's data has 1, 3 or 9 components, on nodes or elements. A field that was something else says so in its third
/// string tag, which other programs ignore.
#pragma once

#include <string_view>

namespace cleave::io::gmsh_hints {

inline constexpr std::string_view prefix = "Cleave:";
inline constexpr std::string_view vec2 = " vec2";           // the third component is padding
inline constexpr std::string_view corners = " on corners";  // each corner has its node's value

}  // namespace cleave::io::gmsh_hints
