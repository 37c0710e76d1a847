/// \file
/// MEDIT's text format. A cell's reference is its `tag`, and a vertex's its `marker`.
#include <cctype>
#include <map>
#include <utility>

#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

const std::map<std::string, mesh::ElementType>& sections() {
  static const std::map<std::string, mesh::ElementType> all{{"edges", {mesh::Shape::Line, 2, 2}},
                                                            {"edgesp2", {mesh::Shape::Line, 2, 3}},
                                                            {"triangles", {mesh::Shape::Polygon, 3, 3}},
                                                            {"trianglesp2", {mesh::Shape::Polygon, 3, 6}},
                                                            {"quadrilaterals", {mesh::Shape::Polygon, 4, 4}},
                                                            {"quadrilateralsq2", {mesh::Shape::Polygon, 4, 9}},
                                                            {"tetrahedra", {mesh::Shape::Tetrahedron, 4, 4}},
                                                            {"tetrahedrap2", {mesh::Shape::Tetrahedron, 4, 10}},
                                                            {"hexahedra", {mesh::Shape::Hexahedron, 8, 8}},
                                                            {"hexaedra", {mesh::Shape::Hexahedron, 8, 8}},
                                                            {"hexahedraq2", {mesh::Shape::Hexahedron, 8, 27}},
                                                            {"prisms", {mesh::Shape::Wedge, 6, 6}},
                                                            {"pentahedra", {mesh::Shape::Wedge, 6, 6}},
                                                            {"prismsp2", {mesh::Shape::Wedge, 6, 18}},
                                                            {"pyramids", {mesh::Shape::Pyramid, 5, 5}},
                                                            {"pyramidsp2", {mesh::Shape::Pyramid, 5, 14}}};
  return all;
}

double read_reference(Scanner& in) { return static_cast<double>(in.whole(in.number("a reference"))); }

void read_vertices(Scanner& in, std::size_t dimension, mesh::CellList& mesh, std::vector<double>& markers) {
  const std::size_t count = in.count("vertices");
  for (std::size_t k = 0; k < count; ++k) {
    in.require_more(k, count, "vertices");
    for (double& x : std::span(mesh.points.emplace_back()).first(dimension))
      x = in.coordinate(in.number("a coordinate"));
    markers.push_back(read_reference(in));
  }
}

void read_cells(Scanner& in, const std::string& section, mesh::CellList& mesh, std::vector<double>& tags) {
  const mesh::ElementType& type = sections().at(section);
  const std::size_t count = in.count(section);
  std::vector<std::uint32_t> nodes(type.nodes);
  for (std::size_t k = 0; k < count; ++k) {
    in.require_more(k, count, section);
    for (std::uint32_t& node : nodes) node = in.index(in.integer("a vertex index"), 1, mesh.points.size());
    mesh.add(type, nodes);
    tags.push_back(read_reference(in));
  }
}

}  // namespace

mesh::CellList read_medit(File file) {
  const std::string text = system::decode_text(std::move(file.bytes));
  Scanner in(file.name, text, '#');
  if (system::lower_case(in.peek_word()) != "meshversionformatted")
    in.unexpected(in.word(), "MeshVersionFormatted, as in MEDIT's text format");

  mesh::CellList mesh;
  std::vector<double> markers;
  std::vector<double> tags;
  std::size_t dimension = 3;
  for (std::string word = system::lower_case(in.word()); !word.empty() && word != "end";
       word = system::lower_case(in.word())) {
    if (word == "dimension") {
      dimension = in.integer("the dimension");
      if (dimension != 2 && dimension != 3) in.fail("the dimension is neither 2 nor 3");
    } else if (word == "vertices") {
      read_vertices(in, dimension, mesh, markers);
    } else if (sections().contains(word)) {
      read_cells(in, word, mesh, tags);
    } else if (std::isalpha(static_cast<unsigned char>(word[0])) == 0) {
      in.unexpected(word, "a keyword, after as many entries as the last count gave");
    } else {
      // Skip the numbers of a section that is not used.
      while (!in.at_end() && std::isalpha(static_cast<unsigned char>(in.peek_word()[0])) == 0) in.word();
    }
  }

  mesh::add_unless_zero(mesh.point_data, "marker", std::move(markers));
  mesh::add_unless_zero(mesh.cell_data, "tag", std::move(tags));
  return mesh;
}

}  // namespace cleave::io
