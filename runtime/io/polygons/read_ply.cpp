#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/file_limits.h"
#include "io/formats.h"
#include "io/polygons/ply.h"
#include "io/polygons/ply_comments.h"
#include "io/polygons/ply_header.h"
#include "io/polygons/words.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

/// Replaces NAME_x, NAME_y and NAME_z by one vector. With an empty stem, those are x, y and z.
void join_vectors(std::vector<mesh::Field>& fields) {
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const std::string name = fields[k].name;
    if ((name != "x" && !name.ends_with("_x")) || width(fields[k].type) != 1) continue;
    const std::string stem = name.substr(0, name.size() - 1);
    const auto y = std::ranges::find(fields, stem + "y", &mesh::Field::name);
    const auto z = std::ranges::find(fields, stem + "z", &mesh::Field::name);
    if (y == fields.end() || width(y->type) != 1 || (z == fields.end() ? !stem.empty() : width(z->type) != 1)) continue;

    mesh::Field joined{stem.substr(0, stem.size() - 1), ValueType::Vec3};
    for (std::size_t row = 0; row < y->values.size(); ++row) {
      joined.values.insert(joined.values.end(),
                           {fields[k].values[row], y->values[row], z == fields.end() ? 0 : z->values[row]});
    }
    fields[k] = std::move(joined);
    std::erase_if(fields,
                  [&](const mesh::Field& field) { return field.name == stem + "y" || field.name == stem + "z"; });
  }
}

/// A list on each face with some numbers for each of its corners, as MeshLab writes them.
struct PlyCornerList {
  mesh::Field field;
  double divisor = 1;
  double absent = 0;  // the value in a face whose list is empty
  std::vector<double> latest;
};

enum class PlyUse { Value, Coordinate, Corners, Strips, TextureCoordinates, Colours, Unread };

PlyUse use_of(const PlyElement& element, const PlyProperty& property) {
  const std::string& name = property.name;
  if (!property.length) return name == "x" || name == "y" || name == "z" ? PlyUse::Coordinate : PlyUse::Value;
  if (element.name == "tristrips" && name == "vertex_indices") return PlyUse::Strips;
  if (element.name != "face") return PlyUse::Unread;
  if (name == "vertex_indices") return PlyUse::Corners;
  if (name == "texcoord") return PlyUse::TextureCoordinates;
  return name == "color" ? PlyUse::Colours : PlyUse::Unread;
}

class PlyReader {
 public:
  explicit PlyReader(const File& file) : file_(file), in_(file.name, file.bytes), header_(read_ply_header(in_)) {}

  mesh::CellList run() {
    vertices_ = std::ranges::find(header_.elements, "vertex", &PlyElement::name)->count;
    for (const PlyElement& element : header_.elements) {
      std::vector<mesh::Field> fields = read_element(element);
      note_unread(element);
      if (element.name == "vertex") {
        mesh_.point_data = std::move(fields);
      } else if (element.name == "face") {
        if (mesh_.size() != element.count) in_.fail("a face needs one list named vertex_indices");
        mesh_.cell_data = std::move(fields);
      }
    }

    add_strips();
    take_points();
    add_corner_data(texture_coordinates_);
    add_corner_data(colours_);
    apply_ply_comments(header_.comments, file_, mesh_);
    join_vectors(mesh_.point_data);
    join_vectors(mesh_.cell_data);
    tally_.report(mesh_.notes);
    return std::move(mesh_);
  }

 private:
  std::int64_t read_whole(Scalar type) { return in_.whole(in_.scalar(type)); }

  /// Returns the properties that are no lists.
  std::vector<mesh::Field> read_element(const PlyElement& element) {
    std::vector<mesh::Field> fields;
    std::vector<PlyUse> uses;
    for (const PlyProperty& property : element.properties) {
      uses.push_back(use_of(element, property));
      if (!property.length)
        fields.push_back({property.name, is_whole(property.type) ? ValueType::Int : ValueType::Real});
      if (uses.back() == PlyUse::Colours && is_whole(property.type)) colours_.divisor = brightest_byte;
    }
    const bool has_corner_lists =
        std::ranges::count(uses, PlyUse::Corners) > 0 && std::ranges::any_of(uses, [](PlyUse use) {
          return use == PlyUse::TextureCoordinates || use == PlyUse::Colours;
        });

    const std::string items = element.name + " elements";
    for (std::size_t row = 0; row < element.count && !uses.empty(); ++row) {
      in_.require_more(row, element.count, items);
      auto field = fields.begin();
      auto use = uses.begin();
      for (const PlyProperty& property : element.properties) {
        if (property.length) {
          read_list(property, *use++);
          continue;
        }
        const double value = in_.scalar(property.type);
        gmap_internal::make_room(field->values, 1);
        field->values.push_back(*use++ == PlyUse::Coordinate ? in_.coordinate(value) : value);
        ++field;
      }

      if (!has_corner_lists) continue;
      close_corner_list(texture_coordinates_);
      close_corner_list(colours_);
    }
    return fields;
  }

  void read_list(const PlyProperty& property, PlyUse use) {
    const std::size_t count = in_.checked_count(read_whole(*property.length), "list entries");
    if (use == PlyUse::Corners) {
      corners_.resize(count);
      for (std::uint32_t& corner : corners_) corner = in_.index(read_whole(property.type), 0, vertices_);
      mesh_.add(mesh::Shape::Polygon, corners_);
    } else if (use == PlyUse::Strips) {
      read_strips(property.type, count);
    } else if (use == PlyUse::Unread) {
      for (std::size_t k = 0; k < count; ++k) in_.scalar(property.type);
    } else {
      std::vector<double>& values = (use == PlyUse::Colours ? colours_ : texture_coordinates_).latest;
      for (std::size_t k = 0; k < count; ++k) values.push_back(in_.scalar(property.type));
    }
  }

  /// Each index makes a triangle with the two before it, and -1 starts a new strip.
  void read_strips(Scalar type, std::size_t count) {
    constexpr std::int64_t unsigned_restart = 0xFFFFFFFF;
    std::array<std::uint32_t, 3> latest{};
    std::size_t length = 0;
    for (std::size_t k = 0; k < count; ++k) {
      const std::int64_t index = read_whole(type);
      if (index == -1 || index == unsigned_restart) {
        length = 0;
        continue;
      }
      latest = {latest[1], latest[2], in_.index(index, 0, vertices_)};

      // A repeated index only turns a strip or joins two. Every second triangle runs backwards.
      const auto [a, b, c] = latest;
      if (++length < 3 || a == b || b == c || a == c) continue;
      strip_triangles_.push_back(length % 2 == 1 ? latest : std::array{b, a, c});
    }
  }

  /// Gives the latest face's corners the numbers of its list.
  void close_corner_list(PlyCornerList& list) {
    if (list.latest.empty()) return;
    const std::size_t cell = mesh_.size() - 1;
    const std::size_t count = width(list.field.type);

    const bool is_finite = std::ranges::all_of(list.latest, [](double value) { return std::isfinite(value); });
    if (is_finite && list.latest.size() == count * mesh_.corners(cell).size()) {
      list.field.values.resize(count * mesh_.starts[cell], list.absent);
      gmap_internal::make_room(list.field.values, list.latest.size());
      for (const double value : list.latest) list.field.values.push_back(value / list.divisor);
    } else {
      tally_.add("texcoord or color lists that do not fit their face, left out", "that of cell", cell);
    }
    list.latest.clear();
  }

  void note_unread(const PlyElement& element) {
    if (element.count == 0) return;
    if (element.name != "vertex" && element.name != "face" && element.name != "tristrips") {
      constexpr std::size_t most_named = 8;
      if (++unread_elements_ > most_named) {
        tally_.add("further kinds of elements, left out", element.name);
      } else {
        mesh_.notes.push_back(fmt::format("'{}' elements, left out: {}", element.name, element.count));
      }
      return;
    }

    for (const PlyProperty& property : element.properties) {
      if (use_of(element, property) == PlyUse::Unread) tally_.add("properties that are lists, left out", property.name);
      if (element.name == "tristrips" && !property.length) tally_.add("properties of strips, left out", property.name);
    }
  }

  /// They come after the faces, with zero for the faces' properties.
  void add_strips() {
    if (strip_triangles_.size() * mesh_.cell_data.size() * sizeof(double) > most_decoded(file_.bytes.size())) {
      in_.fail("its strips, with the properties of its faces, are past the limit on a file's arrays");
    }
    for (const std::array<std::uint32_t, 3>& triangle : strip_triangles_) mesh_.add(mesh::Shape::Polygon, triangle);
    for (mesh::Field& field : mesh_.cell_data) field.values.resize(mesh_.size());
  }

  /// Without z, the points lie in a plane.
  void take_points() {
    std::vector<mesh::Field>& fields = mesh_.point_data;
    constexpr std::array<std::string_view, 3> axes{"x", "y", "z"};
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      const auto field = std::ranges::find(fields, axes[axis], &mesh::Field::name);
      if (field == fields.end() && axes[axis] == "z") return;
      if (field == fields.end()) in_.fail("the vertices have no x and y");

      gmap_internal::make_room(mesh_.points, vertices_ - mesh_.points.size());
      mesh_.points.resize(vertices_);
      for (std::size_t point = 0; point < vertices_; ++point) mesh_.points[point][axis] = field->values[point];
      fields.erase(field);
    }
  }

  void add_corner_data(PlyCornerList& list) {
    if (list.field.values.empty()) return;
    list.field.name = unused_name(mesh_, list.field.name);
    list.field.values.resize(mesh_.all_corners.size() * width(list.field.type), list.absent);
    mesh_.corner_data.push_back(std::move(list.field));
  }

  const File& file_;
  Scanner in_;
  PlyHeader header_;
  mesh::CellList mesh_;
  std::size_t vertices_ = 0, unread_elements_ = 0;
  std::vector<std::uint32_t> corners_;
  std::vector<std::array<std::uint32_t, 3>> strip_triangles_;
  PlyCornerList texture_coordinates_{.field = {mesh::field_names::uv, ValueType::Vec2}};
  PlyCornerList colours_{.field = {mesh::field_names::corner_colour, ValueType::Vec3}, .absent = 1};
  Tally tally_;
};

}  // namespace
}  // namespace cleave::io::polygons

namespace cleave::io {

mesh::CellList read_ply(File file) {
  if (!polygons::is_binary_ply(file.bytes)) file.bytes = system::decode_text(std::move(file.bytes));
  return polygons::PlyReader(file).run();
}

}  // namespace cleave::io
