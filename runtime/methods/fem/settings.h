#pragma once

#include <optional>

namespace cleave::fem {

enum class CrackShape { Plane, Noise, Sphere };
enum class Refinement { Adaptive, Uniform };
enum class SolverKind { Automatic, Direct, Iterative };

/// docs/fem.md gives the defaults of those that are absent.
struct Settings {
  CrackShape crack = CrackShape::Noise;
  std::optional<double> crack_size;  // m: the noise's wavelength, or the sphere's radius
  double roughness = 0.15;           // the noise's height over its wavelength
  bool refine_cracks = true;         // along the whole of each crack, not just where it starts
  Refinement refinement = Refinement::Adaptive;
  int cycles = 1;                           // of refinement
  double gamma = 0.8;                       // the share of the highest stress above which cells are refined
  int steps = 8;                            // in one contact, roughly
  int max_cracks = 100;                     // in one impact
  std::optional<double> stress_rate;        // Pa/s: no crack starts where stress falls faster
  double mass_damping = 0;                  // 1/s: Rayleigh's alpha
  std::optional<double> stiffness_damping;  // s: Rayleigh's beta
  SolverKind solver = SolverKind::Automatic;
};

}  // namespace cleave::fem
