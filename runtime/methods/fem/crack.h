#pragma once

#include <cstdint>

#include "cleave/gmap.h"
#include "methods/fem/settings.h"

namespace cleave::fem {

/// A signed distance whose zero passes through `origin` with this normal. It misses by a seeded thousandth of `size`,
/// the piece's, so that it meets no vertex or earlier crack exactly.
class Crack {
 public:
  Crack(const Vec3& origin, const Vec3& normal, double size, const Settings& settings, std::uint64_t seed);

  double operator()(const Vec3& point) const;
  const Vec3& origin() const { return origin_; }

 private:
  double height(const Vec3& from_origin) const;

  CrackShape shape_;
  std::uint64_t seed_;
  Vec3 origin_, normal_;
  double length_, roughness_;
  double height_at_origin_;
};

}  // namespace cleave::fem
