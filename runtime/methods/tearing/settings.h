/// \file
/// What a scene chooses for a body that tears. docs/tearing.md describes the names.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cleave::tearing {

enum class Method { Springs, Corotational };
enum class Integrator { Symplectic, RungeKutta, Implicit };

struct Settings {
  Method method = Method::Springs;
  double thickness = 1e-3;                               // m; sheets only
  double damping = 0.5;                                  // the fastest vibration's share of critical damping
  std::optional<std::vector<std::string>> interactions;  // the method's own if absent
  std::map<std::string, double> stiffness;               // by interaction
  std::string module = "tearing";                        // a standard name or a path
  std::string criterion;                                 // the method's own if empty; or "none"
  std::string modification;                              // the criterion's own if empty
  std::optional<double> threshold;                       // from the material's strength if absent
  bool in_newtons = false;                               // the threshold is a force, not a stress
};

}  // namespace cleave::tearing
