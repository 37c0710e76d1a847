#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "io/binary.h"
#include "io/byte_buffer.h"
#include "io/formats.h"
#include "io/polygons/attributes.h"
#include "io/polygons/stl.h"
#include "io/polygons/words.h"
#include "math/vector.h"
#include "mesh/weld.h"

namespace cleave::io::polygons {
namespace {

struct StlSolid {
  std::size_t end = 0;  // of its cells
  std::string name;
};

/// A solid for each tag, if the tags have names and the cells of each lie together. Otherwise one for all.
std::vector<StlSolid> list_solids(const mesh::CellList& mesh, Output& output) {
  const mesh::Field* tag = mesh::find_ints(mesh.cell_data, "tag");
  const gmap_internal::LabelNames& names = label_names(mesh, "tag");
  const StlSolid whole{mesh.size(), "cleave"};
  if (tag == nullptr || names.empty()) return {whole};

  std::vector<StlSolid> solids;
  std::set<std::int64_t> seen;
  bool counts_from_one = true;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (cell + 1 < mesh.size() && tag->values[cell + 1] == tag->values[cell]) continue;
    const std::int64_t value = mesh::to_int(tag->values[cell]);
    if (!seen.insert(value).second) return {whole};

    const std::string_view name = name_of(names, value);
    solids.push_back({cell + 1, name.empty() ? fmt::format("tag_{}", value) : one_line(name)});
    counts_from_one = counts_from_one && value == std::ssize(solids);
  }
  if (solids.size() < 2) return {whole};

  if (!counts_from_one) output.say("keeps the names of 'tag', but its solids are numbered from 1 in their order");
  output.keep(*tag);
  output.keep_names("tag");
  return solids;
}

Vec3 facet_normal(const mesh::CellList& mesh, std::size_t cell) {
  return normalized(mesh::area_vector(mesh.points, mesh.corners(cell)));
}

std::string write_text_stl(const mesh::CellList& mesh, Output& output) {
  ByteBuffer text;
  const auto write_point = [&](std::string_view prefix, const Vec3& point) {
    fmt::format_to(fmt::appender(text), FMT_COMPILE("{}{} {} {}\n"), prefix, point[0], point[1], point[2]);
  };

  std::size_t cell = 0;
  for (const StlSolid& solid : list_solids(mesh, output)) {
    fmt::format_to(fmt::appender(text), "solid {}\n", solid.name);
    for (; cell < solid.end; ++cell) {
      write_point("facet normal ", facet_normal(mesh, cell));
      text.append(std::string_view(" outer loop\n"));
      for (const std::uint32_t corner : mesh.corners(cell)) write_point("  vertex ", mesh.points[corner]);
      text.append(std::string_view(" endloop\nendfacet\n"));
    }
    fmt::format_to(fmt::appender(text), "endsolid {}\n", solid.name);
  }
  return bytes_in(text);
}

/// Refuses what single precision cannot hold, and warns of the vertices that it joins.
void check_single_precision(const mesh::CellList& mesh, const Output& output) {
  mesh::CellList distinct;
  distinct.points = mesh.points;
  mesh::weld(distinct, 0);

  for (Vec3& point : distinct.points) {
    for (double& x : point) {
      if (std::abs(x) > std::numeric_limits<float>::max()) {
        throw InputError(fmt::format("cannot write {}: the coordinate {} is too large for binary STL; write it as text",
                                     output.path.string(), x));
      }
      x = static_cast<float>(x);
    }
  }

  if (const std::size_t joined = mesh::weld(distinct, 0)) {
    output.say(fmt::format("in binary has single precision, which joins vertices that text keeps apart: {}", joined));
  }
}

/// Each facet's colour as VisCAM has it, with red in the highest bits; or else zeros.
std::vector<std::uint16_t> facet_attributes(const mesh::CellList& mesh, Output& output) {
  std::vector<std::uint16_t> attributes(mesh.size(), 0);
  const std::optional<mesh::Attribute> colours = colours_for_faces(mesh);
  if (!colours) return attributes;

  bool is_exact = is_opaque(*colours);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    unsigned packed = 0;
    for (const double channel : colours->row(cell).first(3)) {
      const double level = std::round(to_byte(channel) / brightest_byte * stl_brightest);
      is_exact = is_exact && to_byte(level / stl_brightest) == to_byte(channel);
      packed = packed << stl_channel_bits | static_cast<unsigned>(level);
    }
    attributes[cell] = packed | stl_colour_flag;
  }

  if (!is_exact) output.say("rounds the colours of faces to 32 levels, and has no room for their alpha");
  output.keep(*colours);
  return attributes;
}

std::string write_binary_stl(const mesh::CellList& mesh, Output& output) {
  check_single_precision(mesh, output);
  const std::vector<std::uint16_t> attributes = facet_attributes(mesh, output);

  std::string bytes = "Binary STL from Cleave";  // a title that starts with "solid" would pass for text
  bytes.resize(stl_title_size, ' ');
  bytes.reserve(stl_header_size + stl_facet_size * mesh.size());
  append_binary(bytes, static_cast<std::uint32_t>(mesh.size()));

  const auto append_point = [&](const Vec3& point) {
    for (const double x : point) append_binary(bytes, static_cast<float>(x));
  };
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    append_point(facet_normal(mesh, cell));
    for (const std::uint32_t corner : mesh.corners(cell)) append_point(mesh.points[corner]);
    append_binary(bytes, attributes[cell]);
  }
  return bytes;
}

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

std::string write_stl(const mesh::CellList& mesh, Output& output) {
  return output.binary ? polygons::write_binary_stl(mesh, output) : polygons::write_text_stl(mesh, output);
}

}  // namespace cleave::io
