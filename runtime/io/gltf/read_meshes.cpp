#include "io/gltf/read_meshes.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <optional>
#include <set>

#include "io/gltf/accessor.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

/// In bytes, for the allowance: an index, with the corners and the ranks that it may lead to.
constexpr std::size_t index_cost = 16;

std::vector<std::uint32_t> read_indices(Document& document, const tinygltf::Primitive& primitive,
                                        std::size_t vertices) {
  if (primitive.indices < 0) {
    document.allowance.spend(vertices, index_cost, "its vertices");
    std::vector<std::uint32_t> all(vertices);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  const Accessor accessor(document, primitive.indices);
  accessor.require_width(1, 1, "indices");
  document.allowance.spend(accessor.size(), index_cost, "its indices");
  std::vector<std::uint32_t> indices(accessor.size());
  std::vector<double> row;
  for (std::size_t k = 0; k < indices.size(); ++k) {
    row.clear();
    accessor.append_row(k, row);
    if (row[0] < 0 || row[0] >= static_cast<double>(vertices) || row[0] != std::floor(row[0])) {
      throw InputError(fmt::format("index {} is {}, but there are only {} vertices", k, row[0], vertices));
    }
    indices[k] = static_cast<std::uint32_t>(row[0]);
  }
  return indices;
}

/// Three corners for each triangle.
std::vector<std::uint32_t> unroll(std::vector<std::uint32_t> indices, int mode) {
  if (mode == TINYGLTF_MODE_TRIANGLES) {
    if (indices.size() % 3 != 0) throw InputError(fmt::format("{} corners make no whole triangles", indices.size()));
    return indices;
  }
  if (mode > TINYGLTF_MODE_TRIANGLE_FAN) throw InputError(fmt::format("there is no mode {}", mode));

  std::vector<std::uint32_t> corners;
  for (std::size_t k = 0; k + 2 < indices.size(); ++k) {
    // Every other triangle of a strip is listed backwards.
    std::array triangle{indices[k], indices[k + 1 + k % 2], indices[k + 2 - k % 2]};
    if (mode == TINYGLTF_MODE_TRIANGLE_FAN) triangle = {indices[k + 1], indices[k + 2], indices[0]};

    // Strips are chained by triangles with a repeated corner.
    const auto [a, b, c] = triangle;
    if (a != b && b != c && c != a) corners.insert(corners.end(), triangle.begin(), triangle.end());
  }
  return corners;
}

/// The 2 of "TEXCOORD_2", if the name has this stem.
std::optional<std::size_t> set_in(std::string_view name, std::string_view stem) {
  if (!name.starts_with(stem)) return std::nullopt;
  const std::string_view digits = name.substr(stem.size());
  std::uint8_t set = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), set);
  return error == std::errc() && end == digits.data() + digits.size() ? std::optional<std::size_t>(set) : std::nullopt;
}

/// "_HEAT" gives "heat". The underscore stays if the name would otherwise mean something else.
std::string field_name_for(const std::string& attribute) {
  const std::string name = system::lower_case(attribute.substr(1));
  const bool is_taken = name.empty() || name == "position" || name == colour_name || name == alpha_name ||
                        gmap_internal::is_appearance_name(name);
  return is_taken ? "_" + name : name;
}

/// Reads primitives, and keeps count of what it leaves out.
class PrimitiveReader {
 public:
  PrimitiveReader(Document& document, const AttributeFields& known) : document_(document), known_(known) {}

  std::optional<Part> read(const tinygltf::Primitive& primitive) {
    const auto position = primitive.attributes.find("POSITION");
    if (position == primitive.attributes.end()) return leave_out("primitives without positions");
    if (primitive.mode < TINYGLTF_MODE_TRIANGLES) return leave_out("primitives of points or lines");
    if (!primitive.targets.empty()) left_out_["morph targets"] += primitive.targets.size();

    const Accessor positions(document_, position->second);
    positions.require_width(3, 3, "POSITION");
    Part part;
    part.corners = unroll(read_indices(document_, primitive, positions.size()), primitive.mode);
    if (part.corners.empty()) return std::nullopt;

    if (primitive.material >= 0) item(document_.model.materials, primitive.material, "materials");
    part.sides.assign(part.corners.size() / 3, 3);
    part.materials.assign(part.sides.size(), primitive.material + 1);

    const std::vector<std::uint32_t> rows = compact(part.corners, positions.size());
    const std::vector<double> values = positions.rows(rows, document_.allowance);
    for (std::size_t at = 0; at < values.size(); at += 3) {
      part.points.push_back({values[at], values[at + 1], values[at + 2]});
    }
    part.ranks = rank(position->second, positions.size(), rows);

    for (const auto& [name, number] : primitive.attributes) {
      if (name != "POSITION") read_attribute(name, number, positions.size(), rows, part);
    }
    return part;
  }

  void report(Scene& scene) const {
    for (const auto& [what, count] : left_out_) scene.note_left_out(what, count);
    scene.note_left_out("vertices that no triangle uses", std::ranges::count(is_used_, false));
    if (not_finite_ > 0) {
      scene.notes.push_back(fmt::format("texture coordinates or colours that are not finite, made 0: {}", not_finite_));
    }
  }

 private:
  std::nullopt_t leave_out(const std::string& what) {
    ++left_out_[what];
    return std::nullopt;
  }

  /// Each array of positions has its own range of ranks.
  std::vector<std::uint32_t> rank(int accessor, std::size_t size, std::vector<std::uint32_t> rows) {
    const auto [first, is_new] = first_ranks_.try_emplace(accessor, is_used_.size());
    if (is_new) {
      document_.allowance.spend(size, 1, "its vertices");
      if (is_used_.size() + size >= abi::none) throw InputError("it has too many vertices");
      is_used_.resize(is_used_.size() + size, false);
    }

    for (std::uint32_t& row : rows) {
      row += first->second;
      is_used_[row] = true;
    }
    return rows;
  }

  void read_attribute(const std::string& name, int number, std::size_t vertices, std::span<const std::uint32_t> rows,
                      Part& part) {
    const std::optional<std::size_t> uv_set = set_in(name, "TEXCOORD_");
    const std::optional<std::size_t> colour_set = set_in(name, "COLOR_");
    if (!uv_set && !colour_set && name != "NORMAL" && !name.starts_with('_')) {
      // Joints and weights go with their skins.
      if (name == "TANGENT") {
        leave_out("sets of tangents");
      } else if (!name.starts_with("JOINTS_") && !name.starts_with("WEIGHTS_")) {
        leave_out("unknown attributes");
      }
      return;
    }

    const Accessor accessor(document_, number);
    if (accessor.size() < vertices) {
      throw InputError(
          fmt::format("{} has {} rows for {} vertices", system::plain_name(name), accessor.size(), vertices));
    }
    std::vector<double> values = accessor.rows(rows, document_.allowance);

    if (uv_set) {
      accessor.require_width(2, 2, name);
      make_finite(values);
      for (std::size_t at = 1; at < values.size(); at += 2) values[at] = 1 - values[at];
      part.fields.push_back({gmap_internal::uv_name(*uv_set), ValueType::Vec2, std::move(values)});
    } else if (colour_set) {
      accessor.require_width(3, 4, name);
      make_finite(values);
      add_colours(*colour_set, accessor.width(), values, part);
    } else if (name == "NORMAL") {
      accessor.require_width(3, 3, name);
      part.fields.push_back({mesh::field_names::corner_normal, ValueType::Vec3, std::move(values)});
    } else {
      add_custom(name, accessor, std::move(values), part);
    }
  }

  void add_custom(const std::string& name, const Accessor& accessor, std::vector<double> values, Part& part) const {
    const auto known = known_.find(name);
    if (known != known_.end() && static_cast<std::size_t>(width(known->second.type)) == accessor.width()) {
      part.fields.push_back({known->second.name, known->second.type, std::move(values)});
      return;
    }

    if (accessor.width() == 2) {
      part.fields.push_back({field_name_for(name), ValueType::Vec2, std::move(values)});
      return;
    }

    // A mat3 is stored by rows.
    for (std::size_t at = 0; accessor.width() == 9 && at < values.size(); at += 9) {
      Mat3 matrix;
      std::copy_n(&values[at], 9, matrix.begin());
      std::ranges::copy(transposed(matrix), &values[at]);
    }
    mesh::add_array(part.fields, field_name_for(name), accessor.is_whole(), accessor.width(), std::move(values));
  }

  void make_finite(std::vector<double>& values) {
    for (double& value : values) {
      if (std::isfinite(value)) continue;
      value = 0;
      ++not_finite_;
    }
  }

  Document& document_;
  const AttributeFields& known_;
  std::map<int, std::uint32_t> first_ranks_;  // by accessor
  std::vector<bool> is_used_;                 // by rank
  std::map<std::string, std::size_t> left_out_;
  std::size_t not_finite_ = 0;
};

}  // namespace

void read_meshes(Document& document, const AttributeFields& known, Scene& scene) {
  const std::vector<tinygltf::Mesh>& meshes = document.model.meshes;
  std::set<std::uint32_t> placed;
  for (const Placement& placement : scene.placements) placed.insert(placement.geometry);
  scene.note_left_out("meshes that the scene does not show", meshes.size() - placed.size());

  PrimitiveReader reader(document, known);
  scene.geometries.resize(meshes.size());
  for (const std::uint32_t number : placed) {
    Geometry& geometry = scene.geometries[number];
    geometry.name = meshes[number].name;
    for (std::size_t k = 0; k < meshes[number].primitives.size(); ++k) {
      try {
        if (std::optional<Part> part = reader.read(meshes[number].primitives[k])) {
          geometry.parts.push_back(std::move(*part));
        }
      } catch (const InputError& error) {
        throw InputError(fmt::format("meshes[{}].primitives[{}]: {}", number, k, error.what()));
      }
    }
  }
  reader.report(scene);
}

}  // namespace cleave::io::gltf
