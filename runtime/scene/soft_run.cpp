#include "scene/soft_run.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "io/export_map.h"
#include "io/formats.h"
#include "io/surfaces.h"

namespace cleave::scene {
namespace {

constexpr double many_steps = 1e6;
constexpr double most_steps = 1e9;
constexpr double implicit_steps = 1000;

/// What the standard rules keep for themselves would triple the size of a frame.
void drop_workings(io::CellList& mesh) {
  constexpr std::array names{"bulk", "cell_tensor",     "force",           "inverse_mass",    "lambda",       "measure",
                             "mu",   "shear_stiffness", "strut_stiffness", "vertex_strength", "vertex_tensor"};
  for (std::vector<io::Field>* fields : {&mesh.point_data, &mesh.cell_data}) {
    std::erase_if(*fields, [&](const io::Field& field) { return std::ranges::count(names, field.name) > 0; });
  }
}

io::CellList skin_at_rest(const GMap& map) {
  return io::export_map(map, {.surface = true, .position = "rest_position"});
}

/// The faces that are off the first skin have been torn open.
void mark_cracks(io::CellList& piece, const geometry::TriangleTree* skin) {
  piece.point_data.clear();
  piece.cell_data.clear();
  if (skin == nullptr) return;
  std::vector<double>& cracks = piece.cell_data.emplace_back(io::Field{"crack", ValueType::Int}).values;
  for (std::size_t face = 0; face < piece.size(); ++face) {
    const double size = std::sqrt(norm(io::area_vector(piece.points, piece.corners(face))));
    cracks.push_back(skin->nearest(io::mean_point(piece.points, piece.corners(face)), 0.05 * size) ? 0 : 1);
  }
}

}  // namespace

SoftRun::SoftRun(const Scene& scene, const Host& host) : scene_(scene) {
  for (const Body& body : scene.bodies) {
    if (!body.is_soft()) continue;
    Member& member = members_.emplace_back(Member{body.index, make_body(body, scene, host)});
    const GMap& map = member.body.map();
    member.measure = io::measure(io::export_map(map, {.position = "rest_position"}));
    if (map.dimension() == 3) member.skin = std::make_unique<geometry::TriangleTree>(io::to_surface(skin_at_rest(map)));
  }
  if (!is_empty()) steps_ = count_steps(host.warn);
}

std::int64_t SoftRun::count_steps(const io::Warn& warn) {
  const Member& stiffest =
      *std::ranges::min_element(members_, {}, [](const Member& member) { return member.body.stable_step(); });
  const Body& body = scene_.bodies[stiffest.index];
  if (!scene_.integrator && !scene_.time_step && scene_.duration / stiffest.body.stable_step() > many_steps) {
    warn(
        fmt::format("body '{}' would take {:.3g} explicit steps, so the run is implicit, which softens impacts; set "
                    "`integrator` to choose",
                    body.name, scene_.duration / stiffest.body.stable_step()));
    for (Member& member : members_) member.body.set_integrator(tearing::Integrator::Implicit);
  }
  const double stable = stiffest.body.stable_step();
  const double step =
      scene_.time_step.value_or(std::min(stable, scene_.duration / (std::isinf(stable) ? implicit_steps : 1)));
  const double steps = std::ceil(scene_.duration / step * (1 - 1e-12));
  const std::string message = fmt::format(
      "body '{}' takes {:.3g} steps of {:.3g} s; a shorter duration, a softer material, a coarser mesh or implicit "
      "Euler needs fewer",
      body.name, steps, step);
  if (steps > most_steps) throw InputError(body.place + ": error: " + message);
  if (steps > many_steps) warn(message);
  return static_cast<std::int64_t>(steps);
}

void SoftRun::step() {
  for (Member& member : members_) member.body.step(scene_.duration / static_cast<double>(steps_), scene_.surroundings);
}

/// A piece stays one actor until it tears. Colours go by size, so the main piece keeps its own as scraps come off.
void SoftRun::add_actors(Member& member, io::Animation& animation) const {
  std::vector<io::CellList> pieces = io::split_components(io::export_map(member.body.map(), {.surface = true}));
  std::ranges::stable_sort(pieces, std::greater{}, &io::CellList::size);
  std::vector<std::size_t> actors;
  for (io::CellList& piece : pieces) {
    std::vector<Vec3> shape = piece.points;
    const std::vector<double>& rest = std::ranges::find(piece.point_data, "rest_position", &io::Field::name)->values;
    for (std::size_t k = 0; k < rest.size(); ++k) piece.points[k / 3][k % 3] = rest[k];
    mark_cracks(piece, member.skin.get());
    geometry::Surface surface = io::to_surface(piece, "crack");
    const auto same = std::ranges::find_if(member.actors, [&](std::size_t actor) {
      return animation.actors[actor].surface.triangles == surface.triangles &&
             animation.actors[actor].surface.points == surface.points;
    });
    if (same == member.actors.end()) {
      const std::uint32_t colour = member.index + actors.size();
      animation.actors.push_back({fmt::format("{} {}", scene_.bodies[member.index].name, animation.actors.size()),
                                  std::move(surface), colour, animation.times.size() - 1});
    }
    animation.actors[actors.emplace_back(same == member.actors.end() ? animation.actors.size() - 1 : *same)]
        .shapes.push_back(std::move(shape));
  }
  member.actors = std::move(actors);
}

void SoftRun::record_frame(Recorder& recorder) {
  for (Member& member : members_) {
    member.body.model().measure_stress();
    io::CellList mesh = io::export_map(member.body.map());
    drop_workings(mesh);
    mesh.cell_data.push_back({"piece", ValueType::Int, {mesh.components.begin(), mesh.components.end()}});
    // `cleave detail` finds its pieces in these by their places at rest.
    recorder.add_frame(member.index, member.body.time(), io::write_vtu_as(mesh, io::Encoding::Exact));
    add_actors(member, recorder.animation());
  }
}

void SoftRun::record_fragments(Recorder& recorder) const {
  for (const Member& member : members_) {
    const GMap& map = member.body.map();
    const auto& damage = member.body.model().damage();
    recorder.summary(member.index)
        .update({{"mass", member.body.initial_mass()},
                 {"measure", member.measure},
                 {"opened_facets", damage.opened_facets},
                 {"removed_cells", damage.removed_cells},
                 {"removed_mass", damage.removed_mass}});
    const std::vector<io::CellList> wholes = io::split_components(io::export_map(map, {.position = "rest_position"}));
    std::vector<io::CellList> skins = io::split_components(skin_at_rest(map));
    for (std::size_t k = 0; k < wholes.size(); ++k) {
      mark_cracks(skins[k], member.skin.get());
      const std::vector<double>& masses = std::ranges::find(wholes[k].point_data, "mass", &io::Field::name)->values;
      recorder.add_fragment(member.index, skins[k], std::accumulate(masses.begin(), masses.end(), 0.0),
                            io::measure(wholes[k]));
    }
  }
}

}  // namespace cleave::scene
