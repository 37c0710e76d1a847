/// \file
/// A mesh as files have it: what every reader gives to the one map builder, and what every writer takes.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "cleave/gmap.h"
#include "cleave/warn.h"
#include "gmap/catalogue.h"

namespace cleave::mesh {

using gmap_internal::Catalogue;
using gmap_internal::Image;
using gmap_internal::Material;
using gmap_internal::Texture;
namespace field_names = gmap_internal::field_names;

/// Corners are in Gmsh's order. A polyhedron lists, for each face, its arity and then its corners. A line stands for
/// any cell of lower dimension than a polygon.
enum class Shape : std::uint8_t { Polygon, Tetrahedron, Hexahedron, Wedge, Pyramid, Polyhedron, Line };

/// A kind of element in a file. Its corners come first among its nodes.
struct ElementType {
  Shape shape = Shape::Polygon;
  std::size_t corners = 0, nodes = 0;
};

/// Data on points, corners or cells: width(type) values for each.
struct Field {
  std::string name;
  ValueType type = ValueType::Real;
  std::vector<double> values;
};

/// docs/formats.md lists these limits.
inline constexpr std::size_t most_cells = 80'000'000;
inline constexpr std::size_t most_fields = 256;  // on points, and again on corners and on cells

/// The numbers of a cell's points.
using CornerList = std::span<const std::uint32_t>;

/// The field of this name, if it holds ints.
const Field* find_ints(const std::vector<Field>& fields, std::string_view name);
void add_unless_zero(std::vector<Field>& fields, const std::string& name, std::vector<double> ints);
/// One field for 1, 3 or 9 components, and otherwise one for each: NAME_0, NAME_1 and so on.
void add_array(std::vector<Field>& fields, const std::string& name, bool is_whole, std::size_t components,
               std::vector<double> values);
std::vector<Field> select_rows(const std::vector<Field>& fields, std::span<const std::uint32_t> rows);
/// The nearest that fits; 0 for NaN.
std::int64_t to_int(double value);

/// An edge of a surface, or a triangle or quad of a solid.
struct TaggedFacet {
  std::array<std::uint32_t, 4> points{};
  std::uint32_t size = 0;
  std::int64_t tag = 0;

  CornerList corners() const { return CornerList(points).first(size); }
};
/// Does nothing for a tag of 0, or for corners that are no such facet.
void add_tagged_facet(std::vector<TaggedFacet>& facets, CornerList corners, std::int64_t tag);

struct CellList {
  std::vector<Vec3> points;
  std::vector<Shape> shapes;
  std::vector<std::size_t> starts{0};
  std::vector<std::uint32_t> all_corners;
  std::vector<Field> point_data, cell_data;
  std::vector<Field> corner_data;         // a row for each entry of all_corners; only in a list without solids
  std::vector<std::uint32_t> components;  // of each cell, in a list that came from a map

  std::vector<TaggedFacet> facets;
  std::vector<std::uint32_t> inner_nodes;      // of cells of higher order: no corners, but not unused either
  std::shared_ptr<const Catalogue> catalogue;  // or null

  /// What a reader has left out or could not find, for the user. These are no defects, so strict reading takes them.
  std::vector<std::string> notes;

  std::size_t size() const { return shapes.size(); }
  CornerList corners(std::size_t cell) const {
    return CornerList(all_corners).subspan(starts[cell], starts[cell + 1] - starts[cell]);
  }
  void add(Shape shape, CornerList corners);
  void add(Shape shape, std::initializer_list<std::uint32_t> corners) { add(shape, CornerList(corners)); }

  void add(const ElementType& type, CornerList nodes);
  void renumber_points(const std::function<std::uint32_t(std::uint32_t)>& number);

  /// Wound counter-clockwise from outside, if the cell is not inverted. A polygon is its own face.
  void for_each_face(std::size_t cell, const std::function<void(CornerList)>& visit) const;
};

/// Normal to the polygon, and as long as its area (Newell).
Vec3 area_vector(const std::vector<Vec3>& points, CornerList polygon);
Vec3 mean_point(const std::vector<Vec3>& points, CornerList corners);
/// A polygon's area, or a solid's volume with its faces fanned from their centres: negative if it is inverted.
double signed_measure(const CellList& mesh, std::size_t cell);
/// The sum of the cells' absolute measures.
double measure(const CellList& mesh);

/// Some cells, with their data and the points that they use.
CellList select(const CellList& mesh, std::span<const std::uint32_t> cells);
std::vector<CellList> split_components(const CellList& mesh);

}  // namespace cleave::mesh
