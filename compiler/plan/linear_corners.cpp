#include "plan/linear_corners.h"

#include <utility>

#include "gmap/roles.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// Those at old vertices come first.
std::vector<int> nodes_of_descents(const check::Lineage& lineage, int check::Descent::* end) {
  std::vector<int> nodes;
  for (const std::vector<check::Descent>* descents : {&lineage.at_old_vertices, &lineage.at_new_vertices}) {
    for (const check::Descent& descent : *descents) nodes.push_back(descent.*end);
  }
  return nodes;
}

std::uint32_t traits_of(const check::Rule& rule, const check::Lineage& lineage) {
  std::uint32_t traits = 0;
  if (lineage.moves_vertices) traits |= abi::corners_move;
  if (lineage.straddles) traits |= abi::corners_straddle;
  if (rule.cells) traits |= abi::corners_project;
  return traits;
}

}  // namespace

LinearCorners::LinearCorners(Match& match) : match_(match) {
  const Layout& layout = match.map.layout;
  for (int table = 0; table < std::ssize(layout.tables); ++table) {
    if (!gmap_internal::is_corner_orbit(layout.tables[table], layout.module.dimension)) continue;
    std::optional<check::Lineage> lineage = check::corner_lineage(layout.module, match.rule, layout.tables[table]);
    if (lineage) tables_.push_back({.number = table, .lineage = std::move(*lineage)});
  }
}

void LinearCorners::list(const Value& darts, std::int64_t first_row, const std::vector<int>& nodes) const {
  const Value size = match_.positions.size();
  match_.positions.for_each([&](const Value& i) {
    for (std::int64_t k = 0; k < std::ssize(nodes); ++k) {
      match_.map.code.assign(element(darts, size * (first_row + k) + i), match_.dart(nodes[k], i));
    }
  });
}

///     if (the table has linear columns) cleave_note_corners(origins, darts at reshaped vertices)
void LinearCorners::note() {
  const MapAccess& map = match_.map;
  const Value size = match_.positions.size();

  for (Table& table : tables_) {
    const std::vector<int> origins = nodes_of_descents(table.lineage, &check::Descent::origin);
    const std::vector<int>& reshaped = table.lineage.reshaped;
    table.darts = match_.positions.scratch_darts("lineage", std::ssize(origins) + std::ssize(reshaped));

    map.code.comment("Note the old corners.");
    map.code.if_then(not_equal(map.linear_count(table.number), 0), [&] {
      list(table.darts, 0, origins);
      list(table.darts, std::ssize(origins), reshaped);

      const Value origin_count = size * std::ssize(origins);
      map.code.evaluate(map.call_runtime("cleave_note_corners",
                                         {map.table_record(table.number), table.darts, origin_count,
                                          element_address(table.darts, origin_count), size * std::ssize(reshaped)}));
    });
  }
}

///     if (the table has linear columns) cleave_follow_corners(heirs)
void LinearCorners::follow() {
  const MapAccess& map = match_.map;

  for (const Table& table : tables_) {
    map.code.comment("Keep values on corners linear.");
    map.code.if_then(not_equal(map.linear_count(table.number), 0), [&] {
      list(table.darts, 0, nodes_of_descents(table.lineage, &check::Descent::heir));

      const Value old_count = match_.positions.size() * std::ssize(table.lineage.at_old_vertices);
      const Value traits = integer(traits_of(match_.rule, table.lineage));
      map.code.evaluate(
          map.call_runtime("cleave_follow_corners", {map.table_record(table.number), table.darts, old_count, traits}));
    });
  }
}

}  // namespace cleave::plan
