#include "methods/sph/kernel.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// The particles within the default kernel, chosen by trial. It reaches this share of a particle's size beyond the
/// last of them, which would otherwise have no weight.
constexpr std::size_t default_neighbours = 50;
constexpr double default_margin = 0.1;

/// A gradient needs three neighbours that are not in one plane. A kernel must find twice that at a typical particle.
constexpr double fewest_neighbours = 6;

/// What is typical of the particles is the median over this many. It is odd, so that there is a middle one.
constexpr std::size_t median_samples = 101;

/// The body's shape is taken from a ball of this many default lengths. Chosen by trial.
constexpr double shape_radius = 1.5;

/// Three unit axes count as lying in one plane if they span less than this volume.
constexpr double least_axes_volume = 1e-6;

/// The search for a size to advise enlarges a kernel by this factor at a time, and gives up at the largest.
constexpr double advice_growth = 1.2;
constexpr double largest_advised_scale = 1e18;

template <class Measure>
double median_over(const Particles& particles, const Measure& measure) {
  std::vector<double> values(median_samples);
  for (std::size_t k = 0; k < median_samples; ++k) {
    system::throw_if_cancelled();
    values[k] = measure(particles[k * particles.all().size() / median_samples]);
  }

  std::ranges::sort(values);
  return values[median_samples / 2];
}

/// Weighted principal component analysis (section 4.1): the eigenvectors of the covariance of the particles around a
/// point, as rows. The first has the least variance, so near a surface it is the normal. A particle of volume V at the
/// distance r has the weight V (1 - (r / radius)^3).
Mat3 principal_axes(const Particles& particles, const Vec3& point, double radius) {
  double total_weight = 0;
  Vec3 first_moment{};
  Mat3 second_moment{};
  for (const std::uint32_t k : particles.within(point, (1 / radius) * identity)) {
    const Vec3 offset = particles[k].centre - point;
    const double weight = particles[k].volume * (1 - std::pow(norm(offset) / radius, 3));
    total_weight += weight;
    first_moment += weight * offset;
    second_moment += weight * outer(offset, offset);
  }
  if (total_weight == 0) return identity;

  const Mat3 about_the_mean = second_moment - (1 / total_weight) * outer(first_moment, first_moment);
  const auto [x, y, z] = math::eigensystem(about_the_mean).vectors;
  return from_rows(x, y, z);
}

bool is_positive_definite(const Mat3& axes, const Vec3& lengths) {
  const Mat3 unit_axes = from_rows(normalized(row(axes, 0)), normalized(row(axes, 1)), normalized(row(axes, 2)));
  return std::ranges::min(lengths) > 0 && std::abs(determinant(unit_axes)) >= least_axes_volume;
}

/// How many neighbours a typical particle finds if the kernel is enlarged by `scale`.
double typical_neighbours(const KernelShape& shape, const Particles& particles, double default_length, double scale) {
  return median_over(particles, [&](const Particle& particle) {
    const Mat3 smoothing = (1 / scale) * smoothing_at(shape, particles, particle.centre, default_length);
    return static_cast<double>(particles.within(particle.centre, smoothing).size() - 1);
  });
}

[[noreturn]] void refuse_kernel(const KernelShape& shape, const std::string& fault, const std::string& advice) {
  throw InputError(fmt::format("{}: error: this kernel is {}; {} would do", shape.place, fault, advice));
}

}  // namespace

double kernel_value(const Vec3& offset, const Mat3& smoothing) {
  const double q = norm(smoothing * offset);
  return 15 / std::numbers::pi * determinant(smoothing) * std::pow(std::max(1 - q, 0.0), 3);
}

Vec3 kernel_gradient(const Vec3& offset, const Mat3& smoothing) {
  const double q = norm(smoothing * offset);
  if (q == 0 || q >= 1) return {};
  return -45 / std::numbers::pi * determinant(smoothing) * (1 - q) * (1 - q) / q * (smoothing * (smoothing * offset));
}

/// G = S^(-1/2), where S = sum of l^2 a a^T over the unit axes a and their lengths l. For axes at right angles, that is
/// eq. 5.
Mat3 smoothing_tensor(const Mat3& axes, const Vec3& lengths) {
  Mat3 spread{};
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3 axis = normalized(row(axes, k));
    spread += lengths[k] * lengths[k] * outer(axis, axis);
  }

  const auto [values, vectors] = math::eigensystem(spread);
  Mat3 smoothing{};
  for (std::size_t k = 0; k < 3; ++k) smoothing += (1 / std::sqrt(values[k])) * outer(vectors[k], vectors[k]);
  return smoothing;
}

double default_smoothing_length(const Particles& particles) {
  return median_over(particles, [&](const Particle& particle) {
    const Particle& farthest = particles[particles.nearest(particle.centre, default_neighbours).back()];
    return norm(farthest.centre - particle.centre) + default_margin * std::cbrt(particle.volume);
  });
}

Mat3 smoothing_at(const KernelShape& shape, const Particles& particles, const Vec3& point, double default_length) {
  if (shape.lengths) return smoothing_tensor(shape.axes, *shape.lengths);
  if (!shape.along_surface) return (1 / default_length) * identity;

  // The two lengths along the surface are `along_surface` times that across it, and the ball keeps its volume.
  const double stretch = std::cbrt(*shape.along_surface);
  const Vec3 lengths = default_length * Vec3{1 / (stretch * stretch), stretch, stretch};
  return smoothing_tensor(principal_axes(particles, point, shape_radius * default_length), lengths);
}

void check_kernel(const KernelShape& shape, const Particles& particles, double default_length) {
  if (!shape.lengths && !shape.along_surface) return;

  if (shape.lengths && !is_positive_definite(shape.axes, *shape.lengths)) {
    refuse_kernel(shape,
                  "not positive definite: it needs three lengths above zero, along axes that are not in one plane",
                  fmt::format("lengths = [{0:.2g}, {0:.2g}, {0:.2g}]", default_length));
  }

  // In a body of very few particles, half of the others are enough.
  const auto neighbours = [&](double scale) { return typical_neighbours(shape, particles, default_length, scale); };
  const double needed = std::min(fewest_neighbours, static_cast<double>(particles.all().size() - 1) / 2);
  const double found = neighbours(1);
  if (found >= needed) return;

  const std::string fault =
      fmt::format("too small: it finds {:g} neighbours of a typical particle, and needs {:g}", found, needed);
  if (!shape.lengths) refuse_kernel(shape, fault, "along_surface = 1");

  // The advice finds twice what is needed, so that it still holds once it is rounded to two digits.
  double scale = 1;
  while (neighbours(scale) < 2 * needed && scale < largest_advised_scale) scale *= advice_growth;
  refuse_kernel(shape, fault, fmt::format("lengths = [{:.2g}]", fmt::join(scale * *shape.lengths, ", ")));
}

}  // namespace cleave::sph
