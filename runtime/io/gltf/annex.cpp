#include "io/gltf/annex.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <memory>
#include <numeric>

#include "io/gltf/buffer.h"
#include "io/gltf/flatten.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

using tinygltf::Value;

constexpr const char* annex_key = "cleave";
/// In the order of ValueType.
constexpr std::array<std::string_view, 7> type_names{"bool", "int", "real", "vec3", "mat3", "dart", "vec2"};

Value::Object describe(const mesh::Field& field) {
  return {{"name", Value(system::plain_name(field.name))},
          {"type", Value(std::string(type_names[static_cast<std::size_t>(field.type)]))}};
}

Value write_fields(const std::vector<mesh::Field>& fields, tinygltf::Model& model) {
  Value::Array list;
  for (const mesh::Field& field : fields) {
    Value::Object entry = describe(field);
    entry["bufferView"] = Value(add_view<double>(model, field.values));
    list.emplace_back(std::move(entry));
  }
  return Value(std::move(list));
}

/// Without values.
mesh::Field field_described_by(const Value& entry) {
  const auto* const type = std::ranges::find(type_names, member(entry, "type").Get<std::string>());
  if (type == type_names.end() || *type == "dart") throw InputError("a field has no known type");
  return {member(entry, "name").Get<std::string>(), static_cast<ValueType>(type - type_names.begin())};
}

template <class Number>
std::vector<Number> read_array(Document& document, const Value& view) {
  if (view.Type() == tinygltf::NULL_TYPE) return {};
  const std::string_view bytes = document.view(index_in(view));
  document.allowance.spend(bytes.size(), 1, "its arrays");

  std::vector<Number> numbers(bytes.size() / sizeof(Number));
  bytes.copy(reinterpret_cast<char*>(numbers.data()), numbers.size() * sizeof(Number));
  return numbers;
}

std::vector<mesh::Field> read_fields(Document& document, const Value& list) {
  std::vector<mesh::Field> fields;
  for (const Value& entry : list.Get<Value::Array>()) {
    fields.push_back(field_described_by(entry));
    fields.back().values = read_array<double>(document, member(entry, "bufferView"));
  }
  if (fields.size() > mesh::most_fields) throw InputError("it has too many fields");
  return fields;
}

gmap_internal::LabelNames read_names(const Value& object) {
  gmap_internal::LabelNames names;
  for (const auto& [key, name] : object.Get<Value::Object>()) {
    std::int64_t label = 0;
    const bool is_number = std::from_chars(key.data(), key.data() + key.size(), label).ec == std::errc();
    if (!is_number) throw InputError("a label is not a number");
    names[label] = name.Get<std::string>();
  }
  return names;
}

bool is_permutation(const std::vector<std::uint32_t>& numbers) {
  std::vector<bool> is_seen(numbers.size(), false);
  for (const std::uint32_t number : numbers) {
    if (number >= numbers.size() || is_seen[number]) return false;
    is_seen[number] = true;
  }
  return true;
}

void give_ranks(const std::vector<std::uint32_t>& points, Scene& scene) {
  scene.joining = Joining::ByRankEverywhere;
  std::size_t next = 0;
  for (const Placement& placement : scene.placements) {
    for (Part& part : scene.geometries[placement.geometry].parts) {
      for (std::uint32_t& rank : part.ranks) rank = points[next++];
    }
  }
}

/// For each triangle, its node.
std::vector<std::uint32_t> list_nodes(const Scene& scene) {
  std::vector<std::uint32_t> nodes;
  for (std::uint32_t node = 0; node < scene.placements.size(); ++node) {
    for (const Part& part : scene.geometries[scene.placements[node].geometry].parts) {
      nodes.insert(nodes.end(), part.sides.size(), node);
    }
  }
  return nodes;
}

void move_triangles(const std::vector<std::uint32_t>& places, mesh::CellList& mesh) {
  std::vector<std::uint32_t> faces(places.size());
  for (std::uint32_t face = 0; face < places.size(); ++face) faces[places[face]] = face;

  std::vector<std::uint32_t> corners;
  std::vector<std::uint32_t> points;
  for (const std::uint32_t face : faces) corners.insert(corners.end(), {3 * face, 3 * face + 1, 3 * face + 2});
  points.reserve(corners.size());
  for (const std::uint32_t corner : corners) points.push_back(mesh.all_corners[corner]);

  mesh.all_corners = std::move(points);
  mesh.corner_data = mesh::select_rows(mesh.corner_data, corners);
  mesh.cell_data = mesh::select_rows(mesh.cell_data, faces);
}

/// Corner data that happens to have no seam has been taken for point data.
void move_to_corners(const std::vector<std::string>& names, mesh::CellList& mesh) {
  for (const std::string& name : names) {
    const auto field = std::ranges::find(mesh.point_data, name, &mesh::Field::name);
    if (field == mesh.point_data.end()) continue;
    mesh.corner_data.push_back(std::move(mesh::select_rows({*field}, mesh.all_corners).front()));
    mesh.point_data.erase(field);
  }
}

}  // namespace

void write_annex(const Annex& annex, tinygltf::Model& model) {
  Value::Object all;
  if (!annex.points.empty()) all["points"] = Value(add_view<std::uint32_t>(model, annex.points));
  if (!annex.faces.empty()) all["faces"] = Value(add_view<std::uint32_t>(model, annex.faces));
  if (!annex.face_data.empty()) all["faceData"] = write_fields(annex.face_data, model);
  if (!annex.node_data.empty()) all["nodeData"] = write_fields(annex.node_data, model);

  Value::Object attributes;
  for (const auto& [attribute, field] : annex.attributes) {
    Value::Object entry = describe(field);
    entry["onCorners"] = Value(std::ranges::count(annex.on_corners, field.name) > 0);
    attributes[attribute] = Value(std::move(entry));
  }
  if (!attributes.empty()) all["attributes"] = Value(std::move(attributes));

  Value::Object names;
  for (const auto& [field, labels] : annex.names) {
    Value::Object entry;
    for (const auto& [label, name] : labels) entry[std::to_string(label)] = Value(system::plain_name(name));
    if (!entry.empty()) names[system::plain_name(field)] = Value(std::move(entry));
  }
  if (!names.empty()) all["names"] = Value(std::move(names));

  if (!all.empty()) model.extras = Value(Value::Object{{annex_key, Value(std::move(all))}});
}

std::optional<Annex> read_annex(Document& document) try {
  const Value& all = member(document.model.extras, annex_key);
  if (document.model.asset.generator != generator_name || !all.IsObject()) return std::nullopt;

  Annex annex{.points = read_array<std::uint32_t>(document, member(all, "points")),
              .faces = read_array<std::uint32_t>(document, member(all, "faces")),
              .face_data = read_fields(document, member(all, "faceData")),
              .node_data = read_fields(document, member(all, "nodeData"))};

  for (const auto& [attribute, entry] : member(all, "attributes").Get<Value::Object>()) {
    const mesh::Field& field = annex.attributes[attribute] = field_described_by(entry);
    if (member(entry, "onCorners").Get<bool>()) annex.on_corners.push_back(field.name);
  }
  for (const auto& [field, names] : member(all, "names").Get<Value::Object>()) annex.names[field] = read_names(names);
  return annex;
} catch (const InputError& error) {
  throw InputError(std::string("extras.cleave: ") + error.what());
}

bool fits(const Annex& annex, const Scene& scene) {
  std::size_t vertices = 0;
  std::size_t faces = 0;
  for (std::size_t node = 0; node < scene.placements.size(); ++node) {
    // Each mesh was placed once, in order, by a translation.
    const Placement& placement = scene.placements[node];
    if (placement.geometry != node || placement.transform.linear != identity) return false;
    for (const Part& part : scene.geometries[node].parts) {
      vertices += part.points.size();
      faces += part.sides.size();
    }
  }

  const auto have_rows = [](const std::vector<mesh::Field>& fields, std::size_t rows) {
    return std::ranges::all_of(
        fields, [&](const mesh::Field& field) { return field.values.size() == rows * width(field.type); });
  };
  if (!annex.points.empty() && annex.points.size() != vertices) return false;
  if (!annex.faces.empty() && (annex.faces.size() != faces || !is_permutation(annex.faces))) return false;
  return have_rows(annex.face_data, faces) && have_rows(annex.node_data, scene.placements.size());
}

mesh::CellList flatten(Scene scene, Annex annex, Allowance& allowance) {
  if (!annex.points.empty()) give_ranks(annex.points, scene);
  const std::vector<std::uint32_t> nodes = list_nodes(scene);
  for (const mesh::Field& field : annex.node_data) {
    allowance.spend(nodes.size(), width(field.type) * sizeof(double), "its labels");
  }
  mesh::CellList mesh = flatten(std::move(scene), allowance);

  // The objects and groups are the mesh's own, and not those that the nodes suggest.
  std::erase_if(mesh.cell_data, [](const mesh::Field& field) { return field.name != mesh::field_names::material; });
  for (mesh::Field& field : mesh::select_rows(annex.node_data, nodes)) mesh.cell_data.push_back(std::move(field));
  mesh::Catalogue catalogue = mesh.catalogue ? *mesh.catalogue : mesh::Catalogue{};
  catalogue.names = std::move(annex.names);
  mesh.catalogue = catalogue.empty() ? nullptr : std::make_shared<mesh::Catalogue>(std::move(catalogue));

  if (!annex.faces.empty()) move_triangles(annex.faces, mesh);
  for (mesh::Field& field : annex.face_data) mesh.cell_data.push_back(std::move(field));
  move_to_corners(annex.on_corners, mesh);
  return mesh;
}

}  // namespace cleave::io::gltf
