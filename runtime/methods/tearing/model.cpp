#include "methods/tearing/model.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "physics/markers.h"

namespace cleave::tearing {
namespace {

/// Data of that name in the user's mesh is replaced.
GMap with_rest_position(GMap map) {
  if (map.find_embedding("rest_position")) map.remove_embedding("rest_position");
  map.add_embedding({"rest_position", ValueType::Vec3, Orbit::vertex(map.dimension())});
  return map;
}

CompiledModule load_module(const GMap& map, const Settings& settings, const ModuleLoader& loader) {
  // Choices that do not fit are refused before anything is compiled.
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

/// The material's strength, or the strain at which it reaches that.
double default_threshold(const physics::Material& material, const Choices& choices) {
  return choices.limits_strain ? material.strength / material.young : material.strength;
}

ValueType type_of(const Value& value) { return static_cast<ValueType>(value.index()); }

/// Gershgorin's bound: omega^2 <= the largest k / m, where a corner has the mass m and feels at most the stiffness k.
/// It is taken for each corner alone, since tears can leave a vertex with just one.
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

/// A place that a criterion has found.
struct Overload {
  Handle place;
  double ratio = 0;          // of its load to the threshold
  Vec3 normal{};             // of the crack
  std::uint32_t vertex = 0;  // of the place, before any tear of this round
};

/// From what a criterion has yielded, three values for each place. The worst comes first.
std::vector<Overload> read_overloads(const std::vector<Value>& yielded, const std::string& criterion,
                                     const Column<Vec3>& position) {
  std::vector<Overload> overloads;
  for (std::size_t k = 0; k < yielded.size(); k += 3) {
    const bool is_well_formed = k + 2 < yielded.size() && std::holds_alternative<Handle>(yielded[k]) &&
                                std::holds_alternative<double>(yielded[k + 1]) &&
                                std::holds_alternative<Vec3>(yielded[k + 2]);
    if (!is_well_formed) {
      throw InputError(
          fmt::format("criterion '{}' must yield a dart, a real and a vec3: the place, its load over the threshold, "
                      "and the crack's normal",
                      criterion));
    }

    const Handle place = std::get<Handle>(yielded[k]);
    const double ratio = std::get<double>(yielded[k + 1]);
    if (std::isnan(ratio)) continue;  // it could not be sorted
    overloads.push_back({place, ratio, std::get<Vec3>(yielded[k + 2]), position.cell({place.index})});
  }

  // The darts break ties, so that the order is the same with any sorting algorithm.
  std::ranges::sort(overloads, std::greater{},
                    [](const Overload& each) { return std::pair(each.ratio, each.place.index); });
  return overloads;
}

}  // namespace

// ---- Setting up -----------------------------------------------------------------------------------------------------

Model::Model(GMap rest, const physics::Material& material, const Settings& settings, const ModuleLoader& loader,
             const Kernels& kernels)
    : map_(with_rest_position(std::move(rest))),
      rules_(load_module(map_, settings, loader), map_, kernels),
      position(vertex_column<Vec3>(map_, rules_.module(), "position")),
      velocity(vertex_column<Vec3>(map_, rules_.module(), "velocity")),
      force(vertex_column<Vec3>(map_, rules_.module(), "force")),
      mass(vertex_column<double>(map_, rules_.module(), "mass")),
      inverse_mass(vertex_column<double>(map_, rules_.module(), "inverse_mass")) {
  const Choices choices = choose(settings, map_.dimension());
  const NamedValues values{{"young", material.young},
                           {"poisson", material.poisson},
                           {"density", material.density},
                           {"thickness", map_.dimension() == 2 ? settings.thickness : 1.0},
                           {"simplices", std::ranges::count(choices.interactions, "corotational") > 0},
                           {"threshold", settings.threshold.value_or(default_threshold(material, choices))},
                           {"per_area", !settings.in_newtons}};

  // `prepare` may cut cells into simplices, so the rest positions are taken after it.
  const std::vector<Handle> old_darts = physics::darts_before_refining(map_);
  run(bind("prepare", values));
  physics::narrow_markers(map_, old_darts);
  std::ranges::copy(position.values(), map_.column<Vec3>("rest_position").values().begin());
  std::ranges::fill(force.values(), Vec3{});

  bind_interactions(choices, settings, values);
  stress_measure_ = bind("measure_stress", values);
  if (choices.criterion == "none") return;

  bind_criterion(choices.criterion, values);
  bind_modification(choices.modification);

  const bool can_measure_force = std::ranges::count(criterion_.op->parameters, "per_area", &Parameter::name) > 0;
  if (settings.in_newtons && !can_measure_force) {
    throw InputError(
        fmt::format("criterion '{}' does not measure a force: give it a threshold instead", choices.criterion));
  }
}

bool Model::has_operator(const std::string& name) const {
  return std::ranges::count(rules_.module().operators(), name, &Operator::name) > 0;
}

Model::Call Model::bind(const std::string& name, const NamedValues& values) {
  if (!has_operator(name)) {
    throw InputError(fmt::format("module '{}' has no rule or script '{}' in dimension {}", rules_.module().name(), name,
                                 map_.dimension()));
  }

  // A parameter takes the value that has its name and its type, or else its default.
  Call call{&rules_.module().find(name)};
  for (const Parameter& parameter : call.op->parameters) {
    const auto found = values.find(parameter.name);
    if (found != values.end() && type_of(found->second) == parameter.type) {
      call.arguments.push_back(found->second);
    } else if (parameter.default_value) {
      call.arguments.push_back(*parameter.default_value);
    } else {
      std::string supplied;
      for (const auto& [each, value] : values) supplied += fmt::format(" {}: {},", each, to_string(type_of(value)));
      throw InputError(fmt::format("parameter '{}' of '{}' needs a default; a run supplies{} and no more",
                                   parameter.name, name, supplied));
    }
  }

  // An operator that is bound twice may get different arguments.
  const auto [use, is_new] = uses_.emplace(name, call.arguments);
  if (!is_new) use->second.reset();
  return call;
}

Value Model::run(const Call& call) {
  return call.op->is_rule ? rules_.sweep(*call.op, call.arguments) : rules_.run(*call.op, call.arguments);
}

bool Model::prepare_interaction(const std::string& name, const NamedValues& values) {
  if (!has_operator("prepare_" + name)) return true;
  const Value places = run(bind("prepare_" + name, values));
  return places != Value(std::int64_t{0});
}

void Model::bind_interactions(const Choices& choices, const Settings& settings, NamedValues values) {
  // Zero asks the rule to take the stiffness from the material.
  const auto stiffness_of = [&](const std::string& name) {
    return settings.stiffness.contains(name) ? settings.stiffness.at(name) : 0.0;
  };

  std::vector<std::string> present;
  for (const std::string& name : choices.interactions) {
    values["stiffness"] = stiffness_of(name);
    if (prepare_interaction(name, values)) present.push_back(name);
  }

  // Dashpots of the relaxation time tau give a vibration of frequency omega the share tau omega / 2 of critical
  // damping. So tau is known only once every interaction has added its stiffness.
  highest_frequency_ = find_highest_frequency(map_);
  viscosity_ = 2 * settings.damping / highest_frequency_;

  for (const std::string& name : present) {
    values["stiffness"] = stiffness_of(name);
    values["viscosity"] = viscosity_;
    interactions_.push_back(bind(name, values));

    // Only elastic forces count towards the stress.
    values["viscosity"] = 0.0;
    if (has_operator(name + "_at_corners")) corner_interactions_.push_back(bind(name + "_at_corners", values));
  }
}

void Model::bind_criterion(const std::string& name, const NamedValues& values) {
  if (has_operator("prepare_" + name)) run(bind("prepare_" + name, values));

  criterion_ = bind(name, values);
  criterion_reads_forces_ = std::ranges::count(criterion_.op->reads, "force") > 0;
  criterion_reads_corner_forces_ = std::ranges::count(criterion_.op->reads, "corner_force") > 0;
}

/// A modification is a rule of one hook, or a script of a dart and a normal. Its arguments change from call to call.
void Model::bind_modification(const std::string& name) {
  const CompiledModule& module = rules_.module();
  if (module.find(name).is_rule) {
    modification_ = &module.find(name, 1, {});
  } else {
    modification_ = &module.find(name, 0, {ValueType::Dart, ValueType::Vec3});
  }
  uses_[name].reset();
}

void Model::set_strength_factors(const std::function<double(Dart)>& factor) {
  const Column<double> factors = map_.column<double>("strength_factor");
  for (const Dart cell : map_.cells(Orbit::cell(map_.dimension()))) factors[cell] = factor(cell);

  // The strengths of vertices and edges are derived from those of their cells.
  rules_.refresh_derived();
}

// ---- Forces ---------------------------------------------------------------------------------------------------------

void Model::add_forces() {
  for (const Call& interaction : interactions_) run(interaction);
}

void Model::store_corner_forces() {
  std::ranges::fill(map_.column<Vec3>("corner_force").values(), Vec3{});
  for (const Call& interaction : corner_interactions_) run(interaction);
}

void Model::measure_stress() {
  store_corner_forces();
  run(stress_measure_);
}

// ---- Tearing --------------------------------------------------------------------------------------------------------

bool Model::modify(Dart place, const Vec3& normal) {
  const std::int64_t applied_before = rules_.applied();

  // A rule opens one facet if it applies, and a script may say how many it has opened.
  if (modification_->is_rule) {
    if (rules_.apply(*modification_, place)) ++damage_.opened_facets;
  } else {
    const Value opened = rules_.run(*modification_, {map_.handle(place), normal});
    if (modification_->result == ValueType::Int) damage_.opened_facets += std::get<std::int64_t>(opened);
  }

  // Each real that it has yielded is the mass of a cell that it has removed.
  for (const Value& value : rules_.yielded()) {
    if (!std::holds_alternative<double>(value)) continue;
    ++damage_.removed_cells;
    damage_.removed_mass += std::get<double>(value);
  }

  const bool has_changed = rules_.applied() != applied_before;
  if (has_changed) ++tears_;
  return has_changed;
}

/// The places that it finds are then in rules_.yielded().
void Model::run_criterion() {
  // Forces cost as much as a step, so only those that the criterion reads are worked out.
  if (criterion_reads_corner_forces_) store_corner_forces();
  if (criterion_reads_forces_) add_forces();
  const Value result = run(criterion_);
  if (criterion_reads_forces_) std::ranges::fill(force.values(), Vec3{});

  // A script that returns an int has opened that many facets by itself.
  if (!criterion_.op->is_rule && criterion_.op->result == ValueType::Int) {
    damage_.opened_facets += std::get<std::int64_t>(result);
    tears_ += std::get<std::int64_t>(result);
  }
}

void Model::tear() {
  if (criterion_.op == nullptr) return;
  run_criterion();

  // A tear relieves its neighbours, and theirs as long as these are overloaded too. Tearing them all at once would
  // shatter the patch.
  std::unordered_set<std::uint32_t> relieved;
  for (const Overload& overload : read_overloads(rules_.yielded(), criterion_.op->name, position)) {
    const std::optional<Dart> place = map_.resolve(overload.place);
    if (!place) continue;  // an earlier tear has removed its cell

    // The neighbours are found first, since the tear may part the place from them.
    std::vector<std::uint32_t> neighbourhood{overload.vertex};
    for (const Dart dart : map_.orbit(*place, Orbit::vertex(map_.dimension())))
      neighbourhood.push_back(position.cell(map_.alpha(0, dart)));

    bool is_relieved = relieved.contains(overload.vertex);
    if (!is_relieved) is_relieved = modify(*place, overload.normal);
    if (is_relieved) relieved.insert(neighbourhood.begin(), neighbourhood.end());
  }
}

}  // namespace cleave::tearing
