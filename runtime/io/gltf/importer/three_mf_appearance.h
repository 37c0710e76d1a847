#pragma once

#include <array>
#include <map>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "io/gltf/importer/archive.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// The properties of 3MF's triangles: base materials, colours and textures. Everything here throws InputError.
class ThreeMfAppearance {
 public:
  using Resources = std::map<std::string, pugi::xml_node>;  // of one model, by id

  ThreeMfAppearance(const Archive& archive, Scene& scene) : archive_(archive), scene_(scene) {}

  /// `part` has the triangles of the object's mesh, in order.
  void add(const Resources& resources, pugi::xml_node object, Part& part);
  /// Notes what was left out.
  void report() const;

 private:
  /// What one entry of a group of properties gives to a corner.
  struct Property {
    std::uint32_t material = 0;
    std::array<double, 4> colour{1, 1, 1, 1};
    std::array<double, 2> uv{};
  };
  struct Group {
    std::string kind;  // its element's name
    std::vector<Property> properties;
  };

  const Group& group_of(const Resources& resources, const std::string& id);
  std::uint32_t add_textured_material(pugi::xml_node texture);

  const Archive& archive_;
  Scene& scene_;
  std::map<pugi::xml_node, Group> groups_;
  std::map<pugi::xml_node, std::uint32_t> textured_materials_;
  std::size_t mixed_ = 0, painted_ = 0;  // triangles
};

}  // namespace cleave::io::gltf
