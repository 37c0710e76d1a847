#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <iterator>

#include "io/formats.h"

namespace cleave::io {
namespace {

enum class Stored { Byte, Int, Double };

/// Other programs take colours only as bytes.
Stored storage_for(const mesh::Field& field) {
  const auto within = [&](double low, double high) {
    return std::ranges::all_of(field.values, [&](double v) { return v >= low && v <= high; });
  };
  if (holds_reals(field.type) || !within(-0x1p31, 0x1p31 - 1)) return Stored::Double;  // PLY's int has 32 bits
  const bool is_colour = field.name == "red" || field.name == "green" || field.name == "blue" || field.name == "alpha";
  return is_colour && within(0, 255) ? Stored::Byte : Stored::Int;
}

class Properties {
 public:
  explicit Properties(const std::vector<mesh::Field>& fields) : fields_(fields), stored_(fields.size()) {
    std::ranges::transform(fields, stored_.begin(), storage_for);
  }

  std::string header() const {
    constexpr std::array types{"uchar", "int", "double"};
    std::string text;
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      std::string name = fields_[f].name;
      // Other readers take only identifiers.
      std::ranges::replace_if(name, [](unsigned char c) { return c > '~' || std::isalnum(c) == 0; }, '_');
      if (name.empty() || name == "x" || name == "y" || name == "z") name += '_';

      const int count = width(fields_[f].type);
      for (int k = 0; k < count; ++k) {
        const std::string part =
            count == 9 ? fmt::format("_{}{}", "xyz"[k / 3], "xyz"[k % 3]) : fmt::format("_{}", "xyz"[k]);
        text +=
            fmt::format("property {} {}{}\n", types[static_cast<std::size_t>(stored_[f])], name, count > 1 ? part : "");
      }
    }
    return text;
  }

  void end_row(fmt::memory_buffer& text, std::size_t row) const {
    for (const mesh::Field& field : fields_) {
      const std::size_t count = width(field.type);
      for (const double value : std::span(field.values).subspan(row * count, count)) {
        fmt::format_to(std::back_inserter(text), " {}", value);
      }
    }
    text.push_back('\n');
  }

 private:
  const std::vector<mesh::Field>& fields_;
  std::vector<Stored> stored_;
};

}  // namespace

std::string write_ply(const mesh::CellList& mesh) {
  const Properties on_points(mesh.point_data);
  const Properties on_cells(mesh.cell_data);
  // A face's count of corners is one byte, unless some face has more than that holds.
  const bool has_long_face = std::ranges::adjacent_find(mesh.starts, [](std::size_t a, std::size_t b) {
                               return b - a > 255;
                             }) != mesh.starts.end();

  // Text, because meshio cannot read binary faces that have data.
  fmt::memory_buffer text;
  const auto out = std::back_inserter(text);
  fmt::format_to(out,
                 "ply\nformat ascii 1.0\nelement vertex {}\nproperty double x\nproperty double y\nproperty double z\n{}"
                 "element face {}\nproperty list {} int vertex_indices\n{}end_header\n",
                 mesh.points.size(), on_points.header(), mesh.size(), has_long_face ? "int" : "uchar",
                 on_cells.header());

  for (std::size_t point = 0; point < mesh.points.size(); ++point) {
    fmt::format_to(out, "{}", fmt::join(mesh.points[point], " "));
    on_points.end_row(text, point);
  }
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    fmt::format_to(out, "{} {}", mesh.corners(cell).size(), fmt::join(mesh.corners(cell), " "));
    on_cells.end_row(text, cell);
  }
  return fmt::to_string(text);
}

std::string write_ply(const mesh::CellList& mesh, Output& output) {
  output.keep(mesh.point_data);
  output.keep(mesh.cell_data);
  return write_ply(mesh);
}

}  // namespace cleave::io
