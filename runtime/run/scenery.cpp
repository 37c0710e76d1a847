#include "run/scenery.h"

#include "simulation/props.h"

namespace cleave::run {
namespace {

/// Of the bodies' size in the first frame: the ground reaches this far, which leaves room for what scatters.
constexpr double ground_reach = 10;
/// A sphere is drawn this much of its size, or it would show between the vertices that lie on it.
constexpr double drawn_sphere_share = 0.96;

Surface ground_surface(const render::Animation& animation) {
  math::Bounds box;
  for (const render::Actor& actor : animation.actors) {
    if (!actor.is_in(0)) continue;
    box.add(math::bounds(actor.poses.empty() ? actor.shapes[0] : moved(actor.surface, actor.poses[0]).points));
  }

  const Vec3 centre{box.centre()[0], 0, box.centre()[2]};
  const double reach = ground_reach * box.diagonal();
  Surface ground;
  for (const Vec3& corner : {Vec3{-1, 0, -1}, Vec3{-1, 0, 1}, Vec3{1, 0, 1}, Vec3{1, 0, -1}})
    ground.points.push_back(centre + reach * corner);
  ground.add({0, 1, 2});
  ground.add({0, 2, 3});
  return ground;
}

Surface collider_surface(const physics::Collider& collider) {
  if (collider.shape == physics::Collider::Shape::Sphere)
    return simulation::sphere_surface(drawn_sphere_share * collider.size[0]);
  return simulation::make_obstacle(collider)->surface();
}

}  // namespace

std::vector<render::Actor> scenery_of(const scene::Description& scene, const render::Animation& animation) {
  std::vector<render::Actor> actors;
  for (const physics::Collider& collider : scene.surroundings.colliders) {
    const bool is_ground = scene.has_ground && &collider == &scene.surroundings.colliders.back();
    render::Actor actor = is_ground ? render::Actor{"ground", ground_surface(animation), render::ground}
                                    : render::Actor{"collider", collider_surface(collider), render::scenery};
    for (const double time : animation.times)
      actor.poses.push_back({identity, collider.position + time * collider.velocity});
    actors.push_back(std::move(actor));
  }
  return actors;
}

}  // namespace cleave::run
