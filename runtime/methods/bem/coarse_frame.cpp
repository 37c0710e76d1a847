#include "methods/bem/coarse_frame.h"

#include "mesh/conversion.h"
#include "methods/bem/surface_stress.h"

namespace cleave::bem {
namespace {

mesh::Field vector_field(const char* name, const std::vector<Vec3>& vectors) {
  mesh::Field field{name, ValueType::Vec3};
  for (const Vec3& vector : vectors) field.values.insert(field.values.end(), vector.begin(), vector.end());
  return field;
}

mesh::Field intensity_field(const CoarseBody& coarse) {
  std::vector<Vec3> intensities(coarse.mesh().points.size());
  for (const AssembledCrack& assembled : coarse.cracks()) {
    for (const Front& front : assembled.crack.fronts()) {
      for (const FrontNode& node : front.nodes)
        intensities[assembled.points[node.number]] = node.is_active ? node.intensity : Vec3{};
    }
  }
  return vector_field("intensity", intensities);
}

mesh::Field stress_field(const CoarseBody& coarse, const Equilibrium& state, const physics::Material& material) {
  const Surface& outer = coarse.outer().surface();
  mesh::Field field{"stress", ValueType::Real, std::vector<double>(coarse.mesh().size())};
  for (std::size_t k = 0; k < outer.size(); ++k)
    field.values[k] = math::largest_eigenvalue(surface_stress(outer, k, state, material));
  return field;
}

}  // namespace

mesh::CellList coarse_frame(const CoarseBody& coarse, const Equilibrium* state, const physics::Material& material) {
  Surface mesh = coarse.mesh();
  const auto first_of_cracks = mesh.labels.begin() + std::ssize(coarse.outer().surface().labels);
  std::fill(first_of_cracks, mesh.labels.end(), crack_face);
  mesh::CellList cells = mesh::to_cells(mesh, "crack");
  if (state == nullptr) return cells;

  cells.point_data = {vector_field("displacement", state->displacements), intensity_field(coarse)};
  cells.cell_data.push_back(stress_field(coarse, *state, material));
  return cells;
}

}  // namespace cleave::bem
