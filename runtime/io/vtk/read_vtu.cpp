/// \file
/// VTK's XML formats: unstructured grids, polygonal data, images, and rectilinear and curvilinear grids.
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "io/formats.h"
#include "io/vtk/vtk_cells.h"
#include "io/vtk/vtk_conventions.h"
#include "io/vtk/vtk_marks.h"
#include "io/vtk/vtk_pieces.h"
#include "io/vtk/vtu_arrays.h"
#include "io/vtk/vtu_faces.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

/// What the pieces of a file share.
struct VtuFile {
  VtuArrays arrays;
  GridBudget budget;
  VtkNotes notes;
  VtkMarks marks;
  GridLattice lattice;
};

/// The words of an attribute, for a scanner whose errors name the element.
Scanner scan_vtu_attribute(const VtuArrays& arrays, const pugi::xml_node& node, const char* attribute) {
  return {fmt::format("{}, {}", arrays.place_of(node).name(), attribute), node.attribute(attribute).value()};
}

/// Strings are in an Array, and numbers in a DataArray.
bool is_vtu_array(const pugi::xml_node& node) {
  const std::string_view element = node.name();
  return element == "DataArray" || element == "Array";
}

void read_vtu_field_data(VtuFile& file, const pugi::xml_node& parent) {
  for (const pugi::xml_node& array : parent.child("FieldData").children()) {
    if (!is_vtu_array(array)) continue;
    const std::string name = array.attribute("Name").value();
    const std::optional<Scalar> type = VtuArrays::type_of(array);

    const bool may_name_label = type && is_whole(*type) && is_label_name(name);
    const std::vector<double> values = may_name_label ? file.arrays.read(array) : std::vector<double>();
    if (values.size() == 1) {
      file.marks.label_names.emplace_back(name, values[0]);
    } else {
      file.notes.add_named(VtkNotes::field_data, name);
    }
  }
}

class VtuPieceReader {
 public:
  VtuPieceReader(VtuFile& file, const pugi::xml_node& piece)
      : file_(file), arrays_(file.arrays), piece_(piece), place_(arrays_.place_of(piece)), mesh_(file.notes) {}

  VtkPiece read_unstructured() {
    const pugi::xml_node points = piece_.child("Points").child("DataArray");
    const std::vector<double> coordinates = arrays_.read(points);
    require_count("NumberOfPoints", coordinates.size(), 3, "coordinates");
    mesh_.add_points(arrays_.place_of(points), coordinates);

    read_cells("Cells", "NumberOfCells", 0);
    read_cells("Verts", "NumberOfVerts", vtk_vertices);
    read_cells("Lines", "NumberOfLines", vtk_lines);
    read_cells("Polys", "NumberOfPolys", vtk_polygon);
    read_cells("Strips", "NumberOfStrips", vtk_strip);

    read_data();
    return {mesh_.finish(place_)};
  }

  VtkPiece read_structured(const GridExtent& extent) {
    file_.budget.spend(place_, extent);
    mesh_.add_points(place_, grid_coordinates(extent));
    mesh_.add_grid(place_, extent);

    read_data();
    return {mesh_.finish(place_), extent};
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
    VtuFaces faces(arrays_, piece_.child(element));

    const Scanner place = arrays_.place_of(piece_.child(element));
    for (std::size_t k = 0; k < types.size(); ++k) {
      const bool is_polyhedron = types[k] == vtk_polyhedron;
      mesh_.add_cell(place, place.whole(types[k]),
                     is_polyhedron ? faces.stream_of(k) : VtkMesh::slice(place, connectivity, ends, k));
      if (is_polyhedron && faces.may_share_faces()) mesh_.wind_faces_outwards();
    }
  }

  std::vector<double> grid_coordinates(const GridExtent& extent) {
    const std::string_view kind = piece_.parent().name();
    if (kind == "ImageData") return lattice_coordinates(extent, file_.lattice);
    if (kind == "StructuredGrid") return arrays_.read(piece_.child("Points").child("DataArray"));

    std::array<std::vector<double>, 3> axes;
    pugi::xml_node array = piece_.child("Coordinates").child("DataArray");
    for (std::vector<double>& axis : axes) {
      axis = arrays_.read(array);
      array = array.next_sibling("DataArray");
    }
    return rectilinear_coordinates(place_, extent, std::move(axes));
  }

  void read_data() {
    const pugi::xml_node point_data = piece_.child("PointData");
    file_.marks.normals = point_data.attribute("Normals").value();
    file_.marks.texture_coordinates = point_data.attribute("TCoords").value();

    for (const pugi::xml_node& array : point_data.children()) read_array(array, true);
    for (const pugi::xml_node& array : piece_.child("CellData").children()) read_array(array, false);
    read_vtu_field_data(file_, piece_);
  }

  void read_array(const pugi::xml_node& array, bool on_points) {
    if (!is_vtu_array(array) || array.attribute(vtk_conventions::is_copy).as_bool()) return;
    const std::string name = array.attribute("Name").value();
    const std::optional<Scalar> type = VtuArrays::type_of(array);
    if (!type) {
      file_.notes.add_named(VtkNotes::no_numbers, name);
      return;
    }

    const std::size_t components = std::max(1U, array.attribute("NumberOfComponents").as_uint(1));
    mesh_.add_data(arrays_.place_of(array), on_points, name, *type, components, arrays_.read(array),
                   array.attribute(vtk_conventions::is_vec2).as_bool());

    const auto names_component = [](const pugi::xml_attribute& attribute) {
      return std::string_view(attribute.name()).starts_with("ComponentName");
    };
    if (!array.find_attribute(names_component).empty()) file_.notes.add_named(VtkNotes::component_names, name);
    if (on_points && array.attribute(vtk_conventions::is_on_corners).as_bool()) file_.marks.on_corners.insert(name);

    // VTK shows the active scalars as colours if they are three or four bytes.
    const bool is_active = name == array.parent().attribute("Scalars").value();
    if (is_active && *type == Scalar::U8 && (components == 3 || components == 4)) {
      file_.marks.mark_colours(name, on_points, *type);
    }
  }

  VtuFile& file_;
  VtuArrays& arrays_;
  pugi::xml_node piece_;
  Scanner place_;
  VtkMesh mesh_;
};

GridLattice read_vtu_lattice(const VtuArrays& arrays, const pugi::xml_node& image) {
  const auto read = [&](const char* attribute, std::span<double> numbers) {
    Scanner in = scan_vtu_attribute(arrays, image, attribute);
    if (in.at_end()) return;
    for (double& number : numbers) number = in.coordinate(in.number("a number"));
  };

  GridLattice lattice;
  read("Origin", lattice.origin);
  read("Spacing", lattice.spacing);
  read("Direction", lattice.direction);
  return lattice;
}

std::vector<VtkPiece> read_vtu_grid(VtuFile& file, const pugi::xml_node& grid) {
  file.lattice = read_vtu_lattice(file.arrays, grid);

  std::vector<std::pair<pugi::xml_node, GridExtent>> extents;
  int dimension = 0;
  for (const pugi::xml_node& piece : grid.children("Piece")) {
    Scanner in = scan_vtu_attribute(file.arrays, piece, "Extent");
    if (in.at_end()) in = scan_vtu_attribute(file.arrays, grid, "WholeExtent");
    dimension = std::max(dimension, extents.emplace_back(piece, GridExtent::read(in)).second.dimension());
  }

  // A grid that is cut into more pieces than it has cells leaves some empty or flat.
  std::vector<VtkPiece> pieces;
  for (const auto& [piece, extent] : extents) {
    if (extent.dimension() == dimension) pieces.push_back(VtuPieceReader(file, piece).read_structured(extent));
  }
  return pieces;
}

mesh::CellList read_vtu_dataset(VtuFile& file, const pugi::xml_node& dataset) {
  read_vtu_field_data(file, dataset);

  std::vector<VtkPiece> pieces;
  const std::string_view kind = dataset.name();
  if (kind == "UnstructuredGrid" || kind == "PolyData") {
    for (const pugi::xml_node& piece : dataset.children("Piece")) {
      VtkPiece read = VtuPieceReader(file, piece).read_unstructured();
      if (read.mesh.size() > 0) pieces.push_back(std::move(read));
    }
  } else {
    pieces = read_vtu_grid(file, dataset);
  }

  mesh::CellList mesh = join_pieces(std::move(pieces), file.notes);
  apply_marks(file.marks, mesh, file.notes);
  mesh.notes = file.notes.texts();
  return mesh;
}

pugi::xml_node find_vtu_dataset(const std::string& file_name, const pugi::xml_node& root) {
  for (const char* kind : {"PolyData", "UnstructuredGrid", "ImageData", "RectilinearGrid", "StructuredGrid"}) {
    if (!root.child(kind).empty()) return root.child(kind);
  }

  const auto names_a_file = [](const pugi::xml_node& node) {
    return !node.attribute("Source").empty() || !node.attribute("file").empty();
  };
  if (!root.find_node(names_a_file).empty()) {
    throw InputError(file_name +
                     ": this only lists other files; name one of them, or merge them into one .vtu in ParaView");
  }
  throw InputError(
      file_name +
      ": expected a VTKFile with an UnstructuredGrid, PolyData, ImageData, RectilinearGrid or StructuredGrid");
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
  const pugi::xml_node dataset = find_vtu_dataset(file.name, root);

  const bool has_data = data != std::string::npos;
  const std::string_view bytes = file.bytes;
  const bool is_base64 = has_data && bytes.substr(cut, data - cut).find("base64") != std::string::npos;
  VtuFile shared{VtuArrays(file.name, bytes.size(), root, has_data ? bytes.substr(data + 1) : "", is_base64),
                 GridBudget(bytes.size())};
  return read_vtu_dataset(shared, dataset);
}

}  // namespace cleave::io
