#include "run/soft_recording.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/formats.h"
#include "mesh/export_map.h"
#include "simulation/torn_pieces.h"

namespace cleave::run {
namespace {

/// What the standard rules keep for themselves would triple the size of a frame.
void drop_workings(mesh::CellList& mesh) {
  constexpr std::array names{"bulk", "cell_tensor",     "force",           "inverse_mass",    "lambda",       "measure",
                             "mu",   "shear_stiffness", "strut_stiffness", "vertex_strength", "vertex_tensor"};
  for (std::vector<mesh::Field>* fields : {&mesh.point_data, &mesh.cell_data}) {
    std::erase_if(*fields, [&](const mesh::Field& field) { return std::ranges::count(names, field.name) > 0; });
  }
}

/// Exact, since `cleave detail` finds its pieces in a frame by their places at rest.
std::string frame_bytes(const GMap& map) {
  mesh::CellList mesh = mesh::export_map(map);
  drop_workings(mesh);
  mesh.cell_data.push_back({"piece", ValueType::Int, {mesh.components.begin(), mesh.components.end()}});
  return io::write_vtu_as(mesh, io::Encoding::Exact);
}

}  // namespace

void SoftRecording::record_frame() {
  member_.body.model().measure_stress();
  recorder_.add_frame(member_.index, member_.body.time(), frame_bytes(member_.body.map()));
  record_shapes();

  map_.reset();
  map_.emplace(member_.body.map());
  damage_ = member_.body.model().damage();
}

/// A piece stays one actor until it tears. Colours go by size, so the main piece keeps its own as scraps come off.
void SoftRecording::record_shapes() {
  std::vector<simulation::MovingPiece> pieces = simulation::moving_pieces(member_.body.map(), member_.skin.get());
  std::ranges::stable_sort(pieces, std::greater{}, &simulation::MovingPiece::polygons);

  render::Animation& animation = recorder_.animation();
  std::vector<std::size_t> actors;
  for (simulation::MovingPiece& piece : pieces) {
    const auto same = std::ranges::find_if(actors_, [&](std::size_t actor) {
      const Surface& earlier = animation.actors[actor].surface;
      return earlier.triangles == piece.surface.triangles && earlier.points == piece.surface.points;
    });
    const bool is_new = same == actors_.end();
    const std::size_t actor = is_new ? animation.actors.size() : *same;

    if (is_new) {
      const std::uint32_t colour = member_.index + actors.size();
      animation.actors.push_back(
          {fmt::format("{} {}", name_, actor), std::move(piece.surface), colour, animation.times.size() - 1});
    }
    animation.actors[actor].shapes.push_back(std::move(piece.shape));
    actors.push_back(actor);
  }
  actors_ = std::move(actors);
}

void SoftRecording::record_fragments() const {
  recorder_.summary(member_.index)
      .update({{"mass", member_.body.initial_mass()},
               {"measure", member_.measure},
               {"opened_facets", damage_.opened_facets},
               {"removed_cells", damage_.removed_cells},
               {"removed_mass", damage_.removed_mass}});

  for (const simulation::RestingPiece& piece : simulation::pieces_at_rest(*map_, member_.skin.get()))
    recorder_.add_fragment(member_.index, piece.surface, piece.mass, piece.measure);
}

}  // namespace cleave::run
