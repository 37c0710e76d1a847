/// \file
/// A map bound to the rules that give it masses, forces and tears. It knows nothing of time.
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

  /// Multiplies the threshold in each cell.
  void set_strength_factors(const std::function<double(Dart)>& factor);
  void set_executor(const Executor& executor) { rules_.set_executor(executor); }

  /// Adds every interaction to `force`. Whoever uses that column leaves it zero.
  void add_forces();
  /// Asks the criterion, and modifies the worst place of each overloaded patch.
  void tear();
  /// Applies the modification at one place. False if that changed nothing.
  bool modify(Dart place, const Vec3& normal);
  /// Brings the embedding `stress` up to date. This has no effect on the motion.
  void measure_stress();

  const GMap& map() const { return map_; }
  const Damage& damage() const { return damage_; }
  /// Rises whenever a modification changes the map.
  std::int64_t tears() const { return tears_; }
  /// In rad/s. No vibration is faster, however the body tears.
  double highest_frequency() const { return highest_frequency_; }
  /// In s: the relaxation time of the dashpots.
  double viscosity() const { return viscosity_; }
  /// The operators in use, with the arguments of those that always get the same.
  const std::map<std::string, std::optional<Rules::Arguments>>& uses() const { return uses_; }

 private:
  using Named = std::map<std::string, Value, std::less<>>;
  struct Call {
    const Operator* op = nullptr;
    Rules::Arguments arguments;
  };

  bool has(const std::string& name) const;
  Call bind(const std::string& name, const Named& values);
  Value run(const Call& call);
  void bind_interactions(const Choices& choices, const Settings& settings, Named values);
  void bind_tearing(const Choices& choices, const Named& values);
  void store_corner_forces();

  GMap map_;
  Rules rules_;

 public:
  // Side by side: all are on vertices.
  const Column<Vec3> position, velocity, force;
  const Column<double> mass, inverse_mass;

 private:
  std::vector<Call> interactions_, at_corners_;
  Call criterion_, measure_;
  const Operator* modification_ = nullptr;
  bool reads_forces_ = false, reads_corner_forces_ = false;
  std::map<std::string, std::optional<Rules::Arguments>> uses_;
  double highest_frequency_ = 0, viscosity_ = 0;
  Damage damage_;
  std::int64_t tears_ = 0;
};

}  // namespace cleave::tearing
