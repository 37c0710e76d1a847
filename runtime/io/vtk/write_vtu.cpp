#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "io/base64.h"
#include "io/formats.h"
#include "io/vtk/vtk_conventions.h"
#include "io/vtk/vtu_extras.h"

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

/// The count of its bytes, and then the values as `Stored`.
template <class Stored, class T>
std::string binary_block(const std::vector<T>& values) {
  const std::uint32_t size = sizeof(Stored) * values.size();
  std::string bytes(sizeof size + size, '\0');
  std::memcpy(bytes.data(), &size, sizeof size);
  char* next = bytes.data() + sizeof size;
  for (const T value : values) {
    const auto stored = static_cast<Stored>(value);
    std::memcpy(next, &stored, sizeof stored);
    next += sizeof stored;
  }
  return bytes;
}

/// Writes the XML of arrays. Raw appended bytes would be smaller than base 64, but meshio misreads some of those.
class Arrays {
 public:
  explicit Arrays(Encoding encoding) : encoding_(encoding) {}

  /// `attributes` is further XML, with a space before it.
  template <class T>
  std::string operator()(const std::string& name, const std::vector<T>& values, int components = 1,
                         std::string_view attributes = "") {
    bool is_narrow = encoding_ == Encoding::Packed;
    if constexpr (std::is_integral_v<T>) {
      const auto fits = [](T value) { return std::in_range<std::int32_t>(value); };
      if (encoding_ == Encoding::Lean) is_narrow = std::ranges::all_of(values, fits);
    }

    const std::string head = fmt::format(
        R"(<DataArray type="{}{}" Name="{}"{}{})", std::is_integral_v<T> ? "Int" : "Float", is_narrow ? 32 : 64,
        escaped(name), components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : "", attributes);
    if (encoding_ == Encoding::Text)
      return fmt::format("{} format=\"ascii\">\n{}\n</DataArray>\n", head, fmt::join(values, " "));

    std::string text = head + " format=\"binary\">";
    using Narrow = std::conditional_t<std::is_integral_v<T>, std::int32_t, float>;
    append_base64(text, is_narrow ? binary_block<Narrow>(values) : binary_block<T>(values));
    return std::move(text) + "</DataArray>\n";
  }

  /// `flag` is one of the attributes in vtk_conventions.h, or null.
  std::string operator()(const std::vector<mesh::Field>& fields, const char* flag = nullptr) {
    std::string text;
    for (const mesh::Field& field : fields) {
      std::string attributes;
      if (flag != nullptr) attributes += fmt::format(R"( {}="1")", flag);
      if (field.type == ValueType::Vec2) attributes += fmt::format(R"( {}="1")", vtk_conventions::is_vec2);

      if (holds_reals(field.type)) {
        text += (*this)(field.name, field.values, width(field.type), attributes);
        continue;
      }
      Numbers whole(field.values.size());
      std::ranges::transform(field.values, whole.begin(), mesh::to_int);
      text += (*this)(field.name, whole, 1, attributes);
    }
    return text;
  }

 private:
  Encoding encoding_;
};

class CellArrays {
 public:
  void add_standard(mesh::Shape shape, mesh::CornerList corners) {
    // VTK's numbers for the types of cell.
    constexpr std::array codes{7, 10, 12, 13, 14};  // by Shape: polygon, tetrahedron, hexahedron, wedge, pyramid
    constexpr int triangle_code = 5;
    constexpr int quad_code = 9;
    const bool is_simple_polygon = shape == mesh::Shape::Polygon && corners.size() <= 4;
    const int simple_code = corners.size() == 3 ? triangle_code : quad_code;

    const std::size_t first = connectivity_.size();
    connectivity_.insert(connectivity_.end(), corners.begin(), corners.end());
    if (shape == mesh::Shape::Wedge) {  // VTK's is the mirror image of Gmsh's
      std::swap(connectivity_[first + 1], connectivity_[first + 2]);
      std::swap(connectivity_[first + 4], connectivity_[first + 5]);
    }
    finish(is_simple_polygon ? simple_code : codes[static_cast<std::size_t>(shape)], -1);
  }

  void add_facet(const mesh::TaggedFacet& facet) {
    constexpr int line_code = 3;  // VTK's
    if (facet.size > 2) {
      add_standard(mesh::Shape::Polygon, facet.corners());
      return;
    }
    connectivity_.insert(connectivity_.end(), {facet.points[0], facet.points[1]});
    finish(line_code, -1);
  }

  void add_polyhedron(const mesh::CellList& mesh, std::size_t cell) {
    constexpr int polyhedron_code = 42;  // VTK's

    // The number of faces, and then each face as a count and its points.
    const std::size_t count_at = faces_.size();
    faces_.push_back(0);
    Numbers points;
    mesh.for_each_face(cell, [&](mesh::CornerList face) {
      ++faces_[count_at];
      faces_.push_back(std::ssize(face));
      faces_.insert(faces_.end(), face.begin(), face.end());
      points.insert(points.end(), face.begin(), face.end());
    });

    std::ranges::sort(points);
    std::ranges::unique_copy(points, std::back_inserter(connectivity_));
    finish(polyhedron_code, std::ssize(faces_));
  }

  std::string text(Arrays& arrays) const {
    std::string text = arrays("connectivity", connectivity_);
    text += arrays("offsets", offsets_);
    text += arrays("types", types_);
    if (faces_.empty()) return text;
    text += arrays("faces", faces_);
    return text + arrays("faceoffsets", face_offsets_);
  }

 private:
  void finish(int type, std::int64_t face_offset) {
    offsets_.push_back(std::ssize(connectivity_));
    types_.push_back(type);
    face_offsets_.push_back(face_offset);
  }

  Numbers connectivity_, offsets_, types_, faces_, face_offsets_;
};

std::string vtu_field_data(const VtuExtras& extras) {
  std::string text;
  for (const auto& [name, value] : extras.label_names) {
    text += Arrays(Encoding::Text)(name, Numbers{value}, 1, R"( NumberOfTuples="1")");
  }
  return text.empty() ? "" : "<FieldData>\n" + text + "</FieldData>\n";
}

/// The attributes of PointData that say which arrays to shade and texture with.
std::string vtu_active_arrays(const VtuExtras& extras) {
  std::string text;
  if (!extras.normals.empty()) text += fmt::format(R"( Normals="{}")", escaped(extras.normals));
  if (!extras.texture_coordinates.empty()) text += fmt::format(R"( TCoords="{}")", escaped(extras.texture_coordinates));
  return text;
}

std::string vtu_text(const mesh::CellList& mesh, const VtuExtras& extras, Encoding encoding) {
  // Some readers cannot mix polyhedra with other solids.
  const bool as_polyhedra = std::ranges::count(mesh.shapes, mesh::Shape::Polyhedron) > 0;
  CellArrays cells;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (as_polyhedra && mesh.shapes[cell] != mesh::Shape::Polygon) {
      cells.add_polyhedron(mesh, cell);
    } else {
      cells.add_standard(mesh.shapes[cell], mesh.corners(cell));
    }
  }
  for (const mesh::TaggedFacet& facet : extras.facets) cells.add_facet(facet);

  std::vector<double> coordinates;
  for (const Vec3& point : mesh.points) coordinates.insert(coordinates.end(), point.begin(), point.end());
  Arrays arrays(encoding);
  const std::array parts{arrays("Points", coordinates, 3),
                         cells.text(arrays),
                         arrays(mesh.point_data),
                         arrays(extras.from_corners, vtk_conventions::is_on_corners),
                         arrays(extras.copies, vtk_conventions::is_copy),
                         arrays(extras.facets.empty() ? mesh.cell_data : extras.cell_data)};

  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" byte_order=\"LittleEndian\">\n"
      "<UnstructuredGrid>\n{}<Piece NumberOfPoints=\"{}\" "
      "NumberOfCells=\"{}\">\n<Points>\n{}</Points>\n<Cells>\n{}</Cells>\n"
      "<PointData{}>\n{}{}{}</PointData>\n<CellData>\n{}</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
      vtu_field_data(extras), mesh.points.size(), mesh.size() + extras.facets.size(), parts[0], parts[1],
      vtu_active_arrays(extras), parts[2], parts[3], parts[4], parts[5]);
}

}  // namespace

std::string write_vtu(const mesh::CellList& mesh, Output& output) {
  output.keep(mesh.point_data);
  output.keep(mesh.cell_data);
  return vtu_text(mesh, find_vtu_extras(mesh, output), output.binary ? Encoding::Lean : Encoding::Text);
}

std::string write_vtu_as(const mesh::CellList& mesh, Encoding encoding) { return vtu_text(mesh, {}, encoding); }

}  // namespace cleave::io
