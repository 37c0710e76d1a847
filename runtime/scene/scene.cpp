#include "scene/scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "scene/table.h"

namespace cleave::scene {
namespace {

constexpr Range length_range{1e-9, 1e9, "m"};
constexpr Range coordinate_range{-1e9, 1e9, "m"};
constexpr Range velocity_range{-1e6, 1e6, "m/s"};
constexpr Range stress_range{1e-6, 1e30, "Pa"};

void refuse_unbuilt(const Table& table, std::string_view key, std::string_view what, std::string_view instead) {
  table.refuse(key, fmt::format("{} is not available in this version of Cleave; {}", what, instead));
}

void read_simulation(const Table& root, Scene& scene) {
  const auto table = root.table("simulation", "[simulation]",
                                {"duration", "gravity", "ground", "drag", "seed", "frames", "time_step"});
  if (!table) return;
  scene.duration = table->real("duration", {0, 1e6, "s"}).value_or(scene.duration);
  if (scene.duration == 0) refuse_unbuilt(*table, "duration", "a static run (duration = 0)", "give a duration in s");
  scene.time_step = table->real("time_step", {1e-15, 1e6, "s"});
  scene.frames = static_cast<int>(table->integer("frames", 2, 10'000).value_or(scene.frames));
  scene.seed = table->integer("seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(scene.seed);
  tearing::Surroundings& around = scene.surroundings;
  around.gravity = table->vector("gravity", {-1e9, 1e9, "m/s^2"}).value_or(around.gravity);
  around.ground = table->real("ground", coordinate_range);
  around.drag = table->real("drag", {0, 1e9, "1/s"}).value_or(around.drag);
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

std::filesystem::path existing_file(const Table& table, std::string_view key, const std::filesystem::path& folder) {
  std::filesystem::path file = folder / *table.text(key);
  std::error_code error;
  if (!std::filesystem::exists(file, error)) {
    table.refuse(key, fmt::format("there is no file '{}' (paths are relative to the scene file)", file.string()));
  }
  return file;
}

Shape read_shape(const Table& body, const std::filesystem::path& folder) {
  const std::string_view shape = body.one_of({"mesh", "sheet", "box", "sphere"}, true);
  if (shape == "mesh") return existing_file(body, "mesh", folder);
  if (shape == "box") return Block{*body.vector("box", length_range)};
  if (shape == "sphere") return Sphere{*body.real("sphere", length_range)};
  const std::vector<double> size = body.reals("sheet", 2, length_range);
  return Sheet{size[0], size[1]};
}

void check_method(const Table& body) {
  const auto method = body.choice("method", {"rigid", "springs", "corotational", "fem", "sph", "bem"});
  if (method && *method != "springs") {
    refuse_unbuilt(body, "method", fmt::format("method '{}'", *method), "use \"springs\"");
  }
  if (body.has("crack")) refuse_unbuilt(body, "crack", "[[body.crack]]", "cut the crack into the mesh");
  // Settings of another method may stay in a scene, so that `method` is the only edit needed to try one.
  body.table("bem", "[body.bem]", {"mode", "crack_edge", "voxel", "max_steps", "max_cracks"});
}

tearing::SpringSettings read_springs(const Table& body, const std::filesystem::path& folder) {
  tearing::SpringSettings springs;
  springs.thickness = body.real("thickness", length_range).value_or(springs.thickness);
  springs.damping = body.real("damping", {0, 10, "times critical"}).value_or(springs.damping);
  const auto tear = body.table("tear", "[body.tear]", {"criterion", "threshold", "rules"});
  if (!tear) return springs;
  springs.threshold = tear->real("threshold", stress_range);
  springs.criterion = tear->text("criterion").value_or(springs.criterion);
  if (tear->has("rules")) {
    const std::filesystem::path file = existing_file(*tear, "rules", folder);
    if (file.extension() != ".clv") tear->refuse("rules", "'rules' takes the path of a .clv file");
    springs.module = file.string();
  } else if (springs.criterion == "vertex_stress") {
    refuse_unbuilt(*tear, "criterion", "criterion 'vertex_stress'", "use \"vertex_force\"");
  } else {
    tear->choice("criterion", {"vertex_force"});
  }
  return springs;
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

Body read_body(const Table& table, const std::filesystem::path& folder, const Scene& scene) {
  Body body;
  body.place = table.place();
  body.name = table.text("name").value_or(fmt::format("body{}", scene.bodies.size() + 1));
  if (std::ranges::find(scene.bodies, body.name, &Body::name) != scene.bodies.end()) {
    table.refuse("name", fmt::format("two bodies are named '{}'", body.name));
  }
  check_method(table);
  body.shape = read_shape(table, folder);
  body.resolution = table.integer(
      "resolution", 1,
      std::holds_alternative<Block>(body.shape) || std::holds_alternative<Sphere>(body.shape) ? 64 : 1000);
  body.scale = table.real("scale", {1e-9, 1e9, ""}).value_or(body.scale);
  body.position = table.vector("position", coordinate_range).value_or(body.position);
  body.velocity = table.vector("velocity", velocity_range).value_or(body.velocity);
  body.material = read_material(table);
  body.springs = read_springs(table, folder);
  body.has_thickness = table.has("thickness");
  const Names load_keys{"box", "relative_box", "tag", "displacement", "velocity", "traction", "ramp"};
  for (const Table& load : table.tables("load", "[[body.load]]", load_keys)) {
    body.loads.push_back(read_load(load, scene.duration));
  }
  return body;
}

}  // namespace

Scene read_scene(const std::filesystem::path& file) {
  const toml::table document = parse_toml(file);
  const Table root(document, "the scene", {"simulation", "body"});
  Scene scene;
  read_simulation(root, scene);
  const Names body_keys{"name",    "mesh",     "sheet",    "box",    "sphere",   "resolution",
                        "scale",   "position", "velocity", "method", "material", "thickness",
                        "damping", "load",     "crack",    "tear",   "bem"};
  for (const Table& body : root.tables("body", "[[body]]", body_keys)) {
    scene.bodies.push_back(read_body(body, file.parent_path(), scene));
  }
  if (scene.bodies.empty()) root.refuse({}, "the scene has no [[body]]");
  if (scene.bodies.size() > 1) {
    scene.warnings.push_back(scene.bodies[1].place + ": warning: bodies meet the ground, but pass through each other");
  }
  return scene;
}

}  // namespace cleave::scene
