#include "io/elements/abaqus_frames.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "math/vector.h"

namespace cleave::io {
namespace {

struct AbaqusAngle {
  /// Exact at right angles, so that turned instances still meet.
  explicit AbaqusAngle(double degrees) {
    const double radians = std::fmod(degrees, 360) * std::numbers::pi / 180;
    const bool is_right = std::fmod(degrees, 90) == 0;
    cosine = is_right ? std::round(std::cos(radians)) : std::cos(radians);
    sine = is_right ? std::round(std::sin(radians)) : std::sin(radians);
  }

  double cosine, sine;
};

Vec3 abaqus_direction(const AbaqusDeck& deck, const Vec3& vector) {
  if (!std::isnormal(norm(vector))) deck.fail("these points give no direction for an axis");
  return normalized(vector);
}

/// About the line through a point along the unit vector k, by Rodrigues: v' = v cos + (k x v) sin + k (k . v) (1 -
/// cos).
void turn_abaqus_frame(AbaqusFrame& frame, const Vec3& point, const Vec3& k, AbaqusAngle angle) {
  const auto turned = [&](const Vec3& v) {
    return angle.cosine * v + angle.sine * cross(k, v) + dot(k, v) * (1 - angle.cosine) * k;
  };
  frame.origin = point + turned(frame.origin - point);
  std::ranges::transform(frame.axes, frame.axes.begin(), turned);
}

}  // namespace

Vec3 AbaqusFrame::to_global(const Vec3& local) const {
  return origin + local[0] * axes[0] + local[1] * axes[1] + local[2] * axes[2];
}

std::optional<AbaqusFrame> read_abaqus_placement(AbaqusDeck& deck) {
  // A line of three numbers moves it. One of seven then turns it: two points on the axis, and degrees.
  std::optional<AbaqusFrame> frame;
  while (deck.next_data()) {
    if (!frame) frame.emplace();
    if (deck.fields().size() <= 3) {
      frame->origin += deck.point(0);
    } else if (const double degrees = deck.coordinate(6); degrees != 0) {
      const Vec3 axis = abaqus_direction(deck, deck.point(3) - deck.point(0));
      turn_abaqus_frame(*frame, deck.point(0), axis, AbaqusAngle(degrees));
    }
  }
  return frame;
}

std::optional<AbaqusFrame> read_abaqus_system(AbaqusDeck& deck) {
  if (!deck.next_data()) return std::nullopt;
  AbaqusFrame frame{.origin = deck.point(0)};
  if (deck.fields().size() <= 3) return frame;

  // After the origin comes a point on the x axis. The next line has one in the xy plane, or else z stays as it is.
  const Vec3 along_x = deck.point(3) - frame.origin;
  Vec3 z{0, 0, 1};
  if (deck.next_data()) z = abaqus_direction(deck, cross(along_x, deck.point(0) - frame.origin));
  const Vec3 y = abaqus_direction(deck, cross(z, along_x));
  frame.axes = {cross(y, z), y, z};
  return frame;
}

Vec3 from_cylindrical(const Vec3& point) {
  const AbaqusAngle angle(point[1]);
  return {point[0] * angle.cosine, point[0] * angle.sine, point[2]};
}

}  // namespace cleave::io
