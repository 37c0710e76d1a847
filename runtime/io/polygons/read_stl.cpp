/// \file
/// STL lists each facet's points anew, so equal ones are joined. Each solid of a file that has several gets a tag.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <numeric>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/formats.h"
#include "io/polygons/attributes.h"
#include "io/polygons/stl.h"
#include "io/polygons/words.h"
#include "io/scanner.h"
#include "mesh/weld.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

constexpr std::size_t stl_sample_size = 512;  // bytes that are read to tell text from binary

/// Of the points that no facet has yet.
void close_facet(mesh::CellList& mesh) {
  const std::size_t first = mesh.all_corners.size();
  mesh.all_corners.resize(mesh.points.size());
  std::iota(mesh.all_corners.begin() + static_cast<std::ptrdiff_t>(first), mesh.all_corners.end(), first);
  mesh.shapes.push_back(mesh::Shape::Polygon);
  mesh.starts.push_back(mesh.all_corners.size());
}

bool is_flagged(std::uint16_t attribute) { return (attribute & stl_colour_flag) != 0; }

/// From the lowest bits to the highest.
Vec3 channels_of(unsigned attribute) {
  Vec3 channels{};
  for (double& channel : channels) {
    channel = static_cast<double>(attribute & stl_brightest) / stl_brightest;
    attribute >>= stl_channel_bits;
  }
  return channels;
}

/// Magics has the part's colour in the title, and flags the facets that take it. The others have red lowest.
std::vector<double> magics_colours(std::string_view part, const std::vector<std::uint16_t>& attributes) {
  Vec3 common{};
  for (std::size_t k = 0; k < common.size(); ++k) common[k] = static_cast<unsigned char>(part[k]) / brightest_byte;

  // Other programs write the title alone, or flag the facets' own colours too.
  const bool are_equal = std::ranges::adjacent_find(attributes, std::not_equal_to{}) == attributes.end();
  const bool are_unset = are_equal && attributes[0] == 0;
  const bool are_all_own = !are_equal && std::ranges::all_of(attributes, is_flagged);

  std::vector<double> colours;
  for (const std::uint16_t attribute : attributes) {
    const bool is_own = are_all_own || (!are_unset && !is_flagged(attribute));
    std::ranges::copy(is_own ? channels_of(attribute) : common, std::back_inserter(colours));
  }
  return colours;
}

/// VisCAM flags the facets that have a colour, with red highest.
std::vector<double> viscam_colours(const std::vector<std::uint16_t>& attributes) {
  std::vector<double> colours;
  for (const std::uint16_t attribute : attributes) {
    std::ranges::reverse_copy(is_flagged(attribute) ? channels_of(attribute) : Vec3{1, 1, 1},
                              std::back_inserter(colours));
  }
  return colours;
}

void read_attributes(std::string_view title, const std::vector<std::uint16_t>& attributes, mesh::CellList& mesh) {
  constexpr std::string_view magics_mark = "COLOR=";
  constexpr std::uint16_t two_spaces = 0x2020;  // as Blender once filled the attribute
  if (attributes.empty()) return;

  const std::size_t mark = title.find(magics_mark);
  const std::string_view part = mark == std::string_view::npos ? "" : title.substr(mark + magics_mark.size());
  if (part.size() >= 3) {
    mesh.cell_data.push_back({mesh::field_names::face_colour, ValueType::Vec3, magics_colours(part, attributes)});
    return;
  }

  const auto unknown = std::ranges::count_if(attributes, [](std::uint16_t attribute) {
    return attribute != 0 && attribute != two_spaces && !is_flagged(attribute);
  });
  if (unknown > 0) {
    mesh.notes.push_back(fmt::format("attributes of facets that are not marked as colours, left out: {}", unknown));
  }
  if (std::ranges::any_of(attributes, is_flagged)) {
    mesh.cell_data.push_back({mesh::field_names::face_colour, ValueType::Vec3, viscam_colours(attributes)});
  }
}

mesh::CellList read_binary_stl(const File& file) {
  Scanner in(file.name, file.bytes);
  in.start_binary(false);
  const std::string_view title = in.take(stl_title_size);

  // A program that writes to a stream cannot go back to fill in the count.
  std::size_t count = in.binary<std::uint32_t>();
  const std::size_t held = in.remaining() / stl_facet_size;
  if (count == 0 && in.remaining() % stl_facet_size == 0) count = held;
  if (count > held) in.fail(fmt::format("the file ends after {} of {} facets", held, count));

  mesh::CellList mesh;
  std::vector<std::uint16_t> attributes(count);
  gmap_internal::make_room(mesh.points, 3 * count);
  for (std::uint16_t& attribute : attributes) {
    in.take(3 * sizeof(float));  // the normal
    for (int corner = 0; corner < 3; ++corner) {
      for (double& x : mesh.points.emplace_back()) x = in.coordinate(in.binary<float>());
    }
    attribute = in.binary<std::uint16_t>();
    close_facet(mesh);
  }

  read_attributes(title, attributes, mesh);
  if (held > count) {
    mesh.notes.push_back(fmt::format("bytes after the {} facets that it counts, left out: {}", count, in.remaining()));
  }
  return mesh;
}

class TextStlReader {
 public:
  explicit TextStlReader(const File& file) : in_(file.name, file.bytes) {}

  mesh::CellList run() {
    while (!in_.at_end()) read_keyword(in_.word());

    if (is_in_facet_ || has_loose_points()) in_.fail("the file ends before endsolid, within a facet");
    if (is_in_solid_) mesh_.notes.emplace_back("it has no endsolid, so it may be cut short");
    tally_.report(mesh_.notes);

    // The name of a file's only solid is a title, such as that of the program that wrote it.
    if (solids_ > 1) {
      mesh_.cell_data.push_back({"tag", ValueType::Int, std::move(tags_)});
      attach_catalogue(mesh_, {.names = {{"tag", std::move(names_)}}});
    }
    return std::move(mesh_);
  }

 private:
  bool has_loose_points() const { return mesh_.points.size() != mesh_.all_corners.size(); }

  void read_keyword(std::string_view written) {
    std::string lowered = system::lower_case(written);
    if (std::string_view(lowered) == "end") lowered += what_ends();
    const std::string_view word = lowered;  // a view compares lengths first

    if (word == "vertex") {
      mesh_.points.push_back(in_.point());
    } else if (word == "facet") {
      is_in_facet_ = true;
    } else if (word == "normal" || word == "facetnormal") {
      is_in_facet_ = true;
      skip_normal();
    } else if (word == "endloop") {
      end_loop();
    } else if (word == "endfacet") {
      if (has_loose_points()) end_loop();
      is_in_facet_ = false;
    } else if (word != "outer" && word != "loop" && word != "outerloop") {
      read_line(word, written);
    }
  }

  /// The word after "end". Between facets, "end" alone closes the solid.
  std::string what_ends() {
    if (!in_.at_line_end()) return system::lower_case(in_.word());
    return is_in_facet_ ? "" : "solid";
  }

  /// The keywords that take the rest of their line.
  void read_line(std::string_view word, std::string_view written) {
    const bool is_comment = word[0] == '#' || word[0] == ';' || word.starts_with("//");
    const bool is_padding = word[0] == '\0' || word[0] == '\x1a';  // DOS ends a text with control-Z

    if (word.starts_with("solid")) {
      start_solid(std::string(written.substr(std::string_view("solid").size())).append(in_.skip_line()));
      return;
    }
    if (word.starts_with("endsolid")) {
      is_in_solid_ = false;
      is_in_facet_ = false;
    } else if (word == "color") {
      tally_.add("colours in the text, left out", "the one before cell", mesh_.size());
    } else if (!is_comment && !is_padding) {
      if (is_in_solid_ || is_in_facet_) in_.unexpected(written, "a keyword of STL");
      tally_.add("lines outside any solid, left out", excerpt(written));
    }
    in_.skip_line();
  }

  void start_solid(std::string_view rest) {
    is_in_solid_ = true;
    ++solids_;
    if (!trimmed(rest).empty()) names_[solids_] = system::plain_name(trimmed(rest));
  }

  /// Its three words are often not numbers at all, and may be absent.
  void skip_normal() {
    for (int k = 0; k < 3; ++k) {
      const std::string_view next = in_.peek_word();
      if (!next.empty() && next[0] > '9') {
        const std::string word = system::lower_case(next);
        if (word.starts_with("outer") || word == "vertex") return;
      }
      in_.word();
    }
  }

  void end_loop() {
    if (mesh_.points.size() < mesh_.all_corners.size() + 3) in_.fail("a facet needs at least three vertices");
    close_facet(mesh_);
    tags_.push_back(static_cast<double>(solids_));
  }

  Scanner in_;
  mesh::CellList mesh_;
  std::vector<double> tags_;
  gmap_internal::LabelNames names_;
  std::int64_t solids_ = 0;
  bool is_in_solid_ = false, is_in_facet_ = false;
  Tally tally_;
};

/// Many binary files start with "solid" too, but all have a zero in their count or in their first facets.
bool is_text_stl(const std::string& bytes) {
  std::string start = system::decode_text(bytes.substr(0, stl_sample_size));
  const std::string first = system::lower_case(Scanner("", start, '#').word());
  start.resize(std::min(start.size(), start.find("endsolid")));  // zeros may pad a short text
  return !is_binary_stl(bytes) && start.find('\0') == std::string::npos &&
         (first.starts_with("solid") || first == "facet");
}

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

bool is_binary_stl(std::string_view bytes) {
  std::uint32_t count = 0;
  if (bytes.size() >= polygons::stl_header_size) std::memcpy(&count, &bytes[polygons::stl_title_size], sizeof count);
  return bytes.size() == polygons::stl_header_size + polygons::stl_facet_size * count;
}

mesh::CellList read_stl(File file) {
  const bool is_text = polygons::is_text_stl(file.bytes);
  if (is_text) file.bytes = system::decode_text(std::move(file.bytes));

  mesh::CellList mesh = is_text ? polygons::TextStlReader(file).run() : polygons::read_binary_stl(file);
  mesh::weld(mesh, 0);
  return mesh;
}

}  // namespace cleave::io
