/// \file
/// Scenes, from a file or from code. Both have the keys of docs/scenes.md, and both are checked in the same way.
#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "cleave/gmap.h"

namespace cleave {

namespace scene {
struct Document;
struct Node;
}  // namespace scene

/// The value of a key: true or false, a number, text, a list such as {0, 1, 0}, or a map for a body's `mesh`.
class Setting {
 public:
  using Content =
      std::variant<bool, std::int64_t, double, std::string, std::vector<Setting>, std::shared_ptr<const GMap>>;

  template <std::same_as<bool> Flag>
  Setting(Flag flag) : content_(flag) {}
  template <std::integral Whole>
    requires(!std::same_as<Whole, bool>)
  Setting(Whole number) : content_(static_cast<std::int64_t>(number)) {}
  Setting(double number) : content_(number) {}
  Setting(const char* text) : content_(std::string(text)) {}
  Setting(std::string text) : content_(std::move(text)) {}
  Setting(const std::filesystem::path& path) : content_(path.string()) {}
  Setting(std::initializer_list<Setting> list) : content_(std::vector<Setting>(list)) {}
  Setting(std::vector<Setting> list) : content_(std::move(list)) {}
  Setting(const Vec3& vector) : content_(std::vector<Setting>(vector.begin(), vector.end())) {}
  Setting(GMap map) : content_(std::make_shared<const GMap>(std::move(map))) {}

  const Content& content() const { return content_; }

 private:
  Content content_;
};

/// One table of a scene, such as [simulation] or a [[body]]. It is a view, which is good while its scene lives and
/// the key that holds it is neither set nor removed.
class SceneTable {
 public:
  /// Keys and values are checked when the scene is used, or by Scene::check().
  SceneTable& set(const std::string& key, const Setting& value);
  SceneTable& remove(const std::string& key);

  /// A table within this one, such as a body's `fem`. It is made if it is absent.
  /// This and the next throw InputError if the key holds something else.
  SceneTable table(const std::string& key);
  /// A new table at the end of a list of them, such as a body's `load`.
  SceneTable add(const std::string& key);
  /// The tables of such a list.
  std::vector<SceneTable> tables(const std::string& key);

 private:
  friend class Scene;
  explicit SceneTable(scene::Node& node) : node_(&node) {}

  scene::Node* node_;
};

class Scene {
 public:
  /// An empty scene, whose paths are relative to the working folder.
  Scene();
  Scene(const Scene& other);
  Scene(Scene&& other) noexcept;
  Scene& operator=(Scene other) noexcept;
  ~Scene();

  /// The scene as a whole, which has the keys `simulation`, `body` and `collider`.
  SceneTable root();
  SceneTable simulation() { return root().table("simulation"); }
  SceneTable add_collider() { return root().add("collider"); }
  /// Give it a `mesh` or a shape.
  SceneTable add_body() { return root().add("body"); }
  /// The map needs `position` on its vertices. It is treated as the same mesh from a file would be.
  SceneTable add_body(GMap mesh) { return add_body().set("mesh", std::move(mesh)); }
  /// The [[body]] with this number, from 0. Its `copies` do not count. Throws InputError if there is none.
  SceneTable body(std::size_t number);

  /// Throws InputError for the first key or value that is wrong.
  void check() const;

  /// For Cleave itself.
  explicit Scene(scene::Document document);
  const scene::Document& document() const { return *document_; }

 private:
  std::unique_ptr<scene::Document> document_;
};

/// Reads and checks a scene file. Throws InputError, with the file, the line and the column.
Scene read_scene(const std::filesystem::path& file);

/// The same from text, whose paths are relative to `folder`.
Scene parse_scene(const std::string& text, const std::filesystem::path& folder = {});

}  // namespace cleave
