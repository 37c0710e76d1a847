/// \file
/// A scene file as plain data. docs/scenes.md describes the keys.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "bem/settings.h"
#include "fem/settings.h"
#include "rigid/engine.h"
#include "sph/settings.h"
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
/// A closed outline, turned about the y axis.
struct Lathe {
  std::vector<std::array<double, 2>> outline;  // m: distance from the axis, and height
};
using Shape = std::variant<std::filesystem::path, Sheet, Block, Sphere, Lathe>;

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

struct RegionMaterial {
  std::string place;
  Region region;
  double strength = 0;  // Pa
  std::optional<material::Material> material;
};

/// A factor on strength or toughness: a pattern or a .vdb file, with its values 0 and 1 taken to `range`.
struct FieldSource {
  std::string place;
  material::Pattern pattern;
  std::optional<double> size;  // m; from the body's if absent
  std::filesystem::path file;
  std::array<double, 2> range{0.5, 1};
};

/// Of a generated shape. Boxes are quads or hexahedra.
enum class Cells { Simplices, Boxes, Mixed };
enum class Method { Rigid, Springs, Corotational, Fem, Sph, Bem };
inline constexpr std::array<std::string_view, 6> method_names{"rigid", "springs", "corotational", "fem", "sph", "bem"};

struct Body {
  std::size_t index = 0;  // in the scene
  std::size_t model = 0;  // the index of the body that this is a copy of, or its own
  std::string place;
  std::string name;
  Shape shape;
  std::optional<int> resolution;  // cells along the longest side
  Cells cells = Cells::Simplices;
  double scale = 1;
  Vec3 position{};  // m
  Mat3 rotation = identity;
  Vec3 velocity{};  // m/s
  Vec3 spin{};      // rad/s
  bool is_fixed = false;
  rigid::Rubbing rubbing;

  material::Material material;
  std::array<std::optional<FieldSource>, 2> fields;  // of strength and of toughness
  std::vector<RegionMaterial> regions;
  std::vector<RegionLoad> loads;
  std::vector<rigid::InitialCrack> cracks;

  Method method = Method::Springs;
  std::string module;                    // of the method's rules: a standard name or a path
  std::optional<double> smallest_piece;  // that can break again, as a share of the body
  tearing::Settings tearing;
  bool has_thickness = false;
  fem::Settings fem;
  sph::Settings sph;
  bem::Settings bem;

  bool is_soft() const { return method == Method::Springs || method == Method::Corotational; }
};

struct Scene {
  double duration = 1;              // s
  std::optional<double> time_step;  // s; worked out if absent
  int frames = 51;                  // the first and the last moment among them
  std::uint64_t seed = 1;
  std::optional<tearing::Integrator> integrator;  // chosen by the number of steps if absent
  tearing::Surroundings surroundings;
  double restitution = rigid::Rubbing{}.restitution;
  bool has_ground = false;  // it is the last collider
  std::vector<Body> bodies;
  std::vector<std::string> warnings;
};

/// The keys of each kind of table that a reader has opened, and under "title key" the words that a key takes.
using Vocabulary = std::map<std::string, std::set<std::string>>;
using Folder = std::optional<std::filesystem::path>;

/// Throws InputError, with file, line and column, for anything that the file alone shows to be wrong.
Scene read_scene(const std::filesystem::path& file);
/// With no `folder`, the files that the scene names are not looked for.
Scene parse_scene(std::string text, const std::string& name, const Folder& folder, Vocabulary* seen = nullptr);

/// Runs `work`, and puts the body's place and name before any InputError that has no place of its own.
void blaming(const Body& body, const std::function<void()>& work);

}  // namespace cleave::scene
