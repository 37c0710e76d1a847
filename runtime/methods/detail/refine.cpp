// The paper gives none of the numbers below. They were chosen by trial.
#include "methods/detail/refine.h"

#include <fmt/core.h>

#include "methods/detail/collision.h"
#include "methods/detail/flip_edges.h"
#include "methods/detail/split_faces.h"

namespace cleave::detail {
namespace {

/// A round splits, flips and moves.
constexpr int most_rounds = 60;
/// In one move, between two searches for collisions.
constexpr int flow_steps = 10;

// A move costs in proportion to the triangles. So while the cracks have few, a round flips and moves some more times.
constexpr std::size_t few_triangles = 8000;
constexpr int extra_moves = 3;

// As shares of the size of the strength's features.
constexpr double split_tolerance = 2e-5;                  // a vertex that would sag no more is not added
constexpr double negligible_move = 50 * split_tolerance;  // the flow has converged if no vertex moves so far

/// Of the triangles that were asked for. A round for the last few would cost as much as any other.
constexpr std::size_t enough_percent = 98;

/// Of the pieces' size: how far they may be from a new exterior.
constexpr double exterior_misfit_share = 0.05;

// A piece's cracks may move by the greater of these shares of two of its thicknesses.
constexpr double move_per_thickness = 0.7;       // its volume over its whole area
constexpr double move_per_crack_depth = 0.3;     // its volume over the area of its cracks
constexpr double least_crack_area_share = 1e-3;  // of its whole area; this is added, for a piece that has no crack

Surface one_side_of_cracks(const Overlay& pieces) {
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t k = 0; k < pieces.twins.size(); ++k) {
    if (pieces.twins[k] != abi::none && pieces.twins[k] < k) chosen.push_back(k);
  }
  return select(pieces.faces, chosen);
}

Surface exterior_of(const Overlay& pieces) {
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t k = 0; k < pieces.twins.size(); ++k) {
    if (pieces.twins[k] == abi::none) chosen.push_back(k);
  }
  return select(pieces.faces, chosen);
}

void require_near(const Surface& coarse, const mesh::TriangleTree& exterior) {
  const double size = math::bounds(coarse.points).diagonal();
  double farthest = 0;
  for (const Vec3& point : coarse.points) farthest = std::max(farthest, exterior.nearest(point)->distance);
  if (farthest <= exterior_misfit_share * size) return;

  throw InputError(
      fmt::format("the exterior does not fit the pieces: it is up to {:.3g} from them, and they are {:.3g} across; "
                  "it must have the coordinates of the body's mesh",
                  farthest, size));
}

/// In m: how far a piece's cracks may go from the coarse ones. The flow lessens their area, and without a limit it
/// would shrink a small piece to nothing.
double farthest_crack_move(const Surface& piece) {
  const double whole_area = area(piece);
  double cracked_area = least_crack_area_share * whole_area;
  for (std::size_t k = 0; k < piece.size(); ++k) {
    if (piece.labels[k] != outer_face) cracked_area += norm(mesh::area_vector(piece.corners(k)));
  }
  return volume(piece) * std::max(move_per_thickness / whole_area, move_per_crack_depth / cracked_area);
}

/// Changes a map in rounds. It keeps the map's faces at hand, and adds up the time that each stage takes.
class Refiner {
 public:
  Refiner(PieceMap& pieces, const FlowDomain& domain, system::Stages& seconds)
      : pieces_(pieces), domain_(domain), seconds_(seconds), faces_(pieces.faces()) {}

  std::size_t crack_triangles() const { return count_crack_triangles(faces_.surface); }

  /// The cracks get at most about `most_triangles` in all. Returns whether they have converged.
  bool run_round(std::size_t most_triangles, std::uint64_t seed) {
    const std::size_t splits = split(most_triangles, seed);
    double longest_move = flip_and_move();
    for (int k = 0; k < extra_moves && crack_triangles() < few_triangles; ++k) longest_move = flip_and_move();

    return splits == 0 && longest_move < negligible_move * domain_.feature_size;
  }

 private:
  /// This leaves `faces_` out of date, until the flips that follow.
  std::size_t split(std::size_t most_triangles, std::uint64_t seed) {
    const system::Timed timed(seconds_, "remesh");
    const std::size_t present = crack_triangles();
    return split_faces(pieces_, faces_, domain_,
                       {.tolerance = split_tolerance * domain_.feature_size,
                        .more_triangles = most_triangles > present ? most_triangles - present : 0,
                        .seed = seed});
  }

  /// Returns the longest move, in m.
  double flip_and_move() {
    system::Stopwatch stopwatch;
    faces_ = flip_edges(pieces_);
    seconds_["remesh"] += stopwatch.lap();

    std::vector<Vec3> targets = flow(pieces_, faces_, domain_, flow_steps);
    seconds_["flow"] += stopwatch.lap();

    limit_moves(faces_.surface, targets);
    double longest = 0;
    for (std::size_t k = 0; k < targets.size(); ++k) {
      longest = std::max(longest, norm(targets[k] - faces_.surface.points[k]));
    }

    std::ranges::copy(targets, pieces_.points().begin());
    faces_.surface.points = std::move(targets);
    seconds_["collisions"] += stopwatch.lap();
    return longest;
  }

  PieceMap& pieces_;
  const FlowDomain& domain_;
  system::Stages& seconds_;
  MapSurface faces_;
};

}  // namespace

double crack_area(const Overlay& pieces) { return area(one_side_of_cracks(pieces)); }

Refined refine(const Overlay& pieces, const Settings& settings, const ModuleLoader& load) {
  Refined result;
  system::Stopwatch stopwatch;

  // Sew the pieces into one map.
  PieceMap map(pieces, load);
  const std::size_t piece_count = std::ranges::max(pieces.faces.labels) + 1;
  result.coarse = map.piece_surfaces(piece_count, result.coarse_copies);
  result.seconds["map"] = stopwatch.lap();

  // Prepare what drives and bounds the flow.
  const mesh::TriangleTree coarse_cracks(one_side_of_cracks(pieces));
  const mesh::TriangleTree exterior(settings.exterior ? *settings.exterior : exterior_of(pieces));
  if (settings.exterior) require_near(exterior_of(pieces), exterior);
  const ModifiedStrength psi(settings.strength, coarse_cracks, settings.size, settings.stress_weight);
  FlowDomain domain{.psi = psi,
                    .feature_size = settings.size,
                    .exterior = exterior,
                    .is_exterior_new = settings.exterior.has_value(),
                    .coarse_cracks = coarse_cracks};
  for (const Surface& piece : result.coarse) domain.farthest_moves.push_back(farthest_crack_move(piece));
  result.seconds["field"] = stopwatch.lap();

  // Refine until the cracks have their triangles, or need no more.
  Refiner refiner(map, domain, result.seconds);
  result.coarse_triangles = refiner.crack_triangles();
  for (int round = 0; round < most_rounds && !result.has_converged; ++round) {
    result.has_converged = refiner.run_round(settings.triangles, settings.seed + round);
    if (100 * refiner.crack_triangles() >= enough_percent * settings.triangles) break;
  }
  result.triangles = refiner.crack_triangles();
  stopwatch.lap();  // the rounds have timed themselves

  // Take the pieces apart again.
  result.pieces = map.piece_surfaces(piece_count, result.fine_copies);
  result.copies = map.copies();
  result.seconds["map"] += stopwatch.lap();
  return result;
}

}  // namespace cleave::detail
