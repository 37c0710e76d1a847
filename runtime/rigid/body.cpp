#include "rigid/body.h"

#include <LinearMath/btConvexHullComputer.h>

#include "rigid/support.h"

namespace cleave::rigid {
namespace {

constexpr double least_margin = 0.02;
constexpr int most_corners_to_clip = 16;

class QuickHull : public btConvexHullShape {
 public:
  QuickHull(const std::vector<Vec3>& corners, double margin)
      : btConvexHullShape(corners[0].data(), static_cast<int>(corners.size()), sizeof(Vec3)), support_(corners) {
    m_shapeType = CUSTOM_POLYHEDRAL_SHAPE_TYPE;  // or Bullet would go past the override
    m_collisionMargin = margin;
    recalcLocalAabb();
  }

  btVector3 localGetSupportingVertexWithoutMargin(const btVector3& way) const override {
    return getUnscaledPoints()[support_.farthest(plain(way))];
  }

 private:
  Support support_;
};

std::unique_ptr<QuickHull> whole_hull(const std::vector<Vec3>& corners) {
  return std::make_unique<QuickHull>(corners, 0.05 * least_margin);
}

/// Shrunk by its margin, so that touching hulls need no search for their depth.
std::unique_ptr<QuickHull> make_hull(const std::vector<Vec3>& corners, double wanted_margin) {
  btConvexHullComputer core;
  const double margin =
      core.compute(corners[0].data(), sizeof(Vec3), static_cast<int>(corners.size()), wanted_margin, 0.4);
  if (margin <= 0 || core.vertices.size() < 4) return whole_hull(corners);
  std::vector<Vec3> shrunk(core.vertices.size());
  for (int k = 0; k < core.vertices.size(); ++k) shrunk[k] = plain(core.vertices[k]);
  return std::make_unique<QuickHull>(shrunk, margin);
}

/// Lets two flat faces touch at all their corners from the first step, so that a stack stands still. Bullet clips only
/// once the hulls overlap without their margins, so this one is not shrunk.
std::unique_ptr<QuickHull> make_polyhedron(const std::vector<Vec3>& corners) {
  auto shape = whole_hull(corners);
  shape->initializePolyhedralFeatures();
  return shape;
}

}  // namespace

void make_shape(const Shape& shape, double scale, bool is_original, Body& body) {
  const auto local = [&](const Vec3& point) { return scale * body.principal.to_rest(point); };
  if (shape.plane) {
    body.shapes.push_back(std::make_unique<btStaticPlaneShape>(to_bullet(*shape.plane), 0));
    return;
  }
  if (shape.triangles.size() > 0) {
    body.triangles = std::make_unique<btTriangleMesh>();
    for (std::size_t k = 0; k < shape.triangles.size(); ++k) {
      const auto [a, b, c] = shape.triangles.corners(k);
      body.triangles->addTriangle(to_bullet(local(a)), to_bullet(local(b)), to_bullet(local(c)));
    }
    body.shapes.push_back(std::make_unique<btBvhTriangleMeshShape>(body.triangles.get(), false));
    return;
  }
  std::vector<Vec3> centres;
  for (auto [hull, bulge] : shape.hulls) {
    std::ranges::transform(hull, hull.begin(), local);
    const Vec3 centre = centres.emplace_back(shape.hulls.size() > 1 ? math::bounds(hull).centre() : Vec3{});
    for (Vec3& corner : hull) corner = corner - centre;
    const bool is_simple = is_original && shape.hulls.size() == 1 && hull.size() <= most_corners_to_clip;
    const double margin = least_margin + (is_original ? 0 : 0.8 * scale * bulge);
    std::unique_ptr<QuickHull> made = is_simple ? make_polyhedron(hull) : make_hull(hull, margin);
    double radius = 0;
    for (int k = 0; k < made->getNumPoints(); ++k) radius = std::max(radius, made->getUnscaledPoints()[k].length());
    body.hulls.push_back({made.get(), to_bullet(centre), radius + made->getMargin()});
    body.shapes.push_back(std::move(made));
    body.slacks.push_back(is_original ? 0 : body.shapes.back()->getMargin() * 0.8);
  }
  for (const physics::Ball& ball : shape.balls) {
    centres.push_back(local(ball.centre));
    body.slacks.push_back(is_original ? 0 : 0.3 * scale * ball.radius);
    body.shapes.push_back(std::make_unique<btSphereShape>(scale * ball.radius));
  }
  if (centres.size() == 1 && norm(centres[0]) < 1e-9) return;
  auto compound = std::make_unique<btCompoundShape>();
  for (std::size_t k = 0; k < centres.size(); ++k) {
    compound->addChildShape(btTransform(btMatrix3x3::getIdentity(), to_bullet(centres[k])), body.shapes[k].get());
  }
  body.shapes.push_back(std::move(compound));
}

}  // namespace cleave::rigid
