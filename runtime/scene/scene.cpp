#include "scene/scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "geometry/vector.h"
#include "io/scanner.h"
#include "io/text_file.h"
#include "scene/table.h"

namespace cleave::scene {
namespace {

using Folder = std::optional<std::filesystem::path>;

constexpr Range length_range{1e-9, 1e9, "m"};
constexpr Range coordinate_range{-1e9, 1e9, "m"};
constexpr Range velocity_range{-1e6, 1e6, "m/s"};
constexpr Range stress_range{1e-6, 1e30, "Pa"};

void refuse_unbuilt(const Table& table, std::string_view key, std::string_view what, std::string_view instead) {
  table.refuse(key, fmt::format("{} is not available in this version of Cleave; {}", what, instead));
}

void read_simulation(const Table& root, Scene& scene) {
  const auto table =
      root.table("simulation", "[simulation]",
                 {"duration", "gravity", "ground", "drag", "seed", "frames", "time_step", "integrator", "friction"});
  if (!table) return;
  scene.duration = table->real("duration", {0, 1e6, "s"}).value_or(scene.duration);
  if (scene.duration == 0) refuse_unbuilt(*table, "duration", "a static run (duration = 0)", "give a duration in s");
  scene.time_step = table->real("time_step", {1e-15, 1e6, "s"});
  scene.frames = static_cast<int>(table->integer("frames", 2, 10'000).value_or(scene.frames));
  scene.seed = table->integer("seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(scene.seed);
  tearing::Surroundings& around = scene.surroundings;
  around.gravity = table->vector("gravity", {-1e9, 1e9, "m/s^2"}).value_or(around.gravity);
  if (const std::optional<double> ground = table->real("ground", coordinate_range)) {
    around.colliders.push_back({.position = {0, *ground, 0}});
    scene.has_ground = true;
  }
  const Names integrators{"symplectic", "rk4", "implicit"};
  if (const auto name = table->choice("integrator", integrators)) {
    scene.integrator = static_cast<tearing::Integrator>(std::ranges::find(integrators, *name) - integrators.begin());
  }
  around.friction = table->real("friction", {0, 100, ""}).value_or(around.friction);
  around.drag = table->real("drag", {0, 1e9, "1/s"}).value_or(around.drag);
}

tearing::Collider read_collider(const Table& table) {
  tearing::Collider collider;
  const std::string_view shape = table.one_of({"plane", "sphere", "box"}, true);
  if (shape == "sphere") collider = {tearing::Collider::Shape::Sphere, {*table.real(shape, length_range), 0, 0}};
  if (shape == "box") collider = {tearing::Collider::Shape::Box, 0.5 * *table.vector(shape, length_range)};
  if (shape == "plane") collider.size = normalized(*table.vector(shape, {-1e9, 1e9, ""}));
  if (norm(collider.size) == 0) table.refuse(shape, "a plane is given by its normal, which cannot be zero");
  collider.position = table.vector("position", coordinate_range).value_or(collider.position);
  collider.velocity = table.vector("velocity", velocity_range).value_or(collider.velocity);
  return collider;
}

material::Material read_material(const Table& body) {
  if (body.has_table("material")) {
    const Table table =
        *body.table("material", "the material", {"young", "poisson", "density", "strength", "toughness"});
    material::Material material;
    material.young = table.required_real("young", {1e-3, 1e15, "Pa"});
    material.poisson = table.real("poisson", {-0.999, 0.499, ""}).value_or(material.poisson);
    material.density = table.required_real("density", {1e-6, 1e9, "kg/m^3"});
    material.strength = table.required_real("strength", stress_range);
    material.toughness = table.real("toughness", {1e-6, 1e30, "Pa m^0.5"});
    return material;
  }
  const auto materials = material::named_materials();
  Names names;
  for (const material::NamedMaterial& named : materials) names.push_back(named.name);
  const auto name = body.choice("material", names);
  if (!name) {
    body.refuse(
        {}, fmt::format("[[body]] needs a 'material': {{ young = ..., density = ..., strength = ... }} or one of: {}",
                        fmt::join(names, ", ")));
  }
  return std::ranges::find(materials, *name, &material::NamedMaterial::name)->material;
}

std::filesystem::path existing_file(const Table& table, std::string_view key, const Folder& folder) {
  if (!folder) return *table.text(key);
  std::filesystem::path file = *folder / *table.text(key);
  std::error_code error;
  if (!std::filesystem::exists(file, error)) {
    table.refuse(key, fmt::format("there is no file '{}' (paths are relative to the scene file)", file.string()));
  }
  return file;
}

Shape read_shape(const Table& body, const Folder& folder) {
  const std::string_view shape = body.one_of({"mesh", "sheet", "box", "sphere"}, true);
  if (shape == "mesh") return existing_file(body, "mesh", folder);
  if (shape == "box") return Block{*body.vector("box", length_range)};
  if (shape == "sphere") return Sphere{*body.real("sphere", length_range)};
  const std::vector<double> size = body.reals("sheet", 2, length_range);
  return Sheet{size[0], size[1]};
}

Cells read_cells(const Table& body, const Shape& shape) {
  if (!body.has("cells")) return Cells::Simplices;
  if (std::holds_alternative<std::filesystem::path>(shape))
    body.refuse("cells", "'cells' is for a generated shape; a mesh has its own");
  Names names{"tetrahedra", "hexahedra"};
  if (std::holds_alternative<Sheet>(shape)) names = {"triangles", "quads", "mixed"};
  return static_cast<Cells>(std::ranges::find(names, *body.choice("cells", names)) - names.begin());
}

tearing::Method read_method(const Table& body) {
  const std::string method =
      body.choice("method", {"rigid", "springs", "corotational", "fem", "sph", "bem"}).value_or("springs");
  if (method != "springs" && method != "corotational") {
    refuse_unbuilt(body, "method", fmt::format("method '{}'", method), R"(use "springs" or "corotational")");
  }
  if (body.has("crack")) refuse_unbuilt(body, "crack", "[[body.crack]]", "cut the crack into the mesh");
  // Settings of another method may stay in a scene, so that `method` is the only edit needed to try one.
  body.table("bem", "[body.bem]", {"mode", "crack_edge", "voxel", "max_steps", "max_cracks"});
  return method == "springs" ? tearing::Method::Springs : tearing::Method::Corotational;
}

tearing::Settings read_tearing(const Table& body, const Folder& folder) {
  tearing::Settings settings{read_method(body)};
  settings.thickness = body.real("thickness", length_range).value_or(settings.thickness);
  settings.damping = body.real("damping", {0, 10, "times critical"}).value_or(settings.damping);
  settings.interactions = body.texts("interactions");
  settings.stiffness = body.named_reals("stiffness", {1e-30, 1e30, "N/m, N m/rad or Pa"});
  const auto tear = body.table("tear", "[body.tear]", {"criterion", "modification", "threshold", "force", "rules"});
  if (!tear) return settings;
  settings.in_newtons = tear->one_of({"threshold", "force"}, false) == "force";
  settings.threshold = settings.in_newtons ? tear->real("force", {1e-30, 1e30, "N"})
                                           : tear->real("threshold", {1e-12, 1e30, "Pa, or as a strain"});
  settings.criterion = tear->text("criterion").value_or("");
  settings.modification = tear->text("modification").value_or("");
  if (tear->has("rules")) {
    const std::filesystem::path file = existing_file(*tear, "rules", folder);
    if (io::lower_case(file.extension().string()) != ".clv")
      tear->refuse("rules", "'rules' takes the path of a .clv file");
    settings.module = file.string();
  }
  return settings;
}

Region read_region(const Table& load) {
  const std::string_view key = load.one_of({"box", "relative_box", "tag"}, true);
  if (key == "tag")
    return TagRegion{*load.integer("tag", std::numeric_limits<int>::min(), std::numeric_limits<int>::max())};
  const auto [low, high] = load.corners(key);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (low[axis] <= high[axis]) continue;
    load.refuse(key, fmt::format("the low corner of '{}' comes first, but its {} is {:g} and the other's is {:g}", key,
                                 "xyz"[axis], low[axis], high[axis]));
  }
  return BoxRegion{low, high, key == "relative_box"};
}

RegionLoad read_load(const Table& table, double duration) {
  tearing::Load load;
  const std::string_view key = table.one_of({"displacement", "velocity", "traction"}, true);
  if (key == "velocity") {
    load = {tearing::LoadKind::Velocity, *table.vector(key, velocity_range), 0};
  } else if (key == "traction") {
    load = {tearing::LoadKind::Traction, *table.vector(key, {-1e15, 1e15, "Pa"}), duration / 2};
  } else {
    load = {tearing::LoadKind::Displacement, *table.vector(key, coordinate_range), duration / 2};
  }
  load.ramp = table.real("ramp", {0, 1e6, "s"}).value_or(load.ramp);
  return {table.place(), read_region(table), load};
}

Body read_body(const Table& table, const Folder& folder, const Scene& scene) {
  Body body;
  body.index = scene.bodies.size();
  body.place = table.place();
  body.name = table.text("name").value_or(fmt::format("body{}", scene.bodies.size() + 1));
  if (std::ranges::find(scene.bodies, body.name, &Body::name) != scene.bodies.end()) {
    table.refuse("name", fmt::format("two bodies are named '{}'", body.name));
  }
  body.tearing = read_tearing(table, folder);
  body.shape = read_shape(table, folder);
  body.cells = read_cells(table, body.shape);
  body.resolution = table.integer(
      "resolution", 1,
      std::holds_alternative<Block>(body.shape) || std::holds_alternative<Sphere>(body.shape) ? 64 : 1000);
  body.scale = table.real("scale", {1e-9, 1e9, ""}).value_or(body.scale);
  body.position = table.vector("position", coordinate_range).value_or(body.position);
  body.velocity = table.vector("velocity", velocity_range).value_or(body.velocity);
  body.material = read_material(table);
  for (const Table& region : table.tables("region", "[[body.region]]", {"box", "relative_box", "tag", "strength"})) {
    body.strengths.push_back({region.place(), read_region(region), region.required_real("strength", stress_range)});
  }
  body.has_thickness = table.has("thickness");
  const Names load_keys{"box", "relative_box", "tag", "displacement", "velocity", "traction", "ramp"};
  for (const Table& load : table.tables("load", "[[body.load]]", load_keys)) {
    body.loads.push_back(read_load(load, scene.duration));
  }
  return body;
}

}  // namespace

Scene read_scene(const std::filesystem::path& file) {
  return parse_scene(io::read_text(file), file, file.parent_path());
}

Scene parse_scene(std::string text, const std::string& name, const Folder& folder) {
  const toml::table document = parse_toml(std::move(text), name);
  const Table root(document, "the scene", {"simulation", "body", "collider"});
  Scene scene;
  for (const Table& collider :
       root.tables("collider", "[[collider]]", {"plane", "sphere", "box", "position", "velocity"})) {
    scene.surroundings.colliders.push_back(read_collider(collider));
  }
  read_simulation(root, scene);
  const Names body_keys{"name",     "mesh",     "sheet",  "box",      "sphere",       "resolution", "scale",
                        "position", "velocity", "method", "material", "thickness",    "damping",    "load",
                        "crack",    "tear",     "bem",    "cells",    "interactions", "stiffness",  "region"};
  for (const Table& body : root.tables("body", "[[body]]", body_keys)) {
    scene.bodies.push_back(read_body(body, folder, scene));
  }
  if (scene.bodies.empty()) root.refuse({}, "the scene has no [[body]]");
  if (scene.bodies.size() > 1) {
    scene.warnings.push_back(scene.bodies[1].place +
                             ": warning: bodies meet the ground and colliders, but pass through each other");
  }
  return scene;
}

}  // namespace cleave::scene
