/// \file
/// VTK's legacy format: unstructured grids and polygonal data, as text or big-endian bytes, in both layouts of cells.
#include <charconv>
#include <map>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/formats.h"
#include "io/vtk/vtk_cells.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

struct Cells {
  std::vector<double> connectivity, ends;
};

/// "%20" stands for a space.
std::string decoded_name(std::string_view written) {
  std::string name;
  for (std::size_t at = 0; at < written.size(); ++at) {
    unsigned char code = 0;
    const char* digits = written.data() + at + 1;
    const bool is_escape = written[at] == '%' && at + 2 < written.size() &&
                           std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    name += is_escape ? static_cast<char>(code) : written[at];
    at += is_escape ? 2 : 0;
  }
  return name;
}

/// Moves past the header, and says whether the file is binary. The title may be anything, or missing.
bool read_header(Scanner& in) {
  for (std::string before, word = system::lower_case(in.word()); !word.empty();
       before = std::exchange(word, system::lower_case(in.word()))) {
    if (word == "dataset" && (before == "ascii" || before == "binary")) return before == "binary";
  }
  in.fail("the header must say ASCII or BINARY, and then DATASET");
}

class LegacyReader {
 public:
  explicit LegacyReader(Scanner scanner) : in_(std::move(scanner)) {}

  mesh::CellList run() {
    if (read_header(in_)) in_.start_binary(true);
    const std::string_view dataset = in_.word();
    if (system::lower_case(dataset) != "unstructured_grid" && system::lower_case(dataset) != "polydata")
      in_.unexpected(dataset, "UNSTRUCTURED_GRID or POLYDATA");

    while (!in_.at_end()) {
      const std::string_view written = in_.word();
      const std::string keyword = system::lower_case(written);
      if (section_ == Section::Geometry && read_geometry(keyword)) continue;
      if (!read_attribute(keyword)) in_.unexpected(written, "a keyword of VTK");
    }

    close_geometry();
    return mesh_.finish();
  }

 private:
  enum class Section { Geometry, Points, Cells };

  Scalar read_type() {
    static const std::map<std::string, Scalar> types{{"bit", Scalar::U8},
                                                     {"char", Scalar::I8},
                                                     {"signed_char", Scalar::I8},
                                                     {"unsigned_char", Scalar::U8},
                                                     {"short", Scalar::I16},
                                                     {"unsigned_short", Scalar::U16},
                                                     {"int", Scalar::I32},
                                                     {"unsigned_int", Scalar::U32},
                                                     {"long", Scalar::I64},
                                                     {"unsigned_long", Scalar::U64},
                                                     {"float", Scalar::F32},
                                                     {"double", Scalar::F64},
                                                     {"vtkidtype", Scalar::I32},
                                                     {"vtktypeint8", Scalar::I8},
                                                     {"vtktypeuint8", Scalar::U8},
                                                     {"vtktypeint16", Scalar::I16},
                                                     {"vtktypeuint16", Scalar::U16},
                                                     {"vtktypeint32", Scalar::I32},
                                                     {"vtktypeuint32", Scalar::U32},
                                                     {"vtktypeint64", Scalar::I64},
                                                     {"vtktypeuint64", Scalar::U64}};
    const std::string name = system::lower_case(in_.word());
    if (!types.contains(name)) in_.unexpected(name, "a type of number");
    packs_bits_ = name == "bit" && in_.is_binary();
    return types.at(name);
  }

  std::vector<double> read_values(Scalar type, std::size_t rows, std::size_t components, std::string_view items) {
    if (in_.is_binary()) in_.skip_line();
    const bool bits = std::exchange(packs_bits_, false);
    const std::size_t count = rows * components;  // each is at most the file's size
    in_.checked_count(static_cast<std::int64_t>(bits ? count / 8 : count), "numbers of " + std::string(items));

    std::vector<double> values;
    gmap_internal::make_room(values, count);
    values.resize(count);
    // Bits are packed eight to a byte, the highest first.
    const std::string_view packed = in_.take(bits ? (count + 7) / 8 : 0);
    for (std::size_t k = 0; k < count; ++k) {
      if (!bits) in_.require_more(k / components, rows, items);
      values[k] = bits ? packed[k / 8] >> (7 - k % 8) & 1 : in_.scalar(type);
    }

    skip_metadata();
    return values;
  }

  void skip_metadata() {
    if (system::lower_case(in_.peek_word()) != "metadata") return;
    in_.word();
    in_.skip_line();
    while (!in_.at_line_end()) in_.skip_line();
  }

  Cells read_cells() {
    const std::size_t count = in_.count("cells");
    const std::size_t size = in_.count("entries");
    Cells cells;

    // The newer layout has two arrays.
    if (system::lower_case(in_.peek_word()) == "offsets") {
      in_.word();
      cells.ends = read_values(read_type(), count, 1, "offsets");
      if (!cells.ends.empty()) cells.ends.erase(cells.ends.begin());
      if (const std::string_view word = in_.word(); system::lower_case(word) != "connectivity")
        in_.unexpected(word, "CONNECTIVITY");
      cells.connectivity = read_values(read_type(), size, 1, "entries");
      return cells;
    }

    // The older one gives each cell as a count and then its points.
    const std::vector<double> stream = read_values(Scalar::I32, size, 1, "entries");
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

    if (keyword == "points") {
      const std::size_t count = in_.count("points");
      mesh_.add_points(in_, read_values(read_type(), count, 3, "points"));
    } else if (keyword == "cells") {
      grid_ = read_cells();
    } else if (keyword == "cell_types") {
      const std::vector<double> types = read_values(Scalar::I32, in_.count("cell types"), 1, "cell types");
      if (types.size() != grid_.ends.size()) in_.fail("the number of cell types is not that of the cells");
      for (std::size_t k = 0; k < types.size(); ++k)
        mesh_.add_cell(in_, in_.whole(types[k]), VtkMesh::slice(in_, grid_.connectivity, grid_.ends, k));
      grid_ = {};
    } else if (polydata.contains(keyword)) {
      const int type = polydata.at(keyword);
      polydata_[{type == vtk_strip, type}] = read_cells();
    } else {
      return false;
    }
    return true;
  }

  /// Cell data counts vertices, lines, polygons and strips in this order, whatever the file's.
  void close_geometry() {
    if (!grid_.ends.empty()) in_.fail("the cells have no CELL_TYPES");
    for (const auto& [kind, cells] : std::exchange(polydata_, {})) {
      for (std::size_t k = 0; k < cells.ends.size(); ++k)
        mesh_.add_cell(in_, kind.second, VtkMesh::slice(in_, cells.connectivity, cells.ends, k));
    }
  }

  void read_array(const std::string& name, Scalar type, std::size_t rows, std::size_t components) {
    std::vector<double> values = read_values(type, rows, components, "values");
    if (section_ != Section::Geometry && rows == rows_)
      mesh_.add_data(in_, section_ == Section::Points, name, type, components, std::move(values));
  }

  void skip_strings(std::size_t count) {
    in_.skip_line();
    in_.checked_count(static_cast<std::int64_t>(count), "strings");
    for (; count > 0; --count) {
      if (!in_.is_binary()) {
        in_.skip_line();
        continue;
      }

      // The top two bits say how many bytes the length has.
      const auto first = in_.binary<std::uint8_t>();
      std::uint64_t length = first & 0x3FU;
      for (unsigned k = 1; k < 8U >> (first >> 6U); ++k) length = length << 8U | in_.binary<std::uint8_t>();
      in_.take(length);
    }
    skip_metadata();
  }

  void read_field() {
    in_.word();
    for (std::size_t arrays = in_.count("arrays"); arrays > 0; --arrays) {
      const std::string name = decoded_name(in_.word());
      if (name == "NULL_ARRAY") continue;
      const std::size_t components = in_.count("components");
      const std::size_t rows = in_.count("rows");
      if (system::lower_case(in_.peek_word()).ends_with("string")) {
        skip_strings(rows * components);
      } else {
        read_array(name, read_type(), rows, components);
      }
    }
  }

  bool read_attribute(const std::string& keyword) {
    static const std::map<std::string, std::size_t> widths{
        {"scalars", 1},      {"vectors", 3},    {"normals", 3},
        {"tensors", 9},      {"tensors6", 6},   {"global_ids", 1},
        {"pedigree_ids", 1}, {"edge_flags", 1}, {"texture_coordinates", 0}};
    const Scalar colour = in_.is_binary() ? Scalar::U8 : Scalar::F32;

    if (keyword == "point_data" || keyword == "cell_data") {
      close_geometry();
      section_ = keyword == "point_data" ? Section::Points : Section::Cells;
      rows_ = std::clamp<std::int64_t>(in_.integer("a count"), 0, abi::none);
    } else if (keyword == "field") {
      read_field();
    } else if (keyword == "lookup_table") {
      in_.word();
      read_values(colour, in_.count("colours"), 4, "colours");
    } else if (keyword == "color_scalars") {
      const std::string name = decoded_name(in_.word());
      read_array(name, colour, rows_, in_.count("components"));
    } else if (widths.contains(keyword)) {
      const std::string name = decoded_name(in_.word());
      std::size_t components = widths.at(keyword) != 0 ? widths.at(keyword) : in_.count("components");
      const Scalar type = read_type();
      if (keyword == "scalars" && !in_.at_line_end()) components = in_.count("components");
      if (keyword == "scalars" && system::lower_case(in_.peek_word()) == "lookup_table") {
        in_.word();
        in_.word();  // the table's name
      }
      read_array(name, type, rows_, components);
    } else {
      return false;
    }
    return true;
  }

  Scanner in_;
  VtkMesh mesh_;
  Section section_ = Section::Geometry;
  std::size_t rows_ = 0;
  bool packs_bits_ = false;  // of the array whose type was read last
  Cells grid_;
  std::map<std::pair<bool, int>, Cells> polydata_;
};

}  // namespace

mesh::CellList read_vtk(File file) {
  constexpr std::size_t sample_size = 4096;  // bytes, enough for the header
  const std::string start = system::decode_text(file.bytes.substr(0, sample_size));
  Scanner header(file.name, start);
  if (!read_header(header)) file.bytes = system::decode_text(std::move(file.bytes));
  return LegacyReader(Scanner(file.name, file.bytes)).run();
}

}  // namespace cleave::io
