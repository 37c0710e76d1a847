/// \file
/// What a rule in cell notation must not do to a mesh of simplices, though the map would stay valid.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::verify {

/// What `after` has more of than `before`: inverted or flat cells, if `placed`, and edges or faces on the same
/// vertices.
std::optional<std::string> new_defect(const GMap& before, const GMap& after, bool placed);

/// How a map differs from the one that it should have returned to, if it does.
std::optional<std::string> difference(const GMap& expected, const GMap& found, const std::vector<std::string>& exact,
                                      const std::vector<std::string>& rounded);

}  // namespace cleave::verify
