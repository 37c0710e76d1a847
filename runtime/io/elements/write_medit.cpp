/// \file
/// MEDIT's text and binary formats. An item has one reference, which is its first group.
#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "io/binary.h"
#include "io/byte_buffer.h"
#include "io/elements/medit_keywords.h"
#include "io/elements/written_elements.h"
#include "io/formats.h"

namespace cleave::io {
namespace {

struct MeditContent {
  struct Section {
    ElementKind kind;
    std::size_t count;
    const medit::CellSection& keyword() const { return medit::cell_sections[static_cast<std::size_t>(kind) - 1]; }
  };

  std::vector<std::int64_t> markers;
  std::vector<WrittenElement> elements;
  std::vector<Section> sections;
};

/// Each kind has one section. They come as the cells first have them, which keeps the cells' order if anything can.
void list_medit_sections(MeditContent& content, const Output& output) {
  bool is_reordered = false;
  for (const WrittenElement& element : content.elements) {
    const auto section = std::ranges::find(content.sections, element.kind, &MeditContent::Section::kind);
    if (section == content.sections.end()) {
      content.sections.push_back({element.kind, 1});
      continue;
    }
    ++section->count;
    if (element.cell != abi::none && section + 1 != content.sections.end()) is_reordered = true;
  }
  if (is_reordered) output.say("lists cells by their shape, so their order changes");
}

MeditContent medit_content(const mesh::CellList& mesh, Output& output) {
  MeditContent content{.markers = std::vector<std::int64_t>(mesh.points.size()), .elements = cell_elements(mesh)};
  if (const mesh::Field* tag = mesh::find_ints(mesh.cell_data, "tag")) output.keep(*tag);
  if (const mesh::Field* marker = mesh::find_ints(mesh.point_data, "marker")) {
    std::ranges::transform(marker->values, content.markers.begin(), mesh::to_int);
    output.keep(*marker);
  }

  // A facet's further groups follow its first in the list.
  std::size_t further = 0;
  for (std::size_t k = 0; k < mesh.facets.size(); ++k) {
    if (k > 0 && std::ranges::equal(mesh.facets[k].corners(), mesh.facets[k - 1].corners())) {
      ++further;
    } else {
      content.elements.push_back(facet_element(mesh.facets[k]));
    }
  }
  output.keep_facet_tags();
  if (further > 0)
    output.say(fmt::format("has room for one group of a facet; those in 'extra_facet_tag_N', left out: {}", further));

  list_medit_sections(content, output);
  return content;
}

/// The oldest version with double precision that holds the content, since the most programs read that.
int meshb_version(const mesh::CellList& mesh, const MeditContent& content) {
  const auto is_narrow = [](std::int64_t marker) { return std::in_range<std::int32_t>(marker); };
  if (!has_narrow_groups(content.elements) || !std::ranges::all_of(content.markers, is_narrow))
    return medit::wide_ints_version;

  constexpr std::size_t longest_row = 9 * sizeof(std::int32_t);  // a hexahedron and its reference
  constexpr std::size_t rows_for_headers = 16;
  const std::size_t most_bytes = longest_row * (mesh.points.size() + content.elements.size() + rows_for_headers);
  return std::in_range<std::int32_t>(most_bytes) ? medit::wide_reals_version : medit::wide_positions_version;
}

class MeshbBytes {
 public:
  explicit MeshbBytes(int version)
      : int_size(version >= medit::wide_ints_version ? 8 : 4),
        position_size_(version >= medit::wide_positions_version ? 8 : 4) {
    append_binary<std::int32_t>(bytes, 1);  // shows the byte order
    append_binary<std::int32_t>(bytes, version);
  }

  void put_int(std::int64_t value) { put(value, int_size); }

  /// `size` is that of the content which follows. The last section has none, and no next one to point to.
  void start_section(std::int32_t code, std::size_t size) {
    append_binary(bytes, code);
    put(code == medit::end_code ? 0 : bytes.size() + position_size_ + size, position_size_);
  }

  std::string bytes;
  std::size_t int_size;

 private:
  void put(std::int64_t value, std::size_t size) {
    if (size == sizeof value) {
      append_binary(bytes, value);
    } else {
      append_binary(bytes, static_cast<std::int32_t>(value));
    }
  }

  std::size_t position_size_;
};

}  // namespace

std::string write_medit(const mesh::CellList& mesh, Output& output) {
  if (output.binary) output.say("is text in a .mesh file; name the file .meshb for binary");
  const MeditContent content = medit_content(mesh, output);

  ByteBuffer text;
  const fmt::appender out(text);
  fmt::format_to(out, "MeshVersionFormatted 2\nDimension 3\nVertices\n{}\n", mesh.points.size());
  for (std::size_t k = 0; k < mesh.points.size(); ++k)
    fmt::format_to(out, "{} {}\n", fmt::join(mesh.points[k], " "), content.markers[k]);

  for (const MeditContent::Section& section : content.sections) {
    fmt::format_to(out, "{}\n{}\n", section.keyword().keyword, section.count);
    for (const WrittenElement& element : content.elements) {
      if (element.kind != section.kind) continue;
      for (const std::uint32_t corner : element.corners) fmt::format_to(out, " {}", corner + 1);
      fmt::format_to(out, " {}\n", element.group);
    }
  }
  return bytes_in(text) + "End\n";
}

std::string write_meshb(const mesh::CellList& mesh, Output& output) {
  const MeditContent content = medit_content(mesh, output);
  MeshbBytes file(meshb_version(mesh, content));
  file.start_section(medit::dimension_code, sizeof(std::int32_t));
  append_binary<std::int32_t>(file.bytes, 3);

  file.start_section(medit::vertices_code, file.int_size + mesh.points.size() * (sizeof(Vec3) + file.int_size));
  file.put_int(std::ssize(mesh.points));
  for (std::size_t k = 0; k < mesh.points.size(); ++k) {
    append_binary(file.bytes, mesh.points[k]);
    file.put_int(content.markers[k]);
  }

  for (const MeditContent::Section& section : content.sections) {
    const std::size_t ints = 1 + section.count * (section.keyword().type.nodes + 1);
    file.start_section(section.keyword().code, ints * file.int_size);
    file.put_int(static_cast<std::int64_t>(section.count));
    for (const WrittenElement& element : content.elements) {
      if (element.kind != section.kind) continue;
      for (const std::uint32_t corner : element.corners) file.put_int(corner + 1);
      file.put_int(element.group);
    }
  }

  file.start_section(medit::end_code, 0);
  return std::move(file.bytes);
}

}  // namespace cleave::io
