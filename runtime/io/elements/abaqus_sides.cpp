#include "io/elements/abaqus_sides.h"

#include <array>
#include <span>
#include <string_view>

namespace cleave::io {
namespace {

/// Each face's nodes, as digits from 1.
std::span<const std::string_view> abaqus_faces(mesh::Shape shape) {
  static constexpr std::array<std::string_view, 4> tetrahedron{"123", "142", "243", "341"};
  static constexpr std::array<std::string_view, 5> pyramid{"1234", "152", "253", "354", "451"};
  static constexpr std::array<std::string_view, 5> wedge{"123", "465", "1452", "2563", "3641"};
  static constexpr std::array<std::string_view, 6> hexahedron{"1234", "5876", "1562", "2673", "3784", "4851"};
  switch (shape) {
    case mesh::Shape::Tetrahedron: return tetrahedron;
    case mesh::Shape::Pyramid: return pyramid;
    case mesh::Shape::Wedge: return wedge;
    case mesh::Shape::Hexahedron: return hexahedron;
    default: return {};
  }
}

}  // namespace

std::size_t abaqus_side_count(mesh::Shape shape, std::size_t corners) {
  return shape == mesh::Shape::Polygon ? corners : abaqus_faces(shape).size();
}

std::vector<std::uint32_t> abaqus_side(mesh::Shape shape, mesh::CornerList corners, std::size_t side) {
  std::vector<std::uint32_t> points;
  points.reserve(4);
  const auto add = [&](std::uint32_t point) {
    if (points.empty() || (point != points.back() && point != points.front())) points.push_back(point);
  };

  if (shape == mesh::Shape::Polygon) {
    add(corners[side]);
    add(corners[(side + 1) % corners.size()]);
  } else {
    for (const char digit : abaqus_faces(shape)[side]) add(corners[digit - '1']);
  }
  return points;
}

}  // namespace cleave::io
