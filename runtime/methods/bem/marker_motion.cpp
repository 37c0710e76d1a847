#include "methods/bem/marker_motion.h"

#include <algorithm>

namespace cleave::bem {
namespace {

/// In voxels: how far ahead a marker looks for a crack. That is beyond the cubes which it has just cut itself.
constexpr double look_ahead = 2.5;
/// In voxels: how far it goes on past the place where it saw one, so that the two join with no gap.
constexpr double overshoot = 0.5;

/// In radians: the kink by which a crack turns towards one that it overlaps. A heuristic, and not in the thesis.
constexpr double hooking_angle = 0.9;

/// The share of the way to the middle of its neighbours by which a marker is drawn, for each voxel that it has moved.
/// Markers move independently, and without this line tension the front would fray without end.
constexpr double line_tension = 0.25;

double scaled_toughness(const Vec3& point, const Substep& substep) {
  return substep.toughness_factor * substep.model.substance.toughness_at(point);
}

/// The kink angle changes only from step to step, which would leave a crease at each. So a marker turns from its old
/// heading to the new angle in the course of the step (Hahn's eq. 4.12).
double blended_angle(const Vec3& heading, const FrontFrame& frame, double kink_angle, double progress) {
  if (heading == Vec3{}) return kink_angle;
  const double old_angle = std::atan2(dot(heading, frame.normal), std::abs(dot(heading, frame.forward)));
  return std::lerp(old_angle, kink_angle, progress);
}

/// The angle by which a toughness field turns a marker towards weaker material, after Hahn's eq. 4.14:
///
///   (1 - w) (theta_g - theta),   with w = 1 / (1 + g r_c / K_c).
///
/// theta is the kink angle, and theta_g is the valid angle nearest to that in which the toughness K_c falls fastest. g
/// is the slope of that fall, in the plane across the front, and r_c is the coarse edge.
double toughness_deflection(const Vec3& position, const FrontFrame& frame, const DrivingIntensity& intensity,
                            double kink_angle, double toughness, const Substep& substep) {
  // Central differences, over a voxel.
  const double voxel = substep.model.voxel;
  const auto fall_along = [&](const Vec3& axis) {
    const Vec3 offset = 0.5 * voxel * axis;
    return (scaled_toughness(position - offset, substep) - scaled_toughness(position + offset, substep)) / voxel;
  };
  const double normal_fall = fall_along(frame.normal);
  const double forward_fall = fall_along(frame.forward);

  const double downhill_angle = intensity.nearest_valid_angle(std::atan2(normal_fall, forward_fall), toughness);
  const double weight = 1 / (1 + std::hypot(normal_fall, forward_fall) * substep.model.crack_edge / toughness);
  return (1 - weight) * (downhill_angle - kink_angle);
}

/// Real cracks that pass each other closely hook together, but sheets less than a coarse edge apart cannot resolve the
/// stress that makes them. So this looks for another crack above and below the sheet, a coarse edge behind the marker,
/// and gives the angle that turns towards it.
std::optional<double> angle_towards_overlapping_crack(const Vec3& position, const FrontFrame& frame,
                                                      const Substep& substep) {
  const Model& model = substep.model;
  for (int k = 2; k <= model.substeps(); ++k) {
    const int height = k % 2 == 0 ? k / 2 : -k / 2;  // in voxels: 1, -1, 2, -2, and so on to half a coarse edge
    const Vec3 probe = position + height * model.voxel * frame.normal - model.crack_edge * frame.forward;
    const int other = substep.body.crack_at(probe);
    if (other != no_crack && other != substep.crack) return std::copysign(hooking_angle, height);
  }
  return std::nullopt;
}

void move_marker(Marker& marker, const std::vector<FrontNode>& nodes, const Substep& substep) {
  const Model& model = substep.model;

  // Interpolate between the nodes at the ends of the marker's edge.
  const auto edge = std::min(static_cast<std::size_t>(marker.coordinate), nodes.size() - 1);
  const double share = marker.coordinate - static_cast<double>(edge);
  const FrontNode& a = nodes[edge];
  const FrontNode& b = nodes[(edge + 1) % nodes.size()];
  const DrivingIntensity intensity(between(a.intensity, b.intensity, share), model.material().poisson,
                                   model.settings.compression);

  // Griffith's criterion.
  const double toughness = scaled_toughness(marker.position, substep);
  if (intensity.effective() <= toughness) return;

  // Choose the direction. The next step will turn away from the plain kink angle of this one.
  const FrontFrame frame =
      orthonormal({between(a.frame.normal, b.frame.normal, share), between(a.frame.forward, b.frame.forward, share)});
  const double kink_angle = intensity.kink_angle();
  double angle = blended_angle(marker.heading, frame, kink_angle, substep.progress);
  if (substep.progress >= 1) marker.heading = frame.direction(kink_angle);
  if (model.substance.toughness)
    angle += toughness_deflection(marker.position, frame, intensity, kink_angle, toughness, substep);
  angle = angle_towards_overlapping_crack(marker.position, frame, substep).value_or(angle);
  const Vec3 direction = frame.direction(angle);

  // A crack ahead, even its own, limits how much further it may go.
  const bool is_crack_ahead = substep.body.crack_at(marker.position + look_ahead * model.voxel * direction) != no_crack;
  if (is_crack_ahead) marker.range = std::min(marker.range, (look_ahead + overshoot) * model.voxel);

  // At the full speed c_R, the substeps add up to a coarse edge.
  const double relative_speed = 1 - std::pow(toughness / intensity.effective(), 2);
  const double length = std::min(marker.range, model.crack_edge / model.substeps() * relative_speed);
  marker.position += length * direction;
  marker.range = substep.body.is_near(marker.position) ? marker.range - length : 0;
}

}  // namespace

double move_markers(Front& front, const std::vector<Marker>& before, const Substep& substep) {
  std::vector<Marker>& markers = front.markers;
  for (Marker& marker : markers) {
    if (marker.is_active()) move_marker(marker, front.nodes, substep);
  }

  // Apply the line tension. The marker behind has been drawn already, so its place from before that is carried along.
  double longest = 0;
  Vec3 behind = markers.back().position;
  for (std::size_t k = 0; k < markers.size(); ++k) {
    Marker& marker = markers[k];
    const double length = norm(marker.position - before[k].position);
    longest = std::max(longest, length);

    const Vec3 middle = between(behind, markers[(k + 1) % markers.size()].position, 0.5);
    behind = marker.position;
    if (marker.is_active())
      marker.position = between(marker.position, middle, line_tension * length / substep.model.voxel);
  }
  return longest;
}

}  // namespace cleave::bem
