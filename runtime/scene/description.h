/// \file
/// A scene as plain data. docs/scenes.md describes the keys.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "meshing/shapes.h"
#include "methods/bem/settings.h"
#include "methods/fem/settings.h"
#include "methods/sph/settings.h"
#include "methods/tearing/settings.h"
#include "physics/collider.h"
#include "physics/piece.h"
#include "scene/document.h"

namespace cleave::scene {

/// Where a body's mesh comes from.
using Shape = std::variant<std::filesystem::path, GivenMesh, meshing::Shape>;

/// A factor on strength or toughness: a pattern or a .vdb file, with its values 0 and 1 taken to `range`.
struct FieldSource {
  std::string place;
  physics::Pattern pattern;
  std::optional<double> size;  // m; from the body's if absent
  std::filesystem::path file;
  std::array<double, 2> range{0.5, 1};
};

enum class Method { Rigid, Springs, Corotational, Fem, Sph, Bem };
inline constexpr std::array<std::string_view, 6> method_names{"rigid", "springs", "corotational", "fem", "sph", "bem"};

/// The limits on `resolution`: of a box or a sphere, whose cells go with its cube, and of any other body.
inline constexpr int highest_grid_resolution = 64, highest_mesh_resolution = 1000;

struct Body {
  std::size_t index = 0;  // in the scene
  std::size_t model = 0;  // the index of the body that this is a copy of, or its own
  std::string place;
  std::string name;
  Shape shape;
  std::optional<int> resolution;  // cells along the longest side
  meshing::Cells cells = meshing::Cells::Simplices;
  double scale = 1;
  Vec3 position{};  // m
  Mat3 rotation = identity;
  Vec3 velocity{};  // m/s
  Vec3 spin{};      // rad/s
  bool is_fixed = false;
  physics::ContactMaterial contact;

  physics::Material material;
  std::array<std::optional<FieldSource>, 2> fields;  // of strength and of toughness
  std::vector<physics::MaterialRegion> regions;
  std::vector<physics::Load> loads;
  std::vector<physics::InitialCrack> cracks;

  Method method = Method::Springs;
  std::string module;                    // of the method's rules: a standard name or a path
  std::optional<double> smallest_piece;  // that can break again, as a share of the body
  tearing::Settings tearing;
  bool has_thickness = false;
  fem::Settings fem;
  sph::Settings sph;
  bem::Settings bem;

  bool is_soft() const { return method == Method::Springs || method == Method::Corotational; }
  /// Null unless the mesh is generated, and is of this kind.
  template <class Kind>
  const Kind* generated() const {
    const auto* any = std::get_if<meshing::Shape>(&shape);
    return any != nullptr ? std::get_if<Kind>(any) : nullptr;
  }
};

struct Warning {
  std::string place, message;
};

struct Description {
  double duration = 1;              // s
  std::optional<double> time_step;  // s; worked out if absent
  int frames = 51;                  // the first and the last moment among them
  std::uint64_t seed = 1;
  std::optional<tearing::Integrator> integrator;  // chosen by the number of steps if absent
  physics::Surroundings surroundings;
  bool has_ground = false;  // it is the last collider
  std::vector<Body> bodies;
  std::vector<Warning> warnings;
};

/// The keys of each kind of table that a reader has opened, and under "title key" the words that a key takes.
using Vocabulary = std::map<std::string, std::set<std::string>>;

/// Checks every key and value. Throws InputError, with the place, for anything that the scene alone shows to be wrong.
Description describe(const Document& document, Vocabulary* seen = nullptr);
/// The same from a file, or from text that `name` stands for in messages.
Description read_description(const std::filesystem::path& file);
Description parse_description(std::string text, const std::string& name, const Folder& folder,
                              Vocabulary* seen = nullptr);

/// Runs `work`, and puts the body's place and name before any InputError that has no place of its own.
void blaming(const Body& body, const std::function<void()>& work);

}  // namespace cleave::scene
