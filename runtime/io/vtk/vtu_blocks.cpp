#include "io/vtk/vtu_blocks.h"

#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

namespace cleave::io {
namespace {

bool unpack_zlib_block(std::string_view packed, std::span<char> block) {
  uLongf size = block.size();
  const int status = uncompress(reinterpret_cast<Bytef*>(block.data()), &size,
                                reinterpret_cast<const Bytef*>(packed.data()), packed.size());
  return status == Z_OK && size == block.size();
}

/// A bare block, with no frame.
bool unpack_lz4_block(std::string_view packed, std::span<char> block) {
  if (std::max(packed.size(), block.size()) > LZ4_MAX_INPUT_SIZE) return false;
  const int size =
      LZ4_decompress_safe(packed.data(), block.data(), static_cast<int>(packed.size()), static_cast<int>(block.size()));
  return std::cmp_equal(size, block.size());
}

/// A whole .xz stream.
bool unpack_lzma_block(std::string_view packed, std::span<char> block) {
  std::uint64_t most_memory = std::uint64_t{80} << 20;  // bytes; the highest level of compression needs 65 MB
  std::size_t read = 0;
  std::size_t written = 0;
  const lzma_ret status =
      lzma_stream_buffer_decode(&most_memory, 0, nullptr, reinterpret_cast<const std::uint8_t*>(packed.data()), &read,
                                packed.size(), reinterpret_cast<std::uint8_t*>(block.data()), &written, block.size());
  return status == LZMA_OK && written == block.size();
}

struct VtuCompressor {
  std::string_view name;
  bool (*unpack)(std::string_view packed, std::span<char> block);
  std::size_t best_ratio;  // that its format allows, on a long run of one byte
};

constexpr std::array<VtuCompressor, 3> vtu_compressors{{{"vtkZLibDataCompressor", unpack_zlib_block, 1032},
                                                        {"vtkLZ4DataCompressor", unpack_lz4_block, 255},
                                                        {"vtkLZMADataCompressor", unpack_lzma_block, 8000}}};

}  // namespace

void append_unpacked(const Scanner& place, std::string_view compressor, std::string_view packed, std::size_t size,
                     std::string& whole) {
  const auto* found = std::ranges::find(vtu_compressors, compressor, &VtuCompressor::name);
  if (found == vtu_compressors.end()) place.unexpected(compressor, "VTK's compressor for zlib, LZ4 or LZMA");
  if (size > found->best_ratio * packed.size())
    place.fail("a compressed block is too small for the size that it states");

  whole.resize(whole.size() + size);
  if (!found->unpack(packed, std::span(whole).last(size))) place.fail("a compressed block is damaged");
}

}  // namespace cleave::io
