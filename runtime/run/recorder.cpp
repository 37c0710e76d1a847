#include "run/recorder.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cleave/stopped.h"
#include "io/formats.h"
#include "system/parallel.h"

namespace cleave::run {
namespace {

/// Each as a translation and a quaternion.
Json poses_to_json(const std::vector<Pose>& poses) {
  Json list = Json::array();
  for (const auto& [rotation, at] : poses) {
    const auto [x, y, z, w] = math::to_quaternion(rotation);
    list.push_back({at[0], at[1], at[2], x, y, z, w});
  }
  return list;
}

}  // namespace

Recorder::Recorder(const std::vector<std::string>& bodies, const RunFolder& folder)
    : folder_(folder),
      bodies_(std::make_unique<Json>(Json::array())),
      motion_(std::make_unique<Json>(Json{{"fragments", Json::array()}, {"scenery", Json::array()}})) {
  for (const std::string& name : bodies) {
    files_.push_back({name});
    bodies_->push_back({{"fragments", Json::array()}});
  }
}

Recorder::~Recorder() = default;

void Recorder::add_frame(std::size_t body, double time, const std::string& vtu) {
  const std::lock_guard lock(files_mutex_);
  if (are_frames_closed_) throw Cancelled();

  const std::string file = fmt::format("frames/body{}_{:04}.vtu", body + 1, files_[body].frames.size());
  folder_.write(file, vtu);
  files_[body].frames.push_back(file);
  collection_ += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" file=\"{}\"/>\n", time, body, file);
}

void Recorder::add_volume(std::size_t body, const std::string& name, const std::string& vdb) {
  const std::lock_guard lock(files_mutex_);
  if (are_frames_closed_) throw Cancelled();

  const std::string file = fmt::format("volumes/body{}_{}", body + 1, name);
  folder_.write(file, vdb);
  files_[body].volumes.push_back(file);
}

bool Recorder::has_frames() const {
  const std::lock_guard lock(files_mutex_);
  return !collection_.empty();
}

Json Recorder::close_frames() {
  const std::lock_guard lock(files_mutex_);
  if (!std::exchange(are_frames_closed_, true)) {
    folder_.write("frames.pvd",
                  "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n" +
                      collection_ + "</Collection>\n</VTKFile>\n");
  }

  Json bodies = Json::array();
  for (const auto& [name, frames, volumes] : files_) {
    bodies.push_back({{"name", name}, {"mass", 0}, {"measure", 0}, {"fragments", Json::array()}, {"frames", frames}});
    if (!volumes.empty()) bodies.back()["volumes"] = volumes;
  }
  return {{"format", run_format}, {"bodies", bodies}};
}

Json& Recorder::summary(std::size_t body) { return (*bodies_)[body]; }

void Recorder::add_fragment(std::size_t body, const mesh::CellList& surface, double mass, double measure,
                            const std::optional<Flight>& flight) {
  Json& fragments = summary(body)["fragments"];
  const std::string file = fmt::format("fragments/body{}_{:04}.ply", body + 1, fragments.size());
  folder_.write(file, io::write_ply(surface));
  fragments.push_back({{"file", file}, {"mass", mass}, {"measure", measure}});
  if (!flight) return;

  (*motion_)["fragments"].push_back(
      {{"file", file}, {"born", flight->born}, {"colour", flight->colour}, {"poses", poses_to_json(flight->poses)}});
}

void Recorder::add_scenery(render::Actor actor) {
  (*motion_)["scenery"].push_back({{"name", actor.name},
                                   {"colour", actor.colour},
                                   {"points", actor.surface.points},
                                   {"triangles", actor.surface.triangles},
                                   {"poses", poses_to_json(actor.poses)}});
  animation_.actors.push_back(std::move(actor));
}

Json Recorder::finish() {
  (*motion_)["times"] = animation_.times;
  (*motion_)["labels"] = labels_;
  folder_.write("motion.json", motion_->dump() + "\n");

  Json start = close_frames();
  for (std::size_t body = 0; body < bodies_->size(); ++body) start["bodies"][body].update(summary(body));
  return start;
}

void Recorder::write_pictures(const std::function<void(const std::vector<std::string_view>&)>& written) const {
  const auto write_preview = [&] {
    folder_.write("preview.png", render::draw_preview(animation_, labels_));
    if (written) written({"preview.png"});
  };
  const auto write_animation = [&] {
    const std::string glb = render::write_glb(animation_);
    folder_.write("animation.glb", glb);
    folder_.write("index.html", render::write_html(glb));
    if (written) written({"animation.glb", "index.html"});
  };
  system::parallel_for(2, [&](std::size_t task) { task == 0 ? write_preview() : write_animation(); });
}

}  // namespace cleave::run
