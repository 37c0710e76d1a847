#include "mesh/conversion.h"

#include <algorithm>

#include "mesh/build_map.h"
#include "mesh/decompose.h"

namespace cleave::mesh {
namespace {

void append_fields(std::vector<Field>& fields, std::size_t rows, const std::vector<Field>& more,
                   std::size_t more_rows) {
  for (const Field& field : more) {
    auto found = std::ranges::find(fields, field.name, &Field::name);
    if (found == fields.end())
      found = fields.insert(found, {field.name, field.type, std::vector<double>(rows * width(field.type))});
    found->values.insert(found->values.end(), field.values.begin(), field.values.end());
  }
  for (Field& field : fields) field.values.resize((rows + more_rows) * width(field.type));
}

/// Each cell is shrunk a little, so that the face nearest to a point in it is its own.
Surface shrunken_faces(const CellList& mesh) {
  constexpr double kept = 0.999;    // of each corner's distance from the centre
  constexpr double shrunk = 0.001;  // the rest
  Surface faces;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    std::vector<std::uint32_t> corners;
    mesh.for_each_face(cell, [&](CornerList face) { corners.insert(corners.end(), face.begin(), face.end()); });
    const Vec3 centre = mean_point(mesh.points, corners);
    mesh.for_each_face(cell, [&](CornerList face) {
      const std::uint32_t first = faces.points.size();
      for (const std::uint32_t point : face) faces.points.push_back(kept * mesh.points[point] + shrunk * centre);
      for (std::uint32_t k = 2; k < face.size(); ++k)
        faces.add({first, first + k - 1, first + k}, static_cast<int>(cell));
    });
  }
  return faces;
}

}  // namespace

CellFinder::CellFinder(const CellList& mesh) : faces_(shrunken_faces(mesh)) {}

CellList to_cells(const Surface& surface, const std::string& labels) {
  CellList mesh{.points = surface.points};
  for (const Triangle& triangle : surface.triangles) mesh.add(Shape::Polygon, triangle);
  if (!labels.empty())
    mesh.cell_data.push_back({labels, ValueType::Int, {surface.labels.begin(), surface.labels.end()}});
  return mesh;
}

Surface to_surface(const CellList& mesh, std::string_view labels) {
  Surface surface{mesh.points};
  const Field* field = find_ints(mesh.cell_data, labels);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (mesh.shapes[cell] != Shape::Polygon) continue;
    for (const Triangle& triangle : triangulate(mesh.points, mesh.corners(cell))) {
      surface.add(triangle, field != nullptr ? static_cast<int>(to_int(field->values[cell])) : 0);
    }
  }
  return surface;
}

void append(CellList& mesh, const CellList& more) {
  append_fields(mesh.point_data, mesh.points.size(), more.point_data, more.points.size());
  append_fields(mesh.cell_data, mesh.size(), more.cell_data, more.size());

  const std::uint32_t first = mesh.points.size();
  mesh.points.insert(mesh.points.end(), more.points.begin(), more.points.end());
  std::vector<std::uint32_t> corners;
  for (std::size_t cell = 0; cell < more.size(); ++cell) {
    corners.assign(more.corners(cell).begin(), more.corners(cell).end());
    // The counts before a polyhedron's faces are no points, and are not shifted.
    const bool has_counts = more.shapes[cell] == Shape::Polyhedron;
    for (std::size_t k = 0, next_count = has_counts ? 0 : corners.size(); k < corners.size(); ++k) {
      if (k == next_count) {
        next_count += corners[k] + 1;
      } else {
        corners[k] += first;
      }
    }
    mesh.add(more.shapes[cell], corners);
  }
  mesh.components.insert(mesh.components.end(), more.components.begin(), more.components.end());
}

}  // namespace cleave::mesh

cleave::GMap cleave::to_map(const Surface& surface, const Pose& pose) {
  if (surface.labels.size() != surface.size()) throw InputError("a surface needs one label for each triangle");
  for (const mesh::Triangle& triangle : surface.triangles) {
    if (std::ranges::max(triangle) >= surface.points.size())
      throw InputError("a triangle names a point that its surface does not have");
  }
  return mesh::build_map(mesh::to_cells(moved(surface, pose), "crack"));
}
