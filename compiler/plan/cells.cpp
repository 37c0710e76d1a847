#include "plan/cells.h"

#include <algorithm>

#include "check/regions.h"

namespace cleave::plan {

using namespace ir;
using check::Fate;

namespace {

class TableUpdate {
 public:
  TableUpdate(const MapAccess& map, const check::Rule& rule, Match& match, int table)
      : map_(map),
        code_(map.code),
        rule_(rule),
        match_(match),
        table_(table),
        fates_(fates(rule, map.layout.tables[table])) {}

  /// Created darts join the cell of a kept one, or wait for the search.
  void adopt(const std::vector<Value>& darts) const {
    for (const Fate& fate : fates_) {
      const std::int64_t created = std::ssize(fate.nodes) - std::ssize(fate.kept);
      if (fate.kind == Fate::Kind::New || created == 0) continue;
      const bool joins = fate.kind == Fate::Kind::Preserved;
      const Value index = joins ? code_.let("cell", map_.cell(table_, darts[fate.kept[0]])) : constant(u32, abi::none);
      for (const int node : fate.nodes) {
        if (!rule_.nodes[node].left) code_.assign(map_.cell(table_, darts[node]), index);
      }
      if (joins) code_.increase(map_.cell_size(table_, index), constant(u32, created));
    }
  }

  /// New cells inherit before the search changes the old ones.
  void finish() {
    for (const Fate& fate : fates_) {
      if (fate.kind == Fate::Kind::New) make_cells(fate);
    }
    repair();
  }

 private:
  Value cell(int node, const Value& position) const { return map_.cell(table_, match_.dart(node, position)); }

  void make_cells(const Fate& fate) {
    const std::int64_t columns_set = std::ranges::count_if(rule_.settings, [&](const check::Setting& setting) {
      return !setting.adds && fate.contains(setting.node) &&
             map_.layout.table_of_embedding(setting.embedding) == table_;
    });
    const std::vector<int> ancestors = check::ancestors(rule_, fate);
    const Value sources = match_.scratch("sources", std::ssize(ancestors));
    match_.for_each_piece(fate.slots, [&](const Piece& piece) {
      const Value index =
          code_.let("cell", call_routine("cleave_new_cell", {map_.cells(table_), piece.size * std::ssize(fate.nodes)}));
      piece.for_each([&](const Value& i) {
        for (const int node : fate.nodes) code_.assign(cell(node, i), index);
      });
      code_.when(unequal(map_.column_count(table_), columns_set), [&] {
        const Value count = code_.var("count", integer(0));
        piece.for_each([&](const Value& i) {
          for (const int node : ancestors) {
            code_.assign(element(sources, count), match_.dart(node, i));
            code_.increase(count, integer(1));
          }
        });
        code_.evaluate(call_routine("cleave_inherit", {map_.cells(table_), index, sources, count}));
      });
    });
  }

  /// Whether each piece of one left region falls into two of the same shape, and nothing else is reshaped.
  static bool is_cut(const std::vector<Fate>& reshaped) {
    return reshaped.size() == 2 && std::ranges::all_of(reshaped, [&](const Fate& fate) {
             return !fate.merges && fate.kept == fate.nodes && fate.slots == fate.origin->slots &&
                    fate.origin->nodes == reshaped[0].origin->nodes;
           });
  }

  Value cut(const std::vector<Fate>& halves) {
    const Value pairs = match_.scratch("pairs", 2);
    const Value count = code_.var("cuts", integer(0));
    match_.for_each_piece(halves[0].slots, [&](const Piece& piece) {
      for (const int side : {0, 1})
        code_.assign(element(pairs, count * 2 + side), match_.dart(halves[side].nodes[0], piece.first));
      code_.increase(count, integer(1));
    });
    return unequal(call_routine("cleave_cut_cells", {map_.cells(table_), pairs, count}), 0);
  }

  void repair() {
    std::vector<Fate> reshaped;
    std::ranges::copy_if(fates_, std::back_inserter(reshaped),
                         [](const Fate& fate) { return fate.kind == Fate::Kind::Reshaped; });
    if (reshaped.empty()) return;
    std::vector<int> seeds;
    for (const Fate& fate : reshaped) seeds.insert(seeds.end(), fate.nodes.begin(), fate.nodes.end());
    std::ranges::sort(seeds);
    code_.when(is_cut(reshaped) ? negation(cut(reshaped)) : truth(true), [&] {
      const DartList list = match_.list("seeds", seeds);
      code_.evaluate(call_routine("cleave_repair_cells", {map_.cells(table_), list.darts, list.count}));
    });
  }

  const MapAccess& map_;
  Builder& code_;
  const check::Rule& rule_;
  Match& match_;
  int table_;
  std::vector<Fate> fates_;
};

}  // namespace

void adopt_created(const MapAccess& map, const check::Rule& rule, Match& match, const std::vector<Value>& darts) {
  for (int table = 0; table < std::ssize(map.layout.tables); ++table) TableUpdate(map, rule, match, table).adopt(darts);
}

void update_cells(const MapAccess& map, const check::Rule& rule, Match& match, const DartList& deleted) {
  for (int table = 0; table < std::ssize(map.layout.tables); ++table) {
    map.code.comment("Keep each dart's " + check::orbit_name(map.layout.tables[table], map.layout.module.dimension) +
                     " up to date.");
    TableUpdate(map, rule, match, table).finish();
    if (deleted.darts)
      map.code.evaluate(call_routine("cleave_leave_cells", {map.cells(table), deleted.darts, deleted.count}));
  }
}

}  // namespace cleave::plan
