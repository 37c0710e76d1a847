/// \file
/// VTK's legacy format: structured and unstructured grids and polygonal data, in both layouts of cells.
#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "io/formats.h"
#include "io/vtk/legacy_arrays.h"
#include "io/vtk/vtk_cells.h"
#include "io/vtk/vtk_marks.h"
#include "io/vtk/vtk_pieces.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

struct LegacyCells {
  std::vector<double> connectivity, ends;
};

/// Moves past the header, and says whether the file is binary. The title may be anything, or missing.
bool read_legacy_header(Scanner& in) {
  for (std::string before, word = system::lower_case(in.word()); !word.empty();
       before = std::exchange(word, system::lower_case(in.word()))) {
    if (word == "dataset" && (before == "ascii" || before == "binary")) return before == "binary";
  }
  in.fail("the header must say ASCII or BINARY, and then DATASET");
}

class LegacyReader {
 public:
  explicit LegacyReader(Scanner scanner) : in_(std::move(scanner)), budget_(in_.remaining()) {}

  mesh::CellList run() {
    if (read_legacy_header(in_)) in_.start_binary(true);
    dataset_ = read_dataset();

    while (!in_.at_end()) {
      const std::string_view written = in_.word();
      const std::string keyword = system::lower_case(written);
      if (section_ == Section::Geometry && (read_geometry(keyword) || read_structure(keyword))) continue;
      if (!read_attribute(keyword)) in_.unexpected(written, "a keyword of VTK");
    }
    close_geometry();

    std::vector<VtkPiece> pieces;
    pieces.push_back({mesh_.finish(in_), extent_});
    mesh::CellList mesh = join_pieces(std::move(pieces), notes_);
    apply_marks(marks_, mesh, notes_);
    mesh.notes = notes_.texts();
    return mesh;
  }

 private:
  enum class Dataset { Unstructured, Lattice, Rectilinear, Curvilinear };
  enum class Section { Geometry, Points, Cells };

  Dataset read_dataset() {
    const std::string_view written = in_.word();
    const std::string name = system::lower_case(written);
    if (name == "unstructured_grid" || name == "polydata") return Dataset::Unstructured;
    if (name == "structured_points") return Dataset::Lattice;
    if (name == "rectilinear_grid") return Dataset::Rectilinear;
    if (name == "structured_grid") return Dataset::Curvilinear;
    in_.unexpected(written, "UNSTRUCTURED_GRID, POLYDATA, STRUCTURED_POINTS, STRUCTURED_GRID or RECTILINEAR_GRID");
  }

  LegacyCells read_cells() {
    const std::size_t count = in_.count("cells");
    const std::size_t size = in_.count("entries");
    LegacyCells cells;

    // The newer layout has two arrays.
    if (system::lower_case(in_.peek_word()) == "offsets") {
      in_.word();
      cells.ends = arrays_.read(arrays_.read_type(), count, 1, "offsets");
      if (!cells.ends.empty()) cells.ends.erase(cells.ends.begin());
      if (const std::string_view word = in_.word(); system::lower_case(word) != "connectivity")
        in_.unexpected(word, "CONNECTIVITY");
      cells.connectivity = arrays_.read(arrays_.read_type(), size, 1, "entries");
      return cells;
    }

    // The older one gives each cell as a count and then its points.
    const std::vector<double> stream = arrays_.read({}, size, 1, "entries");
    for (auto next = stream.begin(); cells.ends.size() < count;) {
      const std::int64_t length = next == stream.end() ? -1 : in_.whole(*next++);
      if (length < 0 || length > stream.end() - next)
        in_.fail("cell " + std::to_string(cells.ends.size() + 1) + " runs past the end of its list");
      cells.connectivity.insert(cells.connectivity.end(), next, next + length);
      cells.ends.push_back(static_cast<double>(cells.connectivity.size()));
      next += length;
    }
    return cells;
  }

  bool read_geometry(const std::string& keyword) {
    static const std::map<std::string, int> polydata{
        {"vertices", vtk_vertices}, {"lines", vtk_lines}, {"polygons", vtk_polygon}, {"triangle_strips", vtk_strip}};

    if (keyword == "points" && (dataset_ == Dataset::Unstructured || dataset_ == Dataset::Curvilinear)) {
      const std::size_t count = in_.count("points");
      mesh_.add_points(in_, arrays_.read(arrays_.read_type(), count, 3, "points"));
      return true;
    }
    if (dataset_ != Dataset::Unstructured) return false;

    if (keyword == "cells") {
      cells_ = read_cells();
    } else if (keyword == "cell_types") {
      const std::vector<double> types = arrays_.read({}, in_.count("cell types"), 1, "cell types");
      if (types.size() != cells_.ends.size()) in_.fail("the number of cell types is not that of the cells");
      for (std::size_t k = 0; k < types.size(); ++k)
        mesh_.add_cell(in_, in_.whole(types[k]), VtkMesh::slice(in_, cells_.connectivity, cells_.ends, k));
      cells_ = {};
    } else if (polydata.contains(keyword)) {
      const int type = polydata.at(keyword);
      polydata_[{type == vtk_strip, type}] = read_cells();
    } else {
      return false;
    }
    return true;
  }

  /// The keywords of structured data, which come in any order.
  bool read_structure(const std::string& keyword) {
    if (dataset_ == Dataset::Unstructured) return false;
    const auto read_numbers = [&](std::span<double> numbers) {
      for (double& number : numbers) number = in_.coordinate(in_.number("a number"));
    };

    if (keyword == "dimensions") {
      extent_ = GridExtent::read_dimensions(in_);
    } else if (keyword == "extent") {
      extent_ = GridExtent::read(in_);
    } else if (dataset_ == Dataset::Lattice && keyword == "origin") {
      read_numbers(lattice_.origin);
    } else if (dataset_ == Dataset::Lattice && (keyword == "spacing" || keyword == "aspect_ratio")) {
      read_numbers(lattice_.spacing);
    } else if (dataset_ == Dataset::Lattice && keyword == "direction") {
      read_numbers(lattice_.direction);
    } else if (keyword == "x_coordinates" || keyword == "y_coordinates" || keyword == "z_coordinates") {
      const std::size_t count = in_.count("coordinates");
      axes_[keyword[0] - 'x'] = arrays_.read(arrays_.read_type(), count, 1, "coordinates");
    } else if (keyword == "blanking") {
      const std::size_t count = in_.count("points");
      blanking_ = arrays_.read(arrays_.read_type(), count, 1, "points");
    } else {
      return false;
    }
    return true;
  }

  void make_grid() {
    if (!extent_) in_.fail("the grid has no DIMENSIONS");
    budget_.spend(in_, *extent_);
    if (dataset_ == Dataset::Lattice) mesh_.add_points(in_, lattice_coordinates(*extent_, lattice_));
    if (dataset_ == Dataset::Rectilinear) mesh_.add_points(in_, rectilinear_coordinates(in_, *extent_, axes_));
    mesh_.add_grid(in_, *extent_);

    // Before version 4, a 0 here hid a point.
    if (blanking_.empty()) return;
    for (double& value : blanking_) value = value == 0 ? vtk_hidden_point : 0;
    mesh_.add_data(in_, true, vtk_ghost_array, Scalar::U8, 1, std::move(blanking_));
  }

  void close_geometry() {
    if (section_ != Section::Geometry) return;
    if (dataset_ != Dataset::Unstructured) make_grid();
    if (!cells_.ends.empty()) in_.fail("the cells have no CELL_TYPES");

    // Cell data counts vertices, lines, polygons and strips in this order, whatever the file's.
    for (const auto& [kind, cells] : std::exchange(polydata_, {})) {
      for (std::size_t k = 0; k < cells.ends.size(); ++k)
        mesh_.add_cell(in_, kind.second, VtkMesh::slice(in_, cells.connectivity, cells.ends, k));
    }
  }

  std::size_t read_rows() { return std::clamp<std::int64_t>(in_.integer("a count"), 0, abi::none); }

  void read_array(const std::string& name, LegacyType type, std::size_t rows, std::size_t components) {
    if (!type.holds_numbers()) {
      arrays_.skip(type, rows, components, name);
      return;
    }

    std::vector<double> values = arrays_.read(type, rows, components, "values", name);
    if (section_ != Section::Geometry && rows == rows_) {
      mesh_.add_data(in_, section_ == Section::Points, name, type.scalar, components, std::move(values));
    } else if (is_label_name(name) && is_whole(type.scalar) && values.size() == 1) {
      marks_.label_names.emplace_back(name, values[0]);
    } else {
      notes_.add_named(VtkNotes::field_data, name);
    }
  }

  void read_field() {
    in_.word();
    for (std::size_t arrays = in_.count("arrays"); arrays > 0; --arrays) {
      const std::string name = arrays_.read_name();
      if (name == "NULL_ARRAY") continue;

      const std::size_t components = in_.count("components");
      const std::size_t rows = read_rows();
      read_array(name, arrays_.read_type(), rows, components);
    }
  }

  /// Colours are bytes in a binary file, and run from 0 to 1 in text.
  LegacyType colour_type() const { return {.scalar = in_.is_binary() ? Scalar::U8 : Scalar::F32}; }

  void read_colours() {
    marks_.mark_colours(arrays_.read_name(), section_ == Section::Points, colour_type().scalar);
    read_array(marks_.colours, colour_type(), rows_, in_.count("components"));
  }

  /// With 0 components, the file gives their number.
  void read_typed_attribute(const std::string& keyword, std::size_t components) {
    const std::string name = arrays_.read_name();
    if (components == 0) components = in_.count("components");
    const LegacyType type = arrays_.read_type();

    if (keyword == "scalars" && !in_.at_line_end()) components = in_.count("components");
    if (keyword == "scalars" && system::lower_case(in_.peek_word()) == "lookup_table") {
      in_.word();
      in_.word();  // the table's name
    }

    if (section_ == Section::Points && keyword == "normals") marks_.normals = name;
    if (section_ == Section::Points && keyword == "texture_coordinates") marks_.texture_coordinates = name;
    read_array(name, type, rows_, components);
  }

  bool read_attribute(const std::string& keyword) {
    static const std::map<std::string, std::size_t> widths{
        {"scalars", 1},      {"vectors", 3},    {"normals", 3},
        {"tensors", 9},      {"tensors6", 6},   {"global_ids", 1},
        {"pedigree_ids", 1}, {"edge_flags", 1}, {"texture_coordinates", 0}};

    if (keyword == "point_data" || keyword == "cell_data") {
      close_geometry();
      section_ = keyword == "point_data" ? Section::Points : Section::Cells;
      rows_ = read_rows();
    } else if (keyword == "field") {
      read_field();
    } else if (keyword == "lookup_table") {
      notes_.add_named("lookup tables, left out", arrays_.read_name());
      arrays_.read(colour_type(), in_.count("colours"), 4, "colours");
    } else if (keyword == "color_scalars") {
      read_colours();
    } else if (widths.contains(keyword)) {
      read_typed_attribute(keyword, widths.at(keyword));
    } else {
      return false;
    }
    return true;
  }

  Scanner in_;
  GridBudget budget_;
  VtkNotes notes_;
  VtkMarks marks_;
  LegacyArrays arrays_{in_, notes_};
  VtkMesh mesh_{notes_};
  Dataset dataset_ = Dataset::Unstructured;
  Section section_ = Section::Geometry;
  std::size_t rows_ = 0;  // of the section

  // Of unstructured data.
  LegacyCells cells_;
  std::map<std::pair<bool, int>, LegacyCells> polydata_;

  // Of structured data.
  std::optional<GridExtent> extent_;
  GridLattice lattice_;
  std::array<std::vector<double>, 3> axes_;
  std::vector<double> blanking_;
};

}  // namespace

mesh::CellList read_vtk(File file) {
  constexpr std::size_t sample_size = 4096;  // bytes, enough for the header
  const std::string start = system::decode_text(file.bytes.substr(0, sample_size));
  Scanner header(file.name, start);
  if (!read_legacy_header(header)) file.bytes = system::decode_text(std::move(file.bytes));
  return LegacyReader(Scanner(file.name, file.bytes)).run();
}

}  // namespace cleave::io
