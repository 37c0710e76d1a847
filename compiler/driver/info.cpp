#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>

#include "check/model.h"
#include "driver/command.h"
#include "driver/output.h"
#include "io/mesh_file.h"
#include "math/bounds.h"
#include "mesh/export_map.h"
#include "mesh/simplex.h"

namespace cleave::driver {
namespace {

nlohmann::ordered_json describe(const std::string& path, const ReadOptions& reading) {
  std::vector<std::string> defects;
  const GMap map = io::read_and_list_defects(path, reading, defects);

  const int n = map.dimension();
  nlohmann::ordered_json info{{"dimension", n}, {"darts", map.dart_count()}};
  info["vertices"] = map.cells(Orbit::vertex(n)).size();
  info["edges"] = map.cells(Orbit::edge(n)).size();
  info["faces"] = map.cells(Orbit::face(n)).size();
  info["volumes"] = n == 3 ? map.cells(Orbit::cell(n)).size() : 0;
  info["components"] = map.cells(Orbit::component(n)).size();
  info["boundary_facets"] =
      std::ranges::count_if(map.cells(Orbit::facet(n)), [&](Dart dart) { return map.is_free(n, dart); });

  info["measure"] = nullptr;
  if (map.find_embedding("position")) {
    info["measure"] = mesh::measure(mesh::export_map(map));
    const auto [low, high] = math::bounds(map);
    for (std::size_t k = 0; k < 3 && map.dart_count() > 0; ++k) {
      info["bounds"][fmt::format("{}_min", "xyz"[k])] = low[k];
      info["bounds"][fmt::format("{}_max", "xyz"[k])] = high[k];
    }
  }

  info["valid"] = violations(map).empty();
  const mesh::Quality quality = mesh::measure_quality(map);
  if (const auto& angle = quality.smallest_angle) {
    info[n == 3 ? "dihedral_angle" : "angle"] = {{"worst", angle->least}, {"mean", angle->mean}, {"best", angle->most}};
  }
  if (const auto& valence = quality.valence)
    info["valence"] = {{"mean", valence->mean}, {"max", std::lround(valence->most)}};

  info["embeddings"] = nlohmann::ordered_json::array();
  for (const Embedding& embedding : map.embeddings()) {
    info["embeddings"].push_back(
        fmt::format("{}: {} on {}", embedding.name, to_string(embedding.type), check::orbit_name(embedding.orbit, n)));
  }
  info["defects"] = defects;
  return info;
}

std::string figures(const nlohmann::ordered_json& object) {
  std::string text;
  for (const auto& [key, value] : object.items()) {
    if (key.ends_with("_min") || key.ends_with("_max")) {
      text += fmt::format("{}{} {:.6g}", text.empty() ? "" : ", ", key, value.get<double>());
      continue;
    }
    text += fmt::format("{}{} {:.{}f}", text.empty() ? "" : ", ", key, value.get<double>(),
                        value.is_number_float() ? 2 : 0);
  }
  return text;
}

}  // namespace

Command info_command() {
  const auto path = std::make_shared<std::string>();
  return {
      "info",
      "Count a mesh's cells, rate their shapes, and list its data and defects",
      "`measure` is a surface's area or a solid's volume. Angles are each triangle's or tetrahedron's smallest, in\n"
      "degrees.\nExample: cleave info liver.msh --json",
      {{"MESH", "The mesh to read", path.get(), true}},
      [path](const Common& common) {
        const nlohmann::ordered_json info = describe(*path, common.reading);
        if (common.json) {
          print_json(info);
          return 0;
        }

        for (const auto& [key, value] : info.items()) {
          if (!value.is_array()) fmt::print("{:16} {}\n", key, value.is_object() ? figures(value) : value.dump());
          for (std::size_t k = 0; value.is_array() && k < value.size(); ++k) {
            fmt::print("{:16} {}\n", k == 0 ? key : "", value[k].get<std::string>());
          }
        }
        return 0;
      }};
}

}  // namespace cleave::driver
