#include "methods/tearing/model.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

namespace cleave::tearing {
namespace {

GMap with_rest_position(GMap map) {
  if (map.find_embedding("rest_position")) map.remove_embedding("rest_position");
  map.add_embedding({"rest_position", ValueType::Vec3, Orbit::vertex(map.dimension())});
  return map;
}

/// So that a misfit is refused before anything is compiled.
CompiledModule load(const GMap& map, const Settings& settings, const ModuleLoader& loader) {
  choose(settings, map.dimension());
  return loader(settings.module, shape_of(map));
}

template <class T>
Column<T> vertex_column(GMap& map, const CompiledModule& module, std::string_view name) {
  const auto embedding = map.find_embedding(name);
  if (!embedding || embedding->orbit != Orbit::vertex(map.dimension())) {
    throw InputError(fmt::format("module '{}' must declare the embedding '{}' on vertex: does it import tearing?",
                                 module.name(), name));
  }
  return map.column<T>(name);
}

/// Gershgorin's bound on each corner alone.
double find_highest_frequency(const GMap& map) {
  const Column<const double> rigidity = map.column<double>("rigidity");
  const auto masses = map.column<double>("corner_mass").values();
  double squared = 0;
  for (std::uint32_t i = 0; i < masses.size(); ++i) {
    if (rigidity.in_use(i) && masses[i] > 0) squared = std::max(squared, rigidity.values()[i] / masses[i]);
  }
  if (!std::isfinite(squared) || squared <= 0) throw InputError("the body has no cell with both mass and stiffness");
  return std::sqrt(squared);
}

struct Overload {
  Handle place;
  double ratio = 0;
  Vec3 normal{};
  std::uint32_t vertex = 0;
};

/// The worst first.
std::vector<Overload> read_overloads(const std::vector<Value>& yielded, const std::string& criterion,
                                     const Column<Vec3>& position) {
  std::vector<Overload> found;
  for (std::size_t k = 0; k < yielded.size(); k += 3) {
    if (k + 2 >= yielded.size() || !std::holds_alternative<Handle>(yielded[k]) ||
        !std::holds_alternative<double>(yielded[k + 1]) || !std::holds_alternative<Vec3>(yielded[k + 2])) {
      throw InputError(
          fmt::format("criterion '{}' must yield a dart, a real and a vec3: the place, its load over the threshold, "
                      "and the crack's normal",
                      criterion));
    }
    const Handle place = std::get<Handle>(yielded[k]);
    const double ratio = std::get<double>(yielded[k + 1]);
    if (!std::isnan(ratio))
      found.push_back({place, ratio, std::get<Vec3>(yielded[k + 2]), position.cell({place.index})});
  }
  std::ranges::sort(found, std::greater{},
                    [](const Overload& each) { return std::pair(each.ratio, each.place.index); });
  return found;
}

}  // namespace

Model::Model(GMap rest, const physics::Material& material, const Settings& settings, const ModuleLoader& loader,
             const Kernels& kernels)
    : map_(with_rest_position(std::move(rest))),
      rules_(load(map_, settings, loader), map_, kernels),
      position(vertex_column<Vec3>(map_, rules_.module(), "position")),
      velocity(vertex_column<Vec3>(map_, rules_.module(), "velocity")),
      force(vertex_column<Vec3>(map_, rules_.module(), "force")),
      mass(vertex_column<double>(map_, rules_.module(), "mass")),
      inverse_mass(vertex_column<double>(map_, rules_.module(), "inverse_mass")) {
  const Choices choices = choose(settings, map_.dimension());
  const Named values{
      {"young", material.young},
      {"poisson", material.poisson},
      {"density", material.density},
      {"thickness", map_.dimension() == 2 ? settings.thickness : 1.0},
      {"simplices", std::ranges::count(choices.interactions, "corotational") > 0},
      {"threshold", settings.threshold.value_or(material.strength / (choices.limits_strain ? material.young : 1))},
      {"per_area", !settings.in_newtons}};
  run(bind("prepare", values));
  std::ranges::copy(position.values(), map_.column<Vec3>("rest_position").values().begin());
  std::ranges::fill(force.values(), Vec3{});
  bind_interactions(choices, settings, values);
  measure_ = bind("measure_stress", values);
  if (choices.criterion == "none") return;
  bind_tearing(choices, values);
  if (settings.in_newtons && std::ranges::count(criterion_.op->parameters, "per_area", &Parameter::name) == 0) {
    throw InputError(
        fmt::format("criterion '{}' does not measure a force: give it a threshold instead", choices.criterion));
  }
}

bool Model::has(const std::string& name) const {
  return std::ranges::count(rules_.module().operators(), name, &Operator::name) > 0;
}

/// Parameters get their values by name.
Model::Call Model::bind(const std::string& name, const Named& values) {
  if (!has(name))
    throw InputError(fmt::format("module '{}' has no rule or script '{}' in dimension {}", rules_.module().name(), name,
                                 map_.dimension()));
  Call call{&rules_.module().find(name)};
  for (const Parameter& parameter : call.op->parameters) {
    const auto found = values.find(parameter.name);
    if (found != values.end() && static_cast<ValueType>(found->second.index()) == parameter.type) {
      call.arguments.push_back(found->second);
    } else if (parameter.default_value) {
      call.arguments.push_back(*parameter.default_value);
    } else {
      std::string known;
      for (const auto& [each, value] : values)
        known += fmt::format(" {}: {},", each, to_string(static_cast<ValueType>(value.index())));
      throw InputError(fmt::format("parameter '{}' of '{}' needs a default; a run supplies{} and no more",
                                   parameter.name, name, known));
    }
  }
  const auto [use, is_new] = uses_.emplace(name, call.arguments);
  if (!is_new) use->second.reset();
  return call;
}

Value Model::run(const Call& call) {
  return call.op->is_rule ? rules_.sweep(*call.op, call.arguments) : rules_.run(*call.op, call.arguments);
}

void Model::bind_interactions(const Choices& choices, const Settings& settings, Named values) {
  const auto stiffness_of = [&](const std::string& name) {
    return settings.stiffness.contains(name) ? settings.stiffness.at(name) : 0.0;
  };
  std::vector<std::string> present;
  for (const std::string& name : choices.interactions) {
    values["stiffness"] = stiffness_of(name);
    if (!has("prepare_" + name) || run(bind("prepare_" + name, values)) != Value(std::int64_t{0}))
      present.push_back(name);
  }
  highest_frequency_ = find_highest_frequency(map_);
  viscosity_ = 2 * settings.damping / highest_frequency_;
  for (const std::string& name : present) {
    values["stiffness"] = stiffness_of(name);
    values["viscosity"] = viscosity_;
    interactions_.push_back(bind(name, values));
    values["viscosity"] = 0.0;
    if (has(name + "_at_corners")) at_corners_.push_back(bind(name + "_at_corners", values));
  }
}

void Model::bind_tearing(const Choices& choices, const Named& values) {
  if (has("prepare_" + choices.criterion)) run(bind("prepare_" + choices.criterion, values));
  criterion_ = bind(choices.criterion, values);
  reads_forces_ = std::ranges::count(criterion_.op->reads, "force") > 0;
  reads_corner_forces_ = std::ranges::count(criterion_.op->reads, "corner_force") > 0;
  const CompiledModule& module = rules_.module();
  modification_ = module.find(choices.modification).is_rule
                      ? &module.find(choices.modification, 1, {})
                      : &module.find(choices.modification, 0, {ValueType::Dart, ValueType::Vec3});
  uses_[choices.modification].reset();
}

void Model::set_strength_factors(const std::function<double(Dart)>& factor) {
  const Column<double> factors = map_.column<double>("strength_factor");
  for (const Dart cell : map_.cells(Orbit::cell(map_.dimension()))) factors[cell] = factor(cell);
  rules_.refresh_derived();
}

void Model::add_forces() {
  for (const Call& interaction : interactions_) run(interaction);
}

void Model::store_corner_forces() {
  std::ranges::fill(map_.column<Vec3>("corner_force").values(), Vec3{});
  for (const Call& interaction : at_corners_) run(interaction);
}

void Model::measure_stress() {
  store_corner_forces();
  run(measure_);
}

bool Model::modify(Dart place, const Vec3& normal) {
  const std::int64_t before = rules_.applied();
  if (modification_->is_rule) {
    damage_.opened_facets += static_cast<std::int64_t>(rules_.apply(*modification_, place).has_value());
  } else if (const Value opened = rules_.run(*modification_, {map_.handle(place), normal});
             modification_->result == ValueType::Int) {
    damage_.opened_facets += std::get<std::int64_t>(opened);
  }
  for (const Value& removed : rules_.yielded()) {
    if (!std::holds_alternative<double>(removed)) continue;
    ++damage_.removed_cells;
    damage_.removed_mass += std::get<double>(removed);
  }
  const bool changed = rules_.applied() != before;
  tears_ += static_cast<std::int64_t>(changed);
  return changed;
}

void Model::tear() {
  if (criterion_.op == nullptr) return;
  if (reads_corner_forces_) store_corner_forces();
  if (reads_forces_) add_forces();
  const Value result = run(criterion_);
  if (reads_forces_) std::ranges::fill(force.values(), Vec3{});
  // A script that returns an int has opened that many facets by itself.
  if (!criterion_.op->is_rule && criterion_.op->result == ValueType::Int) {
    damage_.opened_facets += std::get<std::int64_t>(result);
    tears_ += std::get<std::int64_t>(result);
  }
  // A tear relieves its neighbours, and theirs as long as these are overloaded too.
  std::unordered_set<std::uint32_t> relieved;
  for (const Overload& overload : read_overloads(rules_.yielded(), criterion_.op->name, position)) {
    const std::optional<Dart> place = map_.resolve(overload.place);
    if (!place) continue;
    std::vector<std::uint32_t> near{overload.vertex};
    for (const Dart dart : map_.orbit(*place, Orbit::vertex(map_.dimension())))
      near.push_back(position.cell(map_.alpha(0, dart)));
    if (relieved.contains(overload.vertex) || modify(*place, overload.normal))
      relieved.insert(near.begin(), near.end());
  }
}

}  // namespace cleave::tearing
