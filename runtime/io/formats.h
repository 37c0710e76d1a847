/// \file
/// One function for each format and direction, by family. A reader throws InputError, with the file, the place and the
/// cause. A writer tells its Output what it has kept.
#pragma once

#include <string>

#include "io/elements/formats.h"
#include "io/gltf/formats.h"
#include "io/output.h"
#include "io/polygons/formats.h"
#include "io/vtk/formats.h"

namespace cleave::io {

/// The native format, as docs/formats.md defines it.
inline constexpr std::string_view gmap_signature = "\x89GMAP\r\n\x1a";
GMap read_gmap(const File& file);
std::string write_gmap(const GMap& map);

}  // namespace cleave::io
