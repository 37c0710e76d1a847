#pragma once

#include <bit>
#include <string>

namespace cleave::io {

static_assert(std::endian::native == std::endian::little, "files are written in the machine's byte order");

template <class T>
void append_binary(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace cleave::io
