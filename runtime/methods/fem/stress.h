/// \file
/// Stress at the nodes, and where it peaks (Koschier 2014, eqs. 2 and 6).
#pragma once

#include "methods/fem/solver.h"

namespace cleave::fem {

/// The mean over each node's elements, by volume. Given velocities, it is the rate of stress.
std::vector<Mat3> nodal_stress(const Elements& elements, const physics::Material& material,
                               const NodeVectors& displacements);

/// The largest principal stress among each node's elements that are not cut.
std::vector<double> peak_stress(const Elements& elements, const physics::Material& material,
                                const NodeVectors& displacements);

/// The highest node of each connected region in which `values` exceed `threshold`, highest first.
std::vector<std::uint32_t> regional_maxima(const Elements& elements, const std::vector<double>& values,
                                           double threshold);

}  // namespace cleave::fem
