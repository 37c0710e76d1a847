/// \file
/// What each library is timed on. A trial is set up off the clock and run once.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "cleave/gmap.h"
#include "support/shapes.h"

namespace cleave::test {

struct Trial {
  /// The timed part. Returns the number of operations.
  std::function<std::size_t()> run;
  /// The number of vertices afterwards. Libraries that are compared must agree on it.
  std::function<std::size_t()> vertices;
};

/// A sweep of a rule, which includes finding the matches.
Trial cleave_sweep(const GMap& map, const std::string& module, const std::string& rule);
/// One call from C++ at each place. An operation is a call that applies.
Trial cleave_calls(const GMap& map, const std::string& module, const std::string& rule,
                   const std::vector<Dart>& places);
/// The script `uniform`. An operation is a cell of the result.
Trial cleave_refine(const GMap& map, std::int64_t cycles);
/// One cycle at each of some points, starting from a dart near it. An operation is a step.
Trial cleave_refine_cells(const GMap& map, const std::vector<Dart>& cells);
/// Of the map after two cycles of `uniform`.
double refined_bytes_per_cell(GMap map);
/// One level, with the script's check that all faces are triangles. An operation is a face of the input.
Trial cleave_loop(const GMap& map);
/// From a standard module's text to machine code, with no cache or with a filled one.
Trial cleave_load(const std::string& module, int dimension, bool cached);

/// CGAL's generalized map gets the same darts in the same order, and a ready list of the darts to work on.
Trial cgal_barycentres(const GMap& map);
Trial cgal_unsew(const GMap& map);
/// These use Triangulation_data_structure_3.
Trial cgal_split14(const GMap& map);
Trial cgal_flip23(const GMap& map, const std::vector<Dart>& faces);

Trial openmesh_barycentres(const Shape& triangles);
Trial openmesh_loop(const Shape& triangles);

}  // namespace cleave::test
