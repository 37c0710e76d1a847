#include "cleave/scene.h"

#include <fmt/core.h>

#include "scene/description.h"
#include "scene/toml.h"
#include "system/text_file.h"

namespace cleave {
namespace {

using scene::Node;

Node node_for(const Setting& setting, const std::string& place) {
  Node node{{}, place, place};
  const auto take = [&]<class T>(const T& content) {
    if constexpr (std::is_same_v<T, std::vector<Setting>>) {
      Node::List& list = node.value.emplace<Node::List>();
      for (const Setting& entry : content) list.push_back(node_for(entry, place));
    } else {
      node.value = content;
    }
  };
  std::visit(take, setting.content());
  return node;
}

/// The value under a key, which is made empty if it is absent.
template <class Container>
Container& container_in(Node& table, const std::string& key) {
  const std::string place = table.place + "." + key;
  Node& node = std::get<Node::Keys>(table.value).try_emplace(key, Node{Container(), place, place}).first->second;
  if (auto* container = std::get_if<Container>(&node.value)) return *container;

  const char* wanted = std::is_same_v<Container, Node::List> ? "a list of tables" : "a table";
  throw InputError(fmt::format("{}: error: '{}' holds something other than {}", node.place, key, wanted));
}

Scene checked_scene(const std::string& text, const std::string& name, const std::filesystem::path& folder) {
  Scene parsed(scene::Document{scene::to_node(scene::parse_toml(text, name)), folder});
  parsed.check();
  return parsed;
}

}  // namespace

SceneTable& SceneTable::set(const std::string& key, const Setting& value) {
  std::get<Node::Keys>(node_->value)[key] = node_for(value, node_->place + "." + key);
  return *this;
}

SceneTable& SceneTable::remove(const std::string& key) {
  std::get<Node::Keys>(node_->value).erase(key);
  return *this;
}

SceneTable SceneTable::table(const std::string& key) {
  container_in<Node::Keys>(*node_, key);
  return SceneTable(std::get<Node::Keys>(node_->value).at(key));
}

SceneTable SceneTable::add(const std::string& key) {
  auto& list = container_in<Node::List>(*node_, key);
  const std::string place = fmt::format("{}.{}[{}]", node_->place, key, list.size());
  return SceneTable(list.emplace_back(Node{Node::Keys(), place, place}));
}

std::vector<SceneTable> SceneTable::tables(const std::string& key) {
  std::vector<SceneTable> found;
  if (!std::get<Node::Keys>(node_->value).contains(key)) return found;

  for (Node& entry : container_in<Node::List>(*node_, key)) {
    if (entry.as<Node::Keys>() == nullptr)
      throw InputError(fmt::format("{}: error: '{}' holds something other than a list of tables", entry.place, key));
    found.push_back(SceneTable(entry));
  }
  return found;
}

Scene::Scene() : Scene(scene::Document{{Node::Keys(), "scene", "scene"}, std::filesystem::path()}) {}
Scene::Scene(scene::Document document) : document_(std::make_unique<scene::Document>(std::move(document))) {}
Scene::Scene(const Scene& other) : Scene(*other.document_) {}
Scene::Scene(Scene&& other) noexcept = default;
Scene::~Scene() = default;

Scene& Scene::operator=(Scene other) noexcept {
  document_ = std::move(other.document_);
  return *this;
}

SceneTable Scene::root() { return SceneTable(document_->root); }

SceneTable Scene::body(std::size_t number) {
  const std::vector<SceneTable> bodies = root().tables("body");
  if (number >= bodies.size())
    throw InputError(fmt::format("there is no body {}: the scene has {}, numbered from 0", number, bodies.size()));
  return bodies[number];
}

void Scene::check() const { scene::describe(*document_); }

Scene read_scene(const std::filesystem::path& file) {
  return checked_scene(system::read_text(file), file, file.parent_path());
}

Scene parse_scene(const std::string& text, const std::filesystem::path& folder) {
  return checked_scene(system::decode_text(text), "scene", folder);
}

}  // namespace cleave
