#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/formats.h"

namespace cleave::io {
namespace {

using Numbers = std::vector<std::int64_t>;

std::string escaped(const std::string& name) {
  std::string text;
  for (const char c : name) {
    if (c == '&' || c == '<' || c == '>' || c == '"') {
      text += fmt::format("&#{};", static_cast<int>(c));
    } else {
      text += c;
    }
  }
  return text;
}

template <class T>
std::string data_array(const std::string& name, std::span<const T> values, int components = 1) {
  return fmt::format("<DataArray type=\"{}\" Name=\"{}\"{} format=\"ascii\">\n{}\n</DataArray>\n",
                     std::is_integral_v<T> ? "Int64" : "Float64", escaped(name),
                     components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : "",
                     fmt::join(values, " "));
}

std::string data_arrays(const std::vector<Field>& fields) {
  std::string text;
  for (const Field& field : fields) {
    Numbers whole;
    for (const double value : holds_reals(field.type) ? std::span<const double>() : field.values) {
      whole.push_back(to_int(value));
    }
    text += holds_reals(field.type) ? data_array<double>(field.name, field.values, width(field.type))
                                    : data_array<std::int64_t>(field.name, whole);
  }
  return text;
}

class Cells {
 public:
  void add_standard(Shape shape, Corners corners) {
    constexpr std::array codes{7, 10, 12, 13, 14};
    const bool is_simple_polygon = shape == Shape::Polygon && corners.size() <= 4;
    const int simple_code = corners.size() == 3 ? 5 : 9;
    const std::size_t first = connectivity_.size();
    connectivity_.insert(connectivity_.end(), corners.begin(), corners.end());
    if (shape == Shape::Wedge) {  // VTK's is the mirror image of Gmsh's
      std::swap(connectivity_[first + 1], connectivity_[first + 2]);
      std::swap(connectivity_[first + 4], connectivity_[first + 5]);
    }
    finish(is_simple_polygon ? simple_code : codes[static_cast<std::size_t>(shape)], -1);
  }

  void add_polyhedron(const CellList& mesh, std::size_t cell) {
    const std::size_t count_at = faces_.size();
    faces_.push_back(0);
    Numbers points;
    mesh.for_each_face(cell, [&](Corners face) {
      ++faces_[count_at];
      faces_.push_back(std::ssize(face));
      faces_.insert(faces_.end(), face.begin(), face.end());
      points.insert(points.end(), face.begin(), face.end());
    });
    std::ranges::sort(points);
    std::ranges::unique_copy(points, std::back_inserter(connectivity_));
    finish(42, std::ssize(faces_));
  }

  std::string text() const {
    const auto array = [](const char* name, const Numbers& values) { return data_array<std::int64_t>(name, values); };
    return array("connectivity", connectivity_) + array("offsets", offsets_) + array("types", types_) +
           (faces_.empty() ? "" : array("faces", faces_) + array("faceoffsets", face_offsets_));
  }

 private:
  void finish(int type, std::int64_t face_offset) {
    offsets_.push_back(std::ssize(connectivity_));
    types_.push_back(type);
    face_offsets_.push_back(face_offset);
  }

  Numbers connectivity_, offsets_, types_, faces_, face_offsets_;
};

}  // namespace

std::string write_vtu(const CellList& mesh) {
  // Some readers cannot mix polyhedra with other solids.
  const bool as_polyhedra = std::ranges::count(mesh.shapes, Shape::Polyhedron) > 0;
  Cells cells;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (as_polyhedra && mesh.shapes[cell] != Shape::Polygon) {
      cells.add_polyhedron(mesh, cell);
    } else {
      cells.add_standard(mesh.shapes[cell], mesh.corners(cell));
    }
  }
  std::vector<double> coordinates;
  for (const Vec3& point : mesh.points) coordinates.insert(coordinates.end(), point.begin(), point.end());
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" byte_order=\"LittleEndian\">\n"
      "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" "
      "NumberOfCells=\"{}\">\n<Points>\n{}</Points>\n<Cells>\n{}</Cells>\n"
      "<PointData>\n{}</PointData>\n<CellData>\n{}</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
      mesh.points.size(), mesh.size(), data_array<double>("Points", coordinates, 3), cells.text(),
      data_arrays(mesh.point_data), data_arrays(mesh.cell_data));
}

}  // namespace cleave::io
