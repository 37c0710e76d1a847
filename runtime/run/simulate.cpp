#include "run/simulate.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "run/recording_need.h"
#include "run/rigid_recording.h"
#include "run/scenery.h"
#include "run/soft_recording.h"
#include "simulation/state.h"
#include "system/interruption.h"
#include "system/parallel.h"

namespace cleave::run {
namespace {

/// After a signal, how long a frame that is being recorded may take before the run keeps its frames alone.
constexpr std::chrono::milliseconds patience_for_frame{600};

class Run {
 public:
  Run(const scene::Description& scene, const simulation::Host& host, std::filesystem::path output, bool replace,
      Progress progress)
      : output_(std::move(output)),
        progress_(std::move(progress)),
        folder_(output_, replace),
        simulation_(std::make_unique<simulation::State>(scene, host)),
        scene_(simulation_.state().description()),
        recorder_(simulation_.body_names(), folder_),
        rigid_(scene_, simulation_.state().rigid(), recorder_) {
    for (simulation::SoftBodies::Member& member : simulation_.state().soft().members())
      soft_.emplace_back(scene_.bodies[member.index].name, member, recorder_);
    seconds_["setup"] = stopwatch_.lap();
  }

  void simulate() {
    if (scene_.duration == 0) {
      simulation_.state().apply_loads([&](std::size_t body) { return rigid_.observer_of(body); });
      record([&] { rigid_.record_display(); });
      return;
    }

    simulation_.state().apply_loads();
    for (int frame = 0; frame < scene_.frames; ++frame) {
      if (advance_to_frame(frame)) record([&] { record_frame(); });
    }
  }

  /// `divergence` is empty for a run that reached its end.
  std::string finish(const std::string& divergence) {
    std::unique_lock recording(recording_);
    steps_ = simulation_.steps();
    Json summary = record_fragments();

    std::unique_lock drawing(drawing_);
    recording.unlock();
    recorder_.write_pictures();
    drawing.unlock();

    const std::lock_guard last_word(publishing_);
    seconds_["write"] += stopwatch_.lap();
    const simulation::RigidBodies& rigid = simulation_.state().rigid();
    if (!rigid.is_empty()) seconds_.insert(rigid.world().seconds().begin(), rigid.world().seconds().end());
    summary["seconds"] = seconds_;
    if (!divergence.empty()) summary["diverged"] = divergence;

    std::string text = write_summary(summary);
    folder_.commit();
    is_published_ = true;
    return text;
  }

  /// Runs beside the simulation, and may be cut short at any moment. So what matters most comes first.
  void rescue(const system::Outcome& tell) {
    // Neither lock is given back, which halts the run at its next frame.
    const bool is_between_frames = recording_.try_lock_for(patience_for_frame);
    publishing_.lock();
    if (is_published_) {
      tell(fmt::format("the run in {} is complete", output_.string()));
      return;
    }
    if (!recorder_.has_frames()) {
      tell("there was no frame yet, so nothing was written");
      return;
    }

    const std::optional<std::filesystem::path> aside = folder_.spare_finished_run();
    const std::string kept = fmt::format("the frames so far are in {}{}", (aside ? output_ / *aside : output_).string(),
                                         aside ? ", and the earlier run is as it was" : "");
    write_summary(as_interrupted(recorder_.close_frames()));
    folder_.commit({"frames", "volumes", "frames.pvd", "summary.json"});
    tell(kept + "; there was no time for the fragments or the pictures");
    if (!is_between_frames || recorder_.animation().times.empty()) return;

    const bool is_being_drawn = summary_.has_value();
    write_summary(as_interrupted(is_being_drawn ? *summary_ : record_fragments()));
    folder_.commit({"fragments", "motion.json", "summary.json"});
    tell(kept + "; there was no time for all the pictures");

    const std::lock_guard drawing(drawing_);
    if (!is_being_drawn) recorder_.write_pictures([&](const auto& names) { folder_.commit(names); });
    folder_.commit();
    tell(kept);
  }

 private:
  void step() {
    system::stop_if_interrupted();
    if (progress_) progress_(simulation_.time() / scene_.duration);
    simulation_.step();
  }

  /// Frames are evenly spaced. With bodies that tear they fall on steps, and one that would repeat the last is left
  /// out.
  bool advance_to_frame(int frame) {
    simulation::State& state = simulation_.state();
    if (state.soft().is_empty()) {
      const double time = scene_.duration * frame / (scene_.frames - 1);
      while (!state.rigid().has_reached(time)) step();
      state.look_back_to(time);
      return true;
    }

    const std::int64_t steps = state.soft().steps_in_duration() * frame / (scene_.frames - 1);
    const bool is_new = frame == 0 || steps > simulation_.steps();
    while (simulation_.steps() < steps) step();
    return is_new;
  }

  void record(const std::function<void()>& recording) {
    system::stop_if_interrupted();
    const std::lock_guard lock(recording_);
    seconds_["simulate"] += stopwatch_.lap();
    recording();
    steps_ = simulation_.steps();
    seconds_["write"] += stopwatch_.lap();
  }

  void record_frame() {
    recorder_.animation().times.push_back(simulation_.time());
    for (SoftRecording& body : soft_) body.record_frame();
    rigid_.record_frame(simulation_.time());
  }

  /// Those of the last frame, with their motion. Returns the start of the summary.
  Json record_fragments() {
    for (const SoftRecording& body : soft_) body.record_fragments();
    rigid_.record_fragments();
    if (scene_.duration > 0) {
      for (render::Actor& actor : scenery_of(scene_, recorder_.animation())) recorder_.add_scenery(std::move(actor));
    }
    for (const scene::Body& body : scene_.bodies) {
      recorder_.summary(body.index)
          .update({{"method", scene::method_names[static_cast<std::size_t>(body.method)]}, {"scale", body.scale}});
    }

    Json& summary = summary_.emplace(recorder_.finish());
    summary["steps"] = steps_;
    summary["time_step"] = simulation_.state().time_step();
    return summary;
  }

  static Json as_interrupted(Json summary) {
    summary["seconds"] = Json::object();
    summary["interrupted"] = true;
    return summary;
  }

  std::string write_summary(const Json& summary) const {
    std::string text = summary.dump(2) + "\n";
    folder_.write("summary.json", text);
    return text;
  }

  system::Stopwatch stopwatch_;
  system::Stages seconds_;
  std::filesystem::path output_;
  Progress progress_;
  RunFolder folder_;
  Simulation simulation_;
  const scene::Description& scene_;

  // A rescue reads these, which are as of the last frame while the mutex is free.
  std::timed_mutex recording_;
  Recorder recorder_;
  std::vector<SoftRecording> soft_;
  RigidRecording rigid_;
  std::int64_t steps_ = 0;
  std::optional<Json> summary_;  // once the fragments are written

  std::mutex drawing_, publishing_;
  bool is_published_ = false;
};

}  // namespace

std::string simulate(const scene::Description& scene, const std::filesystem::path& output, bool replace,
                     const simulation::Host& host, const Progress& progress) {
  system::limit_threads(host.threads);
  Run run(scene, with_recording_checks(scene, host), output, replace, progress);
  const system::Rescue rescue([&](const system::Outcome& tell) { run.rescue(tell); });

  try {
    run.simulate();
  } catch (const Divergence& error) {
    run.finish(error.what());
    throw Divergence(std::string(error.what()) + "; the frames so far are in " + output.string());
  }
  system::stop_if_interrupted();
  host.on_stage("writing the pieces and the pictures");
  return run.finish("");
}

}  // namespace cleave::run
