#include "methods/sph/kernel.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace cleave::sph {
namespace {

constexpr std::size_t usual_neighbours = 50, fewest_neighbours = 6;
constexpr std::size_t samples = 101;

template <class Measure>
double median_over(const Particles& particles, const Measure& measure) {
  std::vector<double> values(samples);
  for (std::size_t k = 0; k < samples; ++k) values[k] = measure(particles[k * particles.all().size() / samples]);
  std::ranges::sort(values);
  return values[samples / 2];
}

/// The axes of the weighted covariance of the particles around a point, as rows. The first is the surface's normal.
Mat3 principal_axes(const Particles& particles, const Vec3& point, double radius) {
  double total = 0;
  Vec3 first{};
  Mat3 second{};
  for (const std::uint32_t k : particles.within(point, (1 / radius) * identity)) {
    const Vec3 offset = particles[k].centre - point;
    const double weight = particles[k].volume * (1 - std::pow(norm(offset) / radius, 3));
    total += weight;
    first += weight * offset;
    second += weight * outer(offset, offset);
  }
  if (total == 0) return identity;
  const auto [x, y, z] = math::eigensystem(second - (1 / total) * outer(first, first)).vectors;
  return from_rows(x, y, z);
}

}  // namespace

double kernel_value(const Vec3& offset, const Mat3& smoothing) {
  return 15 / std::numbers::pi * determinant(smoothing) * std::pow(std::max(1 - norm(smoothing * offset), 0.0), 3);
}

Vec3 kernel_gradient(const Vec3& offset, const Mat3& smoothing) {
  const double q = norm(smoothing * offset);
  if (q == 0 || q >= 1) return {};
  return -45 / std::numbers::pi * determinant(smoothing) * (1 - q) * (1 - q) / q * (smoothing * (smoothing * offset));
}

/// G = (sum of l^2 a a^T)^(-1/2), which for axes at right angles is eq. 5.
Mat3 smoothing_tensor(const Mat3& axes, const Vec3& lengths) {
  Mat3 spread{};
  for (std::size_t k = 0; k < 3; ++k)
    spread += lengths[k] * lengths[k] * outer(normalized(row(axes, k)), normalized(row(axes, k)));
  const auto [values, vectors] = math::eigensystem(spread);
  Mat3 smoothing{};
  for (std::size_t k = 0; k < 3; ++k) smoothing += (1 / std::sqrt(values[k])) * outer(vectors[k], vectors[k]);
  return smoothing;
}

double usual_length(const Particles& particles) {
  return median_over(particles, [&](const Particle& particle) {
    const Particle& farthest = particles[particles.nearest(particle.centre, usual_neighbours).back()];
    return norm(farthest.centre - particle.centre) + 0.1 * std::cbrt(particle.volume);
  });
}

Mat3 smoothing_at(const KernelShape& shape, const Particles& particles, const Vec3& point, double length) {
  if (shape.lengths) return smoothing_tensor(shape.axes, *shape.lengths);
  if (!shape.along_surface) return (1 / length) * identity;
  const double along = std::cbrt(*shape.along_surface);  // the ellipsoid keeps its volume
  return smoothing_tensor(principal_axes(particles, point, 1.5 * length),
                          length * Vec3{1 / (along * along), along, along});
}

void check_kernel(const KernelShape& shape, const Particles& particles, double length) {
  const auto refuse = [&](const std::string& why) { throw InputError(fmt::format("{}: error: {}", shape.place, why)); };
  if (!shape.lengths && !shape.along_surface) return;
  const Mat3 axes =
      from_rows(normalized(row(shape.axes, 0)), normalized(row(shape.axes, 1)), normalized(row(shape.axes, 2)));
  if (shape.lengths && (std::ranges::min(*shape.lengths) <= 0 || std::abs(determinant(axes)) < 1e-6)) {
    refuse(
        fmt::format("this kernel is not positive definite: it needs three lengths above zero, along axes that are not "
                    "in one plane; "
                    "lengths = [{0:.2g}, {0:.2g}, {0:.2g}] would do",
                    length));
  }
  const auto neighbours = [&](double factor) {
    return median_over(particles, [&](const Particle& particle) {
      return static_cast<double>(
          particles.within(particle.centre, (1 / factor) * smoothing_at(shape, particles, particle.centre, length))
              .size() -
          1);
    });
  };
  const double wanted = std::min(1.0 * fewest_neighbours, static_cast<double>(particles.all().size() - 1) / 2);
  if (neighbours(1) >= wanted) return;
  const std::string fault =
      fmt::format("this kernel is too small: it finds {:g} neighbours of a typical particle, and needs {:g}",
                  neighbours(1), wanted);
  if (!shape.lengths) refuse(fault + "; along_surface = 1 would do");
  double factor = 1;
  while (neighbours(factor) < 2 * wanted && factor < 1e18) factor *= 1.2;
  refuse(fmt::format("{}; lengths = [{:.2g}] would do", fault, fmt::join(factor * *shape.lengths, ", ")));
}

}  // namespace cleave::sph
