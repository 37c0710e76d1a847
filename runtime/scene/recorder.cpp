#include "scene/recorder.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "geometry/bounds.h"
#include "io/atomic_file.h"
#include "io/export_map.h"
#include "io/formats.h"

namespace cleave::scene {
namespace {

using nlohmann::ordered_json;

constexpr std::size_t most_panels = 6;

std::string frame_file(std::size_t body, std::size_t frame) {
  return fmt::format("frames/body{}_{:04}.vtu", body + 1, frame);
}

/// What the standard rules keep for themselves would triple the size of a frame.
void drop_workings(io::CellList& mesh) {
  constexpr std::array names{"bulk", "cell_tensor",     "force",           "inverse_mass",    "lambda",       "measure",
                             "mu",   "shear_stiffness", "strut_stiffness", "vertex_strength", "vertex_tensor"};
  for (std::vector<io::Field>* fields : {&mesh.point_data, &mesh.cell_data}) {
    std::erase_if(*fields, [&](const io::Field& field) { return std::ranges::count(names, field.name) > 0; });
  }
}

/// Colours go by size, so the main piece keeps its colour as scraps come off.
void add_to_panel(const io::CellList& surface, std::uint32_t first_colour, io::CellList& panel) {
  std::vector<io::CellList> pieces = io::split_components(surface);
  std::ranges::stable_sort(pieces, std::greater{}, &io::CellList::size);
  for (std::uint32_t rank = 0; rank < pieces.size(); ++rank) {
    io::CellList& piece = pieces[rank];
    for (std::uint32_t& corner : piece.all_corners) corner += panel.points.size();
    for (std::size_t cell = 0; cell < piece.size(); ++cell) panel.add(io::Shape::Polygon, piece.corners(cell));
    panel.components.resize(panel.size(), first_colour + rank);
    panel.points.insert(panel.points.end(), piece.points.begin(), piece.points.end());
  }
}

/// Spheres and boxes, as rings of quads about the y axis. A plane would hide the body.
void add_to_panel(const tearing::Collider& collider, double time, io::CellList& panel) {
  if (collider.shape == tearing::Collider::Shape::Plane) return;
  const bool is_box = collider.shape == tearing::Collider::Shape::Box;
  const std::uint32_t around = is_box ? 4 : 32;
  const std::uint32_t rings = is_box ? 3 : 16;
  // A sphere is drawn a little small, or it would show between the vertices that lie on it.
  const Vec3 size = is_box ? collider.size : 0.96 * collider.size[0] * Vec3{1, 1, 1};
  const std::uint32_t first = panel.points.size();
  for (std::uint32_t ring = 0; ring <= rings; ++ring) {
    const double latitude = std::numbers::pi * ring / rings;
    const double height = is_box ? std::copysign(1.0, std::cos(latitude)) : std::cos(latitude);
    const double radius = std::sin(latitude) * (is_box ? std::sqrt(8.0 / 3) : 1);
    for (std::uint32_t k = 0; k < around; ++k) {
      const double longitude = 2 * std::numbers::pi * (k + 0.5) / around;
      panel.points.push_back(
          collider.position + time * collider.velocity +
          Vec3{size[0] * radius * std::cos(longitude), size[1] * height, size[2] * radius * std::sin(longitude)});
      const std::uint32_t here = first + ring * around + k;
      const std::uint32_t next = first + ring * around + (k + 1) % around;
      if (ring > 0) panel.add(io::Shape::Polygon, {here - around, next - around, next, here});
    }
  }
  panel.components.resize(panel.size(), io::scenery);
}

/// A wide scene gets wide panels.
io::PictureOptions layout_for(const io::CellList& first_panel) {
  geometry::Bounds box;
  for (const Vec3& point : first_panel.points) box.add(point);
  const Vec3 extent = box.high - box.low;
  if (extent[0] > 5 * std::max(extent[1], extent[2]))
    return {.panel_width = 900, .panel_height = 290, .columns = 2, .edges = false};
  return {.panel_width = 600, .panel_height = 440, .edges = false};
}

ordered_json write_fragments(const GMap& map, std::size_t body, const RunFolder& folder) {
  const std::vector<io::CellList> wholes = io::split_components(io::export_map(map, {.position = "rest_position"}));
  std::vector<io::CellList> skins =
      io::split_components(io::export_map(map, {.surface = true, .position = "rest_position"}));
  ordered_json fragments = ordered_json::array();
  for (std::size_t k = 0; k < wholes.size(); ++k) {
    const std::string file = fmt::format("fragments/body{}_{:04}.ply", body + 1, k);
    skins[k].point_data.clear();
    skins[k].cell_data.clear();
    io::write_atomically(folder / file, io::write_ply(skins[k]));
    const std::vector<double>& masses = std::ranges::find(wholes[k].point_data, "mass", &io::Field::name)->values;
    fragments.push_back({{"file", file},
                         {"mass", std::accumulate(masses.begin(), masses.end(), 0.0)},
                         {"measure", io::measure(wholes[k])}});
  }
  return fragments;
}

}  // namespace

Recorder::Recorder(const Scene& scene, const RunFolder& folder) : scene_(scene), folder_(folder) {}

void Recorder::add_frame(std::vector<tearing::SoftBody>& bodies) {
  const std::size_t frame = times_.size();
  times_.push_back(bodies[0].time());
  const bool in_preview = frame * (most_panels - 1) >= panels_.size() * (scene_.frames - 1);
  if (in_preview) panels_.push_back({{}, fmt::format("t = {:.3g} s", times_.back())});
  for (std::uint32_t body = 0; body < bodies.size(); ++body) {
    bodies[body].model().measure_stress();
    io::CellList mesh = io::export_map(bodies[body].map());
    drop_workings(mesh);
    if (frame == 0) measures_.push_back(io::measure(io::export_map(bodies[body].map(), {.position = "rest_position"})));
    mesh.cell_data.push_back({"piece", ValueType::Int, {mesh.components.begin(), mesh.components.end()}});
    io::write_atomically(folder_ / frame_file(body, frame), io::write_vtu(mesh));
    if (in_preview) add_to_panel(io::export_map(bodies[body].map(), {.surface = true}), body, panels_.back().surface);
  }
  for (const tearing::Collider& collider : scene_.surroundings.colliders) {
    if (in_preview) add_to_panel(collider, times_.back(), panels_.back().surface);
  }
}

ordered_json Recorder::finish(const std::vector<tearing::SoftBody>& bodies) const {
  std::string collection = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  ordered_json summaries;
  for (std::size_t body = 0; body < bodies.size(); ++body) {
    ordered_json& summary =
        summaries.emplace_back(ordered_json{{"name", scene_.bodies[body].name},
                                            {"mass", bodies[body].initial_mass()},
                                            {"measure", measures_[body]},
                                            {"opened_facets", bodies[body].model().damage().opened_facets},
                                            {"removed_cells", bodies[body].model().damage().removed_cells},
                                            {"removed_mass", bodies[body].model().damage().removed_mass},
                                            {"fragments", write_fragments(bodies[body].map(), body, folder_)}});
    for (std::size_t frame = 0; frame < times_.size(); ++frame) {
      summary["frames"].push_back(frame_file(body, frame));
      collection += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" file=\"{}\"/>\n", times_[frame], body,
                                frame_file(body, frame));
    }
  }
  io::write_atomically(folder_ / "frames.pvd", collection + "</Collection>\n</VTKFile>\n");
  io::write_atomically(folder_ / "preview.png", io::draw_png(panels_, layout_for(panels_[0].surface)));
  return summaries;
}

}  // namespace cleave::scene
