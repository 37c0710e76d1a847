/// \file
/// The catalogue of a .gmap file, as docs/formats.md lays it out.
#pragma once

#include <string>

#include "gmap/catalogue.h"
#include "io/scanner.h"

namespace cleave::io {

void append_catalogue(const gmap_internal::Catalogue& catalogue, std::string& bytes);
/// Throws InputError if it is cut short, or if a texture has no image.
gmap_internal::Catalogue read_catalogue(Scanner& in);

}  // namespace cleave::io
