/// \file
/// Elmer's files. An element's body is its `tag`, and the boundary file tags facets.
#include <map>
#include <utility>

#include "io/elements/node_numbers.h"
#include "io/formats.h"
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

}  // namespace

mesh::CellList read_elmer(File nodes, File elements, std::optional<File> header, std::optional<File> boundary) {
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

  if (!boundary) return mesh;
  for_each_entry(std::move(*boundary), counts[2], "boundary elements", [&](Scanner& in) {
    in.word();  // the element's number
    const std::int64_t tag = in.integer("a boundary");
    for (int parent = 0; parent < 2; ++parent) in.integer("a parent element");
    const mesh::ElementType type = read_element(in, numbers, corners);
    mesh::add_tagged_facet(mesh.facets, mesh::CornerList(corners).first(type.corners), tag);
  });
  return mesh;
}

}  // namespace cleave::io
