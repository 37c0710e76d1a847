#include "methods/bem/initiation.h"

#include "methods/bem/fields.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

constexpr double seed_radius = 0.2;  // of a coarse edge
/// Of the highest utilisation. Below it, an element waits to see what the other cracks do.
constexpr double contender = 0.7;

struct Candidate {
  double utilisation = 0;
  std::size_t element = 0;
  Vec3 normal{};  // of the crack
  Vec3 inward{};  // from the element into the material
};

Candidate judge(const Mat3& stress, std::size_t element, const Vec3& centre, const Vec3& inward, const Model& model) {
  const auto [values, vectors] = math::eigensystem(stress);
  const bool is_pulled = values[2] >= -values[0] / model.settings.compression;
  return {(is_pulled ? values[2] : -values[0] / model.settings.compression) / model.substance.strength_at(centre),
          element, vectors[is_pulled ? 2 : 0], inward};
}

/// Each side of a crack is strained by the field around it and by half the opening.
Candidate judge_branch(const Surface& mesh, std::size_t element, const Equilibrium& state, const InteriorField& field,
                       const Model& model) {
  const mesh::Corners corners = mesh.corners(element);
  const Vec3 centre = mesh::centroid(corners);
  const Vec3 normal = normalized(mesh::area_vector(corners));
  const auto [a, b, c] = mesh.triangles[element];
  const Mat3 half =
      0.5 * surface_gradient(corners, {state.displacements[a], state.displacements[b], state.displacements[c]});
  const Mat3 mean = field.gradient(centre);
  const auto on_side = [&](double side) {
    return judge(surface_stress(normal, mean + side * half, {}, model.material()), element, centre, side * normal,
                 model);
  };
  return std::ranges::max({on_side(1), on_side(-1)}, {}, &Candidate::utilisation);
}

/// The coarse surface may lie outside the fine one, so the seed moves in until it is in the material.
std::optional<physics::Disc> place_seed(const Vec3& centre, const Candidate& candidate, const FineBody& body,
                                        const Model& model) {
  const double radius = std::max(seed_radius * model.crack_edge, 0.75 * model.voxel);
  for (int k = 0; k <= model.substeps(); ++k) {
    const Vec3 point = centre + (1.05 * radius + k * model.voxel) * candidate.inward;
    if (body.contains(point) && body.crack_at(point) == 0) return physics::Disc{point, candidate.normal, radius};
  }
  return std::nullopt;
}

}  // namespace

Seeds find_seeds(Specimen& specimen, const Equilibrium& state, const FineBody& body, const Model& model,
                 std::size_t most, bool can_branch) {
  const Surface& mesh = specimen.mesh();
  const Surface& outer = specimen.coarse().surface();
  Surface fronts;
  for (const Linked& linked : specimen.cracks()) {
    for (const Front& front : linked.crack.fronts()) {
      for (std::uint32_t k = 0, first = fronts.points.size(); k < front.tips.size(); ++k) {
        fronts.points.push_back(front.tips[k].position);
        fronts.add({first + k, first + k, first + (k + 1) % static_cast<std::uint32_t>(front.tips.size())});
      }
    }
  }
  const mesh::TriangleTree near_fronts(std::move(fronts));
  // An element that a crack has cut through shows that jump as a strain, however large it is.
  const auto clearance = [&](std::size_t k) {
    return std::max(model.crack_edge, 0.7 * mesh::longest_edge(mesh.corners(k)));
  };
  const InteriorField field(outer, state, model.material());
  std::vector<Candidate> candidates(can_branch ? mesh.size() : outer.size());
  system::parallel_ranges(candidates.size(), 64, [&](std::size_t from, std::size_t to) {
    for (std::size_t k = from; k < to; ++k) {
      const Vec3 centre = mesh::centroid(mesh.corners(k));
      if (specimen.spent.contains(k) || near_fronts.nearest(centre, clearance(k))) continue;
      if (k < outer.size()) {
        candidates[k] = judge(surface_stress(outer, k, state, model.material()), k, centre,
                              -1.0 * normalized(mesh::area_vector(mesh.corners(k))), model);
      } else if (!specimen.coarse().nearest(centre, 0.5 * model.crack_edge) && specimen.coarse().contains(centre)) {
        candidates[k] = judge_branch(mesh, k, state, field, model);
      }
    }
  });
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::utilisation);
  Seeds seeds{.utilisation = candidates[0].utilisation};
  double threshold = 1;
  for (const Candidate& candidate : candidates) {
    if (candidate.utilisation <= threshold || seeds.discs.size() >= most) break;
    const Vec3 centre = mesh::centroid(mesh.corners(candidate.element));
    const auto is_near = [&](const physics::Disc& other) {
      return norm(other.centre - centre) < other.radius + clearance(candidate.element);
    };
    if (std::ranges::any_of(seeds.discs, is_near)) continue;
    specimen.spent.insert(candidate.element);
    const std::optional<physics::Disc> disc = place_seed(centre, candidate, body, model);
    if (!disc) continue;
    seeds.discs.push_back(*disc);
    threshold = std::max(threshold, contender * candidate.utilisation);
  }
  return seeds;
}

}  // namespace cleave::bem
