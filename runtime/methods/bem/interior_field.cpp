#include "methods/bem/interior_field.h"

#include <numbers>

#include "methods/bem/surface_stress.h"

namespace cleave::bem {
namespace {

// The distances from which one point, and three points, will do for a triangle. They are squared, and measured from its
// centre in units of its longest edge.
constexpr double one_point_squared_distance = 36;
constexpr double three_point_squared_distance = 2;
/// Ends the subdivision for a point that lies on the triangle itself.
constexpr int most_subdivisions = 5;

/// Calls visit(y, weight) for the points of a quadrature rule on a triangle that gets finer towards `point`.
template <class Visit>
void integrate_towards(const Vec3& point, const mesh::Corners& triangle, double area, double squared_size, int depth,
                       const Visit& visit) {
  const Vec3 centre = mesh::centroid(triangle);
  const double squared_distance = dot(point - centre, point - centre);
  if (squared_distance > one_point_squared_distance * squared_size) {
    visit(centre, area);
    return;
  }
  if (squared_distance > three_point_squared_distance * squared_size || depth == most_subdivisions) {
    for (const Vec3& corner : triangle) visit(0.5 * (centre + corner), area / 3);
    return;
  }

  // It is too near for either: cut it into four, at the middles of its edges.
  const auto& [a, b, c] = triangle;
  const Vec3 bc = 0.5 * (b + c);
  const Vec3 ca = 0.5 * (c + a);
  const Vec3 ab = 0.5 * (a + b);
  for (const mesh::Corners& part : {mesh::Corners{bc, ca, ab}, {a, ab, ca}, {b, bc, ab}, {c, ca, bc}})
    integrate_towards(point, part, area / 4, squared_size / 4, depth + 1, visit);
}

/// The matrix whose row i is v x (row i of m).
Mat3 cross_with_rows(const Vec3& v, const Mat3& m) {
  return from_rows(cross(v, row(m, 0)), cross(v, row(m, 1)), cross(v, row(m, 2)));
}

/// 1 / (4 mu (1 - nu)): the factor of Kelvin's solution, but for the 1 / (4 pi) that all the kernels share.
double kelvin_factor(const physics::Material& material) { return 0.25 / (material.mu() * (1 - material.poisson)); }

}  // namespace

InteriorField::InteriorField(const Surface& mesh, const Equilibrium& state, const physics::Material& material)
    : material_(material) {
  sources_.reserve(mesh.size());
  for (std::size_t k = 0; k < mesh.size(); ++k) {
    // A crack is a boundary with no traction, whose displacement is the opening with its sign changed.
    const bool is_outer = k < state.tractions.size();
    const Vec3 traction = is_outer ? state.tractions[k] : Vec3{};
    const double sign = is_outer ? 1.0 : -1.0;
    mesh::Corners displacements;
    for (std::size_t i = 0; i < 3; ++i) displacements[i] = sign * state.displacements[mesh.triangles[k][i]];

    const mesh::Corners corners = mesh.corners(k);
    const Vec3 normal = normalized(mesh::area_vector(corners));
    const Mat3 gradient = surface_gradient(corners, displacements);
    const Vec3 guenter = transposed(gradient) * normal - trace(gradient) * normal;
    sources_.push_back({.corners = corners,
                        .centre = mesh::centroid(corners),
                        .normal = normal,
                        .area = norm(mesh::area_vector(corners)),
                        .squared_size = std::pow(mesh::longest_edge(corners), 2),
                        .displacement = mesh::centroid(displacements),
                        .gradient = gradient,
                        .guenter = guenter,
                        .density = traction - 2 * material.mu() * guenter,
                        .curls = cross_with_rows(normal, gradient)});
  }
}

Vec3 InteriorField::displacement(const Vec3& point) const {
  const double kelvin = kelvin_factor(material_);
  Vec3 sum{};
  for (const Source& source : sources_) {
    integrate_towards(point, source.corners, source.area, source.squared_size, 0, [&](const Vec3& y, double weight) {
      const Vec3 z = point - y;
      const double inverse_r = 1 / norm(z);
      const Vec3& q = source.density;
      const Vec3 u = source.displacement + source.gradient * (y - source.centre);

      // The three terms have the factor 1 / (4 pi r) in common.
      const Vec3 single_layer = (3 - 4 * material_.poisson) * q + inverse_r * inverse_r * dot(z, q) * z;
      const Vec3 double_layer = inverse_r * inverse_r * dot(z, source.normal) * u;
      sum += weight * inverse_r * (kelvin * single_layer + source.guenter - double_layer);
    });
  }
  return (0.25 / std::numbers::pi) * sum;
}

/// With w = z / r^3, the three terms of the displacement have these gradients, each over 4 pi:
///
///   (w q^T + (q . w) I - (3 - 4 nu) q w^T - 3 (z . q) z z^T / r^5) / (4 mu (1 - nu)),
///   -(M u) w^T,
///   w x (n x grad(u_i)), as row i.
///
/// The last is the law of Biot and Savart for a sheet of current. In this form no kernel is worse than 1 / r^2.
Mat3 InteriorField::gradient(const Vec3& point) const {
  Mat3 q_w{};          // the integral of q w^T
  Mat3 cubic{};        // of (z . q) z z^T / r^5
  Mat3 other_terms{};  // of the second and the third gradient
  for (const Source& source : sources_) {
    // Everything but z is constant on a triangle, so most terms need only the integral of w.
    Vec3 w{};
    integrate_towards(point, source.corners, source.area, source.squared_size, 0, [&](const Vec3& y, double weight) {
      const Vec3 z = point - y;
      const double inverse_r2 = 1 / dot(z, z);
      const Vec3 term = weight * inverse_r2 * std::sqrt(inverse_r2) * z;
      w += term;
      cubic += outer(inverse_r2 * dot(z, source.density) * term, z);
    });

    q_w += outer(source.density, w);
    other_terms += cross_with_rows(w, source.curls) - outer(source.guenter, w);
  }

  const Mat3 single_layer = transposed(q_w) + trace(q_w) * identity - (3 - 4 * material_.poisson) * q_w - 3.0 * cubic;
  return (0.25 / std::numbers::pi) * (kelvin_factor(material_) * single_layer + other_terms);
}

}  // namespace cleave::bem
