/// \file
/// The content of a run folder.
#pragma once

#include <memory>
#include <mutex>

#include "render/animation.h"
#include "run/json.h"
#include "run/run_folder.h"

namespace cleave::run {

/// How a rigid piece moves.
struct Flight {
  std::vector<Pose> poses;  // in each frame, also in those before it broke off
  double born = 0;          // s
  std::uint32_t colour = 0;
};

/// Files are named by a body's number, never by its name.
class Recorder {
 public:
  Recorder(const std::vector<std::string>& bodies, const RunFolder& folder);
  ~Recorder();

  // Any thread may call these four at any time.
  void add_frame(std::size_t body, double time, const std::string& vtu);
  void add_volume(std::size_t body, const std::string& name, const std::string& vdb);
  bool has_frames() const;
  /// Writes frames.pvd, and returns the start of a summary that lists the frames and no more. None may be added after.
  Json close_frames();

  /// What a body's entry in summary.json has besides its files.
  Json& summary(std::size_t body);
  render::Animation& animation() { return animation_; }
  /// Names for the frames of the animation, where times would mean nothing.
  void set_labels(std::vector<std::string> labels) { labels_ = std::move(labels); }

  /// A final piece, in the body's rest frame.
  void add_fragment(std::size_t body, const mesh::CellList& surface, double mass, double measure,
                    const std::optional<Flight>& flight = std::nullopt);
  /// A collider or the ground.
  void add_scenery(render::Actor actor);

  /// Closes the frames, writes motion.json, and returns the start of the summary.
  Json finish();
  /// Draws preview.png, and writes animation.glb and index.html. `written` is told the names as they are done.
  void write_pictures(const std::function<void(const std::vector<std::string_view>&)>& written = {}) const;

 private:
  struct BodyFiles {
    std::string name;
    std::vector<std::string> frames, volumes;
  };

  const RunFolder& folder_;

  mutable std::mutex files_mutex_;
  std::vector<BodyFiles> files_;
  std::string collection_;  // the entries of frames.pvd
  bool are_frames_closed_ = false;

  std::unique_ptr<Json> bodies_, motion_;
  render::Animation animation_;
  std::vector<std::string> labels_;
};

}  // namespace cleave::run
