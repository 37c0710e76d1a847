/// \file
/// The compressors of VTK's XML formats: zlib, LZ4 and LZMA.
#pragma once

#include <string>
#include <string_view>

#include "io/scanner.h"

namespace cleave::io {

/// Adds a block, which must unpack to exactly `size` bytes, to `whole`. The caller has bounded that size.
void append_unpacked(const Scanner& place, std::string_view compressor, std::string_view packed, std::size_t size,
                     std::string& whole);

}  // namespace cleave::io
