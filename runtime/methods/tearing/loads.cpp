#include "methods/tearing/loads.h"

#include <unordered_map>
#include <utility>

#include "math/vector.h"

namespace cleave::tearing {
namespace {

/// 3 s^2 - 2 s^3 for s = time / ramp, and 1 from then on.
double rise(double time, double ramp) {
  if (time >= ramp) return 1;
  const double s = time / ramp;
  return s * s * (3 - 2 * s);
}

/// The integral of rise() from 0 to `time`.
double risen(double time, double ramp) {
  if (time >= ramp) return time - ramp / 2;
  const double s = time / ramp;
  return time * s * s * (1 - s / 2);
}

}  // namespace

void Loads::add(const Model& model, const physics::Load& load) {
  Applied& applied = loads_.emplace_back(Applied{load});
  for (const physics::LoadPoint& point : load.points) {
    applied.anchors.push_back(
        {model.map().handle(point.dart), model.position[point.dart], point.area, model.position.cell(point.dart)});
  }
  tears_ = -1;
}

void Loads::follow_tears(const Model& model) {
  if (tears_ == model.tears()) return;
  const bool is_first = std::exchange(tears_, model.tears()) < 0;
  for (auto& [load, anchors, merged] : loads_) {
    bool moved = is_first;
    for (Anchor& anchor : anchors) {
      const std::optional<Dart> dart = model.map().resolve(anchor.dart);
      const std::uint32_t vertex = dart ? model.position.cell(*dart) : abi::none;
      moved = std::exchange(anchor.vertex, vertex) != vertex || moved;
    }
    if (!moved) continue;
    merged.clear();
    std::unordered_map<std::uint32_t, std::size_t> places;
    for (const Anchor& anchor : anchors) {
      if (anchor.vertex == abi::none) continue;
      const auto [place, is_new] = places.emplace(anchor.vertex, merged.size());
      if (is_new) merged.push_back(anchor);
      if (!is_new) merged[place->second].area += anchor.area;
    }
  }
}

void Loads::add_tractions(const Model& model, double time) {
  follow_tears(model);
  for (const Applied& applied : loads_) {
    if (applied.load.kind != physics::LoadKind::Traction) continue;
    const Vec3 traction = rise(time, applied.load.ramp) * applied.load.value;
    for (const Anchor& anchor : applied.merged) model.force.values()[anchor.vertex] += anchor.area * traction;
  }
}

const std::vector<Held>& Loads::hold(const Model& model, double time, double dt) {
  follow_tears(model);
  held_.clear();
  for (const Applied& applied : loads_) {
    const physics::Load& load = applied.load;
    if (load.kind == physics::LoadKind::Traction) continue;
    const Vec3 offset =
        (load.kind == physics::LoadKind::Displacement ? rise : risen)(time + dt, load.ramp) * load.value;
    for (const Anchor& anchor : applied.merged) {
      const Vec3 end = anchor.start + offset;
      held_.push_back({anchor.vertex, end, (1 / dt) * (end - model.position.values()[anchor.vertex])});
    }
  }
  return held_;
}

}  // namespace cleave::tearing
