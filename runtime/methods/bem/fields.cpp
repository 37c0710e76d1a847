#include "methods/bem/fields.h"

#include <numbers>

namespace cleave::bem {
namespace {

constexpr int most_halvings = 5;

/// Visits (y, weight) for a rule on a triangle that gets finer towards `point`.
template <class Visit>
void integrate(const mesh::Corners& t, double area, double squared_size, const Vec3& point, int depth,
               const Visit& visit) {
  const Vec3 centre = mesh::centroid(t);
  const double squared_distance = dot(point - centre, point - centre);
  if (squared_distance > 36 * squared_size) {
    visit(centre, area);
  } else if (squared_distance > 2 * squared_size || depth == most_halvings) {
    for (const Vec3& corner : t) visit(0.5 * (centre + corner), area / 3);
  } else {
    const mesh::Corners middles{0.5 * (t[1] + t[2]), 0.5 * (t[2] + t[0]), 0.5 * (t[0] + t[1])};
    for (const mesh::Corners& part :
         {middles, {t[0], middles[2], middles[1]}, {t[1], middles[0], middles[2]}, {t[2], middles[1], middles[0]}}) {
      integrate(part, area / 4, squared_size / 4, point, depth + 1, visit);
    }
  }
}

}  // namespace

Mat3 surface_gradient(const mesh::Corners& corners, const mesh::Corners& values) {
  return outer(values[1] - values[0], mesh::corner_gradient(corners, 1)) +
         outer(values[2] - values[0], mesh::corner_gradient(corners, 2));
}

Mat3 surface_stress(const Vec3& normal, const Mat3& gradient, const Vec3& traction, const physics::Material& material) {
  const Mat3 plane = identity - outer(normal, normal);
  const Mat3 strain = plane * symmetric_part(gradient) * plane;
  const double pull = dot(traction, normal);
  const double ratio = material.poisson / (1 - material.poisson);
  return 2 * material.mu() * strain + ratio * (2 * material.mu() * trace(strain) + pull) * plane +
         outer(traction, normal) + outer(normal, traction) - pull * outer(normal, normal);
}

Mat3 surface_stress(const Surface& outer, std::size_t triangle, const Equilibrium& state,
                    const physics::Material& material) {
  const mesh::Corners corners = outer.corners(triangle);
  const auto [a, b, c] = outer.triangles[triangle];
  return surface_stress(
      normalized(mesh::area_vector(corners)),
      surface_gradient(corners, {state.displacements[a], state.displacements[b], state.displacements[c]}),
      state.tractions[triangle], material);
}

InteriorField::InteriorField(const Surface& mesh, const Equilibrium& state, const physics::Material& material)
    : material_(material) {
  sources_.reserve(mesh.size());
  for (std::size_t k = 0; k < mesh.size(); ++k) {
    const bool is_outer = k < state.tractions.size();
    mesh::Corners values;
    for (std::size_t i = 0; i < 3; ++i) values[i] = (is_outer ? 1.0 : -1.0) * state.displacements[mesh.triangles[k][i]];
    const mesh::Corners corners = mesh.corners(k);
    const Vec3 normal = normalized(mesh::area_vector(corners));
    const Mat3 slope = surface_gradient(corners, values);
    const Vec3 guenter = transposed(slope) * normal - trace(slope) * normal;
    sources_.push_back(
        {corners, mesh::centroid(corners), normal, norm(mesh::area_vector(corners)),
         std::pow(mesh::longest_edge(corners), 2), mesh::centroid(values), slope, guenter,
         (is_outer ? state.tractions[k] : Vec3{}) - 2 * material.mu() * guenter,
         from_rows(cross(normal, row(slope, 0)), cross(normal, row(slope, 1)), cross(normal, row(slope, 2)))});
  }
}

/// u = integral of U q + G M u - (z . n) u / (4 pi r^3), with z = x - y and q the density.
Vec3 InteriorField::displacement(const Vec3& point) const {
  const double kelvin = 0.25 / (material_.mu() * (1 - material_.poisson));
  Vec3 sum{};
  for (const Source& source : sources_) {
    integrate(source.corners, source.area, source.squared_size, point, 0, [&](const Vec3& y, double weight) {
      const Vec3 z = point - y;
      const double near = 1 / norm(z);
      const Vec3 single = (3 - 4 * material_.poisson) * source.density + near * near * dot(z, source.density) * z;
      const Vec3 value = source.value + source.slope * (y - source.centre);
      sum += weight * near * (kelvin * single + source.guenter - near * near * dot(z, source.normal) * value);
    });
  }
  return (0.25 / std::numbers::pi) * sum;
}

/// The gradient of the double layer is the field of a sheet of current n x grad(u), so no kernel is above 1 / r^2.
Mat3 InteriorField::gradient(const Vec3& point) const {
  const double kelvin = 0.25 / (material_.mu() * (1 - material_.poisson));
  Mat3 layers{};
  Mat3 products{};  // of the density and the integral of z / r^3
  Mat3 cubic{};     // the integral of (z . q) z z^T / r^5
  for (const Source& source : sources_) {
    Vec3 pull{};
    integrate(source.corners, source.area, source.squared_size, point, 0, [&](const Vec3& y, double weight) {
      const Vec3 z = point - y;
      const double squared = 1 / dot(z, z);
      const Vec3 term = weight * squared * std::sqrt(squared) * z;
      pull += term;
      cubic += outer(squared * dot(z, source.density) * term, z);
    });
    products += outer(source.density, pull);
    layers += from_rows(cross(pull, row(source.curls, 0)), cross(pull, row(source.curls, 1)),
                        cross(pull, row(source.curls, 2))) -
              outer(source.guenter, pull);
  }
  const Mat3 single =
      transposed(products) + trace(products) * identity - (3 - 4 * material_.poisson) * products - 3.0 * cubic;
  return (0.25 / std::numbers::pi) * (kelvin * single + layers);
}

}  // namespace cleave::bem
