/// \file
/// VTK's XML formats for unstructured grids and polygonal data.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/formats.h"
#include "io/vtk/vtk_cells.h"
#include "io/vtk/vtu_arrays.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

class PieceReader {
 public:
  PieceReader(VtuArrays& arrays, const pugi::xml_node& piece)
      : arrays_(arrays), piece_(piece), place_(arrays.place_of(piece)) {}

  mesh::CellList run() {
    const pugi::xml_node points = piece_.child("Points").child("DataArray");
    const std::vector<double> coordinates = arrays_.read(points);
    require_count("NumberOfPoints", coordinates.size(), 3, "coordinates");
    mesh_.add_points(arrays_.place_of(points), coordinates);

    read_cells("Cells", "NumberOfCells", 0);
    read_cells("Verts", "NumberOfVerts", vtk_vertices);
    read_cells("Lines", "NumberOfLines", vtk_lines);
    read_cells("Polys", "NumberOfPolys", vtk_polygon);
    read_cells("Strips", "NumberOfStrips", vtk_strip);

    for (const bool on_points : {true, false}) {
      for (const pugi::xml_node& array : piece_.child(on_points ? "PointData" : "CellData").children("DataArray")) {
        const std::optional<Scalar> type = VtuArrays::type_of(array);
        if (!type) continue;
        mesh_.add_data(arrays_.place_of(array), on_points, array.attribute("Name").value(), *type,
                       std::max(1U, array.attribute("NumberOfComponents").as_uint(1)), arrays_.read(array));
      }
    }
    return mesh_.finish();
  }

 private:
  void require_count(const char* attribute, std::size_t found, std::size_t each, const char* items) const {
    const std::uint64_t stated = piece_.attribute(attribute).as_ullong();
    if (found % each != 0 || found / each != stated)
      place_.fail(fmt::format("{} is {}, but there are {} {}", attribute, stated, found, items));
  }

  /// With a type of 0, the element lists the types.
  void read_cells(const char* element, const char* count, int common_type) {
    const auto node = [&](const char* name) {
      return piece_.child(element).find_child_by_attribute("DataArray", "Name", name);
    };

    const std::vector<double> ends = arrays_.read(node("offsets"));
    require_count(count, ends.size(), 1, "offsets");
    const std::vector<double> types =
        common_type == 0 ? arrays_.read(node("types")) : std::vector<double>(ends.size(), common_type);
    require_count(count, types.size(), 1, "types");
    const std::vector<double> connectivity = arrays_.read(node("connectivity"));
    const std::vector<double> faces = arrays_.read(node("faces"));
    const std::vector<double> face_ends = arrays_.read(node("faceoffsets"));

    const Scanner place = arrays_.place_of(piece_.child(element));
    double faces_begin = 0;
    for (std::size_t k = 0; k < types.size(); ++k) {
      if (types[k] != vtk_polyhedron) {
        mesh_.add_cell(place, place.whole(types[k]), VtkMesh::slice(place, connectivity, ends, k));
        continue;
      }
      if (k >= face_ends.size()) place.fail("polyhedra need the arrays faces and faceoffsets");
      mesh_.add_cell(place, vtk_polyhedron, VtkMesh::slice(place, faces, std::array{faces_begin, face_ends[k]}, 1));
      faces_begin = face_ends[k];
    }
  }

  VtuArrays& arrays_;
  pugi::xml_node piece_;
  Scanner place_;
  VtkMesh mesh_;
};

/// Only the fields that both have are kept.
void append_fields(std::vector<mesh::Field>& whole, const std::vector<mesh::Field>& part) {
  std::vector<mesh::Field> common;
  for (mesh::Field& field : whole) {
    const auto twin = std::ranges::find(part, field.name, &mesh::Field::name);
    if (twin == part.end() || twin->type != field.type) continue;
    field.values.insert(field.values.end(), twin->values.begin(), twin->values.end());
    common.push_back(std::move(field));
  }
  whole = std::move(common);
}

void append_piece(mesh::CellList& whole, mesh::CellList part) {
  if (part.size() == 0) return;
  if (whole.size() == 0) {
    whole = std::move(part);
    return;
  }

  part.renumber_points([&](std::uint32_t point) { return point + whole.points.size(); });
  for (std::size_t cell = 0; cell < part.size(); ++cell) whole.add(part.shapes[cell], part.corners(cell));
  whole.inner_nodes.insert(whole.inner_nodes.end(), part.inner_nodes.begin(), part.inner_nodes.end());
  whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
  append_fields(whole.point_data, part.point_data);
  append_fields(whole.cell_data, part.cell_data);
}

}  // namespace

mesh::CellList read_vtu(File file) {
  // Raw appended data is not XML, so the parser gets only what comes before it.
  if (file.bytes.find("<AppendedData") == std::string::npos) file.bytes = system::decode_text(std::move(file.bytes));
  const std::size_t cut = file.bytes.find("<AppendedData");
  const std::size_t data = file.bytes.find('_', file.bytes.find('>', cut));
  std::string head = cut == std::string::npos ? "" : file.bytes.substr(0, cut) + "</VTKFile>";
  std::string& xml = cut == std::string::npos ? file.bytes : head;

  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer_inplace(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed)
    throw InputError(
        fmt::format("{}, byte {}: the XML is broken or cut short: {}", file.name, parsed.offset, parsed.description()));

  const pugi::xml_node root = document.child("VTKFile");
  const pugi::xml_node grid = root.child("PolyData").empty() ? root.child("UnstructuredGrid") : root.child("PolyData");
  if (!grid) throw InputError(file.name + ": expected a VTKFile with an UnstructuredGrid or PolyData");

  const bool has_data = data != std::string::npos;
  VtuArrays arrays(
      file.name, file.bytes.size(), root, has_data ? std::string_view(file.bytes).substr(data + 1) : "",
      has_data && std::string_view(file.bytes).substr(cut, data - cut).find("base64") != std::string::npos);
  mesh::CellList mesh;
  for (const pugi::xml_node& piece : grid.children("Piece")) append_piece(mesh, PieceReader(arrays, piece).run());
  return mesh;
}

}  // namespace cleave::io
