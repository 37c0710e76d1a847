#include "driver/output.h"

#include <cstdio>
#include <nlohmann/json.hpp>

#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "render/picture.h"
#include "system/atomic_file.h"
#include "system/text_file.h"

namespace cleave::driver {

void print_json(const nlohmann::json& object) {
  constexpr int on_one_line = -1;
  std::puts(object.dump(on_one_line, ' ', false, nlohmann::json::error_handler_t::replace).c_str());
}

void check_mesh_or_picture(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 1> pictures{".png"};
  io::check_output(path, pictures);
}

void write_mesh_or_picture(const GMap& map, const std::filesystem::path& path, bool binary) {
  if (system::lower_case(path.extension().string()) == ".png") {
    const Warn warn = [&](const std::string& text) { print_warning(path.string() + ": " + text); };
    system::write_atomically(path, render::draw_png({{mesh::export_map(map, {.surface = true})}}, {.warn = warn}));
  } else {
    write_mesh(map, path, {.binary = binary});
  }
}

}  // namespace cleave::driver
