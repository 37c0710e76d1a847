#include "plan/cells.h"

#include <algorithm>
#include <set>

#include "check/regions.h"

namespace cleave::plan {

using namespace ir;
using check::Fate;
using check::Region;

class TableUpdate {
 public:
  TableUpdate(const MapAccess& map, const check::Rule& rule, Match& match, int table)
      : map_(map),
        code_(map.code),
        rule_(rule),
        match_(match),
        table_(table),
        orbit_(map.layout.tables[table]),
        before_(regions(rule, &check::Node::left, orbit_)),
        fates_(fates(rule, orbit_)) {
    std::ranges::copy_if(fates_, std::back_inserter(reshaped_),
                         [](const Fate& fate) { return fate.kind == Fate::Kind::Reshaped; });
    is_decided_ = std::ranges::all_of(reshaped_, [&](const Fate& fate) {
      const auto is_alike = [&](const Region& region) { return region.closed && region.slots == reshaped_[0].slots; };
      return is_alike(fate) && std::ranges::all_of(fate.parents, is_alike);
    });
    if (!match.recycles()) return;
    for (const Region& region : before_) {
      const Value index = code_.let("old_cell", map.cell(table, match.dart(region.nodes[0], integer(0))));
      for (const int node : region.nodes) remembered_[node] = index;
    }
  }

  /// Created darts join the cell of a kept one, or wait for the search.
  void adopt(const Value& position, const std::vector<Value>& darts) const {
    for (const Fate& fate : fates_) {
      const bool joins = fate.kind == Fate::Kind::Preserved;
      if (!joins && (fate.kind == Fate::Kind::New || is_decided_)) continue;
      const int witness = fate.kept.empty() ? fate.parents[0].nodes[0] : fate.kept[0];
      const Value index = joins ? code_.let("cell", old_cell(witness, position)) : constant(u32, abi::none);
      for (const int node : fate.nodes) {
        if (!rule_.nodes[node].left) code_.assign(map_.cell(table_, darts[node]), index);
      }
      const std::int64_t growth = std::ssize(fate.nodes) - std::ssize(fate.parents[0].nodes);
      if (joins && growth != 0) code_.increase(map_.cell_size(table_, index), constant(u32, growth));
    }
  }

  /// New cells inherit before the old ones change.
  void finish(const NewPositions& positions) {
    code_.comment("Keep each dart's " + check::orbit_name(orbit_, map_.layout.module.dimension) + " up to date.");
    for (const Fate& fate : fates_) {
      if (fate.kind == Fate::Kind::New) make_cells(fate, positions);
    }
    if (!reshaped_.empty()) is_decided_ ? regroup() : repair();
    release_deleted();
  }

 private:
  Value old_cell(int node, const Value& position) const {
    return remembered_.empty() ? map_.cell(table_, match_.dart(node, position)) : remembered_.at(node);
  }

  Value new_cell(const Fate& fate, const Piece& piece) const {
    return code_.let("cell",
                     call_routine("cleave_new_cell", {map_.cells(table_), piece.size * std::ssize(fate.nodes)}));
  }

  void label(const Fate& fate, const Piece& piece, const Value& index) const {
    piece.for_each([&](const Value& i) {
      for (const int node : fate.nodes) code_.assign(map_.cell(table_, match_.dart(node, i)), index);
    });
  }

  void make_cells(const Fate& fate, const NewPositions& positions) {
    const std::int64_t columns_set = std::ranges::count_if(rule_.settings, [&](const check::Setting& setting) {
      return !setting.adds && fate.contains(setting.node) &&
             map_.layout.table_of_embedding(setting.embedding) == table_;
    });
    const bool interpolates = rule_.cells && orbit_ == Orbit::vertex(map_.layout.module.dimension);
    const std::vector<int> ancestors = interpolates ? std::vector<int>{} : check::ancestors(rule_, fate, orbit_);
    const Value sources = match_.scratch("sources", std::ssize(ancestors));
    match_.for_each_piece(fate.slots, [&](const Piece& piece) {
      const Value index = new_cell(fate, piece);
      label(fate, piece, index);
      code_.when(unequal(map_.column_count(table_), columns_set), [&] {
        if (interpolates) interpolate(fate, index, positions);
        if (!interpolates) inherit(index, piece, ancestors, sources);
      });
    });
  }

  void inherit(const Value& index, const Piece& piece, const std::vector<int>& ancestors, const Value& sources) const {
    const Value count = code_.var("count", integer(0));
    piece.for_each([&](const Value& i) {
      for (const int node : ancestors) {
        code_.assign(element(sources, count), old_cell(node, i));
        code_.increase(count, integer(1));
      }
    });
    code_.evaluate(call_routine("cleave_inherit", {map_.cells(table_), index, sources, count}));
  }

  /// A new vertex lies in one of the matched cells, or under `around` in the part of one that all repetitions share.
  void interpolate(const Fate& fate, const Value& index, const NewPositions& positions) const {
    const check::CellSide& matched = rule_.cells->left;
    std::vector<Value> corners;
    for (const check::Place& cell : matched.cells) {
      for (const std::string& vertex : cell.vertices) {
        if (std::ranges::count(rule_.cells->repeated, vertex) == 0)
          corners.push_back(old_cell(matched.names.at(vertex).node, integer(0)));
      }
    }
    const Value list = code_.array("corners", u32, std::ssize(corners));
    for (std::int64_t k = 0; k < std::ssize(corners); ++k) code_.assign(element(list, k), corners[k]);
    const auto placed = std::ranges::find_if(positions, [&](const auto& entry) { return fate.contains(entry.first); });
    if (placed == positions.end() || corners.empty()) {
      code_.evaluate(call_routine("cleave_inherit", {map_.cells(table_), index, list, integer(std::ssize(corners))}));
      return;
    }
    const Value point = code_.array("point", f64, 3);
    for (int k = 0; k < 3; ++k) code_.assign(element(point, k), placed->second[k]);
    const std::int64_t simplices = std::ssize(matched.cells);
    code_.evaluate(call_routine(
        "cleave_interpolate", {map_.cells(table_), index, list, integer(simplices),
                               integer(std::ssize(corners) / simplices), map_.column(*map_.layout.position()), point}));
  }

  /// Every cell that splits or merges lies wholly in the match, so each one's parents are known.
  void regroup() {
    std::vector<Region> parents;
    std::ranges::copy_if(before_, std::back_inserter(parents), [&](const Region& old) { return children(old) > 0; });
    const Value lineage = code_.array("parents", u32, 2 * std::ssize(parents));
    match_.for_each_piece(reshaped_[0].slots, [&](const Piece& piece) {
      std::map<int, Value> old;
      for (const Region& parent : parents)
        old[parent.nodes[0]] = code_.let("old_cell", old_cell(parent.nodes[0], piece.first));
      for (const Fate& fate : reshaped_) {
        const Value index = new_cell(fate, piece);
        for (std::int64_t k = 0; k < std::ssize(fate.parents); ++k) {
          code_.assign(element(lineage, 2 * k), old.at(fate.parents[k].nodes[0]));
          code_.assign(element(lineage, 2 * k + 1), constant(u32, children(fate.parents[k])));
        }
        code_.evaluate(
            call_routine("cleave_descend", {map_.cells(table_), index, lineage, integer(std::ssize(fate.parents))}));
        label(fate, piece, index);
      }
      for (const Region& parent : parents) shrink(old.at(parent.nodes[0]), piece.size * std::ssize(parent.nodes));
    });
  }

  std::int64_t children(const Region& old) const {
    return std::ranges::count_if(reshaped_, [&](const Fate& fate) { return fate.descends_from(old); });
  }

  void shrink(const Value& index, const Value& darts) const {
    code_.evaluate(call_routine("cleave_shrink_cell", {map_.cells(table_), index, darts}));
  }

  /// Takes the deleted darts out of those cells whose sizes nothing else has settled.
  void release_deleted() const {
    match_.for_each([&](const Value& i) {
      for (const Region& old : before_) {
        std::vector<int> deleted;
        std::ranges::copy_if(old.nodes, std::back_inserter(deleted),
                             [&](int node) { return !rule_.nodes[node].right; });
        const bool settled = std::ranges::any_of(fates_, [&](const Fate& fate) {
          return fate.descends_from(old) && (fate.kind == Fate::Kind::Preserved || is_decided_);
        });
        if (!settled && !deleted.empty()) shrink(old_cell(deleted[0], i), integer(std::ssize(deleted)));
      }
    });
  }

  /// Whether each piece of one left region falls into two of the same shape, and nothing else is reshaped.
  bool is_cut() const {
    return reshaped_.size() == 2 && std::ranges::all_of(reshaped_, [&](const Fate& fate) {
             return !fate.merges && fate.kept == fate.nodes && fate.slots == fate.parents[0].slots &&
                    fate.descends_from(reshaped_[0].parents[0]);
           });
  }

  Value cut() {
    const Value pairs = match_.scratch("pairs", 2);
    const Value count = code_.var("cuts", integer(0));
    match_.for_each_piece(reshaped_[0].slots, [&](const Piece& piece) {
      for (const int side : {0, 1})
        code_.assign(element(pairs, count * 2 + side), match_.dart(reshaped_[side].nodes[0], piece.first));
      code_.increase(count, integer(1));
    });
    return unequal(call_routine("cleave_cut_cells", {map_.cells(table_), pairs, count}), 0);
  }

  void repair() {
    std::set<int> seeds;
    for (const Fate& fate : reshaped_) seeds.insert(fate.nodes.begin(), fate.nodes.end());
    code_.when(is_cut() ? negation(cut()) : truth(true), [&] {
      const DartList list = match_.list("seeds", {seeds.begin(), seeds.end()});
      code_.evaluate(call_routine("cleave_repair_cells", {map_.cells(table_), list.darts, list.count}));
    });
  }

  const MapAccess& map_;
  Builder& code_;
  const check::Rule& rule_;
  Match& match_;
  int table_;
  Orbit orbit_;
  std::vector<Region> before_;
  std::vector<Fate> fates_, reshaped_;
  bool is_decided_ = false;          // the rule alone says how cells split and merge
  std::map<int, Value> remembered_;  // each left node's cell, where its slot may be reused at once
};

CellUpkeep::CellUpkeep(const MapAccess& map, const check::Rule& rule, Match& match) {
  for (int table = 0; table < std::ssize(map.layout.tables); ++table)
    tables_.push_back(std::make_unique<TableUpdate>(map, rule, match, table));
}

CellUpkeep::~CellUpkeep() = default;

void CellUpkeep::adopt(const Value& position, const std::vector<Value>& darts) const {
  for (const auto& table : tables_) table->adopt(position, darts);
}

void CellUpkeep::finish(const NewPositions& positions) {
  for (const auto& table : tables_) table->finish(positions);
}

}  // namespace cleave::plan
