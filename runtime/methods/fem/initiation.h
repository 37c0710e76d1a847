/// \file
/// Where cracks start: the non-maximum suppression and the fracture criterion of Koschier et al. 2014, section 3.
#pragma once

#include "methods/fem/analysis.h"

namespace cleave::fem {

/// A crack across the largest principal stress at a node, in two placings.
struct CrackSite {
  Crack through_node;
  Crack through_element;  // the largest at that node; for when the first only grazes the surface
};

/// At most one site in each connected region of high stress, the most overloaded first. A region's peak is a site if
///   tau > strength  (Rankine's criterion, eq. 7)  and  d tau / dt >= k  (eq. 8),
/// where tau is the largest principal stress and k is the setting `stress_rate`. The second test keeps the stress that
/// is dying away beside a new crack from starting more.
///
/// `duration` is that of the contact, in s. Without it the solution is static, and there is one site at most, since the
/// first crack changes the stress everywhere at once.
std::vector<CrackSite> find_crack_sites(const Body& body, const Elements& elements, const Solution& solution,
                                        std::optional<double> duration, std::uint64_t seed);

}  // namespace cleave::fem
