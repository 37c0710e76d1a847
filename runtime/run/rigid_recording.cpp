#include "run/rigid_recording.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "io/formats.h"
#include "mesh/conversion.h"
#include "run/display.h"

namespace cleave::run {

physics::Observer RigidRecording::observer_of(std::size_t body) {
  physics::Observer observer;
  observer.frame = [this, body](double time, const mesh::CellList& mesh) {
    recorder_.add_frame(body, time, io::write_vtu_as(mesh, io::Encoding::Packed));
  };
  observer.file = [this, body](const std::string& name, const std::string& bytes) {
    recorder_.add_volume(body, name, bytes);
  };
  return observer;
}

void RigidRecording::take_stock(double time) {
  wholes_ = bodies_.bodies();
  fragments_ = bodies_.fragments(time);
}

RigidRecording::Role RigidRecording::make_role(const Fragment& fragment) {
  const scene::Body& body = scene_.bodies[fragment.body];
  render::Animation& animation = recorder_.animation();

  // The main piece keeps its body's colour. Beside bodies that break, those that cannot are grey.
  const double whole = std::ranges::find(wholes_, body.index, &simulation::RigidBody::index)->volume;
  std::uint32_t colour = fragment.measure > whole / 2 ? body.index : *fragment.id;
  const auto is_rigid = [](const scene::Body& other) { return other.method == scene::Method::Rigid; };
  if (is_rigid(body) && !std::ranges::all_of(scene_.bodies, is_rigid)) colour = render::scenery;

  // A fragment that came and went between two frames has no role.
  Role role{animation.actors.size(), fragment.parent};
  while (role.ancestor && !roles_.contains(*role.ancestor))
    role.ancestor = bodies_.world().fragments()[*role.ancestor].parent;

  const std::string name = fragment.parent ? fmt::format("{} piece {}", body.name, *fragment.id) : body.name;
  animation.actors.push_back({name, *fragment.surface, colour, animation.times.size() - 1});
  return role;
}

void RigidRecording::record_pose(const Fragment& fragment, const Pose& pose) {
  if (!roles_.contains(*fragment.id)) roles_.emplace(*fragment.id, make_role(fragment));
  recorder_.animation().actors[roles_[*fragment.id].actor].poses.push_back(pose);
}

const mesh::CellList& RigidRecording::mesh_of(std::size_t id) {
  const rigid::Fragment& fragment = bodies_.world().fragments()[id];
  if (!meshes_.contains(id) || meshes_[id].first != fragment.analyses)
    meshes_[id] = {fragment.analyses, fragment.piece->mesh()};
  return meshes_[id].second;
}

void RigidRecording::record_frame(double time) {
  take_stock(time);
  std::erase_if(meshes_, [&](const auto& entry) { return bodies_.world().fragments()[entry.first].is_broken; });

  for (const simulation::RigidBody& body : wholes_) {
    mesh::CellList frame;
    for (const Fragment& fragment : fragments_) {
      if (fragment.body != body.index) continue;
      record_pose(fragment, fragment.pose);

      mesh::CellList placed = mesh_of(*fragment.id);
      std::ranges::transform(placed.points, placed.points.begin(), fragment.pose);
      const std::vector<double> numbers(placed.size(), static_cast<double>(*fragment.id));
      placed.cell_data.push_back({"piece", ValueType::Int, numbers});
      append(frame, placed);
    }
    recorder_.add_frame(body.index, time, io::write_vtu_as(frame, io::Encoding::Packed));
  }
}

void RigidRecording::record_display() {
  take_stock(0);

  std::map<std::size_t, std::pair<const Fragment*, std::vector<Pose>>> shown;  // by id
  for (const simulation::RigidBody& whole : wholes_) {
    std::vector<const Fragment*> fragments;
    std::vector<const Surface*> surfaces;
    for (const Fragment& fragment : fragments_) {
      if (fragment.body != whole.index) continue;
      fragments.push_back(&fragment);
      surfaces.push_back(fragment.surface.get());
    }

    const scene::Body& body = scene_.bodies[whole.index];
    const std::vector<std::vector<Pose>> poses = display_poses(surfaces, {body.rotation, body.position});
    for (std::size_t k = 0; k < fragments.size(); ++k) shown[*fragments[k]->id] = {fragments[k], poses[k]};
  }

  recorder_.set_labels(display_labels());
  for (std::size_t moment = 0; moment < display_labels().size(); ++moment) {
    recorder_.animation().times.push_back(static_cast<double>(moment));
    for (const auto& [id, entry] : shown) record_pose(*entry.first, entry.second[moment]);
  }
}

void RigidRecording::record_fragments() const {
  for (const simulation::RigidBody& body : wholes_) {
    Json& summary = recorder_.summary(body.index);
    for (const auto& [position, intensity] : body.initial_front)
      summary["initial_front"].push_back({{"position", position}, {"k", intensity}});
    summary.update(
        {{"mass", body.mass}, {"measure", body.volume}, {"analyses", body.analyses}, {"cracks", body.cracks}});
  }

  const std::vector<render::Actor>& actors = recorder_.animation().actors;
  for (const Fragment& fragment : fragments_) {
    // Before it broke off, a fragment moved with its ancestors.
    Flight flight{.born = fragment.born, .colour = actors[roles_.at(*fragment.id).actor].colour};
    for (std::optional<std::size_t> id = fragment.id; id; id = roles_.at(*id).ancestor) {
      const std::vector<Pose>& earlier = actors[roles_.at(*id).actor].poses;
      flight.poses.insert(flight.poses.begin(), earlier.begin(), earlier.end());
    }
    recorder_.add_fragment(fragment.body, mesh::to_cells(*fragment.surface, "crack"), fragment.mass, fragment.measure,
                           flight);
  }
}

}  // namespace cleave::run
