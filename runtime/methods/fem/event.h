/// \file
/// One fracture event: an impact, or the application of a body's loads, followed through all the parts that come of it.
///
/// Each step finds the stress in one connected part, and opens the cracks that this starts. The mesh is then coarsened
/// and separated, and each new part takes the remaining steps on its own.
#pragma once

#include "methods/fem/analysis.h"

namespace cleave::fem {

struct EventResult {
  std::vector<Analysis> parts;  // just the one that was given, if nothing cracked
  physics::Outcome outcome;     // without its pieces
};

/// Steps from rest to the end of the contact. A resting contact is solved as a static load instead. Throws Cancelled.
EventResult follow_impact(Analysis analysis, const physics::Impact& impact);

/// Solves the equilibrium under the loads on the mesh, one crack at a time, until every part bears them or comes loose.
/// The observer gets each solution, with the number of cracks so far as its time. Throws Cancelled.
EventResult follow_loads(Analysis analysis, const physics::Observer& observer);

}  // namespace cleave::fem
