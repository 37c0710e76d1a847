#include "scene/rigid_run.h"

#include <fmt/core.h>

#include "io/formats.h"
#include "io/surfaces.h"
#include "rigid/overlap.h"
#include "scene/blueprint.h"
#include "scene/bodies.h"
#include "scene/display.h"
#include "scene/props.h"

namespace cleave::scene {
namespace {

constexpr double most_rigid_steps = 1e8;

struct Placed {
  const Body* body;
  rigid::Pieces pieces;
  geometry::TriangleTree surface;  // where it starts
  double size;
};

Placed place(const Body& body, const Scene& scene, const Host& host) {
  rigid::Pieces pieces = make_pieces(body, scene, host);
  geometry::Surface surface;
  for (const auto& piece : pieces) append(surface, moved(piece->surface(), {body.rotation, body.position}));
  if (!body.is_fixed && scene.duration > 0) require_outside(scene, body, surface.points);
  const double size = geometry::bounds(surface.points).diagonal();
  return {&body, std::move(pieces), geometry::TriangleTree(std::move(surface)), size};
}

void require_apart(const Placed& a, const Placed& b) {
  const auto is_open = [](const Placed& placed) {
    return placed.body->is_fixed && !is_closed_manifold(placed.surface.surface());
  };
  if (a.body->is_fixed && b.body->is_fixed) return;
  if (!rigid::overlap(a.surface, b.surface, overlap_tolerance * std::min(a.size, b.size)) || is_open(a) || is_open(b))
    return;
  throw InputError(fmt::format("{}: error: body '{}' starts inside body '{}'; move one of them", a.body->place,
                               a.body->name, b.body->name));
}

}  // namespace

std::unique_ptr<rigid::World> make_world(const Scene& scene, const Host& host) {
  std::vector<Placed> bodies;
  double size = 0;  // of the largest that can move
  for (const Body& body : scene.bodies) {
    if (body.is_soft()) continue;
    bodies.push_back(place(body, scene, host));
    for (std::size_t k = 0; k + 1 < bodies.size() && scene.duration > 0; ++k) require_apart(bodies.back(), bodies[k]);
    if (!body.is_fixed) size = std::max(size, bodies.back().size);
  }
  if (bodies.empty()) return nullptr;
  const tearing::Surroundings& around = scene.surroundings;
  auto world = std::make_unique<rigid::World>(around.gravity, around.drag, size > 0 ? size : 1, host.warn);
  for (Placed& placed : bodies) {
    const Body& body = *placed.body;
    const double compliance = (1 - body.material.poisson * body.material.poisson) / body.material.young;
    world->add({body.name, body.rubbing, compliance, body.is_fixed}, std::move(placed.pieces),
               {{body.rotation, body.position}, body.velocity, body.spin});
  }
  for (const tearing::Collider& collider : around.colliders) {
    rigid::Family family{"collider", {around.friction, scene.restitution}, 0, true};
    if (collider.shape == tearing::Collider::Shape::Plane) family.plane = collider.size;
    rigid::Pieces pieces;
    pieces.push_back(make_obstacle(collider));
    world->add(std::move(family), std::move(pieces), {{identity, collider.position}, collider.velocity});
  }
  return world;
}

/// Pieces of one body are not watched for tunnelling, so they may move only a small share of its size.
double longest_step(const Scene& scene, const rigid::World& world) {
  const double gravity = norm(scene.surroundings.gravity);
  double speed = 0;
  double size = geometry::Bounds::huge;
  for (const rigid::Fragment& fragment : world.fragments()) {
    speed = std::max(speed, norm(fragment.after.velocity));
    if (fragment.piece->weakest()) size = std::min(size, world.families()[fragment.family].size);
  }
  const double fitting = std::min(0.02 * size / (speed + std::sqrt(gravity * std::min(size, 1e9))), 1.0 / 240);
  return scene.time_step.value_or(
      std::min(std::max(fitting, std::min(scene.duration / 2000, 1.0 / 240)), scene.duration / 50));
}

RigidRun::RigidRun(const Scene& scene, const Host& host) : scene_(scene), world_(make_world(scene, host)) {
  for (const Body& body : scene.bodies) {
    if (!body.is_soft()) bodies_.push_back(body.index);
  }
  if (is_empty()) return;

  wholes_.resize(bodies_.size());
  for (const rigid::Fragment& fragment : world_->fragments()) {
    if (fragment.family >= bodies_.size()) break;
    wholes_[fragment.family].first += fragment.piece->mass().mass();
    wholes_[fragment.family].second += fragment.piece->mass().volume();
  }
  time_step_ = longest_step(scene, *world_);
  if (scene.duration > most_rigid_steps * time_step_) {
    throw InputError(
        fmt::format("the run takes {:.3g} steps of {:.3g} s; a shorter duration or a longer time_step needs fewer",
                    scene.duration / time_step_, time_step_));
  }
}

std::vector<std::size_t> RigidRun::fragments_of(std::size_t family) const {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < world_->fragments().size(); ++k) {
    if (world_->fragments()[k].family == family && !world_->fragments()[k].is_broken) found.push_back(k);
  }
  return found;
}

void RigidRun::apply_loads(Recorder& recorder, const std::function<void()>& poll) {
  for (std::size_t family = 0; family < bodies_.size(); ++family) {
    const Body& body = scene_.bodies[bodies_[family]];
    const bool is_loaded =
        std::ranges::any_of(body.loads, [](const RegionLoad& load) { return load.load.value != Vec3{}; });
    if (!is_loaded && (scene_.duration > 0 || body.loads.empty())) continue;
    rigid::Observer observer;
    if (scene_.duration == 0) {
      observer.frame = [&](double time, const io::CellList& mesh) {
        poll();
        recorder.add_frame(body.index, time, io::write_vtu_as(mesh, io::Encoding::Packed));
      };
      observer.file = [&](const std::string& name, const std::string& bytes) {
        recorder.add_volume(body.index, name, bytes);
      };
    }
    for (const std::size_t fragment : fragments_of(family)) {
      blaming(body, [&] {
        for (const auto& [position, intensity] : world_->load(fragment, observer)) {
          recorder.summary(body.index)["initial_front"].push_back({{"position", position}, {"k", intensity}});
        }
      });
    }
  }
}

void RigidRun::step() {
  step_start_ = world_->time();
  world_->step(time_step_);
  ++steps_;
}

/// The largest piece keeps its parent's colour.
void RigidRun::record_pose(std::size_t fragment, const geometry::Pose& pose, io::Animation& animation) {
  const auto [found, is_new] = actors_.emplace(fragment, animation.actors.size());
  if (is_new) {
    const std::vector<rigid::Fragment>& all = world_->fragments();
    const rigid::Family& family = world_->families()[all[fragment].family];
    const Body& body = scene_.bodies[bodies_[all[fragment].family]];
    std::uint32_t colour = all[fragment].piece->mass().volume() > family.volume / 2 ? body.index : fragment;
    const auto is_rigid = [](const Body& other) { return other.method == Method::Rigid; };
    if (is_rigid(body) && !std::ranges::all_of(scene_.bodies, is_rigid)) colour = io::scenery;
    animation.actors.push_back({all[fragment].parent ? fmt::format("{} piece {}", body.name, fragment) : body.name,
                                all[fragment].piece->surface(), colour, animation.times.size() - 1});
  }
  animation.actors[found->second].poses.push_back(pose);
}

void RigidRun::record_frame(double time, Recorder& recorder) {
  const double share = steps_ == 0 ? 1 : (time - step_start_) / (world_->time() - step_start_);
  for (std::size_t family = 0; family < bodies_.size(); ++family) {
    io::CellList frame;
    for (const std::size_t k : fragments_of(family)) {
      const rigid::Fragment& fragment = world_->fragments()[k];
      const geometry::Pose pose = fragment.pose_at(share);
      record_pose(k, pose, recorder.animation());
      if (!meshes_.contains(k) || meshes_[k].first != fragment.analyses)
        meshes_[k] = {fragment.analyses, fragment.piece->mesh()};
      io::CellList placed = meshes_[k].second;
      std::ranges::transform(placed.points, placed.points.begin(), pose);
      placed.cell_data.push_back({"piece", ValueType::Int, std::vector(placed.size(), static_cast<double>(k))});
      append(frame, placed);
    }
    recorder.add_frame(bodies_[family], time, io::write_vtu_as(frame, io::Encoding::Packed));
  }
  std::erase_if(meshes_, [&](const auto& entry) { return world_->fragments()[entry.first].is_broken; });
}

std::vector<std::string> RigidRun::record_display(Recorder& recorder) {
  std::map<std::size_t, std::vector<geometry::Pose>> poses;
  for (std::size_t family = 0; family < bodies_.size(); ++family) {
    const std::vector<std::size_t> fragments = fragments_of(family);
    std::vector<const geometry::Surface*> surfaces(fragments.size());
    std::ranges::transform(fragments, surfaces.begin(),
                           [&](std::size_t k) { return &world_->fragments()[k].piece->surface(); });
    const Body& body = scene_.bodies[bodies_[family]];
    const auto shown = display_poses(surfaces, {body.rotation, body.position});
    for (std::size_t k = 0; k < fragments.size(); ++k) poses[fragments[k]] = shown[k];
  }
  for (std::size_t moment = 0; moment < display_labels().size(); ++moment) {
    recorder.animation().times.push_back(static_cast<double>(moment));
    for (const auto& [fragment, each] : poses) record_pose(fragment, each[moment], recorder.animation());
  }
  return display_labels();
}

void RigidRun::record_fragments(Recorder& recorder) const {
  for (std::size_t family = 0; family < bodies_.size(); ++family) {
    const rigid::Family& kin = world_->families()[family];
    recorder.summary(bodies_[family])
        .update({{"mass", wholes_[family].first},
                 {"measure", wholes_[family].second},
                 {"analyses", kin.analyses},
                 {"cracks", kin.cracks}});
    for (const std::size_t k : fragments_of(family)) {
      std::vector<geometry::Pose> poses;
      for (std::optional<std::size_t> elder = k; elder; elder = world_->fragments()[*elder].parent) {
        if (!actors_.contains(*elder)) continue;
        const std::vector<geometry::Pose>& earlier = recorder.animation().actors[actors_.at(*elder)].poses;
        poses.insert(poses.begin(), earlier.begin(), earlier.end());
      }
      const rigid::Fragment& fragment = world_->fragments()[k];
      recorder.add_fragment(bodies_[family], io::to_cells(fragment.piece->surface(), "crack"),
                            fragment.piece->mass().mass(), fragment.piece->mass().volume(),
                            Flight{poses, fragment.born, recorder.animation().actors[actors_.at(k)].colour});
    }
  }
}

}  // namespace cleave::scene
