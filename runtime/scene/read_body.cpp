#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "scene/read.h"

namespace cleave::scene {
namespace {

physics::Material read_material(const Table& body) {
  if (body.has_table("material")) {
    const Table table =
        *body.table("material", "the material", {"young", "poisson", "density", "strength", "toughness"});
    physics::Material material;
    material.young = table.required_real("young", {1e-3, 1e15, "Pa"});
    material.poisson = table.real("poisson", {-0.999, 0.499, ""}).value_or(material.poisson);
    material.density = table.required_real("density", {1e-6, 1e9, "kg/m^3"});
    material.strength = table.required_real("strength", stress_range);
    material.toughness = table.real("toughness", {1e-6, 1e30, "Pa m^0.5"});
    return material;
  }

  const auto materials = physics::named_materials();
  Names names;
  for (const physics::NamedMaterial& named : materials) names.push_back(named.name);
  const auto name = body.choice("material", names);
  if (!name) {
    body.refuse(
        {}, fmt::format("[[body]] needs a 'material': {{ young = ..., density = ..., strength = ... }} or one of: {}",
                        fmt::join(names, ", ")));
  }
  return physics::named(*name);
}

/// `centre` is the arc's distance from the axis, and the angles are in half turns.
void add_arc(meshing::Lathe& lathe, double centre, double radius, double from, double to, int steps) {
  constexpr double on_axis = 1e-9;  // of the radius; a point this near the axis is put on it, to close the shape
  for (int k = 0; k <= steps; ++k) {
    const double angle = std::numbers::pi * (from + (to - from) * k / steps);
    const double distance = centre + radius * std::cos(angle);
    lathe.outline.push_back({distance < on_axis * radius ? 0 : distance, radius * std::sin(angle)});
  }
}

meshing::Lathe read_lathe(const Table& body, std::string_view shape) {
  meshing::Lathe lathe;
  if (shape == "lathe") {
    for (const std::vector<double>& point : body.rows(shape, 2, coordinate_range))
      lathe.outline.push_back({point[0], point[1]});
    if (lathe.outline.size() < 3 || std::ranges::min(lathe.outline)[0] < 0) {
      body.refuse(shape, "'lathe' takes three or more points [radius, height], and no radius is negative");
    }
    return lathe;
  }

  const std::vector<double> size = body.reals(shape, 2, length_range);
  if (shape == "cylinder")
    return {{{0, -size[1] / 2}, {size[0], -size[1] / 2}, {size[0], size[1] / 2}, {0, size[1] / 2}}};

  if (size[1] >= size[0])
    body.refuse(shape, fmt::format("the second number of '{}' must be below the first, its radius", shape));
  if (shape == "torus") {
    constexpr int sides = 20;  // of the tube; the outline closes the last by itself
    add_arc(lathe, size[0], size[1], 0, 2 - 2.0 / sides, sides - 1);
  } else {
    constexpr int steps = 16;  // in a quarter turn: up the outside of the bowl, and down its inside
    add_arc(lathe, 0, size[0], -0.5, 0, steps);
    add_arc(lathe, 0, size[0] - size[1], 0, -0.5, steps);
  }
  return lathe;
}

Shape read_shape(const Table& body, const Folder& folder) {
  const std::string_view shape =
      body.one_of({"mesh", "sheet", "box", "sphere", "cylinder", "torus", "bowl", "lathe"}, true);
  if (GivenMesh given = body.mesh(shape)) return given;
  if (shape == "mesh") return existing_file(body, "mesh", folder);
  if (shape == "box") return meshing::Block{*body.vector("box", length_range)};
  if (shape == "sphere") return meshing::Sphere{*body.real("sphere", length_range)};
  if (shape != "sheet") return read_lathe(body, shape);

  const std::vector<double> size = body.reals("sheet", 2, length_range);
  return meshing::Sheet{size[0], size[1]};
}

meshing::Cells read_cells(const Table& table, const Body& body) {
  const bool is_generated = std::holds_alternative<meshing::Shape>(body.shape);
  if (table.has("cells") && (!is_generated || body.generated<meshing::Lathe>() != nullptr))
    table.refuse("cells", "'cells' is for a generated sheet, box or sphere; a mesh has its own");

  Names names{"tetrahedra", "hexahedra"};
  if (body.generated<meshing::Sheet>() != nullptr) names = {"triangles", "quads", "mixed"};
  return table.member<meshing::Cells>("cells", names).value_or(meshing::Cells::Simplices);
}

physics::Region read_region(const Table& load) {
  const std::string_view key = load.one_of({"box", "relative_box", "tag"}, true);
  if (key == "tag") return physics::TagRegion{load.tag(key)};

  const auto [low, high] = load.corners(key);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (low[axis] <= high[axis]) continue;
    load.refuse(key, fmt::format("the low corner of '{}' comes first, but its {} is {:g} and the other's is {:g}", key,
                                 "xyz"[axis], low[axis], high[axis]));
  }
  return physics::BoxRegion{low, high, key == "relative_box"};
}

physics::Load read_load(const Table& table, double duration) {
  const std::string_view key = table.one_of({"displacement", "velocity", "traction"}, true);
  physics::Load load{table.place()};
  if (key == "velocity") {
    load.kind = physics::LoadKind::Velocity;
    load.value = *table.vector(key, velocity_range);
  } else if (key == "traction") {
    load.kind = physics::LoadKind::Traction;
    load.value = *table.vector(key, {-1e15, 1e15, "Pa"});
  } else {
    load.value = *table.vector(key, coordinate_range);
  }

  const double usual_ramp = key == "velocity" ? 0 : duration / 2;
  load.ramp = table.real("ramp", {0, 1e6, "s"}).value_or(usual_ramp);
  load.region = read_region(table);
  return load;
}

void read_regions(const Table& table, Body& body) {
  for (const Table& region :
       table.tables("region", "[[body.region]]", {"box", "relative_box", "tag", "strength", "material", "kernel"})) {
    const std::optional<sph::KernelShape> kernel = read_kernel(region);
    body.sph.region_kernels.push_back(kernel);

    const std::string_view key = region.one_of({"strength", "material"}, !kernel);
    physics::MaterialRegion& made =
        body.regions.emplace_back(physics::MaterialRegion{region.place(), read_region(region)});
    if (key == "material") made.material = read_material(region);
    made.strength = region.real("strength", stress_range).value_or(made.material.value_or(body.material).strength);
  }
}

physics::InitialCrack read_crack(const Table& table) {
  if (table.one_of({"disc", "tag"}, true) == "tag") return {table.place(), std::nullopt, table.tag("tag")};
  const Table disc = *table.table("disc", "the disc", {"centre", "normal", "radius"});
  return {table.place(), physics::Disc{disc.vector("centre", coordinate_range).value_or(Vec3{}),
                                       read_direction(disc, "normal").value_or(Vec3{0, 1, 0}),
                                       disc.required_real("radius", length_range)}};
}

std::optional<FieldSource> read_field(const Table& body, std::string_view key, const Folder& folder) {
  const auto table =
      body.table(key, fmt::format("[body.{}]", key), {"pattern", "file", "size", "axis", "origin", "range"});
  if (!table) return std::nullopt;

  FieldSource field{table->place()};
  if (table->one_of({"pattern", "file"}, true) == "file") {
    field.file = existing_file(*table, "file", folder);
    field.range = {0, 1};
  }

  field.pattern.name = table->choice("pattern", physics::pattern_names()).value_or("");
  field.size = table->real("size", length_range);
  field.pattern.axis = read_direction(*table, "axis").value_or(field.pattern.axis);
  field.pattern.origin = table->vector("origin", coordinate_range).value_or(field.pattern.origin);
  if (table->has("range")) std::ranges::copy(table->reals("range", 2, {1e-6, 1e6, ""}), field.range.begin());
  return field;
}

void read_placement(const Table& table, Body& body) {
  body.position = table.vector("position", coordinate_range).value_or(body.position);
  if (const auto angles = table.vector("rotation", {-1e6, 1e6, "degrees"}))
    body.rotation = math::rotation_from_angles(*angles);
  body.velocity = table.vector("velocity", velocity_range).value_or(body.velocity);
  body.spin = table.vector("spin", {-1e6, 1e6, "rad/s"}).value_or(body.spin);
}

/// Refuses what the body's method cannot honour.
void check_method(const Table& table, const Body& body, double duration) {
  if (body.is_fixed && body.method != Method::Rigid) {
    table.refuse(
        "fixed",
        R"('fixed' is for method = "rigid"; hold another body with a [[body.load]] whose displacement is zero)");
  }

  if (duration == 0 && (body.is_soft() || body.method == Method::Sph)) {
    table.refuse("method", R"(a static run (duration = 0) needs method = "fem" or "bem"; or give a duration in s)");
  }
  if (duration == 0 && body.method != Method::Rigid && body.loads.empty())
    table.refuse({}, "a static run (duration = 0) needs a [[body.load]]");

  if (body.is_soft() && !body.cracks.empty())
    table.refuse("crack", "a body that tears takes no [[body.crack]]; cut the crack into the mesh");
  if (!body.is_soft() && body.generated<meshing::Sheet>() != nullptr && !body.is_fixed) {
    table.refuse("sheet", "this method needs a solid: use box = [width, height, thickness]");
  }
  if ((body.method == Method::Sph || body.method == Method::Bem) && !body.material.toughness) {
    table.refuse("material", "this method needs the material's 'toughness', in Pa m^0.5");
  }

  for (const physics::Load& load : body.loads) {
    if (body.is_soft()) break;
    if (body.method == Method::Rigid)
      throw InputError(load.place + ": error: a rigid body takes no load; 'fixed = true' holds it");
    if (load.kind == physics::LoadKind::Velocity) {
      throw InputError(load.place + ": error: a brittle body takes a displacement or a traction, but no velocity");
    }
  }
}

Body read_body(const Table& table, const Folder& folder, const Description& scene) {
  Body body;
  body.model = scene.bodies.size();
  body.index = body.model;
  body.place = table.place();
  body.name = table.text("name").value_or(fmt::format("body{}", scene.bodies.size() + 1));
  body.is_fixed = table.flag("fixed").value_or(false);

  read_methods(table, folder, body);
  body.shape = read_shape(table, folder);
  body.cells = read_cells(table, body);

  const bool is_grid = body.generated<meshing::Block>() != nullptr || body.generated<meshing::Sphere>() != nullptr;
  body.resolution = table.integer("resolution", 1, is_grid ? highest_grid_resolution : highest_mesh_resolution);
  body.scale = table.real("scale", {1e-9, 1e9, ""}).value_or(body.scale);

  read_placement(table, body);
  body.contact = {table.real("friction", friction_range).value_or(scene.surroundings.contact.friction),
                  table.real("restitution", share_range).value_or(scene.surroundings.contact.restitution)};

  body.material =
      body.method == Method::Rigid && !table.has("material") ? physics::named("stone") : read_material(table);
  body.fields = {read_field(table, "strength_field", folder), read_field(table, "toughness_field", folder)};
  read_regions(table, body);

  const Names load_keys{"box", "relative_box", "tag", "displacement", "velocity", "traction", "ramp"};
  for (const Table& load : table.tables("load", "[[body.load]]", load_keys))
    body.loads.push_back(read_load(load, scene.duration));
  for (const Table& crack : table.tables("crack", "[[body.crack]]", {"disc", "tag"}))
    body.cracks.push_back(read_crack(crack));

  check_method(table, body, scene.duration);
  return body;
}

}  // namespace

void read_bodies(const Table& root, const Folder& folder, Description& scene) {
  const Names keys{"name",
                   "mesh",
                   "sheet",
                   "box",
                   "sphere",
                   "cylinder",
                   "torus",
                   "bowl",
                   "lathe",
                   "resolution",
                   "cells",
                   "scale",
                   "position",
                   "rotation",
                   "velocity",
                   "spin",
                   "fixed",
                   "friction",
                   "restitution",
                   "copies",
                   "material",
                   "strength_field",
                   "toughness_field",
                   "region",
                   "load",
                   "crack",
                   "method",
                   "smallest_piece",
                   "thickness",
                   "damping",
                   "interactions",
                   "stiffness",
                   "tear",
                   "fem",
                   "sph",
                   "bem"};

  const auto add = [&](const Table& table, const Body& body) {
    if (std::ranges::find(scene.bodies, body.name, &Body::name) != scene.bodies.end()) {
      table.refuse("name", fmt::format("two bodies are named '{}'", body.name));
    }
    scene.bodies.push_back(body);
  };

  for (const Table& table : root.tables("body", "[[body]]", keys)) {
    const Body original = read_body(table, folder, scene);
    add(table, original);

    for (const Table& placement :
         table.tables("copies", "[[body.copies]]", {"position", "rotation", "velocity", "spin"})) {
      Body copy = original;
      copy.index = scene.bodies.size();
      copy.place = placement.place();
      copy.name = fmt::format("{} {}", original.name, copy.index - original.index + 1);
      read_placement(placement, copy);
      add(placement, copy);
    }
  }
}

}  // namespace cleave::scene
