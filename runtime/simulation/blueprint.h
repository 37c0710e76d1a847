/// \file
/// From a body of the scene to what its method takes. Everything here throws InputError.
#pragma once

#include "simulation/host.h"

namespace cleave::simulation {

/// The host's mesh, times the body's scale.
GMap rest_mesh(const scene::Body& body, const Host& host);

/// The host's rules for the body.
CompiledModule rules_of(const scene::Body& body, const MapShape& shape, const Host& host);

physics::Substance make_substance(const scene::Body& body, const scene::Description& scene, const Host& host,
                                  const GMap& map);

/// The first pieces of a body that does not tear.
physics::Pieces make_pieces(const scene::Body& body, const scene::Description& scene, const Host& host);

}  // namespace cleave::simulation
