#include "support/brittle.h"

#include <fmt/core.h>

#include "cleave/jit.h"
#include "simulation/blueprint.h"

namespace cleave::test {

CompiledModule standard_module(const std::string& name, const MapShape& shape) { return cleave::compile(name, shape); }

Stage::Stage(const std::string& text) : scene_(scene::parse_description(text, "scene.toml", ".")) {
  ReadOptions reading;
  reading.warn = [this](const std::string& message) { warnings_.push_back(message); };
  host_ = simulation::full_host(scene_, standard_module, {reading});
}

rigid::World& Stage::world() {
  if (!world_) world_ = simulation::make_world(scene_, host_);
  return *world_;
}

physics::Pieces Stage::make_pieces() const { return simulation::make_pieces(scene_.bodies[0], scene_, host_); }

Stage& Stage::run() {
  if (scene_.duration == 0) front_ = world().load(0, {});
  const double step = simulation::longest_step(scene_, world());
  while (world().time() < scene_.duration) world().step(step);
  return *this;
}

std::vector<const rigid::Fragment*> Stage::fragments(std::size_t body) {
  std::vector<const rigid::Fragment*> found;
  for (const rigid::Fragment& fragment : world().fragments()) {
    if (fragment.body == body && !fragment.is_broken) found.push_back(&fragment);
  }
  std::ranges::stable_sort(found, std::greater{}, [](const auto* each) { return each->piece->mass().volume(); });
  return found;
}

double Stage::volume_error(std::size_t body) {
  double sum = 0;
  for (const rigid::Fragment* fragment : fragments(body)) sum += volume(fragment->piece->surface());
  return std::abs(sum / world().bodies()[body].volume - 1);
}

bool Stage::is_closed(std::size_t body) {
  return std::ranges::all_of(fragments(body),
                             [](const rigid::Fragment* each) { return is_closed_manifold(each->piece->surface()); });
}

Surface cracks_of(const Surface& piece) {
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t k = 0; k < piece.size(); ++k) {
    if (piece.labels[k] != outer_face) chosen.push_back(k);
  }
  return select(piece, chosen);
}

std::string dropped_block(double speed, const std::string& more) {
  return fmt::format(R"(
    [simulation]
    duration = 0.05
    ground = 0
    [[body]]
    box = [0.4, 0.2, 0.15]
    material = "concrete"
    position = [0, 0.205, 0]
    rotation = [20, 0, 30]
    velocity = [0, {}, 0]
    {})",
                     -speed, more);
}

}  // namespace cleave::test
