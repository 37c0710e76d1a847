#include "scene/description.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "scene/read.h"
#include "scene/toml.h"
#include "system/text_file.h"

namespace cleave::scene {
namespace {

void read_simulation(const Table& root, Description& scene) {
  const auto table = root.table("simulation", "[simulation]", Names(simulation_keys.begin(), simulation_keys.end()));
  if (!table) return;

  scene.duration = table->real("duration", {0, 1e6, "s"}).value_or(scene.duration);
  scene.time_step = table->real("time_step", {1e-15, 1e6, "s"});
  scene.frames = static_cast<int>(table->integer("frames", 2, 10'000).value_or(scene.frames));
  scene.seed = table->integer("seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(scene.seed);

  physics::Surroundings& around = scene.surroundings;
  around.gravity = table->vector("gravity", {-1e9, 1e9, "m/s^2"}).value_or(around.gravity);
  if (const std::optional<double> ground = table->real("ground", coordinate_range)) {
    around.colliders.push_back({.position = {0, *ground, 0}});
    scene.has_ground = true;
  }

  scene.integrator = table->member<tearing::Integrator>("integrator", {"symplectic", "rk4", "implicit"});
  around.contact.friction = table->real("friction", friction_range).value_or(around.contact.friction);
  around.contact.restitution = table->real("restitution", share_range).value_or(around.contact.restitution);
  around.drag = table->real("drag", {0, 1e9, "1/s"}).value_or(around.drag);
}

physics::Collider read_collider(const Table& table) {
  physics::Collider collider;
  const std::string_view shape = table.one_of({"plane", "sphere", "box"}, true);
  if (shape == "sphere") collider = {physics::Collider::Shape::Sphere, {*table.real(shape, length_range), 0, 0}};
  if (shape == "box") collider = {physics::Collider::Shape::Box, 0.5 * *table.vector(shape, length_range)};
  if (shape == "plane") collider.size = *read_direction(table, shape);

  collider.position = table.vector("position", coordinate_range).value_or(collider.position);
  collider.velocity = table.vector("velocity", velocity_range).value_or(collider.velocity);
  return collider;
}

/// Soft bodies meet only the ground and colliders.
void warn_of_missing_collisions(Description& scene) {
  const auto soft = std::ranges::find_if(scene.bodies, &Body::is_soft);
  if (soft == scene.bodies.end() || scene.bodies.size() == 1) return;
  scene.warnings.push_back(
      {soft->place, "a body that tears meets the ground and colliders, but passes through other bodies"});
}

}  // namespace

std::filesystem::path file_meant(const std::filesystem::path& folder, const std::string& written) {
  std::error_code error;
  if (std::filesystem::exists(folder / written, error)) return folder / written;

  // Within double quotes, TOML has taken the start of a name such as \tet.obj for a control character.
  constexpr std::string_view controls = "\b\f\n\r\t";
  constexpr std::string_view letters = "bfnrt";
  std::string path;
  for (const char c : written) {
    if (const std::size_t control = controls.find(c); control != std::string_view::npos) {
      path += {'/', letters[control]};
    } else {
      path += c == '\\' ? '/' : c;
    }
  }
  return folder / path;
}

std::filesystem::path existing_file(const Table& table, std::string_view key, const Folder& folder) {
  if (!folder) return *table.text(key);
  std::filesystem::path file = file_meant(*folder, *table.text(key));
  std::error_code error;
  if (!std::filesystem::exists(file, error)) {
    table.refuse(key, fmt::format("there is no file '{}' (paths are relative to the scene file)", file.string()));
  }
  return file;
}

std::optional<Vec3> read_direction(const Table& table, std::string_view key) {
  const std::optional<Vec3> vector = table.vector(key, {-1e9, 1e9, ""});
  if (vector && norm(*vector) == 0) table.refuse(key, fmt::format("'{}' is a direction, which cannot be zero", key));
  return vector ? std::optional(normalized(*vector)) : std::nullopt;
}

Description read_description(const std::filesystem::path& file) {
  return parse_description(system::read_text(file), file, file.parent_path());
}

Description parse_description(std::string text, const std::string& name, const Folder& folder, Vocabulary* seen) {
  return describe({to_node(parse_toml(std::move(text), name)), folder}, seen);
}

Description describe(const Document& document, Vocabulary* seen) {
  const Table root(document.root, "the scene", {"simulation", "body", "collider"}, seen);

  Description scene;
  for (const Table& collider :
       root.tables("collider", "[[collider]]", {"plane", "sphere", "box", "position", "velocity"})) {
    scene.surroundings.colliders.push_back(read_collider(collider));
  }
  read_simulation(root, scene);
  read_bodies(root, document.folder, scene);

  if (scene.bodies.empty()) root.refuse({}, "the scene has no [[body]]");
  warn_of_missing_collisions(scene);
  return scene;
}

void blaming(const Body& body, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(": error: ") != std::string_view::npos) throw;
    throw InputError(fmt::format("{}: error: body '{}': {}", body.place, body.name, error.what()));
  }
}

}  // namespace cleave::scene
