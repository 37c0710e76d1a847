/// \file
/// What a rule must not do to a mesh, though the map would stay valid.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::verify {

/// For a rule in cell notation, what `after` has more of than `before`: inverted or flat cells, if `placed`, and edges
/// or faces on the same vertices.
std::optional<std::string> new_defect(const GMap& before, const GMap& after, bool placed);

/// Whether a step has sewn an edge or a face of a mesh to itself, end to end, and how that shows. Unlike the other maps
/// that no file can hold, such a one is no step on the way to a mesh.
std::optional<std::string> new_fold(const GMap& before, const GMap& after);

/// How a map differs from the one that it should have returned to, if it does.
std::optional<std::string> difference(const GMap& expected, const GMap& found, const std::vector<std::string>& exact,
                                      const std::vector<std::string>& rounded);

}  // namespace cleave::verify
