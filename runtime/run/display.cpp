#include "run/display.h"

namespace cleave::run {
namespace {

constexpr double opposite_cosine = -0.999999;  // below this, the cross product of two unit vectors is no axis

// How far the pieces move, chosen by eye.
constexpr double apart_spread = 0.7;   // of a piece's distance from the common centre
constexpr double turned_spread = 1.5;  // likewise
constexpr double pair_offset = 0.38;   // of a piece's diagonal

/// The smallest turn that takes one unit vector to another.
/// Its quaternion is (from x to, 1 + from . to), normalised.
Mat3 turn_towards(const Vec3& from, const Vec3& to) {
  const Vec3 axis = dot(from, to) < opposite_cosine ? math::any_normal(from) : cross(from, to);
  return math::to_rotation({axis[0], axis[1], axis[2], 1 + dot(from, to)});
}

}  // namespace

std::vector<std::string> display_labels() { return {"together", "apart", "turned"}; }

std::vector<std::vector<Pose>> display_poses(const std::vector<const Surface*>& pieces, const Pose& pose) {
  const Vec3 viewer = normalized({0.75, 0.3, 0.8});  // a little to one side, so that the light grazes the cracks

  std::vector<Vec3> centres;
  Vec3 moment{};
  double whole = 0;
  for (const Surface* piece : pieces) {
    const mesh::MassSum mass = mass_within(*piece);
    centres.push_back(mass.centre());
    moment += mass.volume() * centres.back();
    whole += mass.volume();
  }

  std::vector<std::vector<Pose>> poses(pieces.size(), {pose});
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    Vec3 facing{};
    for (std::size_t t = 0; t < pieces[k]->size(); ++t) {
      if (pieces[k]->labels[t] == crack_face) facing += mesh::area_vector(pieces[k]->corners(t));
    }

    const Vec3 away = whole > 0 ? pose.rotation * (centres[k] - (1 / whole) * moment) : Vec3{};
    const Mat3 turned =
        norm(facing) > 0 ? turn_towards(pose.rotation * normalized(facing), viewer) * pose.rotation : pose.rotation;
    poses[k].push_back({pose.rotation, pose.translation + apart_spread * away});

    // Two pieces go one above the other, so that neither hides the other.
    const Vec3 aside =
        pieces.size() == 2
            ? Vec3{0, (k == 0 ? -pair_offset : pair_offset) * math::bounds(pieces[k]->points).diagonal(), 0} - away
            : turned_spread * away;
    poses[k].push_back({turned, pose(centres[k]) + aside - turned * centres[k]});
  }
  return poses;
}

}  // namespace cleave::run
