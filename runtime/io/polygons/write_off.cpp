#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/byte_buffer.h"
#include "io/formats.h"
#include "io/polygons/attributes.h"

namespace cleave::io::polygons {
namespace {

/// Colours as bytes if nothing is lost that way, and otherwise from 0 to 1.
class OffColourWriter {
 public:
  /// The colours must outlive it.
  explicit OffColourWriter(const std::optional<mesh::Attribute>& colours) : colours_(colours) {
    constexpr double tolerance = 1e-6;  // a byte that was written with six decimals is this close
    const auto is_byte = [](double channel) {
      return std::abs(to_byte(channel) / brightest_byte - channel) < tolerance;
    };
    as_bytes_ = colours_ && std::ranges::all_of(colours_->values, is_byte);
  }

  /// Always with alpha, which Geomview needs on vertices, and which shows that a dark colour is in bytes.
  void write(std::size_t row, ByteBuffer& text) const {
    for (std::size_t k = 0; k < 4; ++k) {
      const double channel = k < colours_->width ? colours_->row(row)[k] : 1;
      if (as_bytes_) {
        fmt::format_to(fmt::appender(text), " {}", to_byte(channel));
      } else {
        fmt::format_to(fmt::appender(text), " {:#}", channel);  // the decimal point tells it from a byte
      }
    }
  }

 private:
  const std::optional<mesh::Attribute>& colours_;
  bool as_bytes_ = false;
};

/// Nothing if there is a seam, since OFF has one value for each vertex.
std::optional<mesh::Attribute> if_seamless(const mesh::CellList& mesh,
                                           const std::optional<mesh::Attribute>& attribute) {
  return attribute ? mesh::on_points(mesh, *attribute) : std::nullopt;
}

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

std::string write_off(const mesh::CellList& mesh, Output& output) {
  using Found = std::optional<mesh::Attribute>;
  const Found uv = polygons::if_seamless(mesh, mesh::find_texture_coordinates(mesh));
  const Found normals = polygons::if_seamless(mesh, mesh::find_normals(mesh));
  const Found on_points = polygons::colours_for_points(mesh);
  Found on_faces = polygons::colours_for_faces(mesh);
  if (on_points && on_faces && on_points->fields == on_faces->fields) on_faces.reset();
  for (const Found* found : std::initializer_list<const Found*>{&uv, &normals, &on_points, &on_faces}) {
    if (*found) output.keep(**found);
  }

  ByteBuffer text;
  const fmt::appender out(text);
  fmt::format_to(out, "{}{}{}OFF\n{} {} 0\n", uv ? "ST" : "", on_points ? "C" : "", normals ? "N" : "",
                 mesh.points.size(), mesh.size());

  const polygons::OffColourWriter point_colours(on_points);
  for (std::size_t point = 0; point < mesh.points.size(); ++point) {
    const auto& [x, y, z] = mesh.points[point];
    fmt::format_to(out, FMT_COMPILE("{} {} {}"), x, y, z);
    if (normals) fmt::format_to(out, " {}", fmt::join(normals->row(point), " "));
    if (on_points) point_colours.write(point, text);
    if (uv) fmt::format_to(out, " {}", fmt::join(uv->row(point), " "));
    text.push_back('\n');
  }

  const polygons::OffColourWriter face_colours(on_faces);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    fmt::format_to(out, FMT_COMPILE("{}"), mesh.corners(cell).size());
    for (const std::uint32_t corner : mesh.corners(cell)) fmt::format_to(out, FMT_COMPILE(" {}"), corner);
    if (on_faces) face_colours.write(cell, text);
    text.push_back('\n');
  }
  return bytes_in(text);
}

}  // namespace cleave::io
