/// \file
/// MEDIT's text and binary formats. A cell's reference is its `tag`, and a vertex's its `marker`.
#include <algorithm>
#include <cctype>
#include <map>
#include <span>
#include <utility>

#include "io/elements/medit_keywords.h"
#include "io/elements/reading.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// For a note. Only the commonest of the sections that are not read have their names here.
std::string meshb_section_name(std::int32_t code) {
  static const std::map<std::int32_t, std::string> names{
      {13, "Corners"},           {14, "Ridges"},           {15, "RequiredVertices"}, {16, "RequiredEdges"},
      {17, "RequiredTriangles"}, {20, "NormalAtVertices"}, {59, "Tangents"},         {60, "Normals"},
      {61, "TangentAtVertices"}, {62, "SolAtVertices"}};
  const auto found = names.find(code);
  return found != names.end() ? found->second : "keyword " + std::to_string(code);
}

class MeditReader {
 public:
  explicit MeditReader(Scanner scanner) : in_(std::move(scanner)) {}

  mesh::CellList read_text() {
    if (system::lower_case(in_.peek_word()) != "meshversionformatted")
      in_.unexpected(in_.word(), "MeshVersionFormatted, as in MEDIT's text format");

    while (!in_.at_end()) {
      const std::string_view written = in_.word();
      const std::string word = system::lower_case(written);
      if (word == "end") break;

      const auto* section = std::ranges::find_if(medit::cell_sections, [&](const medit::CellSection& each) {
        return system::lower_case(each.keyword) == word;
      });
      if (word == "dimension") {
        set_dimension(in_.integer("the dimension"));
      } else if (word == "vertices") {
        read_vertices();
      } else if (section != medit::cell_sections.end()) {
        read_cells(*section);
      } else if (is_keyword(word)) {
        if (word != "meshversionformatted" && in_.peek_word() != "0") dropped_.add(written);
        while (!in_.at_end() && !is_keyword(in_.peek_word())) in_.word();
      } else {
        in_.unexpected(word, "a keyword, after as many entries as the last count gave");
      }
    }
    return finish();
  }

  /// After a 1 and the version, each section has its code, the position of the next one, and its content.
  mesh::CellList read_binary() {
    const std::size_t size = in_.remaining();
    in_.start_binary(false);
    in_.start_binary(in_.binary<std::int32_t>() != 1);
    version_ = in_.binary<std::int32_t>();

    for (auto code = in_.binary<std::int32_t>(); code != medit::end_code; code = in_.binary<std::int32_t>()) {
      const std::uint64_t next =
          version_ >= medit::wide_positions_version ? in_.binary<std::uint64_t>() : in_.binary<std::uint32_t>();
      const bool is_read = read_binary_section(code);
      if (!is_read) dropped_.add(meshb_section_name(code));
      if (next == 0) break;

      const std::size_t here = size - in_.remaining();
      if (next >= here) {
        in_.take(next - here);
      } else if (!is_read) {
        in_.fail("the next section is said to start before this one ends");
      }
    }
    return finish();
  }

 private:
  static bool is_keyword(std::string_view word) { return std::isalpha(static_cast<unsigned char>(word[0])) != 0; }

  bool read_binary_section(std::int32_t code) {
    const auto* section = std::ranges::find(medit::cell_sections, code, &medit::CellSection::code);
    if (code == medit::dimension_code) {
      set_dimension(in_.binary<std::int32_t>());
    } else if (code == medit::vertices_code) {
      read_vertices();
    } else if (section != medit::cell_sections.end()) {
      read_cells(*section);
    } else {
      return false;
    }
    return true;
  }

  std::int64_t read_int(std::string_view what) {
    if (!in_.is_binary()) return in_.integer(what);
    return version_ >= medit::wide_ints_version ? in_.binary<std::int64_t>() : in_.binary<std::int32_t>();
  }

  double read_coordinate() {
    if (!in_.is_binary()) return in_.coordinate(in_.number("a coordinate"));
    return in_.coordinate(in_.scalar(version_ >= medit::wide_reals_version ? Scalar::F64 : Scalar::F32));
  }

  double read_reference() {
    return static_cast<double>(in_.is_binary() ? read_int("a reference") : in_.whole(in_.number("a reference")));
  }

  void set_dimension(std::int64_t dimension) {
    if (dimension != 2 && dimension != 3) in_.fail("the dimension is neither 2 nor 3");
    dimension_ = dimension;
  }

  void read_vertices() {
    const std::size_t count = in_.checked_count(read_int("a count"), "vertices");
    for (std::size_t k = 0; k < count; ++k) {
      in_.require_more(k, count, "vertices");
      for (double& x : std::span(mesh_.points.emplace_back()).first(dimension_)) x = read_coordinate();
      markers_.push_back(read_reference());
    }
  }

  void read_cells(const medit::CellSection& section) {
    const std::string items = system::lower_case(section.keyword);
    const std::size_t count = in_.checked_count(read_int("a count"), items);
    std::vector<std::uint32_t> nodes(section.type.nodes);
    for (std::size_t k = 0; k < count; ++k) {
      in_.require_more(k, count, items);
      for (std::uint32_t& node : nodes) node = in_.index(read_int("a vertex index"), 1, mesh_.points.size());
      mesh_.add(section.type, nodes);
      tags_.push_back(read_reference());
    }
  }

  mesh::CellList finish() {
    mesh::add_unless_zero(mesh_.point_data, "marker", std::move(markers_));
    mesh::add_unless_zero(mesh_.cell_data, "tag", std::move(tags_));
    dropped_.note(mesh_, "sections that are not read");
    note_inner_nodes(mesh_);
    return std::move(mesh_);
  }

  Scanner in_;
  int version_ = 0;  // of a binary file
  std::size_t dimension_ = 3;
  std::vector<double> markers_, tags_;
  DroppedParts dropped_;
  mesh::CellList mesh_;
};

}  // namespace

bool is_meshb(std::string_view bytes) {
  for (char version = 1; version <= medit::wide_ints_version; ++version) {
    const std::string little_endian{1, 0, 0, 0, version, 0, 0, 0};
    const std::string big_endian{0, 0, 0, 1, 0, 0, 0, version};
    if (bytes.starts_with(little_endian) || bytes.starts_with(big_endian)) return true;
  }
  return false;
}

mesh::CellList read_medit(File file) {
  const std::string text = system::decode_text(std::move(file.bytes));
  return MeditReader(Scanner(file.name, text, '#')).read_text();
}

mesh::CellList read_meshb(File file) {
  const std::string bytes = std::move(file.bytes);
  if (!is_meshb(bytes))
    throw InputError(file.name + ", byte 0: binary MEDIT starts with the number 1 and a version from 1 to 4");
  return MeditReader(Scanner(file.name, bytes)).read_binary();
}

}  // namespace cleave::io
