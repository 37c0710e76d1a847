#include "methods/bem/playback.h"

#include <fmt/core.h>

#include <numbers>
#include <numeric>

#include "mesh/conversion.h"
#include "methods/bem/contour.h"
#include "methods/bem/fields.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// At each point, the unit normal of the crack faces around it; zero where there are none.
std::vector<Vec3> crack_normals(const Surface& fine) {
  Surface cracks{fine.points};
  for (std::size_t k = 0; k < fine.size(); ++k) {
    if (fine.labels[k] != outer_face) cracks.add(fine.triangles[k]);
  }
  return point_normals(cracks);
}

mesh::Field vector_field(const char* name, const std::vector<Vec3>& vectors) {
  mesh::Field field{name, ValueType::Vec3};
  for (const Vec3& vector : vectors) field.values.insert(field.values.end(), vector.begin(), vector.end());
  return field;
}

Equilibrium blend(Equilibrium from, const Equilibrium& to, double share) {
  from.displacements.resize(to.displacements.size());
  for (std::size_t k = 0; k < to.displacements.size(); ++k)
    from.displacements[k] += share * (to.displacements[k] - from.displacements[k]);
  for (std::size_t k = 0; k < to.tractions.size(); ++k)
    from.tractions[k] += share * (to.tractions[k] - from.tractions[k]);
  return from;
}

/// The coarse solution, at the points of fine surfaces.
class Deformer {
 public:
  Deformer(const Specimen& specimen, const Equilibrium& state, const Model& model)
      : model_(model),
        outer_(specimen.coarse()),
        all_(specimen.mesh()),
        sheets_(sheets_of(specimen)),
        openings_(state.displacements),
        means_(openings_) {
    const InteriorField field(outer_.surface(), state, model.material());
    const std::size_t first = outer_.surface().points.size();
    system::parallel_each(means_.size() - first, [&](std::size_t k) {
      const Vec3& point = all_.surface().points[first + k];
      const bool is_deep = outer_.contains(point) && !outer_.nearest(point, 0.2 * model.crack_edge);
      means_[first + k] = is_deep ? field.displacement(point) : interpolate(outer_, *outer_.nearest(point), openings_);
    });
  }

  /// `normal` is zero off the cracks.
  Vec3 operator()(const Vec3& point, const Vec3& normal) const {
    const Vec3 mean = model_.settings.displacement * interpolate(all_, *all_.nearest(point), means_);
    const auto spot = sheets_.nearest(point, normal == Vec3{} ? 3 * model_.voxel : model_.crack_edge);
    if (!spot) return mean;
    const Vec3 up = normalized(mesh::area_vector(sheets_.surface().corners(spot->triangle)));
    Vec3 opening = interpolate(sheets_, *spot, openings_);
    opening += std::max(-dot(opening, up), 0.0) * up;  // a crack under compression stays shut
    const double weight = normal == Vec3{}
                              ? std::copysign(1 - spot->distance / (3 * model_.voxel), dot(point - spot->point, up))
                              : std::copysign(1.0, -dot(normal, up));
    return mean + 0.5 * model_.settings.opening * weight * opening;
  }

 private:
  static Surface sheets_of(const Specimen& specimen) {
    Surface sheets{specimen.mesh().points};
    for (std::size_t k = specimen.coarse().surface().size(); k < specimen.mesh().size(); ++k)
      sheets.add(specimen.mesh().triangles[k]);
    return sheets;
  }

  static Vec3 interpolate(const mesh::TriangleTree& tree, const mesh::Spot& spot, const std::vector<Vec3>& values) {
    const Vec3 weights = mesh::barycentric(tree.surface().corners(spot.triangle), spot.point);
    const auto [a, b, c] = tree.surface().triangles[spot.triangle];
    return weights[0] * values[a] + weights[1] * values[b] + weights[2] * values[c];
  }

  const Model& model_;
  const mesh::TriangleTree& outer_;
  mesh::TriangleTree all_, sheets_;
  std::vector<Vec3> openings_, means_;
};

}  // namespace

mesh::CellList coarse_frame(const Specimen& specimen, const Equilibrium* state, const physics::Material& material) {
  Surface mesh = specimen.mesh();
  const Surface& outer = specimen.coarse().surface();
  std::fill(mesh.labels.begin() + std::ssize(outer.labels), mesh.labels.end(), crack_face);
  mesh::CellList cells = mesh::to_cells(mesh, "crack");
  if (state == nullptr) return cells;
  std::vector<Vec3> intensities(mesh.points.size());
  for (const Linked& linked : specimen.cracks()) {
    for (const Front& front : linked.crack.fronts()) {
      for (const Tip& tip : front.tips) intensities[linked.points[tip.node]] = tip.is_live ? tip.intensity : Vec3{};
    }
  }
  cells.point_data = {vector_field("displacement", state->displacements), vector_field("intensity", intensities)};
  std::vector<double>& stress =
      cells.cell_data.emplace_back(mesh::Field{"stress", ValueType::Real, std::vector<double>(mesh.size())}).values;
  for (std::size_t k = 0; k < outer.size(); ++k)
    stress[k] = math::largest_eigenvalue(surface_stress(outer, k, *state, material));
  return cells;
}

void open_gaps(Surface& fine, double voxel) {
  const std::vector<Vec3> normals = crack_normals(fine);
  for (std::size_t k = 0; k < normals.size(); ++k) fine.points[k] += -std::numbers::sqrt3 / 2 * voxel * normals[k];
}

Playback::Playback(const Specimen& specimen, const FineBody& body, const Equilibrium& state, const Model& model,
                   const physics::Observer& observer)
    : specimen_(specimen), model_(model), observer_(observer), last_(state) {
  if (observer.frame && model.settings.fine_frames != Moments::End) body_.emplace(body);
  if (observer.file && model.settings.level_sets) {
    meshing::LevelSet solid("body", model.voxel);
    solid.set_solid(model.skin->surface());
    observer.file("body.vdb", solid.file());
    cracks_.emplace("cracks", model.voxel);
    for (const Linked& linked : specimen.cracks()) cracks_->add_sheet(linked.crack.sheet().mesh());
    write_level_set();
  }
  if (body_) write_body(0, state, 1);
  if (observer.frame && !body_) observer.frame(0, coarse_frame(specimen, &state, model.material()));
}

void Playback::write_level_set() { observer_.file(fmt::format("cracks_{:04}.vdb", level_sets_++), cracks_->file()); }

void Playback::write_fine(const std::vector<const Surface*>& fragments, double steps, const Equilibrium& state,
                          double share) const {
  std::optional<Deformer> deformer;
  if (model_.settings.displacement > 0 || model_.settings.opening > 0)
    deformer.emplace(specimen_, blend(last_, state, share), model_);
  mesh::CellList frame;
  for (std::size_t piece = 0; piece < fragments.size(); ++piece) {
    Surface fine = *fragments[piece];
    if (deformer) {
      const std::vector<Vec3> normals = crack_normals(fine);
      system::parallel_each(normals.size(),
                            [&](std::size_t k) { fine.points[k] += (*deformer)(fine.points[k], normals[k]); });
    }
    mesh::CellList cells = mesh::to_cells(fine, "crack");
    cells.cell_data.push_back({"piece", ValueType::Int, std::vector(cells.size(), static_cast<double>(piece))});
    append(frame, cells);
  }
  observer_.frame(steps * model_.crack_edge / model_.crack_speed(), frame);
}

void Playback::write_body(double steps, const Equilibrium& state, double share) const {
  std::vector<Surface> surfaces;
  for (const FineBody& part : FineBody(*body_).split()) {
    surfaces.push_back(contour(part));
    if (!model_.settings.close_gaps) open_gaps(surfaces.back(), model_.voxel);
  }
  std::vector<const Surface*> fragments(surfaces.size());
  std::ranges::transform(surfaces, fragments.begin(), [](const Surface& surface) { return &surface; });
  write_fine(fragments, steps, state, share);
}

void Playback::add_step(const Equilibrium& state, const std::vector<Surface>& trails) {
  Surface gathered;
  for (std::size_t substep = 0; substep < trails.size(); ++substep) {
    append(gathered, trails[substep]);
    if (substep + 1 < trails.size() && model_.settings.fine_frames != Moments::Substeps) continue;
    const double share = static_cast<double>(substep + 1) / static_cast<double>(trails.size());
    if (cracks_) {
      cracks_->add_sheet(gathered);
      write_level_set();
    }
    if (body_) {
      for (std::size_t k = 0; k < gathered.size(); ++k) body_->cut(gathered.corners(k), 1);
      write_body(static_cast<double>(steps_) + share, state, share);
    }
    gathered = {};
  }
  last_ = state;
  ++steps_;
  if (observer_.frame && !body_) {
    observer_.frame(static_cast<double>(steps_) * model_.crack_edge / model_.crack_speed(),
                    coarse_frame(specimen_, &state, model_.material()));
  }
}

void Playback::finish(const std::vector<const Surface*>& fragments) {
  const bool is_deformed = model_.settings.displacement > 0 || model_.settings.opening > 0;
  if (observer_.frame && !body_ && is_deformed) write_fine(fragments, static_cast<double>(steps_ + 1), last_, 1);
}

}  // namespace cleave::bem
