/// \file
/// A scene file as plain data. docs/scenes.md describes the keys.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "cleave/gmap.h"
#include "material/material.h"
#include "tearing/conditions.h"
#include "tearing/settings.h"

namespace cleave::scene {

struct Sheet {
  double width = 1, height = 1;  // m, along x and y
};
struct Block {
  Vec3 size{1, 1, 1};  // m
};
struct Sphere {
  double radius = 1;  // m
};
using Shape = std::variant<std::filesystem::path, Sheet, Block, Sphere>;

struct BoxRegion {
  Vec3 low{}, high{};
  bool relative = false;  // 0 and 1 are the body's bounds
};
struct TagRegion {
  std::int64_t tag = 0;
};
using Region = std::variant<BoxRegion, TagRegion>;

struct RegionLoad {
  std::string place;  // "file:line:column", for messages
  Region region;
  tearing::Load load;
};

struct RegionStrength {
  std::string place;
  Region region;
  double strength = 0;  // Pa
};

/// Of a generated shape. Boxes are quads or hexahedra.
enum class Cells { Simplices, Boxes, Mixed };

struct Body {
  std::size_t index = 0;  // in the scene
  std::string place;
  std::string name;
  Shape shape;
  std::optional<int> resolution;  // cells along a generated shape's longest side
  Cells cells = Cells::Simplices;
  double scale = 1;
  Vec3 position{};  // m
  Vec3 velocity{};  // m/s
  material::Material material;
  tearing::Settings tearing;
  bool has_thickness = false;
  std::vector<RegionStrength> strengths;
  std::vector<RegionLoad> loads;
};

struct Scene {
  double duration = 1;              // s
  std::optional<double> time_step;  // s; each body's stable step if absent
  int frames = 51;                  // the first and the last moment among them
  std::uint64_t seed = 1;
  std::optional<tearing::Integrator> integrator;  // chosen by the number of steps if absent
  tearing::Surroundings surroundings;
  bool has_ground = false;  // it is the last collider
  std::vector<Body> bodies;
  std::vector<std::string> warnings;
};

/// Throws InputError, with file, line and column, for anything that the file alone shows to be wrong.
Scene read_scene(const std::filesystem::path& file);
/// With no `folder`, the files that the scene names are not looked for.
Scene parse_scene(std::string text, const std::string& name, const std::optional<std::filesystem::path>& folder);

}  // namespace cleave::scene
