#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "io/byte_buffer.h"
#include "io/formats.h"
#include "io/polygons/ply_layout.h"

namespace cleave::io::polygons {
namespace {

class PlyWriter {
 public:
  PlyWriter(const mesh::CellList& mesh, const PlyLayout& layout, bool binary)
      : mesh_(mesh), layout_(layout), binary_(binary) {
    // The length of a list is one byte, unless some face needs more.
    constexpr std::size_t longest_short_list = 255;
    std::size_t most_corners = 0;
    for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
      most_corners = std::max(most_corners, mesh.corners(cell).size());
    }
    has_long_faces_ = most_corners > longest_short_list;
    has_long_texcoords_ = 2 * most_corners > longest_short_list;
  }

  std::string run() {
    write_header();
    for (std::size_t point = 0; point < mesh_.points.size(); ++point) {
      for (const double x : mesh_.points[point]) put(x);
      end_row(layout_.of_vertices, point);
    }

    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      const mesh::CornerList corners = mesh_.corners(cell);
      put_length(corners.size(), has_long_faces_);
      for (const std::uint32_t corner : corners) put(corner);
      if (!layout_.texture_coordinates.empty()) {
        put_texcoords(layout_.texture_coordinates.subspan(2 * mesh_.starts[cell], 2 * corners.size()));
      }
      end_row(layout_.of_faces, cell);
    }
    return bytes_in(bytes_);
  }

 private:
  void write_header() {
    const fmt::appender out(bytes_);
    fmt::format_to(out, "ply\nformat {} 1.0\n", binary_ ? "binary_little_endian" : "ascii");
    for (const std::string& comment : layout_.comments) fmt::format_to(out, "comment {}\n", comment);

    fmt::format_to(out, "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n",
                   mesh_.points.size());
    declare(layout_.of_vertices);

    fmt::format_to(out, "element face {}\nproperty list {} int vertex_indices\n", mesh_.size(),
                   has_long_faces_ ? "int" : "uchar");
    if (!layout_.texture_coordinates.empty()) {
      fmt::format_to(out, "property list {} float texcoord\n", has_long_texcoords_ ? "int" : "uchar");
    }
    declare(layout_.of_faces);
    fmt::format_to(out, "end_header\n");
  }

  void declare(const std::vector<PlyColumns>& all) {
    constexpr std::array types{"uchar", "int", "double"};
    for (const PlyColumns& columns : all) {
      for (const std::string& name : columns.names) {
        fmt::format_to(fmt::appender(bytes_), "property {} {}\n", types[static_cast<std::size_t>(columns.storage)],
                       name);
      }
    }
  }

  /// As text, a space follows it.
  template <class T>
  void put(T value) {
    if (binary_) {
      const char* first = reinterpret_cast<const char*>(&value);
      bytes_.append(first, first + sizeof value);
    } else {
      fmt::format_to(fmt::appender(bytes_), FMT_COMPILE("{} "), value);
    }
  }

  void put_length(std::size_t length, bool is_long) {
    if (is_long || !binary_) {
      put(static_cast<std::uint32_t>(length));
    } else {
      bytes_.push_back(static_cast<char>(length));
    }
  }

  /// The list is one of floats, as MeshLab has it. Text gets all the digits nonetheless.
  void put_texcoords(std::span<const double> values) {
    constexpr double largest = std::numeric_limits<float>::max();
    put_length(values.size(), has_long_texcoords_);
    for (const double value : values) {
      if (binary_) {
        put(static_cast<float>(std::clamp(value, -largest, largest)));
      } else {
        put(value);
      }
    }
  }

  void end_row(const std::vector<PlyColumns>& all, std::size_t row) {
    for (const PlyColumns& columns : all) {
      for (const double value : columns.values.subspan(row * columns.names.size(), columns.names.size())) {
        if (columns.storage == PlyStorage::Double) {
          put(value);
        } else if (columns.storage == PlyStorage::Int || !binary_) {
          put(static_cast<std::int32_t>(value));
        } else {
          bytes_.push_back(static_cast<char>(static_cast<std::uint8_t>(value)));
        }
      }
    }
    if (!binary_) bytes_[bytes_.size() - 1] = '\n';
  }

  const mesh::CellList& mesh_;
  const PlyLayout& layout_;
  bool binary_;
  bool has_long_faces_ = false, has_long_texcoords_ = false;
  ByteBuffer bytes_;
};

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

std::string write_ply(const mesh::CellList& mesh) {
  Output unused;
  const polygons::PlyLayout layout = polygons::lay_out_ply(mesh, unused, false);
  return polygons::PlyWriter(mesh, layout, false).run();
}

std::string write_ply(const mesh::CellList& mesh, Output& output) {
  const polygons::PlyLayout layout = polygons::lay_out_ply(mesh, output, true);
  return polygons::PlyWriter(mesh, layout, output.binary).run();
}

}  // namespace cleave::io
