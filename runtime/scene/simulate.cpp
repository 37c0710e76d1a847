#include "scene/simulate.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/atomic_file.h"
#include "scene/recorder.h"
#include "scene/stopwatch.h"

namespace cleave::scene {
namespace {

constexpr double many_steps = 1e6;
constexpr double most_steps = 1e9;
constexpr double implicit_steps = 1000;
constexpr std::int64_t steps_between_reports = 16;

/// All bodies share one step, and it does not depend on the number of frames.
std::int64_t count_steps(const Scene& scene, std::vector<tearing::SoftBody>& bodies, const io::Warn& warn) {
  const auto stiffest = std::ranges::min_element(bodies, {}, &tearing::SoftBody::stable_step);
  if (!scene.integrator && !scene.time_step && scene.duration / stiffest->stable_step() > many_steps) {
    warn(
        fmt::format("body '{}' would take {:.3g} explicit steps, so the run is implicit, which softens impacts; set "
                    "`integrator` to choose",
                    scene.bodies[stiffest - bodies.begin()].name, scene.duration / stiffest->stable_step()));
    for (tearing::SoftBody& body : bodies) body.set_integrator(tearing::Integrator::Implicit);
  }
  const double step = scene.time_step.value_or(
      std::min(stiffest->stable_step(), scene.duration / (std::isinf(stiffest->stable_step()) ? implicit_steps : 1)));
  const double steps = std::ceil(scene.duration / step * (1 - 1e-12));
  const Body& body = scene.bodies[stiffest - bodies.begin()];
  const std::string message = fmt::format(
      "body '{}' takes {:.3g} steps of {:.3g} s; a shorter duration, a softer material, a coarser mesh or implicit "
      "Euler needs fewer",
      body.name, steps, step);
  if (steps > most_steps) throw InputError(body.place + ": error: " + message);
  if (steps > many_steps) warn(message);
  return static_cast<std::int64_t>(steps);
}

}  // namespace

std::string simulate(const Scene& scene, const std::filesystem::path& output, bool replace, const Host& host,
                     const std::function<void(double)>& progress) {
  Stopwatch stopwatch;
  std::vector<tearing::SoftBody> bodies;
  bodies.reserve(scene.bodies.size());
  for (const Body& body : scene.bodies) bodies.push_back(make_body(body, scene, host));
  const std::int64_t steps = count_steps(scene, bodies, host.warn);
  const double dt = scene.duration / static_cast<double>(steps);
  RunFolder folder(output, replace);
  Recorder recorder(scene, folder);
  const double setting_up = stopwatch.lap();

  double simulating = 0;
  double writing = 0;
  std::int64_t step = 0;
  std::string divergence;
  try {
    for (int frame = 0; frame < scene.frames; ++frame) {
      const std::int64_t until = steps * frame / (scene.frames - 1);
      if (frame > 0 && until == step) continue;
      for (; step < until; ++step) {
        if (progress && step % steps_between_reports == 0)
          progress(static_cast<double>(step) / static_cast<double>(steps));
        for (tearing::SoftBody& body : bodies) body.step(dt, scene.surroundings);
      }
      simulating += stopwatch.lap();
      recorder.add_frame(bodies);
      writing += stopwatch.lap();
    }
  } catch (const tearing::Divergence& error) {
    divergence = error.what();
  }

  nlohmann::ordered_json summary{{"bodies", recorder.finish(bodies)}, {"steps", step}, {"time_step", dt}};
  summary["seconds"] = {{"setup", setting_up}, {"simulate", simulating}, {"write", writing + stopwatch.lap()}};
  if (!divergence.empty()) summary["diverged"] = divergence;
  std::string text = summary.dump(2) + "\n";
  io::write_atomically(folder / "summary.json", text);
  folder.commit();
  if (!divergence.empty()) throw tearing::Divergence(divergence + "; the frames so far are in " + output.string());
  return text;
}

}  // namespace cleave::scene
