/// \file
/// The plain formats for surfaces: OBJ, OFF and STL.
#include <fmt/compile.h>
#include <fmt/format.h>

#include <iterator>

#include "io/formats.h"
#include "math/vector.h"

namespace cleave::io {
namespace {

void write_point(fmt::memory_buffer& text, std::string_view prefix, const Vec3& point) {
  fmt::format_to(fmt::appender(text), FMT_COMPILE("{}{} {} {}\n"), prefix, point[0], point[1], point[2]);
}

void write_corners(fmt::memory_buffer& text, mesh::CornerList corners, std::uint32_t first) {
  for (const std::uint32_t corner : corners) fmt::format_to(fmt::appender(text), FMT_COMPILE(" {}"), corner + first);
  text.push_back('\n');
}

}  // namespace

std::string write_obj(const mesh::CellList& mesh, Output& output) {
  fmt::memory_buffer text;
  for (const Vec3& point : mesh.points) write_point(text, "v ", point);

  const mesh::Field* tag = mesh::find_ints(mesh.cell_data, "tag");
  if (tag != nullptr) output.keep(*tag);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (tag != nullptr && (cell == 0 || tag->values[cell] != tag->values[cell - 1])) {
      fmt::format_to(fmt::appender(text), "g tag_{:.0f}\n", tag->values[cell]);
    }
    text.push_back('f');
    write_corners(text, mesh.corners(cell), 1);
  }
  return fmt::to_string(text);
}

std::string write_off(const mesh::CellList& mesh, Output& /*output*/) {
  fmt::memory_buffer text;
  fmt::format_to(fmt::appender(text), "OFF\n{} {} 0\n", mesh.points.size(), mesh.size());
  for (const Vec3& point : mesh.points) write_point(text, "", point);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    fmt::format_to(fmt::appender(text), "{}", mesh.corners(cell).size());
    write_corners(text, mesh.corners(cell), 0);
  }
  return fmt::to_string(text);
}

/// As text, because the binary form has single precision.
std::string write_stl(const mesh::CellList& mesh, Output& /*output*/) {
  fmt::memory_buffer text;
  text.append(std::string_view("solid cleave\n"));
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    write_point(text, "facet normal ", normalized(mesh::area_vector(mesh.points, mesh.corners(cell))));
    text.append(std::string_view(" outer loop\n"));
    for (const std::uint32_t corner : mesh.corners(cell)) write_point(text, "  vertex ", mesh.points[corner]);
    text.append(std::string_view(" endloop\nendfacet\n"));
  }
  return fmt::to_string(text) + "endsolid cleave\n";
}

}  // namespace cleave::io
