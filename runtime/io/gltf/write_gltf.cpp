#include <fmt/core.h>
#include <tiny_gltf.h>

#include <algorithm>
#include <array>
#include <limits>
#include <sstream>

#include "gmap/large_arrays.h"
#include "io/gltf/annex.h"
#include "io/gltf/buffer.h"
#include "io/gltf/formats.h"
#include "io/gltf/primitives.h"
#include "io/gltf/vertex_attributes.h"
#include "io/gltf/write_materials.h"
#include "math/bounds.h"
#include "mesh/weld.h"
#include "system/text_file.h"

namespace cleave::io {
namespace gltf {
namespace {

/// A label on faces, which a mesh may lack.
struct Label {
  const mesh::Field* field = nullptr;
  std::string names_key;  // in the catalogue

  std::int64_t at(std::size_t face) const { return field == nullptr ? 0 : mesh::to_int(field->values[face]); }
};

int add_accessor(tinygltf::Model& model, int view, int component_type, std::size_t width, std::size_t count) {
  constexpr std::array types{TINYGLTF_TYPE_SCALAR, TINYGLTF_TYPE_VEC2, TINYGLTF_TYPE_VEC3, TINYGLTF_TYPE_VEC4};
  tinygltf::Accessor& accessor = model.accessors.emplace_back();
  accessor.bufferView = view;
  accessor.componentType = component_type;
  accessor.type = types.at(width - 1);
  accessor.count = count;
  return static_cast<int>(model.accessors.size() - 1);
}

int add_floats(tinygltf::Model& model, const std::vector<float>& values, std::size_t width) {
  const int view = add_view<float>(model, values, TINYGLTF_TARGET_ARRAY_BUFFER);
  return add_accessor(model, view, TINYGLTF_COMPONENT_TYPE_FLOAT, width, values.size() / width);
}

/// In 16 bits if they fit below the largest, which would restart a strip.
int add_indices(tinygltf::Model& model, const Primitive& primitive) {
  const std::vector<std::uint32_t>& indices = primitive.indices;
  if (primitive.corners.size() > std::numeric_limits<std::uint16_t>::max()) {
    const int view = add_view<std::uint32_t>(model, indices, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
    return add_accessor(model, view, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, 1, indices.size());
  }

  const std::vector<std::uint16_t> shorts(indices.begin(), indices.end());
  const int view = add_view<std::uint16_t>(model, shorts, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
  return add_accessor(model, view, TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, 1, indices.size());
}

/// Builds the model of a mesh that has at least one triangle.
class ModelBuilder {
 public:
  ModelBuilder(const mesh::CellList& mesh, Output& output, tinygltf::Model& model)
      : mesh_(mesh), output_(output), model_(model), rounded_(round_points(mesh, output)) {}

  void build() {
    attributes_ = choose_attributes(mesh_, output_, annex_);
    if (mesh_.catalogue) {
      const auto is_uv = [](const VertexAttribute& attribute) { return attribute.name.starts_with("TEXCOORD_"); };
      write_materials(*mesh_.catalogue, std::ranges::count_if(attributes_, is_uv), model_, output_);
    }

    find_labels();
    const std::vector<Primitive> primitives = make_primitives(mesh_, list_keys(), attributes_);
    add_nodes(primitives);

    record_order(primitives);
    record_face_data();
    record_names();
    write_annex(annex_, model_);
  }

 private:
  void find_labels() {
    namespace names = mesh::field_names;
    objects_ = {mesh::find_labels(mesh_, names::object), names::object};
    groups_ = {mesh::find_labels(mesh_, names::group), names::group};
    materials_ = {mesh::find_labels(mesh_, names::material)};

    // The groups of a mesh for finite elements are its named tags.
    if (groups_.field == nullptr && mesh_.catalogue && mesh_.catalogue->names.contains("tag")) {
      groups_ = {mesh::find_ints(mesh_.cell_data, "tag"), "tag"};
    }

    // Numbers that stand for no material are plain data.
    if (model_.materials.empty()) materials_ = {};
  }

  std::vector<PrimitiveKey> list_keys() const {
    const auto normals = std::ranges::find(attributes_, "NORMAL", &VertexAttribute::name);
    const auto is_set = [](double value) { return value != 0; };
    std::vector<PrimitiveKey> keys(mesh_.size());
    std::size_t unknown = 0;
    for (std::size_t face = 0; face < mesh_.size(); ++face) {
      PrimitiveKey& key = keys[face] = {objects_.at(face), groups_.at(face), materials_.at(face)};
      key.has_normals = normals != attributes_.end() && std::ranges::any_of(normals->source.row(3 * face), is_set);
      if (key.material < 0 || key.material > std::ssize(model_.materials)) {
        key.material = 0;
        ++unknown;
      }
    }

    if (unknown > 0) output_.say(fmt::format("gives no material to faces whose material does not exist: {}", unknown));
    return keys;
  }

  std::string name_of(const Label& label, std::int64_t number) const {
    if (!mesh_.catalogue) return "";
    const auto names = mesh_.catalogue->names.find(label.names_key);
    if (names == mesh_.catalogue->names.end()) return "";
    const auto name = names->second.find(number);
    return name == names->second.end() || name->second.empty() ? "" : system::plain_name(name->second);
  }

  /// The primitives are sorted by object and then by group.
  void add_nodes(std::span<const Primitive> primitives) {
    model_.defaultScene = 0;
    model_.scenes.emplace_back();
    for (const Label* label : {&objects_, &groups_}) {
      if (label->field != nullptr) annex_.node_data.push_back({label->field->name, ValueType::Int});
    }

    while (!primitives.empty()) {
      const std::int64_t object = primitives.front().key.object;
      const auto end =
          std::ranges::find_if(primitives, [&](const Primitive& next) { return next.key.object != object; });
      add_object({primitives.begin(), end});
      primitives = {end, primitives.end()};
    }
  }

  /// An object of one group is one node. One of several is the parent of theirs.
  void add_object(std::span<const Primitive> primitives) {
    std::vector<int> nodes;
    for (std::size_t k = 0; k < primitives.size(); ++k) {
      const PrimitiveKey& key = primitives[k].key;
      if (k == 0 || key.group != primitives[k - 1].key.group) nodes.push_back(add_group(key));
      model_.meshes.back().primitives.push_back(add_primitive(primitives[k]));
    }

    const std::string name = name_of(objects_, primitives.front().key.object);
    if (!name.empty() && nodes.size() > 1) {
      model_.nodes.emplace_back().children = nodes;
      nodes = {static_cast<int>(model_.nodes.size() - 1)};
    }
    if (!name.empty()) model_.nodes.back().name = name;
    model_.scenes[0].nodes.insert(model_.scenes[0].nodes.end(), nodes.begin(), nodes.end());
  }

  /// Returns the number of its node, whose mesh is still empty.
  int add_group(const PrimitiveKey& key) {
    tinygltf::Node& node = model_.nodes.emplace_back();
    node.name = name_of(groups_, key.group);
    node.mesh = static_cast<int>(model_.meshes.size());
    if (rounded_.origin != Vec3{}) node.translation.assign(rounded_.origin.begin(), rounded_.origin.end());
    model_.meshes.emplace_back().name = node.name;

    if (objects_.field != nullptr) annex_.node_data.front().values.push_back(static_cast<double>(key.object));
    if (groups_.field != nullptr) annex_.node_data.back().values.push_back(static_cast<double>(key.group));
    return static_cast<int>(model_.nodes.size() - 1);
  }

  tinygltf::Primitive add_primitive(const Primitive& primitive) {
    tinygltf::Primitive written;
    written.mode = TINYGLTF_MODE_TRIANGLES;
    written.material = static_cast<int>(primitive.key.material - 1);
    written.indices = add_indices(model_, primitive);
    written.attributes["POSITION"] = add_positions(primitive);

    for (const auto& [name, source] : attributes_) {
      if (name == "NORMAL" && !primitive.key.has_normals) continue;
      std::vector<float> values;
      gmap_internal::make_room(values, primitive.corners.size() * source.width);
      for (const std::uint32_t corner : primitive.corners) {
        for (const double value : source.at(mesh_, corner / 3, corner)) values.push_back(static_cast<float>(value));
      }
      written.attributes[name] = add_floats(model_, values, source.width);
    }
    return written;
  }

  int add_positions(const Primitive& primitive) {
    std::vector<float> values;
    math::Bounds box;
    for (const std::uint32_t corner : primitive.corners) {
      const Vec3& point = rounded_.points[mesh_.all_corners[corner]];
      for (const double x : point) values.push_back(static_cast<float>(x));
      box.add(point);
    }

    const int number = add_floats(model_, values, 3);
    model_.accessors[number].minValues.assign(box.low.begin(), box.low.end());
    model_.accessors[number].maxValues.assign(box.high.begin(), box.high.end());
    return number;
  }

  /// One primitive reads back in order by itself, and is joined rightly unless two of its points lie at one place.
  void record_order(const std::vector<Primitive>& primitives) {
    if (primitives.size() == 1) {
      mesh::CellList cloud{.points = rounded_.points};
      if (mesh::weld(cloud, 0) == 0) return;
    }

    for (const Primitive& primitive : primitives) {
      for (const std::uint32_t corner : primitive.corners) annex_.points.push_back(mesh_.all_corners[corner]);
      annex_.faces.insert(annex_.faces.end(), primitive.faces.begin(), primitive.faces.end());
    }
    if (std::ranges::is_sorted(annex_.faces)) annex_.faces.clear();
  }

  void record_face_data() {
    // Colours of faces have gone to their corners.
    const auto colours = std::ranges::find(attributes_, "COLOR_0", &VertexAttribute::name);
    for (const mesh::Field& field : mesh_.cell_data) {
      if (field.type == ValueType::Dart) continue;
      output_.keep(field);
      if (&field == objects_.field || &field == groups_.field || &field == materials_.field) continue;
      if (colours != attributes_.end() && std::ranges::count(colours->source.fields, field.name) > 0) continue;
      annex_.face_data.push_back(field);
    }
  }

  void record_names() {
    if (!mesh_.catalogue) return;
    for (const auto& [field, names] : mesh_.catalogue->names) {
      if (field == "facet_tag") continue;  // since the tags themselves are not written
      annex_.names[field] = names;
      output_.keep_names(field);
    }
  }

  const mesh::CellList& mesh_;
  Output& output_;
  tinygltf::Model& model_;
  RoundedPoints rounded_;
  std::vector<VertexAttribute> attributes_;
  Label objects_, groups_, materials_;
  Annex annex_;
};

std::string serialise(const tinygltf::Model& model, const Output& output) {
  tinygltf::TinyGLTF writer;
  writer.SetFsCallbacks({});
  writer.SetImageWriter(nullptr, nullptr);
  std::ostringstream stream;
  writer.WriteGltfSceneToStream(&model, stream, !output.binary, output.binary);

  // A GLB counts its bytes in 32 bits.
  std::string bytes = std::move(stream).str();
  if (bytes.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("cannot write " + output.path.string() + ": it would be larger than 4 GB");
  }
  return bytes;
}

}  // namespace
}  // namespace gltf

std::string write_gltf(const mesh::CellList& mesh, Output& output) {
  // Rules can make faces of one side or two.
  std::vector<std::uint32_t> triangles;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    if (mesh.corners(cell).size() == 3) triangles.push_back(cell);
  }
  if (triangles.size() < mesh.size()) {
    output.say(fmt::format("leaves out faces with fewer than three corners: {}", mesh.size() - triangles.size()));
    return write_gltf(mesh::select(mesh, triangles), output);
  }

  tinygltf::Model model;
  model.asset.generator = gltf::generator_name;
  if (!triangles.empty()) gltf::ModelBuilder(mesh, output, model).build();
  return gltf::serialise(model, output);
}

}  // namespace cleave::io
