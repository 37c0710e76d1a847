#include "methods/bem/crack.h"

#include <algorithm>
#include <numbers>
#include <utility>

namespace cleave::bem {
namespace {

// In voxels.
constexpr double widest_spacing = 1.6, closest_spacing = 0.5;
constexpr double look_ahead = 2.5;
// In coarse edges. The first two are the limits of figure 16.
constexpr double longest_edge = 1.4, shortest_edge = 0.3;
constexpr double shortest_move = 0.2;
constexpr double hooking_angle = 0.9;  // rad

Vec3 between(const Vec3& a, const Vec3& b, double share) { return (1 - share) * a + share * b; }

/// Keeps the markers about a voxel apart. One that goes leaves a sliver, which `cover` gets.
void respace(Front& front, double voxel, const std::function<void(const mesh::Corners&)>& cover) {
  const std::vector<Marker>& old = front.markers;
  std::vector<Marker> markers;
  markers.reserve(old.size() + old.size() / 4);
  for (std::size_t k = 0; k < old.size(); ++k) {
    const Marker& next = old[(k + 1) % old.size()];
    if (!old[k].is_anchor && old[k].is_live() &&
        norm(old[k].position - markers.back().position) < closest_spacing * voxel) {
      cover({markers.back().position, next.position, old[k].position});
      continue;
    }
    markers.push_back(old[k]);
    if ((!old[k].is_live() && !next.is_live()) || norm(next.position - old[k].position) <= widest_spacing * voxel)
      continue;
    const double next_along = k + 1 == old.size() ? static_cast<double>(front.tips.size()) : next.along;
    markers.push_back({between(old[k].position, next.position, 0.5), between(old[k].heading, next.heading, 0.5),
                       std::max(old[k].reach, next.reach), (old[k].along + next_along) / 2});
  }
  front.markers = std::move(markers);
}

std::vector<std::size_t> anchors_of(const Front& front) {
  std::vector<std::size_t> anchors;
  for (std::size_t k = 0; k < front.markers.size(); ++k) {
    if (front.markers[k].is_anchor) anchors.push_back(k);
  }
  return anchors;
}

/// The mean of the markers around one, which irons out what is finer than the coarse mesh.
Vec3 smooth_place(const std::vector<Marker>& markers, std::size_t centre, std::size_t reach) {
  Vec3 sum = markers[centre].position;
  double count = 1;
  for (std::size_t k = 1; k <= std::min(reach, markers.size() / 16); ++k) {
    const Marker& before = markers[(centre + markers.size() - k) % markers.size()];
    const Marker& after = markers[(centre + k) % markers.size()];
    if (!before.is_live() || !after.is_live()) break;
    sum += before.position + after.position;
    count += 2;
  }
  return (1 / count) * sum;
}

void add_ring(Surface& sheet, const physics::Disc& disc, double share, std::uint32_t count, double phase) {
  const Vec3 u = math::any_normal(disc.normal);
  for (std::uint32_t k = 0; k < count; ++k) {
    const double angle = 2 * std::numbers::pi * (k + phase) / count;
    sheet.points.push_back(disc.centre +
                           share * disc.radius * (std::cos(angle) * u + std::sin(angle) * cross(disc.normal, u)));
  }
}

}  // namespace

Surface hexagon(const physics::Disc& disc) {
  Surface sheet{{disc.centre}};
  add_ring(sheet, disc, 1, 6, 0);
  for (std::uint32_t k = 0; k < 6; ++k) sheet.add({0, 1 + k, 1 + (k + 1) % 6});
  return sheet;
}

/// The last two rings are staggered, so that every edge of the front has the same triangle behind it.
Surface disc_sheet(const physics::Disc& disc, double edge) {
  const auto rings = static_cast<std::uint32_t>(std::max(5.0, std::round(disc.radius / edge)));
  Surface sheet = hexagon({disc.centre, disc.normal, disc.radius / rings});
  for (std::uint32_t ring = 2; ring <= rings; ++ring) {
    const std::uint32_t inner = 6 * (ring - 1);
    const std::uint32_t outer = ring == rings ? inner : 6 * ring;
    const double phase = ring == rings ? 0.5 : 0;
    const std::uint32_t first = sheet.points.size();
    add_ring(sheet, disc, 1.0 * ring / rings, outer, phase);
    for (std::uint32_t i = 0, o = 0; i < inner || o < outer;) {
      const mesh::Triangle spoke{first - inner + i % inner, first + o % outer};
      const bool outer_next = i == inner || (o < outer && (o + 0.5 + phase) / outer < (i + 0.5) / inner);
      (outer_next ? o : i) += 1;
      sheet.add({spoke[0], spoke[1], outer_next ? first + o % outer : first - inner + i % inner});
    }
  }
  return sheet;
}

Crack::Crack(const Surface& triangles, bool is_seed, const Model& model, FineBody& body)
    : sheet_(triangles), number_(body.new_crack_number()) {
  std::vector<bool> is_inner(triangles.points.size(), true);
  for (const std::vector<std::uint32_t>& border : sheet_.borders()) {
    Front& front = fronts_.emplace_back();
    for (const std::uint32_t node : border) {
      front.tips.push_back({node, triangles.points[node]});
      is_inner[node] = false;
    }
    place_markers(front, model, body);
    update_tips(front);
    for (Marker& marker : front.markers) {
      if (is_seed) marker.heading = front.tips[static_cast<std::size_t>(marker.along)].frame.forward;
    }
  }
  for (std::uint32_t node = 0; node < is_inner.size(); ++node) {
    if (is_inner[node]) inner_nodes_.push_back(node);
  }
  for (std::size_t k = 0; k < triangles.size(); ++k) body.cut(triangles.corners(k), number_);
  add_area(0);
}

void Crack::place_markers(Front& front, const Model& model, const FineBody& body) {
  for (std::size_t k = 0; k < front.tips.size(); ++k) {
    const Vec3& from = front.tips[k].position;
    const Vec3& to = front.tips[(k + 1) % front.tips.size()].position;
    const int count = std::max(2, static_cast<int>(std::ceil(norm(to - from) / model.voxel)));
    for (int i = 0; i < count; ++i) {
      Marker& marker = front.markers.emplace_back(Marker{between(from, to, 1.0 * i / count)});
      marker.is_anchor = i == 0;
      if (!body.is_near(marker.position) || body.crack_at(marker.position) != 0) marker.reach = 0;
    }
  }
}

void Crack::add_area(std::size_t first_triangle) {
  for (std::size_t k = first_triangle; k < sheet_.mesh().size(); ++k)
    area_ += norm(mesh::area_vector(sheet_.mesh().corners(k)));
}

bool Crack::is_live() const {
  return std::ranges::any_of(fronts_,
                             [](const Front& front) { return std::ranges::any_of(front.tips, &Tip::is_live); });
}

/// Each edge gives the frame of its triangle to both its ends. One that has stopped lies along a surface, and counts
/// only where there is no other.
void Crack::update_tips(Front& front) const {
  const std::vector<std::size_t> anchors = anchors_of(front);
  const std::size_t count = front.tips.size();
  std::vector<Frame> sums(count);
  for (Tip& tip : front.tips) tip.is_live = false;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t next = (k + 1) % count;
    const std::span markers(&front.markers[anchors[k]],
                            (next == 0 ? front.markers.size() : anchors[next]) - anchors[k]);
    for (std::size_t i = 0; i < markers.size(); ++i)
      markers[i].along = static_cast<double>(k) + static_cast<double>(i) / static_cast<double>(markers.size());
    const bool is_live = std::ranges::any_of(markers, &Marker::is_live);
    const Vec3& a = front.tips[k].position;
    const Vec3& b = front.tips[next].position;
    const Vec3 normal =
        normalized(cross(b - a, sheet_.mesh().points[sheet_.apex(front.tips[k].node, front.tips[next].node)] - a));
    for (const std::size_t end : {k, next}) {
      front.tips[end].is_live = front.tips[end].is_live || is_live;
      sums[end].normal += (is_live ? 1 : 1e-3) * normal;
      sums[end].forward += (is_live ? 1 : 1e-3) * normalized(cross(b - a, normal));
    }
  }
  for (std::size_t k = 0; k < count; ++k) front.tips[k].frame = orthonormal(sums[k]);
}

void Crack::correlate(const std::function<Vec3(std::uint32_t)>& opening, const physics::Material& material) {
  for (Front& front : fronts_) {
    const std::size_t count = front.tips.size();
    std::vector<double> weights(count, 0);
    for (Tip& tip : front.tips) tip.intensity = {};
    for (std::size_t k = 0; k < count; ++k) {
      const Tip& a = front.tips[k];
      const Tip& b = front.tips[(k + 1) % count];
      const std::uint32_t apex = sheet_.apex(a.node, b.node);
      if (!a.is_live || !b.is_live || opening(apex) == Vec3{}) continue;
      const Vec3 area = cross(b.position - a.position, sheet_.mesh().points[apex] - a.position);
      const double length = norm(b.position - a.position);
      const Vec3 intensity = intensity_from(opening(apex), norm(area) / length,
                                            orthonormal({area, cross(b.position - a.position, area)}), material);
      for (const std::size_t end : {k, (k + 1) % count}) {
        front.tips[end].intensity += length * intensity;
        weights[end] += length;
      }
    }
    for (std::size_t k = 0; k < count; ++k) {
      if (weights[k] > 0) front.tips[k].intensity = (1 / weights[k]) * front.tips[k].intensity;
    }
  }
}

/// Eqs. 4.8 and 4.11, with the blending of eq. 4.12 and the pull of eq. 4.14.
Marker Crack::moved(Marker marker, const Front& front, double share, double toughness_factor, const Model& model,
                    const FineBody& body) const {
  const auto edge = std::min(static_cast<std::size_t>(marker.along), front.tips.size() - 1);
  const double part = marker.along - static_cast<double>(edge);
  const Tip& a = front.tips[edge];
  const Tip& b = front.tips[(edge + 1) % front.tips.size()];
  const Driving driving(between(a.intensity, b.intensity, part), model.material().poisson, model.settings.compression);
  const auto toughness_at = [&](const Vec3& point) { return toughness_factor * model.substance.toughness_at(point); };
  const double toughness = toughness_at(marker.position);
  if (driving.effective() <= toughness) return marker;
  const auto [normal, forward] =
      orthonormal({between(a.frame.normal, b.frame.normal, part), between(a.frame.forward, b.frame.forward, part)});
  const auto towards = [&, n = normal, f = forward](double angle) { return std::sin(angle) * n + std::cos(angle) * f; };
  const double best = driving.best_angle();
  double angle = best;
  if (marker.heading != Vec3{})
    angle = std::lerp(std::atan2(dot(marker.heading, normal), std::abs(dot(marker.heading, forward))), best, share);
  if (share >= 1) marker.heading = towards(best);
  if (model.substance.toughness) {
    const auto fall = [&](const Vec3& way) {
      return (toughness_at(marker.position - 0.5 * model.voxel * way) -
              toughness_at(marker.position + 0.5 * model.voxel * way)) /
             model.voxel;
    };
    const double up = fall(normal);
    const double on = fall(forward);
    const double weight = 1 / (1 + std::hypot(up, on) * model.crack_edge / toughness);
    angle += (1 - weight) * (driving.nearest_valid(std::atan2(up, on), toughness) - best);
  }
  // Two cracks that overlap by a coarse edge turn towards each other, which their coarse sheets are too near to tell.
  for (int k = 2; k <= model.substeps(); ++k) {
    const int height = k % 2 == 0 ? k / 2 : -k / 2;
    const int other = body.crack_at(marker.position + height * model.voxel * normal - model.crack_edge * forward);
    if (other == 0 || other == number_) continue;
    angle = std::copysign(hooking_angle, height);
    break;
  }
  const Vec3 way = towards(angle);
  // The marker goes on a little way into a crack that it meets, so that the two join.
  if (body.crack_at(marker.position + look_ahead * model.voxel * way) != 0)
    marker.reach = std::min(marker.reach, (look_ahead + 0.5) * model.voxel);
  const double length =
      std::min(marker.reach, model.crack_edge / model.substeps() * (1 - std::pow(toughness / driving.effective(), 2)));
  marker.position += length * way;
  marker.reach = body.is_near(marker.position) ? marker.reach - length : 0;
  return marker;
}

double Crack::advance(double share, double toughness_factor, const Model& model, FineBody& body, Surface* trail) {
  const auto cover = [&](const mesh::Corners& triangle) {
    body.cut(triangle, number_);
    if (trail == nullptr) return;
    const std::uint32_t first = trail->points.size();
    trail->points.insert(trail->points.end(), triangle.begin(), triangle.end());
    trail->add({first, first + 1, first + 2});
  };
  double longest = 0;
  for (Front& front : fronts_) {
    const std::vector<Marker> old = front.markers;
    std::vector<Marker>& now = front.markers;
    for (Marker& marker : now) {
      if (marker.is_live()) marker = moved(marker, front, share, toughness_factor, model, body);
    }
    Vec3 before = now.back().position;
    for (std::size_t k = 0; k < now.size(); ++k) {
      const double length = norm(now[k].position - old[k].position);
      const Vec3 middle = between(std::exchange(before, now[k].position), now[(k + 1) % now.size()].position, 0.5);
      // The front's own tension, without which it would fray without end.
      if (now[k].is_live()) now[k].position = between(now[k].position, middle, 0.25 * length / model.voxel);
      longest = std::max(longest, length);
    }
    for (std::size_t k = 0; k < now.size(); ++k) {
      const std::size_t next = (k + 1) % now.size();
      if (now[k].position != old[k].position) cover({old[k].position, now[k].position, now[next].position});
      if (now[next].position != old[next].position) cover({old[k].position, now[next].position, old[next].position});
    }
    respace(front, model.voxel, cover);
  }
  return longest;
}

std::vector<NodeMove> Crack::plan_moves(Front& front, const Model& model) {
  std::vector<Marker>& markers = front.markers;
  const std::vector<std::size_t> anchors = anchors_of(front);
  const std::size_t count = anchors.size();
  const auto place = [&](std::size_t marker) { return smooth_place(markers, marker, model.substeps() / 4); };
  const auto halfway = [&](std::size_t k) {
    return (anchors[k] + (k + 1 == count ? markers.size() : anchors[k + 1])) / 2;
  };
  std::vector<Vec3> places(count);
  std::vector<bool> goes(count);
  for (std::size_t k = 0; k < count; ++k) {
    goes[k] = norm(place(anchors[k]) - front.tips[k].position) > shortest_move * model.crack_edge;
    places[k] = goes[k] ? place(anchors[k]) : front.tips[k].position;
  }
  std::vector<NodeMove> moves(count);
  std::size_t left = count;
  for (std::size_t k = 0; k < count; ++k) {
    const bool contracts = k + 1 < count && goes[k] && goes[k + 1] && left > 5 &&
                           norm(places[k + 1] - places[k]) < shortest_edge * model.crack_edge;
    if (!contracts) {
      moves[k] = {front.tips[k].node, goes[k] ? sheet_.add_point(places[k]) : front.tips[k].node};
      continue;
    }
    markers[anchors[k]].is_anchor = markers[anchors[k + 1]].is_anchor = false;
    markers[halfway(k)].is_anchor = true;
    moves[k] = {front.tips[k].node, sheet_.add_point(between(places[k], places[k + 1], 0.5))};
    moves[k + 1] = {front.tips[k + 1].node, moves[k].to};
    --left;
    ++k;
  }
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t next = (k + 1) % count;
    const Vec3 a = sheet_.mesh().points[moves[k].to];
    const Vec3 b = sheet_.mesh().points[moves[next].to];
    const Vec3 middle = place(halfway(k));
    // Between two nodes that have stopped, the front may still bulge.
    const Vec3 forward = normalized(front.tips[k].frame.forward + front.tips[next].frame.forward);
    const bool is_long = (goes[k] || goes[next]) && norm(b - a) > longest_edge * model.crack_edge;
    const bool bulges =
        !goes[k] && !goes[next] && dot(middle - between(a, b, 0.5), forward) > 2 * shortest_move * model.crack_edge;
    if ((!is_long && !bulges) || halfway(k) == anchors[k] ||
        std::min(norm(middle - a), norm(middle - b)) < 0.1 * model.crack_edge)
      continue;
    moves[k].middle = sheet_.add_point(middle);
    markers[halfway(k)].is_anchor = true;
  }
  return moves;
}

std::vector<Wake> Crack::extend_sheet(const Model& model) {
  std::vector<std::vector<NodeMove>> moves;
  std::vector<Wake> wakes;
  for (Front& front : fronts_) {
    std::vector<Tip> tips;
    const std::vector<NodeMove>& planned = moves.emplace_back(plan_moves(front, model));
    for (std::size_t k = 0; k < planned.size(); ++k) {
      const auto [from, to, middle] = planned[k];
      const std::vector<Vec3>& at = sheet_.mesh().points;
      if (to != from) wakes.push_back({front.tips[k], norm(at[to] - at[from])});
      if (tips.empty() || tips.back().node != to) tips.push_back({to, at[to]});
      if (middle) tips.push_back({*middle, at[*middle]});
    }
    front.tips = std::move(tips);
    std::ranges::rotate(front.markers, std::ranges::find_if(front.markers, &Marker::is_anchor));
  }
  const std::size_t first_triangle = sheet_.mesh().size();
  sheet_.grow(moves, model.module, model.kernels);
  add_area(first_triangle);
  has_grown_ = has_grown_ || !wakes.empty();
  for (Front& front : fronts_) update_tips(front);
  for (const Wake& wake : wakes) inner_nodes_.push_back(wake.tip.node);
  return wakes;
}

void Crack::weaken_bridges(const Model& model, FineBody& body) const {
  const double radius = std::min({0.5 * model.crack_edge, 0.2 * std::sqrt(area_), 12 * model.voxel});
  for (const Front& front : fronts_) {
    std::optional<Vec3> last;
    for (const Marker& marker : front.markers) {
      if ((!last || norm(marker.position - *last) > radius / 2) && body.contains(marker.position))
        body.weaken(*(last = marker.position), radius);
    }
  }
}

void Crack::confine_to(const FineBody& body) {
  for (Front& front : fronts_) {
    for (Marker& marker : front.markers) {
      if (!body.contains(marker.position)) marker.reach = 0;
    }
    update_tips(front);
  }
  const Surface& mesh = sheet_.mesh();
  std::erase_if(inner_nodes_, [&](std::uint32_t node) { return !body.contains(mesh.points[node]); });
  area_ = 0;
  for (std::size_t k = 0; k < mesh.size(); ++k) {
    if (body.contains(mesh::centroid(mesh.corners(k)))) area_ += norm(mesh::area_vector(mesh.corners(k)));
  }
}

}  // namespace cleave::bem
