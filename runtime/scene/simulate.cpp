#include "scene/simulate.h"

#include "scene/props.h"
#include "scene/rigid_run.h"
#include "scene/soft_run.h"
#include "system/parallel.h"

namespace cleave::scene {
namespace {

constexpr std::int64_t steps_between_reports = 16;

std::vector<std::string> names_of(const Scene& scene) {
  std::vector<std::string> names(scene.bodies.size());
  std::ranges::transform(scene.bodies, names.begin(), &Body::name);
  return names;
}

class Run {
 public:
  Run(const Scene& scene, const Host& host, const std::filesystem::path& output, bool replace, Progress progress)
      : scene_(scene),
        progress_(std::move(progress)),
        folder_(output, replace),
        soft_(scene, host),
        rigid_(scene, host),
        recorder_(names_of(scene), folder_) {
    seconds_["setup"] = stopwatch_.lap();
  }

  void simulate() {
    rigid_.apply_loads(recorder_, [&] { report(0); });
    seconds_["simulate"] += stopwatch_.lap();
    if (scene_.duration == 0) labels_ = rigid_.record_display(recorder_);
    for (int frame = 0; frame < scene_.frames && scene_.duration > 0; ++frame) {
      const std::int64_t until = soft_.steps() * frame / (scene_.frames - 1);
      if (!soft_.is_empty() && frame > 0 && until == soft_steps_) continue;
      for (; soft_steps_ < until; ++soft_steps_) {
        if (soft_steps_ % steps_between_reports == 0) report(soft_.time());
        soft_.step();
      }
      const double time = soft_.is_empty() ? scene_.duration * frame / (scene_.frames - 1) : soft_.time();
      while (!rigid_.is_empty() && rigid_.world().time() < time - 1e-9 * rigid_.time_step()) {
        report(rigid_.world().time());
        rigid_.step();
      }
      seconds_["simulate"] += stopwatch_.lap();
      recorder_.animation().times.push_back(time);
      soft_.record_frame(recorder_);
      rigid_.record_frame(time, recorder_);
      seconds_["write"] += stopwatch_.lap();
    }
  }

  std::string finish(const std::string& divergence) {
    soft_.record_fragments(recorder_);
    rigid_.record_fragments(recorder_);
    for (io::Actor& actor : scenery_of(scene_, recorder_.animation())) {
      if (scene_.duration > 0) recorder_.add_scenery(std::move(actor));
    }
    for (const Body& body : scene_.bodies) {
      recorder_.summary(body.index)
          .update({{"method", method_names[static_cast<std::size_t>(body.method)]}, {"scale", body.scale}});
    }
    Json summary = recorder_.finish(labels_);
    summary["steps"] = soft_.is_empty() ? rigid_.steps() : soft_steps_;
    summary["time_step"] = soft_.is_empty() ? rigid_.time_step() : scene_.duration / static_cast<double>(soft_.steps());
    seconds_["write"] += stopwatch_.lap();
    if (!rigid_.is_empty()) seconds_.insert(rigid_.world().seconds().begin(), rigid_.world().seconds().end());
    summary["seconds"] = seconds_;
    if (!divergence.empty()) summary["diverged"] = divergence;
    std::string text = summary.dump(2) + "\n";
    folder_.write("summary.json", text);
    folder_.commit();
    return text;
  }

 private:
  void report(double time) const {
    if (progress_) progress_(scene_.duration > 0 ? time / scene_.duration : 0);
  }

  system::Stopwatch stopwatch_;
  const Scene& scene_;
  Progress progress_;
  RunFolder folder_;
  SoftRun soft_;
  RigidRun rigid_;
  Recorder recorder_;
  std::int64_t soft_steps_ = 0;
  std::vector<std::string> labels_;
  system::Stages seconds_;
};

}  // namespace

std::string simulate(const Scene& scene, const std::filesystem::path& output, bool replace, const Host& host,
                     const Progress& progress) {
  system::limit_threads(host.threads);
  Run run(scene, host, output, replace, progress);
  try {
    run.simulate();
  } catch (const tearing::Divergence& error) {
    run.finish(error.what());
    throw tearing::Divergence(std::string(error.what()) + "; the frames so far are in " + output.string());
  }
  return run.finish("");
}

}  // namespace cleave::scene
