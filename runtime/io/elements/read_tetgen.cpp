/// \file
/// The files of TetGen, and those of Triangle, which are laid out alike.
#include <utility>

#include "io/elements/reading.h"
#include "io/file_limits.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "mesh/group_fields.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// A header's later numbers may be left out.
std::size_t optional_count(Scanner& in, std::string_view items, std::size_t otherwise) {
  return in.at_line_end() ? otherwise : in.integer(items);
}

std::vector<mesh::Field> attributes(Scanner& in, const std::string& name) {
  const std::size_t count = optional_count(in, "attributes", 0);
  if (count >= mesh::most_fields) in.fail("there must be fewer than 256 attributes");
  std::vector<mesh::Field> fields;
  for (std::size_t k = 1; k <= count; ++k) fields.push_back({count == 1 ? name : name + std::to_string(k)});
  return fields;
}

/// Returns the number of the first node.
std::int64_t read_nodes(Scanner in, mesh::CellList& mesh) {
  const std::size_t count = in.count("nodes");
  const std::size_t dimension = optional_count(in, "dimensions", 3);
  if (dimension != 2 && dimension != 3) in.fail("nodes have 2 or 3 dimensions");
  mesh.point_data = attributes(in, "point_attribute");
  if (optional_count(in, "markers", 0) != 0) mesh.point_data.push_back({"marker", ValueType::Int});

  std::int64_t first = 0;
  for (std::size_t k = 0; k < count; ++k) {
    in.require_more(k, count, "nodes");
    const std::int64_t number = in.integer("a node's number");
    if (k == 0 && (number == 0 || number == 1)) first = number;
    if (std::cmp_not_equal(number, first + k)) in.fail("nodes must be numbered in order, from 0 or 1");
    for (double& x : std::span(mesh.points.emplace_back()).first(dimension))
      x = in.coordinate(in.number("a coordinate"));
    for (mesh::Field& field : mesh.point_data) {
      field.values.push_back(holds_reals(field.type) ? in.number("an attribute")
                                                     : static_cast<double>(in.integer("a marker")));
    }
    in.skip_line();
  }
  return first;
}

void read_elements(Scanner in, std::int64_t first, mesh::CellList& mesh) {
  const std::size_t count = in.count("elements");
  const std::size_t nodes = optional_count(in, "nodes of an element", 4);
  if (nodes != 4 && nodes != 10 && nodes != 3 && nodes != 6) in.fail("an element has 4 or 10 nodes, or 3 or 6");
  const bool is_triangle = nodes % 3 == 0;
  mesh.cell_data = attributes(in, "attribute");

  std::vector<std::uint32_t> corners(nodes);
  for (std::size_t k = 0; k < count; ++k, in.skip_line()) {
    in.require_more(k, count, "elements");
    in.integer("an element's number");
    for (std::uint32_t& corner : corners) corner = in.index(in.integer("a node's number"), first, mesh.points.size());
    mesh.add(is_triangle ? mesh::ElementType{mesh::Shape::Polygon, 3} : mesh::ElementType{mesh::Shape::Tetrahedron, 4},
             corners);
    for (mesh::Field& field : mesh.cell_data) field.values.push_back(in.number("an attribute"));
  }
}

/// The entries of a .face or .edge file that have a marker. A line has a number, the corners, in a mesh of second order
/// perhaps a node on each side, the marker, and perhaps the cells beside it.
std::vector<mesh::TaggedFacet> read_marked_entries(Scanner in, std::size_t corner_count, std::int64_t first,
                                                   const mesh::CellList& mesh) {
  const std::size_t count = in.count("entries");
  if (optional_count(in, "markers", 0) == 0) return {};

  const bool may_have_side_nodes = !mesh.inner_nodes.empty() && mesh::map_dimension(mesh) == 3;
  const std::size_t sides = corner_count == 3 ? 3 : 1;
  std::vector<mesh::TaggedFacet> marked;
  std::vector<std::uint32_t> corners(corner_count);
  std::vector<std::int64_t> rest;
  for (std::size_t k = 0; k < count; ++k) {
    in.require_more(k, count, "entries");
    in.integer("an entry's number");
    for (std::uint32_t& corner : corners) corner = in.index(in.integer("a node's number"), first, mesh.points.size());

    rest.clear();
    while (!in.at_line_end()) rest.push_back(in.whole(in.number("a marker")));
    if (rest.empty()) in.fail("the marker is missing");
    mesh::add_tagged_facet(marked, corners, rest[may_have_side_nodes && rest.size() > sides ? sides : 0]);
  }
  return marked;
}

/// The mesh is whole without such a file, which may be left from another run. So a bad one is only noted.
void add_marked_entries(File file, std::size_t corner_count, std::int64_t first, mesh::CellList& mesh) {
  try {
    const std::string text = system::decode_text(std::move(file.bytes));
    std::vector<mesh::TaggedFacet> marked = read_marked_entries({file.name, text, '#'}, corner_count, first, mesh);
    if (std::cmp_equal(corner_count, mesh::map_dimension(mesh))) {
      mesh.facets = std::move(marked);
    } else {
      note_count(mesh, "markers in " + file.name + ", which are not on facets, left out", marked.size());
    }
  } catch (const InputError& error) {
    mesh.notes.push_back(std::string("a file of markers is left out: ") + error.what());
  }
}

}  // namespace

mesh::CellList read_tetgen(File nodes, File elements, std::optional<File> faces, std::optional<File> edges) {
  mesh::CellList mesh;
  const std::int64_t first = read_nodes(Scanner(nodes.name, system::decode_text(std::move(nodes.bytes)), '#'), mesh);
  read_elements(Scanner(elements.name, system::decode_text(std::move(elements.bytes)), '#'), first, mesh);
  note_inner_nodes(mesh);
  if (faces) add_marked_entries(std::move(*faces), 3, first, mesh);
  if (edges) add_marked_entries(std::move(*edges), 2, first, mesh);

  // A single attribute of whole numbers is the region's tag.
  const auto is_whole_number = [](double value) { return static_cast<double>(mesh::to_int(value)) == value; };
  if (mesh.cell_data.size() == 1 && std::ranges::all_of(mesh.cell_data[0].values, is_whole_number)) {
    mesh.cell_data[0].name = "tag";
    mesh.cell_data[0].type = ValueType::Int;
  }
  return mesh;
}

}  // namespace cleave::io
