/// \file
/// The keys of a scene's [body.bem]. docs/bem.md explains them.
#pragma once

#include <optional>

namespace cleave::bem {

/// How the stress intensity factors are found.
enum class Mode {
  Full,    // from the cracks' openings, which are solved for
  Fast,    // by an estimate, from the stress around the cracks
  Hybrid,  // full while the cracks are small, and then fast
};

/// When a static run writes the fine surface.
enum class Moments { End, Steps, Substeps };

/// One that is absent gets a default from the body's size and shape, or from the kind of loading.
struct Settings {
  Mode mode = Mode::Hybrid;
  int switch_at = 600;               // triangles of cracks, beyond which the hybrid mode is fast
  std::optional<int> triangles;      // of the coarse surface
  std::optional<double> crack_edge;  // m: an edge of a crack's triangles, and the most that a front moves in a step
  std::optional<double> voxel;       // m: the spacing of the fine grid
  int max_steps = 60;                // in one loading
  std::optional<int> max_cracks;     // new ones in one loading
  double compression = 10;           // strength and toughness in compression, over those in tension

  // What is written.
  Moments fine_frames = Moments::End;
  bool level_sets = false;  // OpenVDB files of the body and its cracks, in a static run
  bool close_gaps = true;   // else the two faces of each crack are moved apart
  double displacement = 0;  // how much of the displacement the fine frames show: 1 is true to scale
  double opening = 0;       // the same for the cracks' openings
};

}  // namespace cleave::bem
