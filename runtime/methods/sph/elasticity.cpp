#include "methods/sph/elasticity.h"

#include <numbers>

#include "math/kernels.h"
#include "methods/sph/kernel.h"

namespace cleave::sph {

constexpr std::size_t most_neighbours = 100;

/// The kernel's gradient is w G^2 r. With the moments M = sum of V w r r^T, the correction makes d = V w M^-1 r.
Stencil::Stencil(const Particles& particles, std::uint32_t particle, const Mat3& smoothing) : centre(particle) {
  const Mat3 unscale = inverse(smoothing * smoothing);
  Mat3 moments{};
  const std::vector<std::uint32_t> near = particles.within(particles[particle].centre, smoothing);
  // Subdivision crowds a kernel. Any even sample of the neighbours is exact to first order too.
  for (std::size_t k = 0; k < near.size(); k += 1 + near.size() / most_neighbours) {
    const std::uint32_t other = near[k];
    const Vec3 offset = particles[other].centre - particles[particle].centre;
    if (other == particle) continue;
    terms.emplace_back(other, particles[other].volume * (unscale * kernel_gradient(-1.0 * offset, smoothing)));
    moments += outer(terms.back().second, offset);
  }
  const Mat3 correction = math::pseudo_inverse(symmetric_part(moments), 1e-4);
  for (auto& [other, weight] : terms) weight = correction * weight;
}

Response respond(const Particles& particles, const Stencil& stencil, const Displacement& displacement,
                 const physics::Material& material) {
  Response response;
  const Vec3 own = displacement(particles[stencil.centre].centre);
  for (const auto& [other, weight] : stencil.terms)
    response.gradient += outer(displacement(particles[other].centre) - own, weight);
  response.rotation = math::nearest_rotation(identity + response.gradient);
  response.strain = symmetric_part(transposed(response.rotation) * (identity + response.gradient)) - identity;
  response.stress = material.stress(response.strain);
  response.energy = particles[stencil.centre].volume * contract(response.strain, response.stress) / 2;
  return response;
}

void add_forces(const Particles& particles, const Stencil& stencil, const Response& response,
                std::map<std::uint32_t, Vec3>& forces) {
  for (const auto& [other, weight] : stencil.terms) {
    const Vec3 pull = particles[stencil.centre].volume * (response.rotation * (response.stress * weight));
    forces[other] += -1.0 * pull;
    forces[stencil.centre] += pull;
  }
}

/// With z along the force F and R the distance, u = F (z x / R^3 + (3 - 4 nu) e / R - (1 - 2 nu) (x / R + e) / (R + z))
/// / (4 pi mu).
Displacement contact_displacement(const physics::Contact& contact, const physics::Material& material) {
  const Vec3 axis = normalized(contact.force);
  const Vec3 source = contact.point - 0.5 * contact.radius * axis;
  const double scale = norm(contact.force) / (4 * std::numbers::pi * material.mu());
  return [axis, source, scale, nu = material.poisson](const Vec3& point) {
    // Material that curves up around the contact moves as the surface beside it does.
    const Vec3 x = point - source + std::max(-dot(point - source, axis), 0.0) * axis;
    const double z = dot(x, axis);
    const double r = std::max(norm(x), 1e-12);
    return scale * (z / (r * r * r) * x + (3 - 4 * nu) / r * axis - (1 - 2 * nu) / (r + z) * ((1 / r) * x + axis));
  };
}

}  // namespace cleave::sph
