#pragma once

#include <optional>

namespace cleave::bem {

enum class Mode { Full, Fast, Hybrid };
enum class Moments { End, Steps, Substeps };

/// docs/bem.md gives the defaults of those that are absent.
struct Settings {
  Mode mode = Mode::Hybrid;
  int switch_at = 600;               // crack elements, beyond which the hybrid mode is fast
  std::optional<int> triangles;      // of the coarse surface
  std::optional<double> crack_edge;  // m: r_c
  std::optional<double> voxel;       // m: r_f
  int max_steps = 60;
  std::optional<int> max_cracks;  // new ones in one impact
  double compression = 10;        // strength and toughness in compression, over those in tension

  // What a static run writes as it goes.
  Moments fine_frames = Moments::End;
  bool level_sets = false;
  bool close_gaps = true;
  double displacement = 0, opening = 0;  // how much of each the fine frames show: 1 is true to scale
};

}  // namespace cleave::bem
