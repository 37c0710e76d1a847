#include "plan/rewrite.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "check/regions.h"
#include "plan/cells.h"
#include "plan/directions.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// About as many darts as the 16 general registers of x86-64 can hold, beside the addresses. A tuning value.
constexpr std::size_t most_darts_in_registers = 12;

class Rewriter {
 public:
  explicit Rewriter(Match& match)
      : match_(match),
        map_(match.map),
        code_(match.map.code),
        rule_(match.rule),
        created_(created_nodes(rule_)),
        deleted_(deleted_nodes(rule_)),
        directions_(match) {
    // Where nodes are single darts, created ones take the places of deleted ones. That spares the list of free darts.
    if (rule_.rank == 0) recycled_count_ = std::min(std::ssize(created_), std::ssize(deleted_));
  }

  void run(const VertexPoints& points) {
    code_.comment("Rewrite the links.");
    report_to_interactions(left_nodes(rule_));

    // A dart whose slot is recycled loses its marks.
    if (rule_.rank == 0) directions_.load(integer(0));

    // New darts may move every array.
    create_darts();
    report_to_interactions(created_);
    map_.pin_addresses();

    CellUpkeep cells(match_);
    if (recycled_count_ > 0) cells.remember_old_cells();

    match_.positions.for_each([&](const Value& i) {
      if (rule_.rank > 0) directions_.load(i);
      const std::vector<Value> darts = write_links(i);
      cells.place_created_darts(i, darts);
    });
    cells.finish(points);

    // New cells may have moved the columns.
    delete_darts();
    map_.pin_column_addresses();
  }

 private:
  struct Store {
    Value place;
    Value value;
  };

  /// Tells the tables of interactions where to look again before their next sweep.
  void report_to_interactions(const std::vector<int>& nodes) {
    if (!map_.layout.has_interactions || nodes.empty()) return;

    const DartList touched = match_.list_darts("touched", nodes);
    code_.evaluate(map_.call_runtime("cleave_touch", {touched.darts, touched.count}));
  }

  void create_darts() {
    if (created_.empty()) return;

    const Value darts = match_.reserve_created_nodes();
    const Value count = match_.positions.size() * std::ssize(created_);
    const Value location = source_location(rule_.span);

    if (recycled_count_ == 0) {
      code_.evaluate(map_.call_runtime("cleave_new_darts", {darts, count, location}));
      return;
    }

    // The routine finds the darts to recycle at the start of the array that it is to fill.
    for (std::int64_t k = 0; k < recycled_count_; ++k) {
      code_.assign(element(darts, k), match_.dart(deleted_[k], integer(0)));
    }
    code_.evaluate(map_.call_runtime("cleave_renew_darts", {darts, integer(recycled_count_), count, location}));
  }

  /// Those that were not recycled.
  void delete_darts() {
    const std::vector<int> nodes(deleted_.begin() + recycled_count_, deleted_.end());
    if (nodes.empty()) return;

    const DartList deleted = match_.list_darts("deleted", nodes);
    code_.evaluate(map_.call_runtime("cleave_delete_darts", {deleted.darts, deleted.count}));
  }

  /// Writes the links of one position, and returns the right side's darts there, by node.
  ///
  /// A compiler must assume that any store overwrites the arrays of the match, and would load each dart again. So all
  /// loads go before all stores. But many darts would not fit in registers, so then it goes node by node.
  std::vector<Value> write_links(const Value& position) {
    const std::vector<int> nodes = right_nodes(rule_);
    const bool loads_all_first = nodes.size() <= most_darts_in_registers;

    std::vector<Value> darts(rule_.nodes.size());
    for (const int node : nodes) {
      darts[node] = match_.dart(node, position);
      if (loads_all_first) darts[node] = code_.let(rule_.nodes[node].name, darts[node]);
    }

    std::vector<Store> delayed;
    for (const int node : nodes) {
      // In cell notation even a dart that keeps its links is marked, so that any dart of a cell speaks for it.
      if (!rule_.nodes[node].rewritten() && !rule_.cells && directions_.is_unchanged(node)) continue;

      for (const Store& store : stores_for(node, position, darts)) {
        if (loads_all_first) {
          delayed.push_back(store);
        } else {
          code_.assign(store.place, store.value);
        }
      }
    }

    for (const Store& store : delayed) code_.assign(store.place, store.value);
    return darts;
  }

  /// Emits the loads for one node's dart, and returns the stores: each link that differs between the two sides, and
  /// its marks.
  std::vector<Store> stores_for(int index, const Value& position, const std::vector<Value>& darts) {
    const check::Node& node = rule_.nodes[index];
    const Value dart = code_.let(node.name, darts[index]);
    std::vector<Store> stores;

    for (int dimension = 0; dimension <= highest_dimension; ++dimension) {
      const bool is_unchanged = node.left && node.left->same_as(*node.right, dimension);
      if (!node.right->mentions(dimension) || is_unchanged) continue;

      Value neighbour;
      if (const int arc = node.right->arcs[dimension]; arc != check::no_node) {
        neighbour = darts[arc];
      } else {
        const std::string name = node.name + "_" + std::to_string(dimension);
        neighbour = code_.let(name, match_.neighbour(*node.right, index, dimension, position));
      }
      stores.push_back({.place = map_.link(dart, dimension), .value = neighbour});
    }

    // Outside a sweep abi::mark_rewritten means nothing, but to set it is quicker than to ask.
    stores.push_back({.place = map_.marks(dart), .value = directions_.marks_of(index)});
    return stores;
  }

  Match& match_;
  MapAccess& map_;
  Builder& code_;
  const check::Rule& rule_;
  std::vector<int> created_;
  std::vector<int> deleted_;
  Directions directions_;
  std::int64_t recycled_count_ = 0;  // the first so many deleted nodes give their places to created ones
};

}  // namespace

void rewrite_match(Match& match, const VertexPoints& points) { Rewriter(match).run(points); }

///     if (watchers != 0)
///       for each cell of the right side that has a rewritten node: cleave_announce(one of its darts)
void announce_changed_cells(Match& match) {
  const MapAccess& map = match.map;
  const check::Rule& rule = match.rule;
  const Orbit cell = Orbit::cell(map.layout.module.dimension);
  const auto is_rewritten = [&](int node) { return rule.nodes[node].rewritten(); };

  map.code.if_then(not_equal(map.watcher_count(), 0), [&] {
    for (const check::Region& region : check::regions(rule, &check::Node::right, cell)) {
      if (std::ranges::none_of(region.nodes, is_rewritten)) continue;

      match.positions.for_each_piece(region.slots, [&](const Piece& piece) {
        map.code.evaluate(map.call_runtime("cleave_announce", {match.dart(region.nodes[0], piece.first)}));
      });
    }
  });
}

}  // namespace cleave::plan
