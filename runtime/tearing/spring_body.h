/// \file
/// Time stepping for a body whose masses, forces and tears come from a module such as rules/tearing.clv.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "cleave/gmap.h"
#include "cleave/rules.h"
#include "material/material.h"
#include "tearing/conditions.h"

namespace cleave::tearing {

struct SpringSettings {
  double thickness = 1e-3;                 // m; sheets only
  double damping = 0.5;                    // the fastest vibration's share of critical damping
  std::optional<double> threshold;         // Pa; the material's strength if absent
  std::string module = "tearing";          // a standard name or a path
  std::string criterion = "vertex_force";  // a script of the module
};

/// The motion has stopped making sense. The message says when and why.
class Divergence : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class SpringBody {
 public:
  /// `rest` has `position` on its vertices. The map gains `rest_position` and the module's embeddings.
  /// Throws InputError if the module lacks a script or an embedding that the body needs.
  SpringBody(GMap rest, const material::Material& material, const SpringSettings& settings, const ModuleLoader& loader,
             const Kernels& kernels);

  /// Moves the body by `offset`, and gives all of it one velocity. Call it before add_load().
  void launch(const Vec3& offset, const Vec3& velocity);
  /// Where displacements or velocities overlap, the last one holds. Tractions add up.
  void add_load(const Load& load, std::span<const LoadPoint> points);

  /// A step, in seconds, that is stable now and after any tear.
  double stable_step() const { return stable_step_; }
  /// One step of symplectic Euler, and after every few the criterion. Throws Divergence.
  void step(double dt, const Surroundings& surroundings);
  /// Brings the embedding `stress` up to date. This has no effect on the motion.
  void measure_stress();

  const GMap& map() const { return *map_; }
  double initial_mass() const { return initial_mass_; }
  double time() const { return time_; }
  std::int64_t opened_facets() const { return opened_facets_; }

 private:
  struct Anchor {
    Handle dart;
    Vec3 start;
    double area;
  };
  struct AppliedLoad {
    Load load;
    std::vector<Anchor> anchors;
  };

  void apply_tractions();
  void accelerate(double dt, const Surroundings& surroundings);
  void steer_held_vertices(double dt);
  void advance(double dt);

  std::unique_ptr<GMap> map_;  // on the heap, so that rules_ stays bound when the body moves
  Rules rules_;
  Operator add_forces_, criterion_, measure_stress_;
  Column<Vec3> position_, velocity_, force_;
  Column<double> mass_;
  std::vector<AppliedLoad> loads_;
  double threshold_;
  double size_ = 0;          // m: the diagonal of the bounds at rest
  double viscosity_ = 0;     // s
  double initial_mass_ = 0;  // kg
  double stable_step_ = 0;
  double time_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t opened_facets_ = 0;
};

}  // namespace cleave::tearing
