/// \file
/// Gmsh's format 2.2, as text or binary. An element has one physical group there, so it is listed once for each.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/byte_buffer.h"
#include "io/elements/gmsh_hints.h"
#include "io/elements/written_elements.h"
#include "io/formats.h"
#include "mesh/appearance.h"
#include "mesh/group_fields.h"

namespace cleave::io {
namespace {

class GmshWriter {
 public:
  GmshWriter(const mesh::CellList& mesh, Output& output)
      : mesh_(mesh),
        output_(output),
        tags_(mesh::find_group_fields(mesh.cell_data, "tag")),
        markers_(mesh::find_group_fields(mesh.point_data, "marker")) {}

  std::string run() {
    list_elements();
    is_binary_ = output_.binary && has_narrow_groups(elements_);
    if (output_.binary && !is_binary_)
      output_.say("has 32 bits for a group in a binary file, so it is written as text");

    fmt::format_to(out(), "$MeshFormat\n2.2 {} 8\n", is_binary_ ? 1 : 0);
    if (is_binary_) put<std::int32_t>(1);  // shows the byte order
    end_section("MeshFormat");

    write_names();
    write_nodes();
    write_elements();
    write_fields();
    return bytes_in(bytes_);
  }

 private:
  fmt::appender out() { return fmt::appender(bytes_); }

  template <class T>
  void put(T value) {
    const char* raw = reinterpret_cast<const char*>(&value);
    bytes_.append(raw, raw + sizeof value);
  }

  void end_section(std::string_view section) { fmt::format_to(out(), "{}$End{}\n", is_binary_ ? "\n" : "", section); }

  /// Gmsh has no way to escape a character within quotes.
  static std::string quotable(std::string name) {
    std::ranges::replace_if(name, [](char c) { return c == '"' || c == '\\' || c == '\n' || c == '\r'; }, '_');
    return name;
  }

  /// The cells come first and in order. Then come their copies for further groups, the facets and the marked points.
  void list_elements() {
    elements_ = cell_elements(mesh_);
    for (const mesh::Field* field : tags_) {
      if (field->name == "tag") continue;
      for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
        WrittenElement copy = elements_[cell];
        copy.group = mesh::to_int(field->values[cell]);
        if (copy.group != 0 && copy.group != elements_[cell].group) elements_.push_back(copy);
      }
    }

    std::ranges::transform(mesh_.facets, std::back_inserter(elements_), facet_element);
    output_.keep_facet_tags();

    if (markers_.empty()) return;
    point_numbers_.resize(mesh_.points.size());
    std::iota(point_numbers_.begin(), point_numbers_.end(), 0);
    for (const mesh::Field* field : markers_) {
      for (const std::uint32_t& point : point_numbers_) {
        const std::int64_t group = mesh::to_int(field->values[point]);
        if (group != 0) elements_.push_back({ElementKind::Point, abi::none, {&point, 1}, group});
      }
    }
  }

  void write_names() {
    if (mesh_.catalogue == nullptr) return;

    const int top = mesh::map_dimension(mesh_);
    std::vector<std::string> lines;
    std::size_t changed = 0;
    for (const auto& [base, dimension] : {std::pair{"marker", 0}, {"facet_tag", top - 1}, {"tag", top}}) {
      const auto names = mesh_.catalogue->names.find(base);
      if (names == mesh_.catalogue->names.end()) continue;
      output_.keep_names(base);
      for (const auto& [group, name] : names->second) {
        lines.push_back(fmt::format("{} {} \"{}\"\n", dimension, group, quotable(name)));
        if (quotable(name) != name) ++changed;
      }
    }

    if (changed > 0)
      output_.say(fmt::format("takes no quotes or backslashes in names, so they become '_': {}", changed));
    if (!lines.empty())
      fmt::format_to(out(), "$PhysicalNames\n{}\n{}$EndPhysicalNames\n", lines.size(), fmt::join(lines, ""));
  }

  /// Of a node, or of data. Values that `values` lacks are zero.
  void write_row(std::size_t row, std::span<const double> values, std::size_t components) {
    if (is_binary_) {
      put<std::int32_t>(row + 1);
      for (std::size_t k = 0; k < components; ++k) put<double>(k < values.size() ? values[k] : 0);
      return;
    }

    fmt::format_to(out(), "{}", row + 1);
    for (std::size_t k = 0; k < components; ++k) {
      bytes_.push_back(' ');
      fmt::format_to(out(), "{}", k < values.size() ? values[k] : 0);
    }
    bytes_.push_back('\n');
  }

  void write_nodes() {
    fmt::format_to(out(), "$Nodes\n{}\n", mesh_.points.size());
    for (std::size_t point = 0; point < mesh_.points.size(); ++point) write_row(point, mesh_.points[point], 3);
    end_section("Nodes");
  }

  /// An element has two tags, its group and its entity. Gmsh keeps groups by entity, so each has one of its own number.
  void write_elements() {
    fmt::format_to(out(), "$Elements\n{}\n", elements_.size());
    for (std::size_t k = 0; k < elements_.size(); ++k) {
      if (is_binary_) {
        put_element(k);
        continue;
      }

      const WrittenElement& element = elements_[k];
      fmt::format_to(out(), "{0} {1} 2 {2} {2}", k + 1, static_cast<int>(element.kind), element.group);
      for (const std::uint32_t corner : element.corners) fmt::format_to(out(), " {}", corner + 1);
      bytes_.push_back('\n');
    }
    end_section("Elements");
  }

  void put_element(std::size_t k) {
    // A run of one kind starts with that kind, its length and the number of tags.
    const WrittenElement& element = elements_[k];
    if (k == 0 || elements_[k - 1].kind != element.kind) {
      std::size_t end = k;
      while (end < elements_.size() && elements_[end].kind == element.kind) ++end;
      put(static_cast<std::int32_t>(element.kind));
      put<std::int32_t>(end - k);
      put<std::int32_t>(2);
    }

    put<std::int32_t>(k + 1);
    for (int tag = 0; tag < 2; ++tag) put<std::int32_t>(element.group);
    for (const std::uint32_t corner : element.corners) put<std::int32_t>(corner + 1);
  }

  void write_fields() {
    output_.keep(mesh_.point_data);
    for (const mesh::Field& field : mesh_.point_data) {
      if (std::ranges::count(markers_, &field) == 0) write_data(field, mesh::Carrier::Point);
    }

    for (const mesh::Field& field : mesh_.corner_data) {
      std::optional<mesh::Attribute> seamless =
          mesh::on_points(mesh_, {mesh::Carrier::Corner, static_cast<std::size_t>(width(field.type)), field.values});
      if (!seamless) continue;
      write_data({field.name, field.type, std::move(seamless->values)}, mesh::Carrier::Corner);
      output_.keep(field);
    }

    output_.keep(mesh_.cell_data);
    for (const mesh::Field& field : mesh_.cell_data) {
      if (std::ranges::count(tags_, &field) == 0) write_data(field, mesh::Carrier::Cell);
    }
  }

  /// A field that came from corners has a row for each point here. Elements that are no cells get zeros.
  void write_data(const mesh::Field& field, mesh::Carrier origin) {
    const bool on_cells = origin == mesh::Carrier::Cell;
    const std::string_view section = on_cells ? "ElementData" : "NodeData";
    const std::size_t rows = on_cells ? elements_.size() : mesh_.points.size();
    const std::size_t count = width(field.type);
    const std::size_t components = field.type == ValueType::Vec2 ? 3 : count;

    // The strings are the name and, after a scheme of interpolation, the hints.
    std::string hints;
    if (field.type == ValueType::Vec2) hints += gmsh_hints::vec2;
    if (origin == mesh::Carrier::Corner) hints += gmsh_hints::corners;
    fmt::format_to(out(), "${}\n{}\n\"{}\"\n", section, hints.empty() ? 1 : 3, quotable(field.name));
    if (!hints.empty()) fmt::format_to(out(), "\"\"\n\"{}{}\"\n", gmsh_hints::prefix, hints);

    // One real (the time) and three ints (the step, the components and the rows).
    fmt::format_to(out(), "1\n0\n3\n0\n{}\n{}\n", components, rows);
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t item = on_cells ? elements_[row].cell : row;
      std::span<const double> values;
      if (item != abi::none) values = std::span(field.values).subspan(item * count, count);
      write_row(row, values, components);
    }
    end_section(section);
  }

  const mesh::CellList& mesh_;
  Output& output_;
  std::vector<const mesh::Field*> tags_, markers_;
  std::vector<std::uint32_t> point_numbers_;  // for the corners of point elements to refer to
  std::vector<WrittenElement> elements_;
  bool is_binary_ = false;
  ByteBuffer bytes_;
};

}  // namespace

std::string write_gmsh(const mesh::CellList& mesh, Output& output) { return GmshWriter(mesh, output).run(); }

}  // namespace cleave::io
