/// \file
/// Contacts and loads as forces at the nodes, in N.
#pragma once

#include "methods/fem/elements.h"
#include "physics/piece.h"

namespace cleave::fem {

/// Each contact is spread over the material near it, since the stress under a force at one node has no limit under
/// refinement. An element's share of the force is proportional to V (1 - d^2 / R^2)^2, where V is its volume, d the
/// distance of its centre from the contact, and R the contact's radius, or more if that would reach no element.
NodeVectors contact_forces(const Elements& elements, const std::vector<physics::Contact>& contacts);

/// What each part of a broken piece keeps of the contacts: the sum of its elements' shares.
std::vector<std::vector<physics::Contact>> share_contacts(const std::vector<const Elements*>& parts,
                                                          const std::vector<physics::Contact>& contacts);

/// Writes the loads into the embeddings `hold`, `target` and `traction`, with which they follow the mesh's changes.
void attach_loads(Mesh& mesh, const std::vector<physics::Load>& loads);

/// f_i = integral of N_i t over the material's outer faces, for the traction t and the shape function N_i of node i.
NodeVectors traction_forces(const Mesh& mesh, const Elements& elements);

}  // namespace cleave::fem
