#include "methods/bem/fracture.h"

#include "methods/bem/breakable_piece.h"
#include "methods/bem/setup.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

/// Each outer shell of a surface, together with the walls of its cavities. The largest is first.
std::vector<Surface> solids_of(const Surface& skin) {
  // The wall of a cavity is wound inwards, so its volume is negative and it sorts to the end.
  std::vector<Surface> solids = components(skin);
  std::ranges::stable_sort(solids, std::greater{}, [](const Surface& shell) { return volume(shell); });

  while (solids.size() > 1 && volume(solids.back()) < 0) {
    system::throw_if_cancelled();
    const Surface cavity = std::move(solids.back());
    solids.pop_back();

    // It belongs to the smallest shell that encloses it.
    std::size_t owner = 0;
    for (std::size_t k = 1; k < solids.size(); ++k) {
      const bool is_larger = volume(solids[k]) > -volume(cavity);
      if (is_larger && mesh::TriangleTree(solids[k]).contains(cavity.points[0])) owner = k;
    }
    append(solids[owner], cavity);
  }
  return solids;
}

}  // namespace

physics::Pieces make_pieces(const physics::Blueprint& blueprint, const Settings& settings) {
  const Setup setup = set_up(blueprint, settings);

  physics::Pieces pieces;
  for (const Surface& solid : solids_of(setup.model->skin->surface())) {
    auto piece = std::make_unique<BreakablePiece>(solid, setup.model);
    for (const Surface& sheet : setup.cracks) piece->add_crack_if_inside(sheet);
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

}  // namespace cleave::bem
