#include "methods/bem/surface_stress.h"

namespace cleave::bem {

Mat3 surface_gradient(const mesh::Corners& corners, const mesh::Corners& values) {
  return outer(values[1] - values[0], mesh::corner_gradient(corners, 1)) +
         outer(values[2] - values[0], mesh::corner_gradient(corners, 2));
}

Mat3 surface_gradient(const Surface& mesh, std::size_t triangle, const Equilibrium& state) {
  const auto [a, b, c] = mesh.triangles[triangle];
  const std::vector<Vec3>& values = state.displacements;
  return surface_gradient(mesh.corners(triangle), {values[a], values[b], values[c]});
}

/// The traction t gives the stress across the surface, and Hooke's law gives the rest from the strain e within it:
///
///   stress = 2 mu e + nu / (1 - nu) (2 mu tr(e) + t . n) P + t n^T + n t^T - (t . n) n n^T.
///
/// n is the normal, P = I - n n^T projects onto the surface, mu is the shear modulus and nu is Poisson's ratio. This is
/// Hahn's eq. 4.6, but with the modulus of plane stress, 2 mu nu / (1 - nu), where the thesis has Lame's lambda.
Mat3 surface_stress(const Vec3& normal, const Mat3& gradient, const Vec3& traction, const physics::Material& material) {
  const Mat3 projector = identity - outer(normal, normal);
  const Mat3 strain = projector * symmetric_part(gradient) * projector;
  const double normal_stress = dot(traction, normal);

  const double ratio = material.poisson / (1 - material.poisson);
  const Mat3 in_plane =
      2 * material.mu() * strain + ratio * (2 * material.mu() * trace(strain) + normal_stress) * projector;
  return in_plane + outer(traction, normal) + outer(normal, traction) - normal_stress * outer(normal, normal);
}

Mat3 surface_stress(const Surface& outer, std::size_t triangle, const Equilibrium& state,
                    const physics::Material& material) {
  const Vec3 normal = normalized(mesh::area_vector(outer.corners(triangle)));
  return surface_stress(normal, surface_gradient(outer, triangle, state), state.tractions[triangle], material);
}

}  // namespace cleave::bem
