#include "verify/shrink.h"

#include <algorithm>
#include <span>

#include "cleave/jit.h"
#include "gmap/winding.h"

namespace cleave::verify {
namespace {

class Remover {
 public:
  explicit Remover(const GMap& map) : module_(cleave::compile("cells", shape_of(map))) {}

  GMap without(GMap map, std::span<const Dart> cells) const {
    Rules rules(module_, map);
    const Operator& delete_cell = module_.find("delete_cell");
    for (const Dart cell : cells) rules.run(delete_cell, {map.handle(cell)});
    return map;
  }

 private:
  CompiledModule module_;
};

/// One dart of each cell: those of the centre's component by their distance from it, then the rest.
std::vector<Dart> cells_outwards(const GMap& map, std::optional<Dart> centre) {
  const int n = map.dimension();
  std::vector<Dart> darts = centre ? map.orbit(*centre, Orbit::component(n)) : std::vector<Dart>{};
  std::ranges::copy(map.cells(Orbit::cell(n)), std::back_inserter(darts));

  const std::vector<std::uint32_t> cell_of = map.label_cells(Orbit::cell(n));
  std::vector<bool> listed(map.slot_count(), false);
  std::vector<Dart> cells;
  for (const Dart dart : darts) {
    if (!listed[cell_of[dart.index]]) cells.push_back(dart);
    listed[cell_of[dart.index]] = true;
  }
  return cells;
}

std::vector<std::uint32_t*> darts_in(Step& step) {
  std::vector<std::uint32_t*> darts(step.hooks.size());
  std::ranges::transform(step.hooks, darts.begin(), [](Dart& hook) { return &hook.index; });
  for (Value& argument : step.arguments) {
    if (auto* handle = std::get_if<Handle>(&argument)) {
      handle->generation = 0;
      darts.push_back(&handle->index);
    }
  }
  return darts;
}

/// The failure on a map with fewer cells, packed, if it is still one.
std::optional<Failure> retry(const Bench& bench, Step step, const GMap& smaller) {
  // Packing numbers the darts anew, so the step must follow.
  const std::vector<std::uint32_t> numbers = gmap_internal::pack(smaller).numbers;
  for (std::uint32_t* dart : darts_in(step)) {
    if (!smaller.contains({*dart})) return std::nullopt;
    *dart = numbers[*dart];
  }

  Failure failure{with_dimension(smaller, smaller.dimension()), std::move(step)};
  GMap after = failure.map;
  failure.outcome = bench.attempt(failure.step, after);
  if (failure.outcome.kind != Outcome::Kind::Failed) return std::nullopt;

  // The hooks for the way back must name the darts of the map as it will be saved.
  const std::vector<std::uint32_t> saved = gmap_internal::pack(after).numbers;
  for (Dart& hook : failure.outcome.undo_hooks) hook.index = saved[hook.index];
  return failure;
}

}  // namespace

GMap patch_around(GMap map, Dart centre, std::size_t cells) {
  const std::vector<Dart> all = cells_outwards(map, centre);
  const Remover remover(map);
  const int dimension = map.dimension();
  return with_dimension(remover.without(std::move(map), std::span(all).subspan(std::min(cells, all.size()))),
                        dimension);
}

/// Runs of cells go first, from the far end, and then shorter ones.
Failure shrink(const Bench& bench, Failure failure) {
  const Remover remover(failure.map);
  if (std::optional<Failure> packed = retry(bench, failure.step, failure.map)) failure = std::move(*packed);

  const auto outwards = [&] {
    return cells_outwards(failure.map,
                          failure.step.hooks.empty() ? std::nullopt : std::optional(failure.step.hooks[0]));
  };
  std::vector<Dart> cells = outwards();

  for (std::size_t run = cells.size(); run > 0; run /= 2) {
    for (std::size_t end = cells.size(); end >= run; end -= run) {
      std::optional<Failure> smaller =
          retry(bench, failure.step, remover.without(failure.map, std::span(cells).subspan(end - run, run)));
      if (!smaller) continue;
      failure = std::move(*smaller);
      cells = outwards();
    }
  }
  return failure;
}

}  // namespace cleave::verify
