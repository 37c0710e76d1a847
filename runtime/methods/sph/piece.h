/// \file
/// A connected set of particles, and what an impact does to it.
#pragma once

#include "methods/sph/body.h"

namespace cleave::sph {

/// A body with the rules that cut it.
struct Context {
  Body body;
  CompiledModule module;
  Kernels kernels;  // the functions that the rules call, which have nothing to do with smoothing kernels
};

/// One piece for each connected part of a map that has the embeddings of rules/sph.clv. Throws Cancelled.
physics::Pieces pieces_of(const GMap& map, const std::shared_ptr<const Context>& context);

}  // namespace cleave::sph
