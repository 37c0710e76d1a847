/// \file
/// The one view of all the panels of a picture.
#pragma once

#include <vector>

#include "math/bounds.h"
#include "render/picture.h"

namespace cleave::render {

/// Orthographic. It is fitted to all of the first panel and to most of the others: scraps may fly off.
class Camera {
 public:
  Camera(const std::vector<Panel>& panels, const PictureOptions& options);

  Vec3 turned(const Vec3& v) const { return {dot(v, right_), dot(v, up_), dot(v, back_)}; }
  Vec3 project(const Vec3& point, const Vec3& panel_centre) const {
    const Vec3 seen = scale_ * (turned(point) - centre_);
    return panel_centre + Vec3{seen[0], -seen[1], seen[2]};
  }

 private:
  /// As seen, without scenery, and without this share of the area at each side.
  math::Bounds extent_of(const mesh::CellList& mesh, double spared) const;

  Vec3 back_, right_, up_, centre_;
  double scale_;
};

}  // namespace cleave::render
