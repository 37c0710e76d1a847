#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/formats.h"
#include "io/polygons/attributes.h"
#include "io/polygons/obj_labels.h"
#include "io/polygons/words.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

/// ZBrush's comment with the colours of vertices: for each, two hexadecimal digits of a mask, red, green and blue.
constexpr std::string_view zbrush_colours = "#MRGB";

/// Whether this line, which a backslash continues, has another word.
bool goes_on(Scanner& in) {
  while (!in.at_line_end()) {
    if (in.peek_word() != "\\") return true;
    in.skip_line();
  }
  return false;
}

/// The next word of a statement, or nothing at its end.
std::string_view next_word(Scanner& in) {
  while (!in.at_line_end()) {
    std::string_view word = in.word();
    if (word.back() != '\\') return word;

    word.remove_suffix(1);
    if (word.empty() || in.at_line_end()) in.skip_line();
    if (!word.empty()) return word;
  }
  return {};
}

/// The file's `vt` or `vn` statements, and the corner data that the faces make of them.
class CornerValues {
 public:
  CornerValues(const char* name, ValueType type) : field_{name, type}, width_(width(type)) {}

  void define(const Vec3& value) { defined_.push_back(value); }
  std::size_t size() const { return defined_.size(); }
  /// Says that the faces have passed one more definition.
  void pass() { ++passed_; }

  /// A negative index counts back from the latest definition. Returns whether the index is one of a definition.
  bool use(std::string_view written, std::size_t corner) {
    std::int64_t index = to_whole(written).value_or(0);
    if (index < 0) index += passed_ + 1;
    if (index < 1 || index > std::ssize(defined_)) return false;

    gmap_internal::make_room(field_.values, (corner + 1) * width_ - field_.values.size());
    field_.values.resize(corner * width_);
    std::copy_n(defined_[index - 1].begin(), width_, std::back_inserter(field_.values));
    return true;
  }

  void add_to(mesh::CellList& mesh) {
    if (field_.values.empty()) return;
    field_.values.resize(mesh.all_corners.size() * width_);
    mesh.corner_data.push_back(std::move(field_));
  }

 private:
  mesh::Field field_;
  std::size_t width_;
  std::vector<Vec3> defined_;
  std::int64_t passed_ = 0;
};

class ObjReader {
 public:
  explicit ObjReader(File file)
      : name_(std::move(file.name)), text_(system::decode_text(std::move(file.bytes))), labels_(name_) {}

  mesh::CellList run() {
    // A face may come before its vertices, and a material before its library, so those are read first.
    read_definitions();
    read_cells();

    add_colours();
    texture_coordinates_.add_to(mesh_);
    normals_.add_to(mesh_);
    labels_.add_to(mesh_);
    tally_.report(mesh_.notes);
    return std::move(mesh_);
  }

 private:
  void read_definitions() {
    for (Scanner in(name_, text_, '#'); !in.at_end();) {
      const std::string_view keyword = in.word();
      if (keyword == "v") {
        read_vertex(in);
      } else if (keyword == "vt") {
        read_texture_vertex(in);
      } else if (keyword == "vn") {
        read_normal(in);
      }

      const std::string_view rest = in.skip_line();
      if (keyword == "mtllib") labels_.read_libraries(rest);
    }
  }

  /// After x, y and z may come a weight, or a colour and its alpha.
  void read_vertex(Scanner& in) {
    const std::size_t point = mesh_.points.size();
    for (double& x : mesh_.points.emplace_back()) {
      if (!goes_on(in)) in.fail("a vertex needs three coordinates");
      x = in.coordinate(in.number("a coordinate"));
    }
    if (in.at_line_end()) return;

    Vec3 rest{};
    std::size_t count = 0;
    for (; count < rest.size() && goes_on(in); ++count) rest[count] = in.number("a weight or a colour");
    if (count < rest.size()) {
      const bool has_effect = count == 2 || (count == 1 && rest[0] != 1);
      if (has_effect) tally_.add("weights of vertices, left out", "point", point);
      return;
    }

    pad_colours(point);
    colours_.insert(colours_.end(), rest.begin(), rest.end());
    if (const std::optional<double> alpha = to_real(next_word(in))) {
      alphas_.resize(point, 1);
      alphas_.push_back(*alpha);
    }
    if (!next_word(in).empty()) tally_.add("vertices with numbers after their colour, left out", "point", point);
  }

  /// Returns how many numbers the statement has, or 0 if one of them is none.
  static std::size_t read_numbers(Scanner& in, Vec3& numbers) {
    for (std::size_t count = 0; count < numbers.size(); ++count) {
      const std::string_view word = next_word(in);
      if (word.empty()) return count;
      const std::optional<double> number = to_real(word);
      if (!number) return 0;
      numbers[count] = *number;
    }
    return numbers.size();
  }

  void read_texture_vertex(Scanner& in) {
    const std::size_t number = texture_coordinates_.size();
    Vec3 value{};
    if (read_numbers(in, value) == 0) {
      tally_.add("texture coordinates that are not numbers, taken as zero", "vt", number);
      value = {};
    }
    if (value[2] != 0) tally_.add("third texture coordinates, left out", "vt", number);
    texture_coordinates_.define(value);
  }

  void read_normal(Scanner& in) {
    Vec3 value{};
    if (read_numbers(in, value) < value.size()) {
      tally_.add("normals that are not three numbers, left out", "vn", normals_.size());
      value = {};
    }
    normals_.define(value);
  }

  void read_cells() {
    for (Scanner in(name_, text_, '#'); in.remaining() > 0;) {
      if (in.at_line_end()) {
        read_comment(in.skip_line());
        continue;
      }

      const std::string_view keyword = in.word();
      if (keyword == "v") {
        ++vertices_so_far_;
      } else if (keyword == "f" || keyword == "l" || keyword == "p") {
        read_cell(in, keyword == "f");
      } else if (keyword == "vt") {
        texture_coordinates_.pass();
      } else if (keyword == "vn") {
        normals_.pass();
      } else {
        read_other(keyword, in.skip_line());
        continue;
      }
      in.skip_line();
    }
  }

  /// A corner is "vertex/texture/normal". A negative index counts back from the latest vertex.
  void read_cell(Scanner& in, bool is_face) {
    corners_.clear();
    for (std::string_view word = next_word(in); !word.empty(); word = next_word(in)) {
      const std::size_t slash = word.find('/');
      const std::int64_t written = in.to_integer(word.substr(0, slash), "a vertex index");
      const bool counts_back = written < 0 && written >= -vertices_so_far_;
      if (is_face && slash != std::string_view::npos) read_corner_data(word.substr(slash + 1));
      corners_.push_back(in.index(counts_back ? vertices_so_far_ + 1 + written : written, 1, mesh_.points.size()));
    }

    // Some programs write a loose edge as a face of two vertices.
    const bool is_polygon = is_face && corners_.size() >= 3;
    if (is_polygon) labels_.before_face(mesh_.size());
    mesh_.add(is_polygon ? mesh::Shape::Polygon : mesh::Shape::Line, corners_);
  }

  void read_corner_data(std::string_view indices) {
    const std::size_t corner = mesh_.all_corners.size() + corners_.size();
    const std::string_view texture = indices.substr(0, indices.find('/'));
    const std::string_view normal = indices.substr(std::min(texture.size() + 1, indices.size()));

    // Some programs write these indices even when they write no such values, and then nothing is lost.
    if (!texture.empty() && texture_coordinates_.size() > 0 && !texture_coordinates_.use(texture, corner)) {
      tally_.add("corners whose texture coordinates are not in the file", "one of cell", mesh_.size());
    }
    if (!normal.empty() && normals_.size() > 0 && !normals_.use(normal, corner)) {
      tally_.add("corners whose normal is not in the file", "one of cell", mesh_.size());
    }
  }

  void read_other(std::string_view keyword, std::string_view rest) {
    constexpr std::array<std::string_view, 15> free_form{"vp",   "cstype", "deg",  "bmat", "step",
                                                         "curv", "curv2",  "surf", "parm", "trim",
                                                         "hole", "scrv",   "sp",   "end",  "con"};
    const bool is_padding = keyword[0] == '\0' || keyword[0] == '\x1a';  // DOS ends a text with control-Z
    if (is_padding || keyword == "mtllib" || labels_.enter(keyword, rest, mesh_.size())) return;

    // This may be the rest of a statement that a backslash continues.
    const std::size_t start = keyword.data() - text_.data();
    const std::size_t last = std::string_view(text_).substr(0, start).find_last_not_of(" \t\n");
    if (last != std::string_view::npos && text_[last] == '\\') return;

    if (std::ranges::count(free_form, keyword) > 0) {
      tally_.add("statements of free-form curves and surfaces, left out", keyword);
    } else {
      tally_.add("statements that are not read", excerpt(keyword));
    }
  }

  void read_comment(std::string_view line) {
    if (line.starts_with(obj_tag_comment)) {
      labels_.enter(obj_tag_comment, line.substr(obj_tag_comment.size()), mesh_.size());
    }
    if (!line.starts_with(zbrush_colours)) return;

    constexpr std::size_t digits = 8;
    for (line = trimmed(line.substr(zbrush_colours.size())); line.size() >= digits; line.remove_prefix(digits)) {
      std::uint32_t packed = 0;
      const char* const first = line.data();
      std::from_chars(first, first + digits, packed, 16);
      for (const unsigned shift : {16U, 8U, 0U}) painted_.push_back((packed >> shift & 0xFFU) / brightest_byte);
    }
  }

  /// Makes the vertices before this one white, if they have no colour.
  void pad_colours(std::size_t point) {
    for (std::size_t plain = colours_.size() / 3; plain < point; ++plain) {
      tally_.add("vertices without a colour among coloured ones, made white", "point", plain);
    }
    colours_.resize(3 * point, 1);
  }

  void add_colours() {
    const std::size_t points = mesh_.points.size();
    if (colours_.empty() && painted_.size() == 3 * points) {
      colours_ = std::move(painted_);
    } else if (colours_.empty() && !painted_.empty()) {
      mesh_.notes.emplace_back(
          "the colours in its #MRGB comments are left out, since there is not one for each vertex");
    }
    if (colours_.empty()) return;

    pad_colours(points);
    mesh_.point_data.push_back({"colour", ValueType::Vec3, std::move(colours_)});
    if (alphas_.empty()) return;
    alphas_.resize(points, 1);
    mesh_.point_data.push_back({"alpha", ValueType::Real, std::move(alphas_)});
  }

  std::string name_, text_;
  mesh::CellList mesh_;
  ObjLabels labels_;
  Tally tally_;
  CornerValues texture_coordinates_{mesh::field_names::uv, ValueType::Vec2};
  CornerValues normals_{mesh::field_names::corner_normal, ValueType::Vec3};
  std::vector<double> colours_, alphas_, painted_;
  std::vector<std::uint32_t> corners_;
  std::int64_t vertices_so_far_ = 0;
};

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

mesh::CellList read_obj(File file) { return polygons::ObjReader(std::move(file)).run(); }

}  // namespace cleave::io
