/// \file
/// Stress at the nodes, recovered from that of the elements.
#pragma once

#include "methods/fem/elements.h"
#include "physics/material.h"

namespace cleave::fem {

/// The stress at each node, in Pa (Koschier et al. 2014, eqs. 2 and 6):
///   sigma = (sum of V_e sigma_e) / (sum of V_e),
/// over the elements e at the node, each with its volume V_e and its constant stress sigma_e. Given velocities instead
/// of displacements, it is the rate of stress in Pa/s.
std::vector<Mat3> nodal_stress(const Elements& elements, const physics::Material& material,
                               const NodeVectors& displacements);

/// For each node, the largest principal stress among its elements that are not cut, in Pa. It is never negative.
std::vector<double> peak_stress(const Elements& elements, const physics::Material& material,
                                const NodeVectors& displacements);

}  // namespace cleave::fem
