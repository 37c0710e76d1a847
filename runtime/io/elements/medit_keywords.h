/// \file
/// MEDIT's keywords, with the codes that stand for them in a binary file, and the sizes of its numbers (libMeshb).
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "mesh/cell_list.h"

namespace cleave::io::medit {

inline constexpr std::int32_t dimension_code = 3;
inline constexpr std::int32_t vertices_code = 4;
inline constexpr std::int32_t end_code = 54;

// Version 1 has 32 bits for everything. Each later one widens another kind of number to 64.
inline constexpr int wide_reals_version = 2;
inline constexpr int wide_positions_version = 3;
inline constexpr int wide_ints_version = 4;

struct CellSection {
  std::string_view keyword;
  std::int32_t code;
  mesh::ElementType type;
};

/// The first seven are in the order of ElementKind.
inline constexpr std::array<CellSection, 16> cell_sections{{{"Edges", 5, {mesh::Shape::Line, 2, 2}},
                                                            {"Triangles", 6, {mesh::Shape::Polygon, 3, 3}},
                                                            {"Quadrilaterals", 7, {mesh::Shape::Polygon, 4, 4}},
                                                            {"Tetrahedra", 8, {mesh::Shape::Tetrahedron, 4, 4}},
                                                            {"Hexahedra", 10, {mesh::Shape::Hexahedron, 8, 8}},
                                                            {"Prisms", 9, {mesh::Shape::Wedge, 6, 6}},
                                                            {"Pyramids", 49, {mesh::Shape::Pyramid, 5, 5}},
                                                            {"Hexaedra", 10, {mesh::Shape::Hexahedron, 8, 8}},
                                                            {"Pentahedra", 9, {mesh::Shape::Wedge, 6, 6}},
                                                            {"EdgesP2", 25, {mesh::Shape::Line, 2, 3}},
                                                            {"TrianglesP2", 24, {mesh::Shape::Polygon, 3, 6}},
                                                            {"QuadrilateralsQ2", 27, {mesh::Shape::Polygon, 4, 9}},
                                                            {"TetrahedraP2", 30, {mesh::Shape::Tetrahedron, 4, 10}},
                                                            {"HexahedraQ2", 33, {mesh::Shape::Hexahedron, 8, 27}},
                                                            {"PrismsP2", 86, {mesh::Shape::Wedge, 6, 18}},
                                                            {"PyramidsP2", 87, {mesh::Shape::Pyramid, 5, 14}}}};

}  // namespace cleave::io::medit
