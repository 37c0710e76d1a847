/// \file
/// What a writer formats its file into.
#pragma once

#include <fmt/format.h>

#include <string>

#include "gmap/large_arrays.h"

namespace cleave::io {

using ByteBuffer = fmt::basic_memory_buffer<char, fmt::inline_buffer_size, gmap_internal::LargeAllocator<char>>;

inline std::string bytes_in(const ByteBuffer& buffer) {
  std::string bytes;
  gmap_internal::make_room(bytes, buffer.size());
  bytes.append(buffer.data(), buffer.size());
  return bytes;
}

}  // namespace cleave::io
