/// \file
/// The broad phase of self-collision: which triangles are worth an exact test.
#pragma once

#include "methods/detail/triangles.h"

namespace cleave::detail {

using TrianglePair = std::pair<std::uint32_t, std::uint32_t>;

/// The pairs of triangles that may meet while the surface's points move straight to `targets`. For a surface at rest,
/// pass its own points. Its labels are sheets. The order does not depend on the number of threads.
std::vector<TrianglePair> candidate_pairs(const Surface& surface, std::span<const Vec3> targets);

}  // namespace cleave::detail
