// The counts and tolerances below trade fit for speed, and were chosen by trial.
#include "rigid/fragment_shape.h"

namespace cleave::rigid {
namespace {

constexpr std::size_t debris_hull_corners = 14;

// What no force moves is scenery, on which other things roll and come to rest. So it gets a close fit.
constexpr double immovable_tolerance = 0.004;  // of the parent body's size
constexpr std::size_t most_parts_if_driven = 150;
constexpr std::size_t most_parts_if_held = 40;

// A piece that moves gets the greater of two tolerances.
constexpr double tolerance_of_piece = 0.025;  // of its own size
constexpr double tolerance_of_parent = 0.01;  // of the parent body's size

// With the share s of the parent body's volume, it gets at most 4 + 20 sqrt(s) parts.
constexpr double parts_for_any_piece = 4;
constexpr double more_parts_for_whole_body = 20;

DecompositionSettings decomposition_for(const physics::Piece& piece, const ParentBody& body) {
  const double volume = piece.mass().volume();
  if (volume <= single_hull_share * body.volume && !piece.is_held()) {
    DecompositionSettings single{.most_parts = 1};
    if (volume < debris_share * body.volume) single.most_corners = debris_hull_corners;
    return single;
  }

  if (body.is_driven || piece.is_held()) {
    return {.tolerance = immovable_tolerance * body.size,
            .most_parts = body.is_driven ? most_parts_if_driven : most_parts_if_held};
  }

  const double size = math::bounds(piece.surface().points).diagonal();
  const double parts = parts_for_any_piece + more_parts_for_whole_body * std::sqrt(volume / body.volume);
  return {.tolerance = std::max(tolerance_of_piece * size, tolerance_of_parent * body.size),
          .most_parts = static_cast<std::size_t>(parts)};
}

}  // namespace

CollisionShape collision_shape(const physics::Piece& piece, const ParentBody& body) {
  if (body.plane) return {.plane = body.plane};
  if (!piece.balls().empty()) return {.balls = piece.balls()};

  // An open surface, such as a landscape, has no inside to fill with hulls.
  if (body.is_driven && !is_closed_manifold(piece.surface())) return {.triangles = piece.surface()};

  return {.hulls = convex_decomposition(piece.surface(), decomposition_for(piece, body))};
}

CollisionLayer collision_layer(const physics::Piece& piece, const ParentBody& body) {
  const double share = piece.mass().volume() / body.volume;
  if (share < dust_share) return CollisionLayer::Dust;
  return share < debris_share ? CollisionLayer::Debris : CollisionLayer::Regular;
}

}  // namespace cleave::rigid
