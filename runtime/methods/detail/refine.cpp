#include "methods/detail/refine.h"

#include <fmt/core.h>

#include "methods/detail/collision.h"
#include "methods/detail/remesh.h"

namespace cleave::detail {
namespace {

using system::Timed;

constexpr int most_rounds = 60;
/// Of the size of the strength's features: moves and sags below it are not worth having.
constexpr double tolerance = 2e-5;
/// A round of the flow costs as much as the surface is large, so a coarse one gets more of them.
constexpr std::size_t coarse_triangles = 8000;

Surface part_of(const Overlay& pieces, bool cracks) {
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t k = 0; k < pieces.twins.size(); ++k) {
    if (cracks ? pieces.twins[k] < k : pieces.twins[k] == abi::none) chosen.push_back(k);
  }
  return select(pieces.faces, chosen);
}

void require_near(const Surface& coarse, const mesh::TriangleTree& exterior) {
  const double size = math::bounds(coarse.points).diagonal();
  double farthest = 0;
  for (const Vec3& point : coarse.points) farthest = std::max(farthest, exterior.nearest(point)->distance);
  if (farthest <= 0.05 * size) return;
  throw InputError(
      fmt::format("the exterior does not fit the pieces: it is up to {:.3g} from them, and they are {:.3g} across; "
                  "it must have the coordinates of the body's mesh",
                  farthest, size));
}

/// Returns the longest move.
double move(Complex& complex, const Faces& faces, const Surroundings& around, int steps, system::Stages& seconds) {
  system::Stopwatch stopwatch;
  std::vector<Vec3> targets = flow(complex, faces, around, steps);
  seconds["flow"] += stopwatch.lap();
  hold_back(faces, complex.points(), targets);
  double longest = 0;
  for (std::size_t k = 0; k < targets.size(); ++k)
    longest = std::max(longest, norm(targets[k] - std::exchange(complex.points()[k], targets[k])));
  seconds["collisions"] += stopwatch.lap();
  return longest;
}

}  // namespace

double crack_area(const Overlay& pieces) { return area(part_of(pieces, true)); }

Refined refine(const Overlay& pieces, const Settings& settings, const ModuleLoader& load) {
  Refined result;
  system::Stopwatch stopwatch;
  Complex complex(pieces, load);
  const std::size_t count = std::ranges::max(pieces.faces.labels) + 1;
  result.coarse = complex.surfaces(count, result.coarse_copies);
  result.seconds["map"] = stopwatch.lap();

  const mesh::TriangleTree cracks(part_of(pieces, true));
  const mesh::TriangleTree exterior(settings.exterior.value_or(part_of(pieces, false)));
  if (settings.exterior) require_near(part_of(pieces, false), exterior);
  const Potential potential(settings.strength, cracks, settings.size, settings.stress_weight);
  Surroundings around{potential, exterior, settings.exterior.has_value(), {}, cracks, settings.size};
  // The flow would shrink a small piece to nothing.
  for (const Surface& piece : result.coarse) {
    double cracked = 1e-3 * area(piece);
    for (std::size_t k = 0; k < piece.size(); ++k)
      cracked += piece.labels[k] == outer_face ? 0 : norm(mesh::area_vector(piece.corners(k)));
    around.freedoms.push_back(volume(piece) * std::max(0.7 / area(piece), 0.3 / cracked));
  }
  result.seconds["field"] = stopwatch.lap();

  Faces faces = complex.faces();
  result.coarse_triangles = faces.in_cracks();
  for (int round = 0; round < most_rounds && !result.has_converged; ++round) {
    const std::size_t before = faces.in_cracks();
    std::size_t splits = 0;
    {
      const Timed timed(result.seconds, "remesh");
      const std::size_t room = settings.triangles > before ? settings.triangles - before : 0;
      splits = split_faces(complex, faces, around, room, tolerance * settings.size, settings.seed + round);
      faces = flip_edges(complex);
    }
    double longest = move(complex, faces, around, 10, result.seconds);
    for (int more = 0; more < 3 && faces.in_cracks() < coarse_triangles; ++more) {
      {
        const Timed timed(result.seconds, "remesh");
        faces = flip_edges(complex);
      }
      longest = move(complex, faces, around, 10, result.seconds);
    }
    result.has_converged = splits == 0 && longest < 50 * tolerance * settings.size;
    if (50 * faces.in_cracks() >= 49 * settings.triangles) break;
  }
  stopwatch.lap();
  result.triangles = faces.in_cracks();
  result.pieces = complex.surfaces(count, result.fine_copies);
  result.copies = complex.copies();
  result.seconds["map"] += stopwatch.lap();
  return result;
}

}  // namespace cleave::detail
