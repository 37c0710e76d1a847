#include "plan/new_cells.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "plan/tags.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// How many of the table's columns the rule overwrites on a region.
std::int64_t count_columns_set(const TableChange& change, const check::Region& region) {
  return std::ranges::count_if(change.match.rule.settings, [&](const check::Setting& setting) {
    const bool is_in_table = change.match.map.layout.table_of_embedding(setting.embedding) == change.table;
    return is_in_table && region.contains(setting.node) && !setting.adds;
  });
}

/// `sources` has room for a cell for each dart of the ancestors.
///
///     for each position of the piece, and each ancestor: sources[count++] = its old cell
///     cleave_inherit(cell, sources, count)
void inherit_values(const TableChange& change, const Value& cell, const Piece& piece, const std::vector<int>& ancestors,
                    const Value& sources) {
  Builder& code = change.match.map.code;
  const Value count = code.var("count", integer(0));

  piece.for_each([&](const Value& i) {
    for (const int node : ancestors) {
      code.assign(element(sources, count), change.old_cell(node, i));
      code.increment(count);
    }
  });

  code.evaluate(call_routine("cleave_inherit", {change.record(), cell, sources, count}));
}

/// The vertices of each matched simplex, one simplex after another. Under `around`, only those that all the
/// repetitions share.
std::vector<Value> matched_corners(const TableChange& vertices) {
  const check::CellForm& form = *vertices.match.rule.cells;
  std::vector<Value> corners;

  for (const check::Place& simplex : form.left.cells) {
    for (const std::string& name : simplex.vertices) {
      const bool is_shared = std::ranges::count(form.repeated, name) == 0;
      if (is_shared) corners.push_back(vertices.old_cell(form.left.names.at(name).node, integer(0)));
    }
  }
  return corners;
}

/// A new vertex lies in one of the matched simplices, and takes its values from the corners of that one.
void interpolate_values(const TableChange& vertices, const Value& vertex, const check::Region& region,
                        const VertexPoints& points) {
  const MapAccess& map = vertices.match.map;
  Builder& code = map.code;

  const std::vector<Value> corners = matched_corners(vertices);
  const Value corner_array = code.array_of("corners", u32, corners);

  // If the rule does not say where the vertex lies, it takes the mean of them all.
  const auto placed = std::ranges::find_if(points, [&](const auto& entry) { return region.contains(entry.first); });
  if (placed == points.end() || corners.empty()) {
    const Value count = integer(std::ssize(corners));
    code.evaluate(call_routine("cleave_inherit", {vertices.record(), vertex, corner_array, count}));
    return;
  }

  const std::int64_t simplex_count = std::ssize(vertices.match.rule.cells->left.cells);
  const std::int64_t corners_per_simplex = std::ssize(corners) / simplex_count;
  const Value position_column = map.column_record(*map.layout.position_embedding());
  const Value point = code.array_of("point", f64, placed->second);

  code.evaluate(call_routine("cleave_interpolate", {vertices.record(), vertex, corner_array, integer(simplex_count),
                                                    integer(corners_per_simplex), position_column, point}));
}

}  // namespace

///     for each piece
///       cell = cleave_new_cell(its number of darts)
///       cell_of[dart] = cell                                   for each of its darts
///       if (the table has other columns than the rule sets) fill the cell from old ones
void make_new_cells(const TableChange& change, const check::Fate& region, const VertexPoints& points) {
  Match& match = change.match;
  const MapAccess& map = match.map;

  const bool interpolates = match.rule.cells && change.orbit == Orbit::vertex(map.layout.module.dimension);
  std::vector<int> ancestors;
  if (!interpolates) ancestors = check::ancestors(match.rule, region, change.orbit);
  const Value sources = match.positions.scratch_darts("sources", std::ssize(ancestors));
  const NewTags tags(change, region);

  // A map may have columns that the module never declared, so only the running code can tell.
  const Value has_unset_columns = not_equal(map.column_count(change.table), count_columns_set(change, region));

  match.positions.for_each_piece(region.slots, [&](const Piece& piece) {
    const Value cell = change.allocate_cell(region, piece);
    change.label_darts(region, piece, cell);

    map.code.if_then(has_unset_columns, [&] {
      if (interpolates) {
        interpolate_values(change, cell, region, points);
      } else {
        inherit_values(change, cell, piece, ancestors, sources);
        tags.pass(cell, piece);
      }
    });
  });
}

}  // namespace cleave::plan
