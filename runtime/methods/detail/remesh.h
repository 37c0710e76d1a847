/// \file
/// Adaptive remeshing of Chen 2014, section 4.4.
#pragma once

#include "methods/detail/flow.h"

namespace cleave::detail {

/// Tries a random point in each triangle, and splits those whose point the flow would take furthest from them, and more
/// than `tolerance`. The cracks get at most about `room` more triangles. Returns the number of splits.
std::size_t split_faces(Complex& complex, const Faces& faces, const Surroundings& around, std::size_t room,
                        double tolerance, std::uint64_t seed);

/// Flips the edges whose triangles get a better shape by it, unless that makes faces cross. Returns the faces then.
Faces flip_edges(Complex& complex);

}  // namespace cleave::detail
