#include "run/recording_need.h"

#include "simulation/size_check.h"

namespace cleave::run {
namespace {

using simulation::MemoryNeed;
using system::Footprint;

// All figures are bytes, resident and in addresses.

/// Measured, for each dart of a body that tears. The copy of its map is kept, and writing a frame or a picture passes.
constexpr MemoryNeed recorded_sheet_need{{130, 620}, {420, 300}};
constexpr MemoryNeed recorded_solid_need{{60, 370}, {120, 150}};
/// A polygon is cut into a triangle for each side, and a polyhedron into a tetrahedron for each side of each face.
constexpr double darts_per_cut_polygon_dart = 3, darts_per_cut_polyhedron_dart = 12;

/// For each vertex of its surface in each frame: 24 in the animation, 12 in the glTF file and 16 in the page.
constexpr Footprint moving_vertex_need{52, 64};
/// For each pair of frames: glTF gives every shape a weight in every frame, of 4 bytes in the file and 5.3 in the page.
constexpr Footprint weight_need{10, 14};

/// For each vertex of any other body's surface: its copies in the animation and in the files, and drawing it.
constexpr MemoryNeed rigid_vertex_need{{400, 400}, {500, 500}};

/// For each body in each frame: a pose or a shape's entries, in the animation and as JSON, and the name of its file.
constexpr Footprint frame_entry_need{1000, 1000};
/// The canvas of the preview, as measured, and in addresses the heap of 64 MiB that the thread for signals may reserve.
constexpr Footprint need_of_any_run{45e6, 112e6};

MemoryNeed soft_recording_need(const scene::Body& body, const simulation::MeshSize& size, double frames) {
  const bool is_sheet = size.dimension == 2;
  double darts = size.darts;
  if (simulation::is_cut_into_simplices(body))
    darts += ((is_sheet ? darts_per_cut_polygon_dart : darts_per_cut_polyhedron_dart) - 1) * size.non_simplex_darts;

  const MemoryNeed map = darts * (is_sheet ? recorded_sheet_need : recorded_solid_need);
  const Footprint shapes = frames * size.surface_vertices * moving_vertex_need + frames * frames * weight_need;
  return {map.kept + shapes, map.passing};
}

MemoryNeed recording_need(const scene::Body& body, const simulation::MeshSize& size, int frames) {
  const MemoryNeed need =
      body.is_soft() ? soft_recording_need(body, size, frames) : size.surface_vertices * rigid_vertex_need;
  return {need.kept + frames * frame_entry_need, need.passing + need_of_any_run};
}

}  // namespace

simulation::Host with_recording_checks(const scene::Description& scene, simulation::Host host) {
  return simulation::with_size_checks(scene, std::move(host), recording_need);
}

}  // namespace cleave::run
