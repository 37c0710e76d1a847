/// \file
/// A map bound to the rules that give it masses, forces and tears, after Ben Salah et al. 2017. It knows nothing of
/// time: stepper.h moves it. docs/tearing.md is the manual, and says what a user's own rules must do.
///
/// Three kinds of rule make a model. Interactions add to the forces, a criterion finds the overloaded places, and a
/// modification changes the topology at one such place.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cleave/rules.h"
#include "methods/tearing/catalogue.h"
#include "physics/material.h"

namespace cleave::tearing {

/// What the tears have done so far.
struct Damage {
  std::int64_t opened_facets = 0, removed_cells = 0;
  double removed_mass = 0;  // kg
};

class Model {
 public:
  /// `rest` has `position` on its vertices. The map gains `rest_position` and the module's embeddings.
  /// Throws InputError if the settings do not fit, or the module lacks what they name.
  Model(GMap rest, const physics::Material& material, const Settings& settings, const ModuleLoader& loader,
        const Kernels& kernels);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model() = default;

  /// Multiplies the criterion's threshold in each cell by `factor` of a dart of that cell.
  void set_strength_factors(const std::function<double(Dart)>& factor);
  void set_executor(const Executor& executor) { rules_.set_executor(executor); }

  /// Adds every interaction to `force`. Whoever uses that column leaves it zero.
  void add_forces();
  /// Asks the criterion, and modifies the worst place of each overloaded patch.
  void tear();
  /// Applies the modification at one place, for a crack with this normal. Returns whether that changed anything.
  bool modify(Dart place, const Vec3& normal);
  /// Brings the embedding `stress` up to date. This has no effect on the motion.
  void measure_stress();

  const GMap& map() const { return map_; }
  const Damage& damage() const { return damage_; }
  /// Rises whenever a modification changes the map.
  std::int64_t tears() const { return tears_; }
  /// In rad/s. No vibration is faster, however the body tears.
  double highest_frequency() const { return highest_frequency_; }
  /// In s: the relaxation time of the dashpots, which is a dashpot's coefficient over its spring's stiffness.
  double viscosity() const { return viscosity_; }
  /// The operators in use, with the arguments of those that always get the same. `cleave build` generates just these.
  const std::map<std::string, std::optional<Rules::Arguments>>& uses() const { return uses_; }

 private:
  /// The values that a rule's parameters can ask for by their names.
  using NamedValues = std::map<std::string, Value, std::less<>>;

  /// A rule to sweep, or a script to run, with its arguments.
  struct Call {
    const Operator* op = nullptr;
    Rules::Arguments arguments;
  };

  bool has_operator(const std::string& name) const;
  /// Throws InputError if there is no such operator, or it has a parameter with neither a value nor a default.
  Call bind(const std::string& name, const NamedValues& values);
  Value run(const Call& call);

  /// Returns whether the mesh has anything that the interaction acts on.
  bool prepare_interaction(const std::string& name, const NamedValues& values);
  void bind_interactions(const Choices& choices, const Settings& settings, NamedValues values);
  void bind_criterion(const std::string& name, const NamedValues& values);
  void bind_modification(const std::string& name);

  void store_corner_forces();
  void run_criterion();

  GMap map_;
  Rules rules_;

 public:
  // All are on vertices, so one number finds a vertex in each. They come here since they are made from the two above.
  const Column<Vec3> position, velocity, force;  // m, m/s and N
  const Column<double> mass, inverse_mass;       // kg and 1/kg

 private:
  std::vector<Call> interactions_;
  std::vector<Call> corner_interactions_;  // the same without their dashpots, into `corner_force`
  Call stress_measure_;
  Call criterion_;  // has no operator if the body never tears
  bool criterion_reads_forces_ = false, criterion_reads_corner_forces_ = false;
  const Operator* modification_ = nullptr;
  std::map<std::string, std::optional<Rules::Arguments>> uses_;

  double highest_frequency_ = 0, viscosity_ = 0;
  Damage damage_;
  std::int64_t tears_ = 0;
};

}  // namespace cleave::tearing
