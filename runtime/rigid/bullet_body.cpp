// Bullet collides a convex shape as a core, grown by a margin all round. While only margins overlap, the distance
// between the cores gives the contact (GJK). Once cores overlap, a much slower search finds the depth (EPA).
// The sizes and shares below were chosen by trial.
#include "rigid/bullet_body.h"

#include <LinearMath/btConvexHullComputer.h>

#include "rigid/support_mapping.h"

namespace cleave::rigid {
namespace {

/// Units: the margin of a hull that is shrunk to make room for it.
constexpr double least_margin = 0.02;
/// Units: the margin of a hull that is not shrunk. It makes the body so much too large.
constexpr double unshrunk_margin = 0.05 * least_margin;
/// Of the radius of the sphere that fits in a hull. A wider margin would round a thin hull away.
constexpr double widest_margin_share = 0.4;

// A hull bulges over the hollows of a crack, into the piece on the other side. So a piece's margin grows with its
// concavity, and its siblings may enter most of that margin.
constexpr double margin_per_concavity = 0.8;
constexpr double overlap_per_margin = 0.8;
constexpr double overlap_per_ball_radius = 0.3;

/// Clipping faces against each other is too slow for hulls of more corners.
constexpr std::size_t most_corners_to_clip = 16;
/// Units: a part this near to the centre of mass is taken to lie on it.
constexpr double negligible_offset = 1e-9;

/// Bullet's hull, with a faster support mapping.
class FastHullShape : public btConvexHullShape {
 public:
  FastHullShape(const std::vector<Vec3>& corners, double margin)
      : btConvexHullShape(corners[0].data(), static_cast<int>(corners.size()), sizeof(Vec3)), support_(corners) {
    m_shapeType = CUSTOM_POLYHEDRAL_SHAPE_TYPE;  // for a type that it knows, Bullet does not call the override
    m_collisionMargin = margin;
    recalcLocalAabb();
  }

  btVector3 localGetSupportingVertexWithoutMargin(const btVector3& direction) const override {
    return getUnscaledPoints()[support_.farthest(from_bullet(direction))];
  }

 private:
  SupportMapping support_;
};

/// The core is shrunk by the margin, so the shape keeps its size. Hulls that touch then need no search for the depth.
std::unique_ptr<FastHullShape> make_shrunk_hull(const std::vector<Vec3>& corners, double wanted_margin) {
  btConvexHullComputer core;
  const double margin = core.compute(corners[0].data(), sizeof(Vec3), static_cast<int>(corners.size()), wanted_margin,
                                     widest_margin_share);
  const bool is_too_thin = margin <= 0 || core.vertices.size() < 4;
  if (is_too_thin) return std::make_unique<FastHullShape>(corners, unshrunk_margin);

  std::vector<Vec3> shrunk(core.vertices.size());
  for (int k = 0; k < core.vertices.size(); ++k) shrunk[k] = from_bullet(core.vertices[k]);
  return std::make_unique<FastHullShape>(shrunk, margin);
}

/// A hull whose faces Bullet knows, and clips against another's. Two flat faces then touch at all their corners from
/// the first step, so that a stack stands still. Bullet clips only once the cores overlap, so this one is not shrunk.
std::unique_ptr<FastHullShape> make_polyhedron(const std::vector<Vec3>& corners) {
  auto shape = std::make_unique<FastHullShape>(corners, unshrunk_margin);
  shape->initializePolyhedralFeatures();
  return shape;
}

double bounding_radius(const btConvexHullShape& shape) {
  double radius = 0;
  for (int k = 0; k < shape.getNumPoints(); ++k) radius = std::max(radius, shape.getUnscaledPoints()[k].length());
  return radius + shape.getMargin();
}

class ShapeBuilder {
 public:
  ShapeBuilder(double scale, bool is_original, BulletBody& body)
      : scale_(scale), is_original_(is_original), body_(body) {}

  void add_triangles(const Surface& surface) {
    body_.triangles = std::make_unique<btTriangleMesh>();
    for (std::size_t k = 0; k < surface.size(); ++k) {
      const auto [a, b, c] = surface.corners(k);
      body_.triangles->addTriangle(to_bullet(to_principal(a)), to_bullet(to_principal(b)), to_bullet(to_principal(c)));
    }
    body_.shapes.push_back(
        std::make_unique<btBvhTriangleMeshShape>(body_.triangles.get(), /*useQuantizedAabbCompression=*/false));
  }

  void add_hull(const Hull& hull, bool is_only_part) {
    // One of several hulls has coordinates about its own middle, which keeps its bounding sphere small.
    std::vector<Vec3> corners = hull.corners;
    for (Vec3& corner : corners) corner = to_principal(corner);
    const Vec3 centre = is_only_part ? Vec3{} : math::bounds(corners).centre();
    for (Vec3& corner : corners) corner = corner - centre;

    const bool is_clipped = is_original_ && is_only_part && corners.size() <= most_corners_to_clip;
    const double margin = least_margin + (is_original_ ? 0 : margin_per_concavity * scale_ * hull.concavity);
    std::unique_ptr<FastHullShape> shape = is_clipped ? make_polyhedron(corners) : make_shrunk_hull(corners, margin);

    body_.hulls.push_back({shape.get(), to_bullet(centre), bounding_radius(*shape)});
    const double allowed_overlap = shape->getMargin() * overlap_per_margin;
    add_part(std::move(shape), centre, allowed_overlap);
  }

  void add_ball(const physics::Ball& ball) {
    add_part(std::make_unique<btSphereShape>(scale_ * ball.radius), to_principal(ball.centre),
             overlap_per_ball_radius * scale_ * ball.radius);
  }

  /// Puts the parts in a compound, unless there is just one and it lies at the origin.
  void join_parts() {
    if (centres_.size() == 1 && norm(centres_[0]) < negligible_offset) return;

    auto compound = std::make_unique<btCompoundShape>();
    for (std::size_t k = 0; k < centres_.size(); ++k) {
      compound->addChildShape(btTransform(btMatrix3x3::getIdentity(), to_bullet(centres_[k])), body_.shapes[k].get());
    }
    body_.shapes.push_back(std::move(compound));
  }

 private:
  /// From metres in the rest frame, to units in the principal frame.
  Vec3 to_principal(const Vec3& point) const { return scale_ * body_.principal_frame.to_rest(point); }

  void add_part(std::unique_ptr<btCollisionShape> shape, const Vec3& centre, double allowed_overlap) {
    body_.shapes.push_back(std::move(shape));
    body_.allowed_overlaps.push_back(is_original_ ? 0 : allowed_overlap);
    centres_.push_back(centre);
  }

  double scale_;
  bool is_original_;
  BulletBody& body_;
  std::vector<Vec3> centres_;  // of the parts so far
};

}  // namespace

void make_shapes(const CollisionShape& shape, double scale, bool is_original, BulletBody& body) {
  if (shape.plane) {
    body.shapes.push_back(std::make_unique<btStaticPlaneShape>(to_bullet(*shape.plane), /*planeConstant=*/0));
    return;
  }

  ShapeBuilder builder(scale, is_original, body);
  if (shape.triangles.size() > 0) {
    builder.add_triangles(shape.triangles);
    return;
  }

  for (const Hull& hull : shape.hulls) builder.add_hull(hull, shape.hulls.size() == 1);
  for (const physics::Ball& ball : shape.balls) builder.add_ball(ball);
  builder.join_parts();
}

}  // namespace cleave::rigid
