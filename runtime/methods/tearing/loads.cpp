#include "methods/tearing/loads.h"

#include <unordered_map>

#include "math/vector.h"

namespace cleave::tearing {
namespace {

/// The share of a load that acts: the smoothstep 3 s^2 - 2 s^3 for s = time / ramp, and 1 from then on. It starts and
/// ends with no slope, so it sends no shock through the body.
double ramp_factor(double time, double ramp) {
  if (time >= ramp) return 1;
  const double s = time / ramp;
  return s * s * (3 - 2 * s);
}

/// The integral of ramp_factor() from 0 to `time`, in s.
double ramp_integral(double time, double ramp) {
  if (time >= ramp) return time - ramp / 2;
  const double s = time / ramp;
  return time * s * s * (1 - s / 2);
}

/// How far a displacement or a velocity has moved its region by this time, in m.
Vec3 prescribed_offset(const physics::Load& load, double time) {
  if (load.kind == physics::LoadKind::Displacement) return ramp_factor(time, load.ramp) * load.value;
  return ramp_integral(time, load.ramp) * load.value;
}

}  // namespace

void Loads::add(const Model& model, const physics::Load& load) {
  AnchoredLoad& added = loads_.emplace_back(AnchoredLoad{load});
  for (const physics::LoadPoint& point : load.points) {
    added.by_dart.push_back({.dart = model.map().handle(point.dart),
                             .start = model.position[point.dart],
                             .area = point.area,
                             .vertex = model.position.cell(point.dart)});
  }
  tears_.reset();
}

std::vector<Loads::Anchor> Loads::merge_by_vertex(const std::vector<Anchor>& anchors) {
  std::vector<Anchor> merged;
  std::unordered_map<std::uint32_t, std::size_t> place_of_vertex;
  for (const Anchor& anchor : anchors) {
    if (anchor.vertex == abi::none) continue;

    const auto [place, is_new] = place_of_vertex.emplace(anchor.vertex, merged.size());
    if (is_new) {
      merged.push_back(anchor);
    } else {
      merged[place->second].area += anchor.area;
    }
  }
  return merged;
}

void Loads::follow_tears(const Model& model) {
  if (tears_ == model.tears()) return;
  const bool has_new_load = !tears_;
  tears_ = model.tears();

  for (AnchoredLoad& each : loads_) {
    // Most tears are far from any load, and then there is nothing to merge again.
    bool has_changed = has_new_load;
    for (Anchor& anchor : each.by_dart) {
      const std::optional<Dart> dart = model.map().resolve(anchor.dart);
      const std::uint32_t vertex = dart ? model.position.cell(*dart) : abi::none;
      has_changed = has_changed || vertex != anchor.vertex;
      anchor.vertex = vertex;
    }
    if (has_changed) each.by_vertex = merge_by_vertex(each.by_dart);
  }
}

void Loads::add_tractions(const Model& model, double time) {
  follow_tears(model);

  for (const AnchoredLoad& each : loads_) {
    if (!each.load.is_traction()) continue;
    const Vec3 traction = ramp_factor(time, each.load.ramp) * each.load.value;
    for (const Anchor& anchor : each.by_vertex) model.force.values()[anchor.vertex] += anchor.area * traction;
  }
}

const std::vector<Held>& Loads::hold(const Model& model, double time, double dt) {
  follow_tears(model);

  held_.clear();
  for (const AnchoredLoad& each : loads_) {
    if (each.load.is_traction()) continue;
    const Vec3 offset = prescribed_offset(each.load, time + dt);
    for (const Anchor& anchor : each.by_vertex) {
      const Vec3 end = anchor.start + offset;
      const Vec3 velocity = (1 / dt) * (end - model.position.values()[anchor.vertex]);
      held_.push_back({anchor.vertex, end, velocity});
    }
  }
  return held_;
}

}  // namespace cleave::tearing
