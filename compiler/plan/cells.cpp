#include "plan/cells.h"

#include <algorithm>
#include <cstdint>
#include <string>

#include "plan/new_cells.h"
#include "plan/reshaped_cells.h"
#include "plan/tags.h"

namespace cleave::plan {

using namespace ir;
using check::Fate;

namespace {

void label_created_darts(const TableChange& change, const Fate& fate, const std::vector<Value>& darts,
                         const Value& cell) {
  const MapAccess& map = change.match.map;
  for (const int node : fate.nodes) {
    const bool is_created = !change.match.rule.nodes[node].left;
    if (is_created) map.code.assign(map.cell(change.table, darts[node]), cell);
  }
}

/// At one position of a preserved region:
///
///     cell = the old cell
///     cell_of[dart] = cell                       for each created dart
///     size[cell] += created - deleted
void join_preserved_cell(const TableChange& change, const Fate& fate, const Value& position,
                         const std::vector<Value>& darts) {
  const MapAccess& map = change.match.map;
  const check::Region& parent = fate.parents[0];

  // In cell notation a cell can be preserved although all its darts are replaced.
  const int old_node = fate.kept.empty() ? parent.nodes[0] : fate.kept[0];
  const Value cell = map.code.let("cell", change.old_cell(old_node, position));
  label_created_darts(change, fate, darts, cell);

  // Sizes are u32, so a negative growth wraps round to a subtraction.
  const std::int64_t growth = std::ssize(fate.nodes) - std::ssize(parent.nodes);
  if (growth != 0) map.code.increase(map.cell_size(change.table, cell), constant(u32, growth));
}

/// Whether the sizes of an old region's cells have already been put right, as they were preserved or regrouped.
bool is_size_settled(const TableChange& change, const check::Region& old) {
  return std::ranges::any_of(change.fates, [&](const Fate& fate) {
    return fate.descends_from(old) && (fate.kind == Fate::Kind::Preserved || change.is_decided_by_rule);
  });
}

/// Takes the deleted darts off the sizes of the other old cells.
void release_deleted_darts(const TableChange& change) {
  const check::Rule& rule = change.match.rule;

  change.match.positions.for_each([&](const Value& i) {
    for (const check::Region& old : change.old_regions) {
      std::vector<int> deleted;
      for (const int node : old.nodes) {
        if (!rule.nodes[node].right) deleted.push_back(node);
      }

      if (deleted.empty() || is_size_settled(change, old)) continue;
      change.shrink_cell(change.old_cell(deleted[0], i), integer(std::ssize(deleted)));
    }
  });
}

}  // namespace

CellUpkeep::CellUpkeep(Match& match) {
  for (int table = 0; table < std::ssize(match.map.layout.tables); ++table) tables_.emplace_back(match, table);
}

void CellUpkeep::remember_old_cells() {
  for (TableChange& change : tables_) change.remember_old_cells();
}

void CellUpkeep::place_created_darts(const Value& position, const std::vector<Value>& darts) const {
  for (const TableChange& change : tables_) {
    for (const Fate& fate : change.fates) {
      if (fate.kind == Fate::Kind::Preserved) {
        join_preserved_cell(change, fate, position, darts);
      } else if (fate.kind == Fate::Kind::Reshaped && !change.is_decided_by_rule) {
        // The runtime's search will find their cells, and must see that they have none yet.
        label_created_darts(change, fate, darts, constant(u32, abi::none));
      }
    }
  }
}

void CellUpkeep::finish(const VertexPoints& points) const {
  for (const TableChange& change : tables_) {
    const MapAccess& map = change.match.map;
    const std::string cell_name = check::orbit_name(change.orbit, map.layout.module.dimension);
    map.code.comment("Keep each dart's " + cell_name + " up to date.");

    // New cells come first, since they inherit from the old ones as these were.
    for (const Fate& fate : change.fates) {
      if (fate.kind == Fate::Kind::New) make_new_cells(change, fate, points);
    }
    const RelaidTags tags(change);
    update_reshaped_cells(change);
    release_deleted_darts(change);
    tags.pass();
  }
}

}  // namespace cleave::plan
