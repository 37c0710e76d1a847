#include <utility>

#include "gmap/large_arrays.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {

mesh::CellList read_off(File file) {
  const std::string text = system::decode_text(std::move(file.bytes));
  Scanner in(file.name, text, '#');

  // The keyword may have letters in front (COFF, NOFF), have the first count glued to it, or be absent.
  std::string_view first = in.word();
  if (const std::size_t keyword = first.find("OFF"); keyword != std::string_view::npos) {
    if (first.find_first_of("4n") < keyword) in.fail("only points of three dimensions are read");
    first = keyword + 3 == first.size() ? in.word() : first.substr(keyword + 3);
  }
  if (first == "BINARY") in.fail("binary OFF is not read; save it as text");

  const std::size_t vertices = in.checked_count(in.to_integer(first, "the number of vertices"), "vertices");
  const std::size_t faces = in.count("faces");
  in.skip_line();

  mesh::CellList mesh;
  for (std::size_t k = 0; k < vertices; ++k, in.skip_line()) {
    in.require_more(k, vertices, "vertices");
    gmap_internal::make_room(mesh.points, 1);
    mesh.points.push_back(in.point());
  }

  std::vector<std::uint32_t> corners;
  for (std::size_t k = 0; k < faces; ++k, in.skip_line()) {
    in.require_more(k, faces, "faces");
    corners.resize(in.count("corners"));
    for (std::uint32_t& corner : corners) corner = in.index(in.integer("a vertex index"), 0, vertices);
    mesh.add(corners.size() < 3 ? mesh::Shape::Line : mesh::Shape::Polygon, corners);
  }
  return mesh;
}

}  // namespace cleave::io
