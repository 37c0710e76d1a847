/// \file
/// Geomview's OFF. The letters ST, C and N before the keyword announce texture coordinates, colours and normals.
#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/formats.h"
#include "io/polygons/attributes.h"
#include "io/polygons/words.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

/// What follows a vertex's coordinates, or a face's corners, on their line.
struct OffExtras {
  explicit OffExtras(std::string_view rest) {
    rest = rest.substr(0, rest.find('#'));
    for (std::string_view word = take_word(rest); !word.empty() && is_readable; word = take_word(rest)) {
      const std::optional<double> number = to_real(word);
      is_readable = number && count < numbers.size();
      if (!is_readable) break;
      has_point[count] = word.find('.') != std::string_view::npos;
      numbers[count++] = *number;
    }
  }

  static constexpr std::size_t most = 9;  // a normal, a colour with alpha, and two texture coordinates
  std::array<double, most> numbers{};
  std::array<bool, most> has_point{};
  std::size_t count = 0;
  bool is_readable = true;
};

/// The colours of vertices or faces, each as bytes or from 0 to 1.
class OffColours {
 public:
  void add(std::size_t row, const OffExtras& extras, std::size_t first, std::size_t count) {
    Colour colour{.row = row, .count = count};
    std::copy_n(&extras.numbers[first], count, colour.channels.begin());
    colour.has_point = std::ranges::count(std::span(extras.has_point).subspan(first, count), true) > 0;
    colour.is_bright = std::ranges::max(colour.channels) >= darkest_byte;
    has_bytes_ = has_bytes_ || colour.is_bright;
    colours_.push_back(colour);
  }

  /// The colour, and the alpha unless all are opaque. None if no row has a colour.
  std::vector<mesh::Field> fields(std::size_t rows, const char* colour_name, const char* alpha_name) const {
    if (colours_.empty()) return {};
    std::vector<mesh::Field> result{{colour_name, ValueType::Vec3, std::vector<double>(3 * rows, default_grey)},
                                    {alpha_name, ValueType::Real, std::vector<double>(rows, 1)}};

    // "1 0 0" is red, unless the file has bytes elsewhere.
    for (const Colour& colour : colours_) {
      const double white = colour.is_bright || (has_bytes_ && !colour.has_point) ? brightest_byte : 1;
      for (std::size_t k = 0; k < 3; ++k) result[0].values[3 * colour.row + k] = colour.channels[k] / white;
      if (colour.count == 4) result[1].values[colour.row] = colour.channels[3] / white;
    }

    if (std::ranges::all_of(result[1].values, [](double alpha) { return alpha == 1; })) result.pop_back();
    return result;
  }

 private:
  static constexpr double default_grey = 0.666;  // Geomview's, for what has no colour among things that have

  struct Colour {
    std::size_t row = 0, count = 0;
    std::array<double, 4> channels{};
    bool has_point = false, is_bright = false;
  };
  std::vector<Colour> colours_;
  bool has_bytes_ = false;
};

class OffReader {
 public:
  OffReader(const std::string& name, std::string_view text) : in_(name, text, '#') {}

  mesh::CellList run() {
    const std::size_t vertices = in_.checked_count(read_keyword(), "vertices");
    const std::size_t faces = in_.count("faces");
    in_.skip_line();

    for (std::size_t k = 0; k < vertices; ++k) {
      in_.require_more(k, vertices, "vertices");
      gmap_internal::make_room(mesh_.points, 1);
      mesh_.points.push_back(in_.point());
      const std::string_view rest = in_.skip_line();
      if (!rest.empty() || has_letters_) read_vertex_extras(k, OffExtras(rest));
    }

    std::vector<std::uint32_t> corners;
    for (std::size_t k = 0; k < faces; ++k) {
      in_.require_more(k, faces, "faces");
      corners.resize(in_.count("corners"));
      for (std::uint32_t& corner : corners) corner = in_.index(in_.integer("a vertex index"), 0, vertices);
      mesh_.add(corners.size() < 3 ? mesh::Shape::Line : mesh::Shape::Polygon, corners);
      const std::string_view rest = in_.skip_line();
      if (!rest.empty() && corners.size() >= 3) read_face_extras(k, OffExtras(rest));
    }

    add_fields();
    tally_.report(mesh_.notes);
    return std::move(mesh_);
  }

 private:
  /// The keyword may have the first count glued to it, or be absent. Returns that count.
  std::int64_t read_keyword() {
    std::string_view first = in_.word();
    if (const std::size_t keyword = first.find("OFF"); keyword != std::string_view::npos) {
      const std::string_view letters = first.substr(0, keyword);
      if (letters.find_first_of("4n") != std::string_view::npos) in_.fail("only points of three dimensions are read");
      has_normals_ = letters.find('N') != std::string_view::npos;
      has_colours_ = letters.find('C') != std::string_view::npos;
      has_uv_ = letters.find("ST") != std::string_view::npos;
      has_letters_ = has_normals_ || has_colours_ || has_uv_;
      first = keyword + 3 == first.size() ? in_.word() : first.substr(keyword + 3);
    }

    if (first == "BINARY") in_.fail("binary OFF is not read; save it as text");
    return in_.to_integer(first, "the number of vertices");
  }

  /// They come in this order: a normal, a colour, and texture coordinates.
  void read_vertex_extras(std::size_t point, const OffExtras& extras) {
    const std::size_t before = has_normals_ ? 3 : 0;
    const std::size_t after = has_uv_ ? 2 : 0;
    if (!extras.is_readable || extras.count < before + after) {
      tally_.add("vertices whose further numbers do not fit the keyword, left out", "those of point", point);
      return;
    }

    const auto store = [&](mesh::Field& field, std::size_t first, std::size_t count) {
      field.values.resize(point * count);
      std::ranges::copy(std::span(extras.numbers).subspan(first, count), std::back_inserter(field.values));
    };
    store(normals_, 0, before);
    store(uv_, extras.count - after, after);

    const std::size_t channels = extras.count - before - after;
    if (has_colours_ && (channels == 3 || channels == 4)) {
      vertex_colours_.add(point, extras, before, channels);
    } else if (has_colours_ || channels > 0) {
      tally_.add("vertices whose further numbers do not fit the keyword, left out", "those of point", point);
    }
  }

  void read_face_extras(std::size_t cell, const OffExtras& extras) {
    if (extras.is_readable && (extras.count == 3 || extras.count == 4)) {
      face_colours_.add(cell, extras, 0, extras.count);
    } else if (extras.is_readable && extras.count == 1) {
      tally_.add("colours of faces that are indices into a colour map, left out", "that of cell", cell);
    } else if (!extras.is_readable || extras.count > 0) {
      tally_.add("faces whose further numbers are no colour, left out", "those of cell", cell);
    }
  }

  /// What the vertices have goes to their corners, where it has the names that it has from every other format.
  void add_fields() {
    const std::size_t points = mesh_.points.size();
    std::vector<mesh::Field> fields =
        vertex_colours_.fields(points, mesh::field_names::corner_colour, mesh::field_names::corner_alpha);
    for (mesh::Field* field : {&uv_, &normals_}) {
      if (field->values.empty()) continue;
      field->values.resize(points * width(field->type));
      fields.push_back(std::move(*field));
    }

    for (const mesh::Field& field : fields) mesh_.corner_data.push_back(on_corners(mesh_, field, mesh::Carrier::Point));
    mesh_.cell_data = face_colours_.fields(mesh_.size(), mesh::field_names::face_colour, mesh::field_names::face_alpha);
  }

  Scanner in_;
  mesh::CellList mesh_;
  bool has_normals_ = false, has_colours_ = false, has_uv_ = false, has_letters_ = false;
  mesh::Field normals_{mesh::field_names::corner_normal, ValueType::Vec3};
  mesh::Field uv_{mesh::field_names::uv, ValueType::Vec2};
  OffColours vertex_colours_, face_colours_;
  Tally tally_;
};

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

mesh::CellList read_off(File file) {
  const std::string text = system::decode_text(std::move(file.bytes));
  return polygons::OffReader(file.name, text).run();
}

}  // namespace cleave::io
