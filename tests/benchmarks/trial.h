/// \file
/// What each library is timed on. A trial is set up off the clock and run once.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "cleave/gmap.h"
#include "support/shapes.h"

namespace cleave::test {

struct Trial {
  /// The timed part. Returns the number of operations.
  std::function<std::size_t()> run;
  /// The number of vertices afterwards. Libraries that are compared must agree on it.
  std::function<std::size_t()> vertices;
};

/// A sweep of a standard rule, which includes finding the matches.
Trial cleave_sweep(const GMap& map, const std::string& rule);
/// One call from C++ at each orbit of this type where the rule applies.
Trial cleave_calls(const GMap& map, const std::string& rule, Orbit type);
/// One level, with the script's check that all faces are triangles. An operation is a face of the input.
Trial cleave_loop(const GMap& map);
/// From a standard module's text to machine code, with no cache or with a filled one.
Trial cleave_load(const std::string& module, int dimension, bool cached);

/// CGAL's generalized map gets the same darts in the same order, and a ready list of the darts to work on.
Trial cgal_barycentres(const GMap& map);
Trial cgal_unsew(const GMap& map);

Trial openmesh_barycentres(const Shape& triangles);
Trial openmesh_loop(const Shape& triangles);

}  // namespace cleave::test
