/// \file
/// From a body of the scene to what its method takes. Everything here throws InputError.
#pragma once

#include "scene/host.h"

namespace cleave::scene {

/// The host's mesh, times the body's scale.
GMap rest_mesh(const Body& body, const Host& host);

rigid::Substance make_substance(const Body& body, const Scene& scene, const Host& host, const GMap& map);

/// The first pieces of a body that does not tear.
rigid::Pieces make_pieces(const Body& body, const Scene& scene, const Host& host);

}  // namespace cleave::scene
