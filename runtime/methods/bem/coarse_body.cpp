#include "methods/bem/coarse_body.h"

namespace cleave::bem {
namespace {

std::vector<std::optional<Vec3>> held_displacements(const Surface& outer, const Model& model) {
  std::vector<std::optional<Vec3>> held(outer.size());
  std::ranges::transform(outer.labels, held.begin(), [&](int label) { return model.conditions[label].displacement; });
  return held;
}

}  // namespace

CoarseBody::CoarseBody(const Surface& outer, const Model& model)
    : outer_(outer), solver_(outer, model.material(), held_displacements(outer, model)) {}

void CoarseBody::update_mesh() {
  Assembler& assembler = solver_.assembler();
  for (AssembledCrack& assembled : cracks_) {
    // A sheet only ever gains points and triangles, at the ends of its lists.
    const Surface& sheet = assembled.crack.sheet().mesh();
    std::vector<std::uint32_t>& points = assembled.points;
    for (std::size_t node = points.size(); node < sheet.points.size(); ++node)
      points.push_back(assembler.add_point(sheet.points[node]));

    for (std::size_t triangle = assembled.triangle_count; triangle < sheet.size(); ++triangle) {
      const auto [a, b, c] = sheet.triangles[triangle];
      assembler.add_triangle({points[a], points[b], points[c]});
    }
    assembled.triangle_count = sheet.size();
  }
}

void CoarseBody::update_unknowns() {
  std::vector<std::uint32_t> new_points;
  for (AssembledCrack& assembled : cracks_) {
    const std::vector<std::uint32_t>& nodes = assembled.crack.inner_nodes();
    for (std::size_t k = assembled.unknown_count; k < nodes.size(); ++k)
      new_points.push_back(assembled.points[nodes[k]]);
    assembled.unknown_count = nodes.size();
  }
  solver_.add_unknowns(new_points);
}

}  // namespace cleave::bem
