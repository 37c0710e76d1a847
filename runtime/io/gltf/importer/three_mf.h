/// \file
/// What Assimp 5.2 misses in 3MF. It reads one model of a package, gives a whole object the material of its last
/// triangle, and drops names, colours and seams. So it is given the geometry of all models as one, and the rest is
/// added here.
#pragma once

#include <assimp/scene.h>

#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "io/gltf/importer/archive.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// Everything here throws InputError.
class ThreeMf {
 public:
  explicit ThreeMf(const std::filesystem::path& path);

  /// A package of one model, with the objects that are built and nothing but their geometry. It may replace the file.
  void write_geometry(const std::filesystem::path& path) const;

  /// For the tree that Assimp has made of that package. A component without a name takes that of its object.
  void name_nodes(aiNode& node, const std::string& parent = "") const;
  /// For the scene that was made of that tree.
  void add_appearance(Scene& scene) const;

  /// In metres.
  double unit() const;

 private:
  struct Model {
    pugi::xml_document document;
    std::map<std::string, pugi::xml_node> resources;  // by id
    std::map<std::string, std::size_t> numbers;       // by id, of the objects so far; 0 while one is being added
  };
  struct Object {
    const Model* model = nullptr;
    pugi::xml_node element;
  };

  Model& load_model(const std::string& name);
  void add_reference(Model& model, pugi::xml_node reference, pugi::xml_node copy);
  std::size_t add_object(Model& model, const std::string& id);
  const Object& object_named(const std::string& name) const;

  Archive archive_;
  std::map<std::string, Model> models_;  // by their names in the package
  pugi::xml_node root_;
  pugi::xml_document geometry_;
  std::vector<Object> objects_;  // by their ids in geometry_, which start at 1
};

}  // namespace cleave::io::gltf
