/// \file
/// Elmer's files. An element's body is its `tag`, and the boundary file tags facets and marks vertices.
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "io/elements/node_numbers.h"
#include "io/elements/reading.h"
#include "io/formats.h"
#include "mesh/group_fields.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// A type is 100 times its family, plus its number of nodes.
mesh::ElementType read_element(Scanner& in, const NodeNumbers& numbers, std::vector<std::uint32_t>& nodes) {
  static const std::map<std::int64_t, mesh::ElementType> families{
      {1, {mesh::Shape::Line, 1}},    {2, {mesh::Shape::Line, 2}},        {3, {mesh::Shape::Polygon, 3}},
      {4, {mesh::Shape::Polygon, 4}}, {5, {mesh::Shape::Tetrahedron, 4}}, {6, {mesh::Shape::Pyramid, 5}},
      {7, {mesh::Shape::Wedge, 6}},   {8, {mesh::Shape::Hexahedron, 8}}};

  const std::int64_t code = in.integer("an element's type");
  const auto family = families.find(code / 100);
  if (family == families.end() || std::cmp_less(code % 100, family->second.corners)) {
    in.fail("element type " + std::to_string(code) + " is not known");
  }

  nodes.resize(code % 100);
  for (std::uint32_t& node : nodes) node = numbers.at(in, in.integer("a node's number"));
  return family->second;
}

/// Calls `read` for each line; the header, if there is one, says how many there must be.
void for_each_entry(File file, std::optional<std::int64_t> expected, const std::string& items,
                    const std::function<void(Scanner&)>& read) {
  const std::string text = system::decode_text(std::move(file.bytes));
  Scanner in(file.name, text, '!');
  std::int64_t count = 0;
  for (; !in.at_end(); in.skip_line(), ++count) read(in);
  if (count < expected.value_or(0)) in.require_more(count, *expected, items);
}

/// The boundaries that are made of facets, and those that are made of lower elements.
struct ElmerBoundaries {
  std::set<std::int64_t> of_facets, of_vertices;
};

ElmerBoundaries read_elmer_boundary(File file, std::optional<std::int64_t> expected, const NodeNumbers& numbers,
                                    mesh::CellList& mesh) {
  const std::size_t fewest_facet_corners = mesh::map_dimension(mesh);
  ElmerBoundaries boundaries;
  mesh::GroupColumns markers("marker");
  std::vector<std::uint32_t> nodes;

  for_each_entry(std::move(file), expected, "boundary elements", [&](Scanner& in) {
    in.word();  // the element's number
    const std::int64_t tag = in.integer("a boundary");
    for (int parent = 0; parent < 2; ++parent) in.integer("a parent element");
    const mesh::ElementType type = read_element(in, numbers, nodes);
    const mesh::CornerList corners = mesh::CornerList(nodes).first(type.corners);

    if (corners.size() >= fewest_facet_corners) {
      mesh::add_tagged_facet(mesh.facets, corners, tag);
      boundaries.of_facets.insert(tag);
    } else {
      for (const std::uint32_t corner : corners) markers.add(corner, tag);
      boundaries.of_vertices.insert(tag);
    }
  });

  mesh.point_data = markers.take_fields(mesh.points.size(), mesh.notes);
  return boundaries;
}

/// Lines of `$ NAME = NUMBER`, under comments that say whether bodies or boundaries follow.
void read_elmer_names(File file, const ElmerBoundaries& boundaries, mesh::CellList& mesh) {
  const std::string text = system::decode_text(std::move(file.bytes));
  Scanner in(file.name, text);
  GroupNaming names;
  bool is_boundary = false;
  std::size_t unread = 0;

  while (!in.at_end()) {
    const std::string_view line = trimmed(in.skip_line());
    if (line.starts_with('!')) {
      const std::string comment = system::lower_case(line);
      if (comment.find("for bodies") != std::string::npos) is_boundary = false;
      if (comment.find("for boundaries") != std::string::npos) is_boundary = true;
      continue;
    }

    const std::size_t equals = line.rfind('=');
    const std::optional<std::int64_t> number = parse_integer(trimmed(line.substr(equals + 1)));
    if (!line.starts_with('$') || !number) {
      ++unread;
      continue;
    }

    const std::string_view name = trimmed(line.substr(1, equals - 1));
    if (!is_boundary) names.add("tag", *number, name);
    if (is_boundary && boundaries.of_facets.contains(*number)) names.add("facet_tag", *number, name);
    if (is_boundary && boundaries.of_vertices.contains(*number)) names.add("marker", *number, name);
  }

  names.give_to(mesh);
  note_count(mesh, "lines of " + file.name + " that are not '$ NAME = NUMBER', left out", unread);
}

}  // namespace

mesh::CellList read_elmer(File nodes, File elements, std::optional<File> header, std::optional<File> boundary,
                          std::optional<File> names) {
  std::array<std::optional<std::int64_t>, 3> counts;
  if (header) {
    const std::string text = system::decode_text(std::move(header->bytes));
    Scanner in(header->name, text, '!');
    for (std::optional<std::int64_t>& count : counts) count = in.integer("a count");
  }

  mesh::CellList mesh;
  NodeNumbers numbers;
  for_each_entry(std::move(nodes), counts[0], "nodes", [&](Scanner& in) {
    numbers.add(in, in.integer("a node's number"));
    in.integer("a partition");
    mesh.points.push_back(in.point());
  });

  std::vector<std::uint32_t> corners;
  std::vector<double> tags;
  for_each_entry(std::move(elements), counts[1], "elements", [&](Scanner& in) {
    in.word();  // the element's number
    tags.push_back(static_cast<double>(in.integer("a body")));
    const mesh::ElementType type = read_element(in, numbers, corners);
    mesh.add(type, corners);
  });
  mesh::add_unless_zero(mesh.cell_data, "tag", std::move(tags));
  note_inner_nodes(mesh);

  ElmerBoundaries boundaries;
  if (boundary) boundaries = read_elmer_boundary(std::move(*boundary), counts[2], numbers, mesh);
  if (names) read_elmer_names(std::move(*names), boundaries, mesh);
  return mesh;
}

}  // namespace cleave::io
