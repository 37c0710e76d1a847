#include "methods/detail/flow.h"

#include <algorithm>
#include <map>

#include "system/parallel.h"

namespace cleave::detail {
namespace {

constexpr double relaxation = 0.7;
/// Of the way to the middle of its neighbours, that a vertex slides in a step. That keeps the triangles in shape.
constexpr double sliding = 0.25;
/// Exterior faces whose normals spread by more than about 25 degrees form a crease.
constexpr double crease = 0.05;

struct Vertex {
  bool in_crack = false, on_exterior = false;
  bool is_branch = false;  // on a rim or a junction
  bool is_tip = false;     // where a crack ends, which would only close it if it moved
  double freedom = math::Bounds::huge;
};

class Flow {
 public:
  Flow(const Complex& complex, const Faces& faces, const Surroundings& around)
      : around_(around),
        start_(complex.points()),
        points_(start_.begin(), start_.end()),
        vertices_(points_.size()),
        samples_(points_.size()) {
    for (std::size_t k = 0; k < faces.size(); ++k) {
      const bool in_crack = faces.sheets[k] != 0;
      (in_crack ? cracks_ : exterior_).push_back(faces.triangles[k]);
      Dart dart = faces.darts[k];
      const double freedom =
          std::min(around.freedoms[complex.piece(dart)], around.freedoms[complex.piece(complex.map().alpha(3, dart))]);
      for (std::size_t corner = 0; corner < 3; ++corner, dart = complex.next(dart)) {
        Vertex& vertex = vertices_[faces.triangles[k][corner]];
        (in_crack ? vertex.in_crack : vertex.on_exterior) = true;
        if (in_crack) vertex.freedom = std::min(vertex.freedom, freedom);
        if (!in_crack || complex.is_plain(dart)) continue;
        for (Vertex* end : {&vertex, &vertices_[faces.triangles[k][(corner + 1) % 3]]}) {
          end->is_branch = true;
          end->is_tip = end->is_tip || complex.is_tip(dart);
        }
      }
    }
    find_tangents();
  }

  void step() {
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (vertices_[k].in_crack) samples_[k] = around_.potential(points_[k]);
    });
    const std::vector<Pull> all = pulls(cracks_, points_, samples_);
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (vertices_[k].in_crack && !vertices_[k].is_tip && all[k].area > 0) points_[k] += move_of(k, all[k]);
    });
  }

  std::vector<Vec3> finish() && {
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (!vertices_[k].in_crack || vertices_[k].freedom > 1.5 * around_.size ||
          around_.cracks.nearest(points_[k], vertices_[k].freedom))
        return;
      points_[k] = around_.cracks.nearest(0.5 * (start_[k] + points_[k]), vertices_[k].freedom)
                       ? 0.5 * (start_[k] + points_[k])
                       : start_[k];
    });
    drag_exterior();
    system::parallel_each(points_.size(), [&](std::size_t k) {
      if (vertices_[k].on_exterior && (around_.is_exterior_new || points_[k] != start_[k]))
        points_[k] = around_.exterior.nearest(points_[k])->point;
    });
    return std::move(points_);
  }

 private:
  /// The directions in which each vertex of the exterior can slide without changing its shape.
  void find_tangents() {
    std::map<std::uint32_t, Mat3> spreads;
    for (const mesh::Triangle& triangle : exterior_) {
      const mesh::Corners corners = corners_of(triangle, points_);
      const Vec3 normal = normalized(mesh::area_vector(corners));
      for (std::size_t k = 0; k < 3; ++k) {
        const double opening =
            1 - dot(normalized(corners[(k + 1) % 3] - corners[k]), normalized(corners[(k + 2) % 3] - corners[k]));
        spreads[triangle[k]] += std::sqrt(std::max(opening, 0.0)) * outer(normal, normal);
      }
    }
    tangents_.resize(spreads.empty() ? 0 : points_.size());
    for (const auto& [vertex, spread] : spreads) {
      const auto [values, vectors] = math::eigensystem(spread);
      for (std::size_t k = 0; k < 2; ++k) {
        if (values[k] < crease * values[2]) tangents_[vertex] += outer(vectors[k], vectors[k]);
      }
    }
  }

  /// A step of Jacobi's method, which suits large and small triangles alike.
  Vec3 move_of(std::size_t k, const Pull& pull) const {
    const double spacing = std::sqrt(pull.area / 3);
    Vec3 move = -relaxation / (pull.stiffness + 20 * pull.area / (around_.size * around_.size)) * pull.gradient;
    if (vertices_[k].on_exterior) {
      move = tangents_[k] * move;
    } else if (!vertices_[k].is_branch) {
      const Vec3 normal = normalized(pull.normal);
      const Vec3 slide = sliding / pull.area * pull.towards;
      move = slide + dot(move - slide, normal) * normal;
    }
    return std::min(1.0, 0.2 * spacing / (norm(move) + 1e-300)) * move;
  }

  /// The exterior's vertices beside a rim slide along with it, or it would run over them.
  void drag_exterior() {
    for (int pass = 0; pass < 6; ++pass) {
      std::vector<std::pair<Vec3, double>> sums(points_.size());
      for (const mesh::Triangle& triangle : exterior_) {
        for (std::size_t k = 0; k < 3; ++k) {
          const std::uint32_t other = triangle[(k + 1) % 3];
          const Vec3 edge = start_[other] - start_[triangle[k]];
          const double weight = 1 / (dot(edge, edge) + 1e-300);
          sums[triangle[k]].first += weight * (points_[other] - start_[other]);
          sums[triangle[k]].second += 1.05 * weight;
        }
      }
      for (std::size_t k = 0; k < points_.size(); ++k) {
        if (!vertices_[k].in_crack && sums[k].second > 0)
          points_[k] = start_[k] + tangents_[k] * ((1 / sums[k].second) * sums[k].first);
      }
    }
  }

  const Surroundings& around_;
  std::span<const Vec3> start_;
  std::vector<Vec3> points_;
  std::vector<Vertex> vertices_;
  std::vector<Sample> samples_;
  std::vector<Mat3> tangents_;
  std::vector<mesh::Triangle> cracks_, exterior_;
};

}  // namespace

/// The gradient of a triangle's area at a corner is n x e / 2, with e the edge across from it.
std::vector<Pull> pulls(std::span<const mesh::Triangle> triangles, std::span<const Vec3> points,
                        std::span<const Sample> samples) {
  std::vector<Pull> all(points.size());
  for (const mesh::Triangle& triangle : triangles) {
    const mesh::Corners at = corners_of(triangle, points);
    const Vec3 vector = mesh::area_vector(at);
    const double area = norm(vector);
    if (area == 0) continue;
    const double mean = (samples[triangle[0]].value + samples[triangle[1]].value + samples[triangle[2]].value) / 3;
    const double tension = mean / (2 * area);
    const Vec3 centre = mesh::centroid(at);
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 edge = at[(k + 2) % 3] - at[(k + 1) % 3];
      Pull& pull = all[triangle[k]];
      pull.gradient += area / 3 * samples[triangle[k]].gradient + tension * cross(vector, edge);
      pull.normal += vector;
      pull.towards += area * (centre - at[k]);
      pull.area += area;
      pull.stiffness += tension / 2 * dot(edge, edge);
    }
  }
  return all;
}

std::vector<Vec3> flow(const Complex& complex, const Faces& faces, const Surroundings& around, int steps) {
  Flow state(complex, faces, around);
  for (int step = 0; step < steps; ++step) state.step();
  return std::move(state).finish();
}

}  // namespace cleave::detail
