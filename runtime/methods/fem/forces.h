/// \file
/// Contacts and loads as forces at the nodes.
#pragma once

#include "methods/fem/solver.h"
#include "physics/piece.h"

namespace cleave::fem {

/// Each contact acts on the material within its radius, since a force at one node has no limit under refinement.
NodeVectors contact_forces(const Elements& elements, const std::vector<physics::Contact>& contacts);

/// What each part of a broken piece keeps of the contacts.
std::vector<std::vector<physics::Contact>> share_contacts(const std::vector<const Elements*>& parts,
                                                          const std::vector<physics::Contact>& contacts);

/// Writes the loads into the embeddings `hold`, `target` and `traction`.
void attach_loads(Mesh& mesh, const std::vector<physics::Load>& loads);
NodeVectors traction_forces(const Mesh& mesh, const Elements& elements);

}  // namespace cleave::fem
