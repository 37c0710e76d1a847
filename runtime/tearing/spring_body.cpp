#include "tearing/spring_body.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/bounds.h"

namespace cleave::tearing {
namespace {

/// A wave crosses a cell in about this many steps, so a vertex has time to feel its neighbour's split.
constexpr std::int64_t steps_between_tears = 4;
constexpr double step_safety = 0.9;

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

bool is_criterion(const Operator& candidate) {
  return !candidate.is_rule && candidate.result == ValueType::Int && candidate.parameters.size() == 1 &&
         candidate.parameters[0].type == ValueType::Real;
}

const Operator& find_criterion(const CompiledModule& module, const std::string& name) {
  std::vector<std::string> names;
  for (const Operator& candidate : module.operators()) {
    if (!is_criterion(candidate)) continue;
    if (candidate.name == name) return candidate;
    names.push_back(candidate.name);
  }
  throw InputError(
      fmt::format("module '{}' has no criterion '{}', that is, no `script {}(threshold: real) -> int`; it has: {}",
                  module.name(), name, name, names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
}

const Operator& find_script(const CompiledModule& module, std::string_view name,
                            std::initializer_list<ValueType> parameters, std::optional<ValueType> result = {}) {
  const Operator& script = module.find(name, 0, parameters);
  if (script.is_rule || (result && script.result != result)) {
    throw InputError(fmt::format("'{}' of module '{}' must be a script{}", name, module.name(),
                                 result ? fmt::format(" that returns {}", to_string(*result)) : ""));
  }
  return script;
}

/// The steps walk these columns side by side, which is only right if all are on vertices.
template <class T>
Column<T> vertex_column(GMap& map, const CompiledModule& module, std::string_view name) {
  const auto embedding = map.find_embedding(name);
  if (!embedding || embedding->orbit != Orbit::vertex(map.dimension())) {
    throw InputError(fmt::format("module '{}' must declare the embedding '{}' on vertex", module.name(), name));
  }
  return map.column<T>(name);
}

std::unique_ptr<GMap> remember_rest_position(GMap map) {
  if (map.find_embedding("rest_position")) map.remove_embedding("rest_position");
  map.add_embedding({"rest_position", ValueType::Vec3, Orbit::vertex(map.dimension())});
  std::ranges::copy(map.column<Vec3>("position").values(), map.column<Vec3>("rest_position").values().begin());
  return std::make_unique<GMap>(std::move(map));
}

/// An inelastic contact: the ground takes away the velocity that would pass it, and friction some of the rest.
void meet_ground(Vec3& velocity, double height, double dt, double friction) {
  const double blocked = -height / dt - velocity[1];
  if (blocked <= 0) return;
  velocity[1] += blocked;
  const double sliding = std::hypot(velocity[0], velocity[2]);
  const double kept = sliding > friction * blocked ? 1 - friction * blocked / sliding : 0;
  velocity[0] *= kept;
  velocity[2] *= kept;
}

}  // namespace

SpringBody::SpringBody(GMap rest, const material::Material& material, const SpringSettings& settings,
                       const ModuleLoader& loader, const Kernels& kernels)
    : map_(remember_rest_position(std::move(rest))),
      rules_(loader(settings.module, shape_of(*map_)), *map_, kernels),
      add_forces_(find_script(rules_.module(), "add_forces", {ValueType::Real})),
      criterion_(find_criterion(rules_.module(), settings.criterion)),
      measure_stress_(find_script(rules_.module(), "measure_stress", {})),
      position_(vertex_column<Vec3>(*map_, rules_.module(), "position")),
      velocity_(vertex_column<Vec3>(*map_, rules_.module(), "velocity")),
      force_(vertex_column<Vec3>(*map_, rules_.module(), "force")),
      mass_(vertex_column<double>(*map_, rules_.module(), "mass")),
      threshold_(settings.threshold.value_or(material.strength)),
      size_(geometry::bounds(*map_).diagonal()) {
  const CompiledModule& module = rules_.module();
  const double thickness = map_->dimension() == 2 ? settings.thickness : 1.0;
  rules_.run(find_script(module, "prepare", {ValueType::Real, ValueType::Real, ValueType::Real}),
             {material.young, material.density, thickness});

  for (std::uint32_t i = 0; i < mass_.values().size(); ++i) initial_mass_ += mass_.in_use(i) ? mass_.values()[i] : 0;

  const double omega = std::get<double>(rules_.run(find_script(module, "highest_frequency", {}, ValueType::Real)));
  if (!std::isfinite(omega) || omega <= 0) throw InputError("the body has no cell with both mass and stiffness");
  // x'' + 2 zeta omega x' + omega^2 x = 0 is stable under symplectic Euler for dt < 2 (sqrt(1 + zeta^2) - zeta) /
  // omega.
  const double zeta = settings.damping;
  viscosity_ = 2 * zeta / omega;
  stable_step_ = step_safety * 2 * (std::sqrt(1 + zeta * zeta) - zeta) / omega;
}

void SpringBody::launch(const Vec3& offset, const Vec3& velocity) {
  for (Vec3& x : position_.values()) x += offset;
  std::ranges::fill(velocity_.values(), velocity);
}

void SpringBody::add_load(const Load& load, std::span<const LoadPoint> points) {
  AppliedLoad& applied = loads_.emplace_back(AppliedLoad{load, {}});
  for (const LoadPoint& point : points) {
    applied.anchors.push_back({map_->handle(point.dart), position_[point.dart], point.area});
  }
}

void SpringBody::step(double dt, const Surroundings& surroundings) {
  std::ranges::fill(force_.values(), Vec3{});
  rules_.run(add_forces_, {viscosity_});
  apply_tractions();
  accelerate(dt, surroundings);
  steer_held_vertices(dt);
  advance(dt);
  if (++steps_ % steps_between_tears == 0) {
    opened_facets_ += std::get<std::int64_t>(rules_.run(criterion_, {threshold_}));
  }
}

void SpringBody::measure_stress() { rules_.run(measure_stress_); }

void SpringBody::apply_tractions() {
  for (const auto& [load, anchors] : loads_) {
    if (load.kind != LoadKind::Traction) continue;
    const Vec3 traction = rise(time_, load.ramp) * load.value;
    for (const Anchor& anchor : anchors) {
      if (const auto dart = map_->resolve(anchor.dart)) force_[*dart] += anchor.area * traction;
    }
  }
}

void SpringBody::accelerate(double dt, const Surroundings& surroundings) {
  const auto x = position_.values();
  const auto v = velocity_.values();
  const auto f = force_.values();
  const auto m = mass_.values();
  const double kept = std::exp(-surroundings.drag * dt);
  for (std::uint32_t i = 0; i < v.size(); ++i) {
    if (!mass_.in_use(i)) continue;
    // A vertex whose cells are all flat has no mass, and no springs either.
    const double inverse_mass = m[i] > 0 ? 1 / m[i] : 0;
    v[i] = kept * (v[i] + dt * (inverse_mass * f[i] + surroundings.gravity));
    if (surroundings.ground) meet_ground(v[i], x[i][1] - *surroundings.ground, dt, surroundings.friction);
  }
}

void SpringBody::steer_held_vertices(double dt) {
  for (const auto& [load, anchors] : loads_) {
    if (load.kind == LoadKind::Traction) continue;
    const auto progress = load.kind == LoadKind::Displacement ? rise : risen;
    const Vec3 offset = progress(time_ + dt, load.ramp) * load.value;
    for (const Anchor& anchor : anchors) {
      if (const auto dart = map_->resolve(anchor.dart)) {
        velocity_[*dart] = (1 / dt) * (anchor.start + offset - position_[*dart]);
      }
    }
  }
}

void SpringBody::advance(double dt) {
  const auto x = position_.values();
  const auto v = velocity_.values();
  // An instability grows exponentially, so it passes this speed long before any number overflows.
  const double limit = size_ / dt;
  for (std::uint32_t i = 0; i < x.size(); ++i) {
    if (!position_.in_use(i)) continue;
    if (dot(v[i], v[i]) <= limit * limit) {
      x[i] += dt * v[i];
      continue;
    }
    const std::string cause =
        dt > stable_step_ ? fmt::format("the time step of {:.3g} s is above the stable {:.3g} s", dt, stable_step_)
                          : "a load or a speed is far beyond what the material can follow";
    throw Divergence(fmt::format(
        "diverged at t = {:.4g} s (step {}): the vertex from ({:.4g}) would move further than the body's size in one "
        "step, because {}",
        time_, steps_ + 1, fmt::join(map_->column<Vec3>("rest_position").values()[i], ", "), cause));
  }
  time_ += dt;
}

}  // namespace cleave::tearing
