#include "scene/recorder.h"

#include <fmt/core.h>

#include "io/formats.h"
#include "system/parallel.h"

namespace cleave::scene {

namespace {

Json to_json(const std::vector<geometry::Pose>& poses) {
  Json list = Json::array();
  for (const auto& [rotation, at] : poses) {
    const auto [x, y, z, w] = geometry::to_quaternion(rotation);
    list.push_back({at[0], at[1], at[2], x, y, z, w});
  }
  return list;
}

}  // namespace

Recorder::Recorder(const std::vector<std::string>& bodies, const RunFolder& folder) : folder_(folder) {
  for (const std::string& name : bodies) {
    bodies_.push_back(
        {{"name", name}, {"mass", 0}, {"measure", 0}, {"fragments", Json::array()}, {"frames", Json::array()}});
  }
}

void Recorder::add_frame(std::size_t body, double time, const std::string& vtu) {
  const std::string file = fmt::format("frames/body{}_{:04}.vtu", body + 1, bodies_[body]["frames"].size());
  folder_.write(file, vtu);
  bodies_[body]["frames"].push_back(file);
  collection_ += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" file=\"{}\"/>\n", time, body, file);
}

void Recorder::add_volume(std::size_t body, const std::string& name, const std::string& vdb) {
  const std::string file = fmt::format("volumes/body{}_{}", body + 1, name);
  folder_.write(file, vdb);
  bodies_[body]["volumes"].push_back(file);
}

void Recorder::add_fragment(std::size_t body, const io::CellList& surface, double mass, double measure,
                            const std::optional<Flight>& flight) {
  const std::string file = fmt::format("fragments/body{}_{:04}.ply", body + 1, bodies_[body]["fragments"].size());
  folder_.write(file, io::write_ply(surface));
  bodies_[body]["fragments"].push_back({{"file", file}, {"mass", mass}, {"measure", measure}});
  if (flight)
    motion_["fragments"].push_back(
        {{"file", file}, {"born", flight->born}, {"colour", flight->colour}, {"poses", to_json(flight->poses)}});
}

void Recorder::add_scenery(io::Actor actor) {
  motion_["scenery"].push_back({{"name", actor.name},
                                {"colour", actor.colour},
                                {"points", actor.surface.points},
                                {"triangles", actor.surface.triangles},
                                {"poses", to_json(actor.poses)}});
  animation_.actors.push_back(std::move(actor));
}

Json Recorder::finish(const std::vector<std::string>& labels) {
  folder_.write("frames.pvd", "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n" +
                                  collection_ + "</Collection>\n</VTKFile>\n");
  motion_["times"] = animation_.times;
  motion_["labels"] = labels;
  folder_.write("motion.json", motion_.dump() + "\n");
  system::parallel_for(2, [&](std::size_t task) {
    if (task == 0) folder_.write("preview.png", io::draw_preview(animation_, labels));
    if (task == 0) return;
    const std::string glb = io::write_glb(animation_);
    folder_.write("animation.glb", glb);
    folder_.write("index.html", io::write_html(glb));
  });
  return {{"format", run_format}, {"bodies", bodies_}};
}

}  // namespace cleave::scene
