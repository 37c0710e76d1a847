#include "methods/bem/specimen.h"

namespace cleave::bem {
namespace {

std::vector<std::optional<Vec3>> displacements_of(const Surface& coarse, const Model& model) {
  std::vector<std::optional<Vec3>> held(coarse.size());
  std::ranges::transform(coarse.labels, held.begin(), [&](int label) { return model.conditions[label].displacement; });
  return held;
}

}  // namespace

Specimen::Specimen(const Surface& coarse, const Model& model)
    : coarse_(coarse), elements_(coarse, model.material(), displacements_of(coarse, model)) {}

void Specimen::link_sheets() {
  for (Linked& linked : cracks_) {
    const Surface& sheet = linked.crack.sheet().mesh();
    while (linked.points.size() < sheet.points.size())
      linked.points.push_back(elements_.assembler().add_point(sheet.points[linked.points.size()]));
    for (; linked.triangles < sheet.size(); ++linked.triangles) {
      const auto [a, b, c] = sheet.triangles[linked.triangles];
      elements_.assembler().add_triangle({linked.points[a], linked.points[b], linked.points[c]});
    }
  }
}

void Specimen::open_sheets() {
  std::vector<std::uint32_t> points;
  for (Linked& linked : cracks_) {
    for (; linked.opened < linked.crack.inner_nodes().size(); ++linked.opened)
      points.push_back(linked.points[linked.crack.inner_nodes()[linked.opened]]);
  }
  elements_.open(points);
}

}  // namespace cleave::bem
