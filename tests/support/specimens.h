/// \file
/// Static scenes for boundary elements.
#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <string>

namespace cleave::test {

/// A unit cube of Hahn's material about the origin, with further keys.
inline std::string bem_cube(const std::string& settings, const std::string& more, double toughness = 1e6) {
  return fmt::format(R"(simulation = {{ duration = 0 }}
    [[body]]
    box = [1, 1, 1]
    method = "bem"
    material = {{ young = 3.1e9, poisson = 0.327, density = 1200, strength = 76e6, toughness = {} }}
    bem = {{ {} }}
    {})",
                     toughness, settings, more);
}

/// Tractions of 10 MPa along y.
inline const std::string pulled_faces = R"(
    load = [{ relative_box = [[0, 0, 0], [1, 0, 1]], traction = [0, -1e7, 0] },
            { relative_box = [[0, 1, 0], [1, 1, 1]], traction = [0, 1e7, 0] }])";

/// The set-ups of Hahn's example meshes, which are in `folder`. A `voxel`, for a body of size 1, replaces his own.
inline std::string authors_case(const std::string& name, const std::filesystem::path& folder, double voxel = 0) {
  struct Case {
    std::string mesh, more;
    double crack_edge = 0.15, voxel = 0.003, size = 1;
    int steps = 10, cracks = 0;
  };
  const auto edge = [](const std::string& loads) { return Case{"edge_crack", "crack = [{ tag = 5 }]\n" + loads}; };
  const std::map<std::string, Case> cases{
      {"mode I", edge("load = [{ tag = 1, displacement = [0, 0, -5e-4] }, { tag = 2, displacement = [0, 0, 5e-4] }]")},
      {"compression",
       edge("load = [{ tag = 1, displacement = [0, 0, 5e-4] }, { tag = 2, displacement = [0, 0, -5e-4] }]")},
      {"mode II", edge("load = [{ tag = 1, displacement = [0, 0, 0] }, { tag = 2, traction = [0, 5e6, 0] }]")},
      {"mode III", edge(R"(load = [{ tag = 3, traction = [8e6, 0, 0] }, { tag = 4, traction = [-8e6, 0, 0] },
                                   { tag = 9, displacement = [0, 0, 0] }])")},
      {"cube",
       {"cube", R"(
        load = [{ tag = 2, displacement = [0, 0, 0.005] }, { tag = 3, displacement = [0, 0, -0.005] }]
        strength_field = { pattern = "layers", size = 1, axis = [0, 0, 1], origin = [0, 0, 0.5], range = [0.1, 1] }
        toughness_field = { pattern = "layers", size = 1, axis = [0, 0, 1], origin = [0, 0, 0.25], range = [0.5, 2] })",
        0.1, 0.005, 1, 30, 1}},
      {"notched bar",
       {"notched_bar", R"(
        load = [{ tag = 1, traction = [0, 2e7, 0] }, { tag = 2, displacement = [0, 0, 0] },
                { tag = 3, displacement = [0, 0, 0] }]
        toughness_field = { pattern = "grains", size = 0.0023, range = [1, 1.1] })",
        0.004, 0.0002, 0.05, 20, 5}}};
  const Case& chosen = cases.at(name);
  return fmt::format(R"(simulation = {{ duration = 0 }}
    [[body]]
    mesh = '{}.elements'
    method = "bem"
    material = {{ young = 3.1e9, poisson = 0.327, density = 1200, strength = 76e6, toughness = 1e6 }}
    {}
    [body.bem]
    mode = "full"
    compression = 2
    crack_edge = {}
    voxel = {}
    max_steps = {}
    max_cracks = {}
    )",
                     (folder / chosen.mesh).string(), chosen.more, chosen.crack_edge,
                     voxel > 0 ? voxel * chosen.size : chosen.voxel, chosen.steps, chosen.cracks);
}

}  // namespace cleave::test
