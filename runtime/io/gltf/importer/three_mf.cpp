#include "io/gltf/importer/three_mf.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <span>
#include <sstream>

#include "cleave/error.h"
#include "io/gltf/importer/three_mf_appearance.h"

namespace cleave::io::gltf {
namespace {

constexpr const char* usual_model = "3D/3dmodel.model";
constexpr const char* relationships = "_rels/.rels";
constexpr std::string_view model_relationship = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

/// Files choose their own prefixes for the namespaces of extensions, so "m:colorgroup" becomes "colorgroup".
class PrefixRemover : public pugi::xml_tree_walker {
 public:
  bool for_each(pugi::xml_node& node) override {
    remove_prefix(node);
    for (pugi::xml_attribute attribute : node.attributes()) {
      if (!std::string_view(attribute.name()).starts_with("xmlns")) remove_prefix(attribute);
    }
    return true;
  }

 private:
  static void remove_prefix(auto& named) {
    const std::string_view name = named.name();
    const std::size_t colon = name.find(':');
    if (colon != std::string_view::npos) named.set_name(std::string(name.substr(colon + 1)).c_str());
  }
};

void parse_member(const Archive& archive, const std::string& name, pugi::xml_document& document) {
  const std::optional<std::string> bytes = archive.read(name);
  if (!bytes) throw InputError("it lacks " + name);
  const pugi::xml_parse_result result = document.load_buffer(bytes->data(), bytes->size());
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) throw InputError(fmt::format("{}, byte {}: {}", name, result.offset, result.description()));

  PrefixRemover remover;
  document.traverse(remover);
}

std::string find_root_model(const Archive& archive) {
  if (!archive.read(relationships)) return usual_model;
  pugi::xml_document document;
  parse_member(archive, relationships, document);
  for (const pugi::xml_node entry : document.child("Relationships").children()) {
    if (entry.attribute("Type").value() == model_relationship) return entry.attribute("Target").value();
  }
  return usual_model;
}

/// Assimp would take a missing or misspelt number for 0, and does not count those of a transform.
std::string checked_numbers(pugi::xml_node element, const char* attribute, std::size_t count) {
  std::string numbers;
  const char* rest = element.attribute(attribute).value();
  for (std::size_t k = 0; k <= count; ++k) {
    char* end = nullptr;
    const double number = std::strtod(rest, &end);
    const bool is_finished = std::string_view(rest).find_first_not_of(" \t\r\n") == std::string_view::npos;
    if (k < count ? end == rest : !is_finished) {
      throw InputError(fmt::format("byte {} of its model: '{}' of <{}> must be {}", element.offset_debug(), attribute,
                                   element.name(), count == 1 ? "a number" : fmt::format("{} numbers", count)));
    }
    if (k < count) numbers += fmt::format("{}{}", k == 0 ? "" : " ", number);
    rest = end;
  }
  return numbers;
}

void copy_rows(pugi::xml_node list, const char* name, std::initializer_list<const char*> attributes,
               pugi::xml_node copy) {
  for (const pugi::xml_node row : list.children(name)) {
    pugi::xml_node element = copy.append_child(name);
    for (const char* attribute : attributes) {
      element.append_attribute(attribute) = checked_numbers(row, attribute, 1).c_str();
    }
  }
}

}  // namespace

ThreeMf::ThreeMf(const std::filesystem::path& path) : archive_(path) {
  Model& model = load_model(find_root_model(archive_));
  root_ = model.document.child("model");

  pugi::xml_node root = geometry_.append_child("model");
  root.append_child("resources");
  pugi::xml_node build = root.append_child("build");
  for (const pugi::xml_node item : root_.child("build").children("item")) {
    add_reference(model, item, build.append_child("item"));
  }
  if (objects_.empty()) throw InputError("it has no item to build");
}

ThreeMf::Model& ThreeMf::load_model(const std::string& name) {
  const auto [entry, is_new] = models_.try_emplace(name.starts_with('/') ? name.substr(1) : name);
  Model& model = entry->second;
  if (!is_new) return model;

  parse_member(archive_, name, model.document);
  for (const pugi::xml_node resource : model.document.child("model").child("resources").children()) {
    model.resources[resource.attribute("id").value()] = resource;
  }
  return model;
}

/// Of an item or a component, whose object may be in another model.
void ThreeMf::add_reference(Model& model, pugi::xml_node reference, pugi::xml_node copy) {
  constexpr std::size_t transform_size = 12;
  const std::string path = reference.attribute("path").value();
  const std::size_t number =
      add_object(path.empty() ? model : load_model(path), reference.attribute("objectid").value());

  copy.append_attribute("objectid") = std::to_string(number).c_str();
  if (!reference.attribute("transform").empty()) {
    copy.append_attribute("transform") = checked_numbers(reference, "transform", transform_size).c_str();
  }
}

std::size_t ThreeMf::add_object(Model& model, const std::string& id) {
  const auto [entry, is_new] = model.numbers.try_emplace(id, 0);
  if (!is_new && entry->second == 0) throw InputError(fmt::format("its components form a cycle through object {}", id));
  if (!is_new) return entry->second;

  const auto resource = model.resources.find(id);
  if (resource == model.resources.end() || std::string_view(resource->second.name()) != "object") {
    throw InputError(fmt::format("object {} is used, but is not given", id));
  }
  const pugi::xml_node element = resource->second;
  objects_.push_back({&model, element});
  const std::size_t number = objects_.size();
  pugi::xml_node copy = geometry_.child("model").child("resources").append_child("object");
  copy.append_attribute("id") = std::to_string(number).c_str();

  const pugi::xml_node mesh = element.child("mesh");
  if (!mesh.child("triangles").child("triangle").empty()) {
    pugi::xml_node mesh_copy = copy.append_child("mesh");
    copy_rows(mesh.child("vertices"), "vertex", {"x", "y", "z"}, mesh_copy.append_child("vertices"));
    copy_rows(mesh.child("triangles"), "triangle", {"v1", "v2", "v3"}, mesh_copy.append_child("triangles"));
  }
  pugi::xml_node components = copy.append_child("components");
  for (const pugi::xml_node component : element.child("components").children("component")) {
    add_reference(model, component, components.append_child("component"));
  }
  return entry->second = number;
}

void ThreeMf::write_geometry(const std::filesystem::path& path) const {
  std::ostringstream model;
  geometry_.save(model, "", pugi::format_raw);
  const std::string link =
      fmt::format(R"(<Relationships><Relationship Id="model" Target="/{}" Type="{}"/></Relationships>)", usual_model,
                  model_relationship);

  // The archive that is open goes on reading the old file.
  std::filesystem::remove(path);
  write_archive(path, {{relationships, link}, {usual_model, std::move(model).str()}});
}

/// Assimp's names for nodes and meshes end in the object's id.
const ThreeMf::Object& ThreeMf::object_named(const std::string& name) const {
  return objects_.at(std::stoul(name.substr(name.find_last_not_of("0123456789") + 1)) - 1);
}

void ThreeMf::name_nodes(aiNode& node, const std::string& parent) const {
  std::string name;
  if (node.mParent != nullptr) name = object_named(node.mName.C_Str()).element.attribute("name").value();
  if (name.empty()) name = parent;

  // A name that is passed on is not lost.
  node.mName.Set(node.mNumMeshes > 0 ? name.substr(0, MAXLEN - 1) : "");
  for (aiNode* child : std::span(node.mChildren, node.mNumChildren)) name_nodes(*child, name);
}

void ThreeMf::add_appearance(Scene& scene) const {
  ThreeMfAppearance appearance(archive_, scene);
  for (Geometry& geometry : scene.geometries) {
    const Object& object = object_named(geometry.name);
    appearance.add(object.model->resources, object.element, geometry.parts.at(0));
    geometry.name.clear();
  }
  appearance.report();

  std::size_t lattices = 0;
  std::size_t unbuilt = 0;
  for (const auto& [name, model] : models_) {
    for (const auto& [id, resource] : model.resources) {
      if (!resource.child("mesh").child("beamlattice").empty()) ++lattices;
      if (std::string_view(resource.name()) == "object" && !model.numbers.contains(id)) ++unbuilt;
    }
  }
  scene.note_left_out("lattices of beams", lattices);
  scene.note_left_out("objects that are not built", unbuilt);
}

double ThreeMf::unit() const {
  const std::map<std::string, double> metres{{"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 1e-2},
                                             {"inch", 0.0254}, {"foot", 0.3048},     {"meter", 1}};
  const std::string name = root_.attribute("unit").as_string("millimeter");
  const auto found = metres.find(name);
  if (found == metres.end()) throw InputError(fmt::format("3MF has no unit '{}'", name));
  return found->second;
}

}  // namespace cleave::io::gltf
