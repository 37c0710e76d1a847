#include "methods/sph/elasticity.h"

#include <algorithm>
#include <numbers>

#include "math/kernels.h"
#include "methods/sph/kernel.h"

namespace cleave::sph {
namespace {

/// Subdivision crowds a kernel. An even sample of no more than this many neighbours is exact to first order too.
constexpr std::size_t most_neighbours = 100;

/// The neighbours count as flat in a direction in which their second moment is below this share of the largest. The
/// correction would only magnify noise there.
constexpr double flat_moment = 1e-4;

/// How far outside the surface a contact's force acts, as a share of its radius.
constexpr double source_height = 0.5;

/// In m. It keeps the field finite at a contact that has no radius.
constexpr double least_source_distance = 1e-12;

}  // namespace

/// For a neighbour of volume V at the offset r, the kernel's gradient is w G^2 r, with a number w and the smoothing
/// tensor G. Taking out G^2 leaves V w r, whose moments M = sum of V w r r^T are symmetric. Then d = M^-1 V w r, since
/// that makes the sum of d r^T the identity.
Stencil::Stencil(const Particles& particles, std::uint32_t particle, const Mat3& smoothing) : centre(particle) {
  const Mat3 inverse_square = inverse(smoothing * smoothing);
  const std::vector<std::uint32_t> neighbours = particles.within(particles[particle].centre, smoothing);
  const std::size_t stride = 1 + neighbours.size() / most_neighbours;

  Mat3 moments{};
  for (std::size_t k = 0; k < neighbours.size(); k += stride) {
    const std::uint32_t neighbour = neighbours[k];
    if (neighbour == particle) continue;

    const Vec3 offset = particles[neighbour].centre - particles[particle].centre;
    const Vec3 weight = particles[neighbour].volume * (inverse_square * kernel_gradient(-1.0 * offset, smoothing));
    terms.push_back({neighbour, weight});
    moments += outer(weight, offset);
  }

  const Mat3 correction = math::pseudo_inverse(symmetric_part(moments), flat_moment);
  for (Term& term : terms) term.weight = correction * term.weight;
}

ElasticState elastic_state(const Particles& particles, const Stencil& stencil, const Displacement& displacement,
                           const physics::Material& material) {
  const Particle& particle = particles[stencil.centre];
  const Vec3 own_displacement = displacement(particle.centre);

  ElasticState state;
  for (const auto& [neighbour, weight] : stencil.terms)
    state.gradient += outer(displacement(particles[neighbour].centre) - own_displacement, weight);

  const Mat3 deformation = identity + state.gradient;
  state.rotation = math::nearest_rotation(deformation);
  state.strain = symmetric_part(transposed(state.rotation) * deformation) - identity;
  state.stress = material.stress(state.strain);
  state.energy = particle.volume * contract(state.strain, state.stress) / 2;
  return state;
}

void add_forces(const Particles& particles, const Stencil& stencil, const ElasticState& state,
                std::map<std::uint32_t, Vec3>& forces) {
  for (const auto& [neighbour, weight] : stencil.terms) {
    const Vec3 pull = particles[stencil.centre].volume * (state.rotation * (state.stress * weight));
    forces[neighbour] += -1.0 * pull;
    forces[stencil.centre] += pull;
  }
}

/// A force of size F along the unit vector e moves the point at the offset x from it by
///   u = F / (4 pi mu) (z x / r^3 + (3 - 4 nu) e / r - (1 - 2 nu) (x / r + e) / (r + z)),
/// where r = |x|, z = x . e is the depth, mu the shear modulus and nu Poisson's ratio.
Displacement contact_displacement(const physics::Contact& contact, const physics::Material& material) {
  const Vec3 e = normalized(contact.force);
  const Vec3 source = contact.point - source_height * contact.radius * e;
  const double scale = norm(contact.force) / (4 * std::numbers::pi * material.mu());

  return [e, source, scale, nu = material.poisson](const Vec3& point) {
    // Material that curves up around the contact lies outside the half space. It moves as the surface below it does.
    const double height = std::max(-dot(point - source, e), 0.0);
    const Vec3 x = point - source + height * e;

    const double z = dot(x, e);
    const double r = std::max(norm(x), least_source_distance);
    return scale * (z / (r * r * r) * x + (3 - 4 * nu) / r * e - (1 - 2 * nu) / (r + z) * ((1 / r) * x + e));
  };
}

}  // namespace cleave::sph
