#include "methods/bem/initiation.h"

#include "methods/bem/interior_field.h"
#include "methods/bem/surface_stress.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// In coarse edges (Hahn 2017, section 4.4).
constexpr double seed_radius = 0.2;
/// In voxels. A smaller seed could slip between the edges of the grid.
constexpr double least_seed_radius = 0.75;
/// In seed radii: how deep a seed's centre lies, so that it just clears the triangle that started it.
constexpr double seed_depth = 1.05;

/// In longest edges of a triangle: how far its centre must be from every front. One that a crack has cut through shows
/// the jump across the crack as a strain, however large the triangle is.
constexpr double triangle_clearance = 0.7;
/// In coarse edges: how far a branch must start from the outer surface, near which the interior field is rough.
constexpr double least_branch_depth = 0.5;

/// A triangle whose utilisation is below this share of that of the step's first seed waits for a later step, by which
/// time the other cracks may have relieved it.
constexpr double least_relative_utilisation = 0.7;

constexpr std::size_t triangles_in_a_task = 64;

/// A triangle that might start a crack.
struct Candidate {
  double utilisation = 0;  // its stress, over the strength
  std::size_t triangle = 0;
  Vec3 crack_normal{};
  Vec3 inward{};  // the triangle's normal, on the side of the material
};

Candidate rankine_candidate(const Mat3& stress, std::size_t triangle, const Vec3& centre, const Vec3& inward,
                            const Model& model) {
  // The principal stresses are in rising order. Compression is scaled to the tension that does as much harm.
  const auto [values, directions] = math::eigensystem(stress);
  const double tension = values[2];
  const double compression = -values[0] / model.settings.compression;

  const double strength = model.substance.strength_at(centre);
  if (tension >= compression) return {tension / strength, triangle, directions[2], inward};
  return {compression / strength, triangle, directions[0], inward};
}

/// The more stressed of the two faces of a crack's triangle. Each is displaced by the field around the crack, plus or
/// minus half the opening, and bears no traction.
Candidate branch_candidate(const Surface& mesh, std::size_t triangle, const Equilibrium& state,
                           const InteriorField& field, const Model& model) {
  const mesh::Corners corners = mesh.corners(triangle);
  const Vec3 centre = mesh::centroid(corners);
  const Vec3 normal = normalized(mesh::area_vector(corners));
  const Mat3 mean_gradient = field.gradient(centre);
  const Mat3 half_opening_gradient = 0.5 * surface_gradient(mesh, triangle, state);

  const auto on_face = [&](double side) {
    const Mat3 stress = surface_stress(normal, mean_gradient + side * half_opening_gradient, {}, model.material());
    return rankine_candidate(stress, triangle, centre, side * normal, model);
  };
  return std::ranges::max({on_face(1), on_face(-1)}, {}, &Candidate::utilisation);
}

/// The edges of all fronts, each as a triangle with two corners the same, so that a tree of triangles can search them.
Surface front_edges(const CoarseBody& coarse) {
  Surface edges;
  for (const AssembledCrack& assembled : coarse.cracks()) {
    for (const Front& front : assembled.crack.fronts()) {
      const std::uint32_t first = edges.points.size();
      const std::uint32_t count = front.nodes.size();
      for (std::uint32_t k = 0; k < count; ++k) {
        edges.points.push_back(front.nodes[k].position);
        edges.add({first + k, first + k, first + (k + 1) % count});
      }
    }
  }
  return edges;
}

/// In m: a triangle starts no crack if its centre is this near to a front, where the stress is singular.
double front_clearance(const mesh::Corners& triangle, const Model& model) {
  return std::max(model.crack_edge, triangle_clearance * mesh::longest_edge(triangle));
}

/// One for each triangle, with the highest utilisation first. Those that may not start a crack have a utilisation of 0.
std::vector<Candidate> ranked_candidates(const CoarseBody& coarse, const Equilibrium& state, const Model& model,
                                         bool can_branch) {
  const Surface& mesh = coarse.mesh();
  const Surface& outer = coarse.outer().surface();
  const mesh::TriangleTree fronts(front_edges(coarse));
  const InteriorField field(outer, state, model.material());

  const auto candidate_at = [&](std::size_t triangle) -> Candidate {
    const mesh::Corners corners = mesh.corners(triangle);
    const Vec3 centre = mesh::centroid(corners);
    if (coarse.has_initiated(triangle) || fronts.nearest(centre, front_clearance(corners, model))) return {};

    if (triangle < outer.size()) {
      const Vec3 inward = -1.0 * normalized(mesh::area_vector(corners));
      return rankine_candidate(surface_stress(outer, triangle, state, model.material()), triangle, centre, inward,
                               model);
    }

    const bool is_deep =
        !coarse.outer().nearest(centre, least_branch_depth * model.crack_edge) && coarse.outer().contains(centre);
    return is_deep ? branch_candidate(mesh, triangle, state, field, model) : Candidate{};
  };

  std::vector<Candidate> candidates(can_branch ? mesh.size() : outer.size());
  system::parallel_ranges(candidates.size(), triangles_in_a_task, [&](std::size_t from, std::size_t to) {
    system::throw_if_cancelled();
    for (std::size_t k = from; k < to; ++k) candidates[k] = candidate_at(k);
  });
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::utilisation);
  return candidates;
}

/// The coarse surface may lie outside the fine one. So the seed moves inwards, a voxel at a time and by up to a coarse
/// edge, until it is in material that is not cracked.
std::optional<physics::Disc> place_seed(const Vec3& centre, const Candidate& candidate, const FineBody& fine,
                                        const Model& model) {
  const double radius = std::max(seed_radius * model.crack_edge, least_seed_radius * model.voxel);
  for (int voxels = 0; voxels <= model.substeps(); ++voxels) {
    const Vec3 point = centre + (seed_depth * radius + voxels * model.voxel) * candidate.inward;
    if (fine.contains(point) && fine.crack_at(point) == no_crack)
      return physics::Disc{point, candidate.crack_normal, radius};
  }
  return std::nullopt;
}

}  // namespace

Seeds find_seeds(CoarseBody& coarse, const Equilibrium& state, const FineBody& fine, const Model& model,
                 std::size_t limit, bool can_branch) {
  const std::vector<Candidate> candidates = ranked_candidates(coarse, state, model, can_branch);
  Seeds seeds{.utilisation = candidates[0].utilisation};

  double threshold = 1;
  for (const Candidate& candidate : candidates) {
    if (candidate.utilisation <= threshold || seeds.discs.size() >= limit) break;

    // The seeds of this step are fronts too.
    const mesh::Corners corners = coarse.mesh().corners(candidate.triangle);
    const Vec3 centre = mesh::centroid(corners);
    const auto is_near = [&](const physics::Disc& other) {
      return norm(other.centre - centre) < other.radius + front_clearance(corners, model);
    };
    if (std::ranges::any_of(seeds.discs, is_near)) continue;

    // The triangle is used up even if there is no room for a seed under it.
    coarse.mark_initiated(candidate.triangle);
    const std::optional<physics::Disc> disc = place_seed(centre, candidate, fine, model);
    if (!disc) continue;

    seeds.discs.push_back(*disc);
    threshold = std::max(threshold, least_relative_utilisation * candidate.utilisation);
  }
  return seeds;
}

}  // namespace cleave::bem
