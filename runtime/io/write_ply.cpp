#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/binary.h"
#include "io/formats.h"

namespace cleave::io {
namespace {

enum class Stored { Byte, Int, Double };

/// Other programs take colours only as bytes.
Stored storage_for(const Field& field) {
  const auto within = [&](double low, double high) {
    return std::ranges::all_of(field.values, [&](double v) { return v >= low && v <= high; });
  };
  if (holds_reals(field.type) || !within(-0x1p31, 0x1p31 - 1)) return Stored::Double;
  const bool is_colour = field.name == "red" || field.name == "green" || field.name == "blue" || field.name == "alpha";
  return is_colour && within(0, 255) ? Stored::Byte : Stored::Int;
}

class Properties {
 public:
  explicit Properties(const std::vector<Field>& fields) : fields_(fields), stored_(fields.size()) {
    std::ranges::transform(fields, stored_.begin(), storage_for);
  }

  std::string header() const {
    constexpr std::array types{"uchar", "int", "double"};
    std::string text;
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      std::string name = fields_[f].name;
      std::ranges::replace_if(name, [](char c) { return c <= ' '; }, '_');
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

  void append_row(std::string& bytes, std::size_t row) const {
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      const std::size_t count = width(fields_[f].type);
      for (const double value : std::span(fields_[f].values).subspan(row * count, count)) {
        if (stored_[f] == Stored::Byte) append_binary(bytes, static_cast<std::uint8_t>(value));
        if (stored_[f] == Stored::Int) append_binary(bytes, static_cast<std::int32_t>(value));
        if (stored_[f] == Stored::Double) append_binary(bytes, value);
      }
    }
  }

 private:
  const std::vector<Field>& fields_;
  std::vector<Stored> stored_;
};

}  // namespace

std::string write_ply(const CellList& mesh) {
  const Properties on_points(mesh.point_data);
  const Properties on_cells(mesh.cell_data);
  const bool has_long_face = std::ranges::adjacent_find(mesh.starts, [](std::size_t a, std::size_t b) {
                               return b - a > 255;
                             }) != mesh.starts.end();
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty double x\nproperty double y\nproperty double "
      "z\n{}"
      "element face {}\nproperty list {} int vertex_indices\n{}end_header\n",
      mesh.points.size(), on_points.header(), mesh.size(), has_long_face ? "int" : "uchar", on_cells.header());
  for (std::size_t point = 0; point < mesh.points.size(); ++point) {
    append_binary(bytes, mesh.points[point]);
    on_points.append_row(bytes, point);
  }
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    const std::size_t arity = mesh.corners(cell).size();
    has_long_face ? append_binary<std::int32_t>(bytes, arity) : append_binary<std::uint8_t>(bytes, arity);
    for (const std::uint32_t corner : mesh.corners(cell)) append_binary(bytes, corner);
    on_cells.append_row(bytes, cell);
  }
  return bytes;
}

}  // namespace cleave::io
