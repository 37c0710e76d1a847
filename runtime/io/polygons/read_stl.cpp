/// \file
/// STL lists each facet's points anew, so equal ones are joined. Each solid of a file that has several gets a tag.
#include <cstring>
#include <numeric>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "mesh/weld.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

constexpr std::size_t header_size = 84;       // bytes: a title of 80, and the count of facets
constexpr std::size_t facet_size = 50;        // bytes: a normal, three corners and an attribute
constexpr std::size_t count_offset = 80;      // bytes
constexpr std::size_t stl_sample_size = 512;  // bytes that are read to tell text from binary

/// Of the points that no facet has yet.
void close_facet(mesh::CellList& mesh) {
  const std::size_t first = mesh.all_corners.size();
  mesh.all_corners.resize(mesh.points.size());
  std::iota(mesh.all_corners.begin() + static_cast<std::ptrdiff_t>(first), mesh.all_corners.end(), first);
  mesh.shapes.push_back(mesh::Shape::Polygon);
  mesh.starts.push_back(mesh.all_corners.size());
}

mesh::CellList read_binary(const File& file) {
  Scanner in(file.name, file.bytes);
  in.start_binary(false);
  in.take(count_offset);
  const std::size_t count = in.binary<std::uint32_t>();
  if (count > in.remaining() / facet_size) {
    in.fail("the file ends after " + std::to_string(in.remaining() / facet_size) + " of " + std::to_string(count) +
            " facets");
  }

  mesh::CellList mesh;
  gmap_internal::make_room(mesh.points, 3 * count);
  for (std::size_t facet = 0; facet < count; ++facet) {
    in.take(3 * sizeof(float));  // the normal
    for (int corner = 0; corner < 3; ++corner) {
      for (double& x : mesh.points.emplace_back()) x = in.coordinate(in.binary<float>());
    }
    in.take(sizeof(std::uint16_t));  // the attribute
    close_facet(mesh);
  }
  return mesh;
}

mesh::CellList read_ascii(Scanner in) {
  mesh::CellList mesh;
  std::vector<double> tags;
  double solids = 0;
  bool is_open = false;
  while (!in.at_end()) {
    const std::string_view written = in.word();
    const std::string lowered = system::lower_case(written);
    const std::string_view word = lowered;  // a view compares lengths first
    if (word == "vertex") {
      mesh.points.push_back(in.point());
    } else if (word == "endloop") {
      if (mesh.points.size() < mesh.all_corners.size() + 3) in.fail("a facet needs at least three vertices");
      close_facet(mesh);
      tags.push_back(solids);
    } else if (word == "solid" || word == "endsolid" || word == "color") {
      if (word != "color") is_open = word == "solid";
      solids += static_cast<int>(word == "solid");
      in.skip_line();
    } else if (word == "normal") {
      for (int k = 0; k < 3 && system::lower_case(in.peek_word()) != "outer"; ++k)
        in.word();  // often not numbers at all
    } else if (word != "facet" && word != "outer" && word != "loop" && word != "endfacet") {
      in.unexpected(written, "a keyword of STL");
    }
  }

  if (is_open || mesh.points.size() != mesh.all_corners.size()) in.fail("the file ends before endsolid");
  if (solids > 1) mesh.cell_data.push_back({"tag", ValueType::Int, std::move(tags)});
  return mesh;
}

}  // namespace

bool is_binary_stl(std::string_view bytes) {
  std::uint32_t count = 0;
  if (bytes.size() >= header_size) std::memcpy(&count, &bytes[count_offset], sizeof count);
  return bytes.size() == header_size + facet_size * count;
}

mesh::CellList read_stl(File file) {
  // Many binary files start with "solid" too, but all have a zero in their count or in their first facets.
  const std::string start = system::decode_text(file.bytes.substr(0, stl_sample_size));
  const bool is_text = !is_binary_stl(file.bytes) && start.find('\0') == std::string::npos &&
                       system::lower_case(Scanner("", start).word()).starts_with("solid");

  if (is_text) file.bytes = system::decode_text(std::move(file.bytes));
  mesh::CellList mesh = is_text ? read_ascii(Scanner(file.name, file.bytes)) : read_binary(file);
  mesh::weld(mesh, 0);
  return mesh;
}

}  // namespace cleave::io
