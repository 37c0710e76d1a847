#include "io/polygons/ply_comments.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/file_limits.h"
#include "io/polygons/ply.h"
#include "io/polygons/read_mtl.h"
#include "io/polygons/words.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

bool has_field(const mesh::CellList& mesh, std::string_view name) {
  return std::ranges::any_of(std::array{&mesh.point_data, &mesh.corner_data, &mesh.cell_data}, [&](const auto* fields) {
    return std::ranges::count(*fields, name, &mesh::Field::name) > 0;
  });
}

/// Makes one field of the named properties, and removes them. Nothing unless they are there and fit its type.
std::optional<mesh::Field> join_properties(std::vector<mesh::Field>& fields, std::string_view names, mesh::Field joined,
                                           double divisor) {
  const std::size_t count = width(joined.type);
  std::vector<std::string> parts;
  for (std::string_view name = take_word(names); !name.empty(); name = take_word(names)) {
    const auto part = std::ranges::find(fields, name, &mesh::Field::name);
    if (part == fields.end() || width(part->type) != 1) return std::nullopt;
    if (parts.size() == count || std::ranges::count(parts, name) > 0) return std::nullopt;

    joined.values.resize(part->values.size() * count);
    for (std::size_t row = 0; row < part->values.size(); ++row) {
      joined.values[row * count + parts.size()] = part->values[row] / divisor;
    }
    parts.emplace_back(name);
  }

  // Texture coordinates that were a vec3 have no third property.
  const bool lacks_only_z = count == 3 && parts.size() == 2;
  if (parts.size() < count && !lacks_only_z) return std::nullopt;
  std::erase_if(fields, [&](const mesh::Field& field) { return std::ranges::count(parts, field.name) > 0; });
  return joined;
}

class PlyCommentReader {
 public:
  PlyCommentReader(const File& file, mesh::CellList& mesh)
      : file_(file), mesh_(mesh), room_(most_decoded(file.bytes.size())) {}

  void read(std::string_view comment) {
    std::string_view rest = comment;
    const std::string first = system::lower_case(take_word(rest));
    if (first == "texturefile" && !trimmed(rest).empty()) images_.push_back(trimmed(rest));
    if (first != "cleave") return;

    const std::string_view kind = take_word(rest);
    bool is_understood = true;
    if (kind == "mtl") mtl_.append(rest).push_back('\n');
    if (kind == "name") is_understood = read_name(rest);
    if (kind == "constant") is_understood = read_constant(rest);
    if (kind == "field") is_understood = read_field(rest);
    if (kind == "derived" && take_word(rest) == ply_texture_number) {
      std::erase_if(mesh_.cell_data, [](const mesh::Field& field) { return field.name == ply_texture_number; });
    }
    if (!is_understood) tally_.add("comments that do not fit the file's properties, left out", trimmed(comment));
  }

  void finish() {
    MaterialReader materials(file_.name);
    if (!mtl_.empty()) {
      materials.read_text(mtl_, file_.name);
    } else if (!images_.empty()) {
      for (const std::string_view image : images_) materials.add_textured(image);
      number_materials();
    }

    mesh::Catalogue catalogue = materials.finish(mesh_.notes);
    catalogue.names = std::move(names_);
    attach_catalogue(mesh_, std::move(catalogue));
    tally_.report(mesh_.notes);
  }

 private:
  bool read_name(std::string_view rest) {
    const std::string_view field = take_word(rest);
    const std::optional<std::int64_t> value = to_whole(take_word(rest));
    if (value) names_[system::plain_name(field)][*value] = one_line(trimmed(rest));
    return value.has_value();
  }

  bool read_constant(std::string_view rest) {
    const std::string_view field = take_word(rest);
    const std::optional<std::int64_t> value = to_whole(take_word(rest));
    if (!value || std::ranges::count(ply_constant_labels, field) == 0 || has_field(mesh_, field)) return false;

    mesh_.cell_data.push_back(
        {std::string(field), ValueType::Int, std::vector<double>(mesh_.size(), static_cast<double>(*value))});
    return true;
  }

  bool read_field(std::string_view rest) {
    constexpr std::array types{ValueType::Int, ValueType::Real, ValueType::Vec2, ValueType::Vec3, ValueType::Mat3};
    const std::string name(take_word(rest));
    const auto* type = std::ranges::find(types, take_word(rest), [](ValueType each) { return to_string(each); });
    const bool is_on_corners = take_word(rest) == "corner";
    const bool is_of_faces = take_word(rest) == "face";
    const double divisor = to_real(take_word(rest)).value_or(0);
    if (type == types.end() || divisor < 1) return false;

    // Each attempt takes memory and time, and a few vertices may have very many corners.
    const std::size_t rows = is_of_faces ? mesh_.size() : mesh_.points.size();
    const std::size_t bytes = (rows + (is_on_corners ? mesh_.all_corners.size() : 0)) * width(*type) * sizeof(double);
    if (bytes > room_) return false;
    room_ -= bytes;

    std::vector<mesh::Field>& fields = is_of_faces ? mesh_.cell_data : mesh_.point_data;
    std::optional<mesh::Field> joined = join_properties(fields, rest, {name, *type}, divisor);
    if (!joined) return false;
    if (is_on_corners) {
      mesh_.corner_data.push_back(on_corners(mesh_, *joined, is_of_faces ? mesh::Carrier::Cell : mesh::Carrier::Point));
    } else {
      fields.push_back(std::move(*joined));
    }
    return true;
  }

  /// There is a material for each image. A face without a number takes the first.
  void number_materials() {
    std::vector<double> materials(mesh_.size(), 1);
    const mesh::Field* numbers = mesh::find_ints(mesh_.cell_data, ply_texture_number);
    for (std::size_t cell = 0; numbers != nullptr && cell < mesh_.size(); ++cell) {
      const std::int64_t number = mesh::to_int(numbers->values[cell]);
      const bool is_known = number < std::ssize(images_);
      if (!is_known) tally_.add("faces whose texnumber is that of no TextureFile", "cell", cell);
      materials[cell] = number >= 0 && is_known ? static_cast<double>(number + 1) : 0;
    }
    mesh_.cell_data.push_back({unused_name(mesh_, mesh::field_names::material), ValueType::Int, std::move(materials)});
  }

  const File& file_;
  mesh::CellList& mesh_;
  std::size_t room_;  // bytes that joined fields may still take
  std::string mtl_;
  std::vector<std::string_view> images_;
  decltype(mesh::Catalogue::names) names_;
  Tally tally_;
};

}  // namespace

void apply_ply_comments(std::span<const std::string_view> comments, const File& file, mesh::CellList& mesh) {
  PlyCommentReader reader(file, mesh);
  for (const std::string_view comment : comments) reader.read(comment);
  reader.finish();
}

std::string unused_name(const mesh::CellList& mesh, const std::string& name) {
  return has_field(mesh, name) ? mesh::field_names::displaced + name : name;
}

}  // namespace cleave::io::polygons
