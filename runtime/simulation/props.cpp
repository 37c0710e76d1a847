#include "simulation/props.h"

#include <numbers>

namespace cleave::simulation {
namespace {

/// Rings about the y axis, between two poles.
Surface rings(std::uint32_t count, std::uint32_t around,
              const std::function<Vec3(double latitude, double longitude)>& place) {
  Surface surface{{place(0, 0), place(std::numbers::pi, 0)}};
  const auto point = [&](std::uint32_t ring, std::uint32_t k) { return 2 + (ring - 1) * around + k % around; };
  for (std::uint32_t ring = 1; ring <= count; ++ring) {
    for (std::uint32_t k = 0; k < around; ++k) {
      surface.points.push_back(place(std::numbers::pi * ring / (count + 1), 2 * std::numbers::pi * (k + 0.5) / around));
      surface.add({ring == 1 ? 0 : point(ring - 1, k + 1), point(ring, k + 1), point(ring, k)});
      surface.add({ring == count ? 1 : point(ring + 1, k), point(ring, k), point(ring, k + 1)});
    }
  }
  return surface;
}

Surface box_surface(const Vec3& half) {
  return rings(2, 4, [&](double latitude, double longitude) {
    const double radius = std::sin(latitude) > 0.1 ? std::numbers::sqrt2 : 0;
    return Vec3{half[0] * radius * std::cos(longitude), std::copysign(half[1], std::cos(latitude)),
                half[2] * radius * std::sin(longitude)};
  });
}

}  // namespace

Surface sphere_surface(double radius) {
  return rings(23, 48, [&](double latitude, double longitude) {
    return radius *
           Vec3{std::sin(latitude) * std::cos(longitude), std::cos(latitude), std::sin(latitude) * std::sin(longitude)};
  });
}

std::unique_ptr<physics::Piece> make_ball(double radius, double density) {
  // The triangles enclose the true sphere's volume.
  const double grown = std::cbrt(4 * std::numbers::pi / 3 / volume(sphere_surface(1)));
  auto ball = std::make_unique<physics::Piece>(sphere_surface(grown * radius), density);
  ball->set_balls({{{}, radius}});
  return ball;
}

std::unique_ptr<physics::Piece> make_obstacle(const physics::Collider& collider) {
  if (collider.shape == physics::Collider::Shape::Sphere) return make_ball(collider.size[0], 1);
  return std::make_unique<physics::Piece>(
      collider.shape == physics::Collider::Shape::Box ? box_surface(collider.size) : Surface{}, 1);
}

}  // namespace cleave::simulation
