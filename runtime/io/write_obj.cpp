#include <fmt/format.h>

#include <iterator>

#include "io/formats.h"

namespace cleave::io {

std::string write_obj(const CellList& mesh) {
  fmt::memory_buffer text;
  const auto out = std::back_inserter(text);
  for (const Vec3& point : mesh.points) fmt::format_to(out, "v {} {} {}\n", point[0], point[1], point[2]);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    text.push_back('f');
    for (const std::uint32_t corner : mesh.corners(cell)) fmt::format_to(out, " {}", corner + 1);
    text.push_back('\n');
  }
  return fmt::to_string(text);
}

}  // namespace cleave::io
