/// \file
/// The layout of binary STL.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cleave::io::polygons {

inline constexpr std::size_t stl_title_size = 80;   // bytes
inline constexpr std::size_t stl_header_size = 84;  // bytes: the title, and the count of facets
inline constexpr std::size_t stl_facet_size = 50;   // bytes: a normal, three corners and an attribute

// An attribute may hold a colour: three channels of five bits, and a flag above them.
inline constexpr unsigned stl_channel_bits = 5;
inline constexpr unsigned stl_brightest = 31;
inline constexpr std::uint16_t stl_colour_flag = 0x8000;

}  // namespace cleave::io::polygons
