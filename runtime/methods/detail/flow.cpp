// The paper gives none of the numbers below. They were chosen by trial.
#include "methods/detail/flow.h"

#include <algorithm>
#include <map>

#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// Of the full step of Jacobi's method, which would overshoot since all the neighbours move too.
constexpr double relaxation = 0.7;
/// Psi has a curvature of its own, which stiffens a vertex by about this times its ring's area over the square of the
/// feature size. That keeps a large triangle from stepping right over a feature.
constexpr double field_stiffness = 20;
/// Of the way to the centroid of its ring, that a vertex slides along its sheet in a step. It keeps triangles in shape.
constexpr double smoothing_share = 0.25;
/// Of the spacing of the vertices there: the longest move in one step.
constexpr double longest_move_share = 0.2;

/// The exterior has a crease where its normals differ by more than about 25 degrees. This is tan^2 of half that angle.
constexpr double crease_ratio = 0.05;

/// The exterior follows a rim for up to so many rings of vertices.
constexpr int following_passes = 6;
/// Each of its vertices moves by the mean of its neighbours' moves over this, so that the motion fades with distance.
constexpr double following_decay = 1.05;

/// In features. A limit on a crack's move that is wider than this is not checked, since psi keeps the crack nearer.
constexpr double widest_checked_move = 1.5;

/// Added to a divisor that may be zero.
constexpr double tiny_divisor = 1e-300;

/// What a vertex lies on, which decides how it may move.
struct VertexRole {
  bool in_crack = false;
  bool on_exterior = false;
  bool on_sheet_border = false;  // a rim, a junction or a front
  bool on_front = false;         // it stays, since the flow would only pull the slit shut
  double farthest_move = math::Bounds::huge;
};

std::vector<VertexRole> vertex_roles(const PieceMap& pieces, const MapSurface& faces, const FlowDomain& domain) {
  std::vector<VertexRole> roles(faces.surface.points.size());
  for (std::size_t k = 0; k < faces.surface.size(); ++k) {
    const mesh::Triangle& triangle = faces.surface.triangles[k];
    if (faces.surface.labels[k] == exterior_sheet) {
      for (const std::uint32_t vertex : triangle) roles[vertex].on_exterior = true;
      continue;
    }

    // The pieces on both sides of a crack limit its move.
    Dart edge = faces.darts[k];
    const double farthest_move = std::min(domain.farthest_moves[pieces.piece(edge)],
                                          domain.farthest_moves[pieces.piece(pieces.map().alpha(3, edge))]);
    for (const std::uint32_t vertex : triangle) {
      roles[vertex].in_crack = true;
      roles[vertex].farthest_move = std::min(roles[vertex].farthest_move, farthest_move);
    }

    for (std::size_t side = 0; side < 3; ++side) {
      if (!pieces.is_regular(edge)) {
        for (const std::uint32_t end : {triangle[side], triangle[(side + 1) % 3]}) {
          roles[end].on_sheet_border = true;
          if (pieces.is_front(edge)) roles[end].on_front = true;
        }
      }
      edge = pieces.next(edge);
    }
  }
  return roles;
}

/// For each vertex of the exterior, the projection onto the directions in which it can slide without changing the
/// shape. They are a plane where the exterior is smooth, a line on a crease, and none at a corner.
std::vector<Mat3> sliding_projections(std::span<const mesh::Triangle> exterior, std::span<const Vec3> points) {
  // Sum n n^T over the normals n around each vertex. The weight grows with the triangle's angle there, so that the sum
  // hardly depends on how a flat face is divided.
  std::map<std::uint32_t, Mat3> normal_tensors;
  for (const mesh::Triangle& triangle : exterior) {
    const mesh::Corners corners = corners_of(triangle, points);
    const Vec3 normal = normalized(mesh::area_vector(corners));
    for (std::size_t k = 0; k < 3; ++k) {
      const double cosine =
          dot(normalized(corners[(k + 1) % 3] - corners[k]), normalized(corners[(k + 2) % 3] - corners[k]));
      normal_tensors[triangle[k]] += std::sqrt(std::max(1 - cosine, 0.0)) * outer(normal, normal);
    }
  }

  // An eigenvector with a small value is one that no normal points along.
  std::vector<Mat3> projections(points.size());
  for (const auto& [vertex, tensor] : normal_tensors) {
    const auto [values, vectors] = math::eigensystem(tensor);
    for (std::size_t k = 0; k < 2; ++k) {
      if (values[k] < crease_ratio * values[2]) projections[vertex] += outer(vectors[k], vectors[k]);
    }
  }
  return projections;
}

class Flow {
 public:
  Flow(const PieceMap& pieces, const MapSurface& faces, const FlowDomain& domain)
      : domain_(domain),
        start_(faces.surface.points),
        points_(faces.surface.points),
        roles_(vertex_roles(pieces, faces, domain)),
        psi_(points_.size()) {
    for (std::size_t k = 0; k < faces.surface.size(); ++k) {
      std::vector<mesh::Triangle>& kind = faces.surface.labels[k] == exterior_sheet ? exterior_ : cracks_;
      kind.push_back(faces.surface.triangles[k]);
    }
    sliding_ = sliding_projections(exterior_, start_);
  }

  /// Moves every vertex of the cracks once.
  void step() {
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (roles_[k].in_crack) psi_[k] = domain_.psi(points_[k]);
    });

    const std::vector<RingSums> rings = ring_sums(cracks_, points_, psi_);
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (roles_[k].in_crack && !roles_[k].on_front && rings[k].area > 0) points_[k] += move_of(k, rings[k]);
    });
  }

  /// Meets the constraints that the steps ignore, and gives up the points.
  std::vector<Vec3> finish() && {
    keep_near_coarse_cracks();
    let_exterior_follow_rims();
    project_onto_exterior();
    return std::move(points_);
  }

 private:
  /// The paper divides the gradient by the ring's area and takes a time step, which the smallest triangle limits.
  /// Dividing by the stiffness instead is a step of Jacobi's method, and suits large and small triangles alike.
  Vec3 move_of(std::size_t vertex, const RingSums& ring) const {
    const double stiffness =
        ring.stiffness + field_stiffness * ring.area / (domain_.feature_size * domain_.feature_size);
    Vec3 move = -relaxation / stiffness * ring.gradient;

    if (roles_[vertex].on_exterior) {
      move = sliding_[vertex] * move;
    } else if (!roles_[vertex].on_sheet_border) {
      // Within a sheet only the move along the normal changes the shape. The rest is free for smoothing the mesh.
      const Vec3 normal = normalized(ring.normal);
      const Vec3 smoothing = smoothing_share / ring.area * ring.to_centroids;
      move = smoothing + dot(move - smoothing, normal) * normal;
    }

    const double spacing = std::sqrt(ring.area / 3);  // each triangle has three vertices to share it
    return std::min(1.0, longest_move_share * spacing / (norm(move) + tiny_divisor)) * move;
  }

  /// A vertex that has gone too far goes back halfway, or else all the way.
  void keep_near_coarse_cracks() {
    system::parallel_each(points_.size(), [&](std::size_t k) {
      const double limit = roles_[k].farthest_move;
      if (!roles_[k].in_crack || limit > widest_checked_move * domain_.feature_size) return;

      const auto is_near = [&](const Vec3& point) { return domain_.coarse_cracks.nearest(point, limit).has_value(); };
      if (is_near(points_[k])) return;
      const Vec3 halfway = 0.5 * (start_[k] + points_[k]);
      points_[k] = is_near(halfway) ? halfway : start_[k];
    });
  }

  /// The exterior's vertices beside a rim slide along with it, or it would run over them.
  void let_exterior_follow_rims() {
    struct WeightedSum {
      Vec3 moves{};
      double weights = 0;
    };

    for (int pass = 0; pass < following_passes; ++pass) {
      // A neighbour counts by the inverse square of its distance.
      std::vector<WeightedSum> sums(points_.size());
      for (const mesh::Triangle& triangle : exterior_) {
        for (std::size_t k = 0; k < 3; ++k) {
          const std::uint32_t vertex = triangle[k];
          const std::uint32_t neighbour = triangle[(k + 1) % 3];
          const Vec3 edge = start_[neighbour] - start_[vertex];
          const double weight = 1 / (dot(edge, edge) + tiny_divisor);
          sums[vertex].moves += weight * (points_[neighbour] - start_[neighbour]);
          sums[vertex].weights += following_decay * weight;
        }
      }

      for (std::size_t k = 0; k < points_.size(); ++k) {
        if (!roles_[k].in_crack && sums[k].weights > 0) {
          points_[k] = start_[k] + sliding_[k] * ((1 / sums[k].weights) * sums[k].moves);
        }
      }
    }
  }

  /// Sliding along a tangent leaves a curved exterior.
  void project_onto_exterior() {
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (roles_[k].on_exterior && (domain_.is_exterior_new || points_[k] != start_[k])) {
        points_[k] = domain_.exterior.nearest(points_[k])->point;
      }
    });
  }

  const FlowDomain& domain_;
  std::vector<mesh::Triangle> cracks_, exterior_;

  // For each vertex.
  std::span<const Vec3> start_;
  std::vector<Vec3> points_;
  std::vector<VertexRole> roles_;
  std::vector<StrengthSample> psi_;
  std::vector<Mat3> sliding_;
};

}  // namespace

// Take a triangle with the area A, the unit normal n, and the mean m of psi at its corners. At a corner x, with e the
// edge across from it, the gradient of A is n x e / 2. So the triangle adds to that vertex's sums
//
//     gradient:   (A / 3) grad psi(x) + m (n x e) / 2,
//     stiffness:  m |e|^2 / (4 A).
//
// The first is eq. 3 of the paper, corrected: its second term divides the sum of psi by 6, and not by 2 A.
std::vector<RingSums> ring_sums(std::span<const mesh::Triangle> triangles, std::span<const Vec3> points,
                                std::span<const StrengthSample> psi) {
  std::vector<RingSums> rings(points.size());
  for (const mesh::Triangle& triangle : triangles) {
    const mesh::Corners corners = corners_of(triangle, points);
    const Vec3 area_vector = mesh::area_vector(corners);  // A n
    const double area = norm(area_vector);
    if (area == 0) continue;

    const double mean_psi = (psi[triangle[0]].value + psi[triangle[1]].value + psi[triangle[2]].value) / 3;
    const double tension = mean_psi / (2 * area);
    const Vec3 centroid = mesh::centroid(corners);

    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 edge = corners[(k + 2) % 3] - corners[(k + 1) % 3];
      RingSums& ring = rings[triangle[k]];
      ring.gradient += area / 3 * psi[triangle[k]].gradient + tension * cross(area_vector, edge);
      ring.stiffness += tension / 2 * dot(edge, edge);
      ring.area += area;
      ring.normal += area_vector;
      ring.to_centroids += area * (centroid - corners[k]);
    }
  }
  return rings;
}

std::vector<Vec3> flow(const PieceMap& pieces, const MapSurface& faces, const FlowDomain& domain, int steps) {
  Flow state(pieces, faces, domain);
  for (int step = 0; step < steps; ++step) {
    system::throw_if_cancelled();
    state.step();
  }
  return std::move(state).finish();
}

}  // namespace cleave::detail
