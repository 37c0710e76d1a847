#include "scene/props.h"

#include <numbers>

namespace cleave::scene {
namespace {

/// Rings about the y axis, between two poles.
geometry::Surface rings(std::uint32_t count, std::uint32_t around,
                        const std::function<Vec3(double latitude, double longitude)>& place) {
  geometry::Surface surface{{place(0, 0), place(std::numbers::pi, 0)}};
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

geometry::Surface box_surface(const Vec3& half) {
  return rings(2, 4, [&](double latitude, double longitude) {
    const double radius = std::sin(latitude) > 0.1 ? std::numbers::sqrt2 : 0;
    return Vec3{half[0] * radius * std::cos(longitude), std::copysign(half[1], std::cos(latitude)),
                half[2] * radius * std::sin(longitude)};
  });
}

geometry::Surface sphere_surface(double radius) {
  return rings(23, 48, [&](double latitude, double longitude) {
    return radius *
           Vec3{std::sin(latitude) * std::cos(longitude), std::cos(latitude), std::sin(latitude) * std::sin(longitude)};
  });
}

/// Under the first frame, with room for what scatters.
geometry::Surface ground_surface(const io::Animation& animation) {
  geometry::Bounds box;
  for (const io::Actor& actor : animation.actors) {
    if (actor.is_in(0))
      box.add(geometry::bounds(actor.poses.empty() ? actor.shapes[0] : moved(actor.surface, actor.poses[0]).points));
  }
  const Vec3 centre{box.centre()[0], 0, box.centre()[2]};
  const double reach = 10 * box.diagonal();
  geometry::Surface ground;
  for (const Vec3& corner : {Vec3{-1, 0, -1}, Vec3{-1, 0, 1}, Vec3{1, 0, 1}, Vec3{1, 0, -1}})
    ground.points.push_back(centre + reach * corner);
  ground.add({0, 1, 2});
  ground.add({0, 2, 3});
  return ground;
}

}  // namespace

std::unique_ptr<rigid::Piece> make_ball(double radius, double density) {
  // The triangles enclose the true sphere's volume.
  const double grown = std::cbrt(4 * std::numbers::pi / 3 / volume(sphere_surface(1)));
  auto ball = std::make_unique<rigid::Piece>(sphere_surface(grown * radius), density);
  ball->set_balls({{{}, radius}});
  return ball;
}

std::unique_ptr<rigid::Piece> make_obstacle(const tearing::Collider& collider) {
  if (collider.shape == tearing::Collider::Shape::Sphere) return make_ball(collider.size[0], 1);
  return std::make_unique<rigid::Piece>(
      collider.shape == tearing::Collider::Shape::Box ? box_surface(collider.size) : geometry::Surface{}, 1);
}

std::vector<io::Actor> scenery_of(const Scene& scene, const io::Animation& animation) {
  std::vector<io::Actor> actors;
  for (const tearing::Collider& collider : scene.surroundings.colliders) {
    io::Actor actor{"collider", make_obstacle(collider)->surface(), io::scenery};
    if (scene.has_ground && &collider == &scene.surroundings.colliders.back())
      actor = {"ground", ground_surface(animation), io::ground};
    // A sphere is drawn a little small, or it would show between the vertices that lie on it.
    if (collider.shape == tearing::Collider::Shape::Sphere) actor.surface = sphere_surface(0.96 * collider.size[0]);
    for (const double time : animation.times)
      actor.poses.push_back({identity, collider.position + time * collider.velocity});
    actors.push_back(std::move(actor));
  }
  return actors;
}

}  // namespace cleave::scene
