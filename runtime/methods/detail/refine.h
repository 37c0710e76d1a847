/// \file
/// Detailed fracture surfaces from coarse ones: Chen, Yao, Feng and Wang 2014. Start here to read this folder:
///
///     overlay               gives the pieces the same triangles on their common faces
///     refine                sews them into a piece_map, and then repeats these four:
///       split_faces           adds vertices
///       flip_edges            mends slim triangles
///       flow                  moves the cracks to where the modified_strength is low
///       collision             keeps them from crossing
///     transfer              moves the result as a deforming coarse mesh moves
#pragma once

#include "methods/detail/piece_map.h"
#include "physics/field.h"
#include "system/stopwatch.h"

namespace cleave::detail {

struct Settings {
  physics::Field strength;          // in any unit
  double size = 1;                  // m, of the strength's features
  double stress_weight = 0.3;       // the higher, the nearer the cracks stay to the coarse ones
  std::size_t triangles = 60'000;   // about how many the cracks get
  std::optional<Surface> exterior;  // a more detailed surface of the unbroken body
  std::uint64_t seed = 1;
};

struct Refined {
  std::vector<Surface> pieces;  // in the order of the overlay's, and in the same frame

  // What transfer() needs.
  std::vector<Surface> coarse;                            // the pieces before refinement
  std::vector<VertexCopy> copies;                         // the tree of weights
  std::vector<std::vector<std::uint32_t>> coarse_copies;  // for each point of each coarse piece, its copy in that
  std::vector<std::vector<std::uint32_t>> fine_copies;    // the same for `pieces`

  std::size_t coarse_triangles = 0;  // of the cracks, before
  std::size_t triangles = 0;         // and after
  bool has_converged = false;        // in the last round no crack triangle was split, and hardly anything moved
  system::Stages seconds;
};

/// In m^2: the area of one side of the cracks.
double crack_area(const Overlay& pieces);

/// Takes pieces that have a crack. `load` gives the module `detail`. Throws InputError if a new exterior is far from
/// that of the pieces.
Refined refine(const Overlay& pieces, const Settings& settings, const ModuleLoader& load);

}  // namespace cleave::detail
