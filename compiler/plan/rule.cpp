/// \file
/// An application first does all that can refuse or fail, on the untouched map, and only then writes.
#include "plan/rule.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "check/expansion.h"
#include "check/regions.h"
#include "plan/arithmetic.h"
#include "plan/cells.h"
#include "plan/conditions.h"
#include "plan/derived.h"
#include "plan/match.h"

namespace cleave::plan {

using namespace ir;

namespace {

constexpr std::int64_t look_ahead = 144;  // darts: six tetrahedra, or three hexahedra

constexpr std::size_t most_darts_in_registers = 12;

/// A `set`, evaluated and waiting: in variables if it has one orbit, else in an array.
struct PendingValue {
  const check::Setting* setting;
  std::uint32_t slots;
  Parts single;
  Value array;
};

/// Unrolling pays where loops over the match are most of the work, and costs compile time everywhere.
bool is_worth_unrolling(const check::Module& module, const check::Rule& rule) {
  std::size_t operations = 0;
  std::size_t reductions = 0;
  const auto count = [&](const check::Expr& part) {
    ++operations;
    reductions += static_cast<std::size_t>(part.op == check::Op::Reduce);
  };
  for (const check::Condition& guard : rule.guards) check::visit_expanded(module, guard.test, count);
  for (const check::Setting& setting : rule.settings) check::visit_expanded(module, setting.value, count);
  return rule.hooks.size() == 1 && rule.postconditions.empty() && rule.nodes.size() <= 4 && reductions <= 1 &&
         operations <= 24;
}

class RuleBody {
 public:
  RuleBody(MapAccess& map, const check::Rule& rule, const Value& mode, const std::vector<Value>& hooks,
           std::vector<Parts> parameters, std::optional<FixedOrbit> fixed)
      : map_(map),
        code_(map.code),
        rule_(rule),
        mode_(mode),
        match_(map, rule, mode, hooks, std::move(fixed)),
        evaluator_(map, rule, std::move(parameters)) {}

  void emit() {
    check_guards(rule_, match_, evaluator_);
    match_.mark_symmetric_hooks(mode_);
    code_.when(equal(mode_, Probe), [&] { code_.give(integer(abi::none)); });
    std::vector<PendingValue> pending;
    pending.reserve(rule_.settings.size());
    for (const check::Setting& setting : rule_.settings) pending.push_back(evaluate(setting));

    if (!rule_.yields.empty()) match_.show(evaluator_, match_.whole());
    const Body yield = evaluator_.yield(rule_.yields);

    const Postconditions postconditions(map_, rule_, match_, evaluator_);
    if (rule_.rewrites()) rewrite(pending);
    std::ranges::stable_partition(pending, [](const PendingValue& value) { return !value.setting->adds; });
    for (const PendingValue& value : pending) store(value);
    derive_after(map_, rule_, match_);
    postconditions.check();
    yield();
    code_.increase(map_.applied(), integer(1));
    if (map_.layout.announces) announce_cells();
    code_.give(rule_.returned == check::no_node ? integer(abi::none)
                                                : map_.handle(match_.dart(rule_.returned, integer(0))));
  }

 private:
  PendingValue evaluate(const check::Setting& setting) {
    const check::EmbeddingInfo& embedding = map_.layout.module.embeddings[setting.embedding];
    const std::string name = rule_.nodes[setting.node].name + "_" + embedding.name;
    const std::vector<check::Region> all = regions(rule_, &check::Node::right, embedding.orbit);
    PendingValue pending{&setting,
                         std::ranges::find_if(all, [&](const auto& r) { return r.contains(setting.node); })->slots};
    const int words = width(embedding.type.stored());
    code_.comment("Evaluate " + rule_.nodes[setting.node].name + "." + embedding.name + ".");
    if (!rule_.is_one_piece(pending.slots)) pending.array = match_.value_scratch(name, words);
    match_.for_each_piece(pending.slots, [&](const Piece& piece) {
      match_.show(evaluator_, piece);
      pending.single = let_parts(code_, name, evaluator_.value(setting.value));
      Value finite = truth(true);
      for (const Value& part : pending.single) {
        if (part->type == f64) finite = both(finite, less(unary(Op::Abs, part), real(INFINITY)));
      }
      map_.fail_if(negation(finite), setting.value.span, "this value of '" + embedding.name + "' is not finite");
      if (pending.array) store_words(code_, offset(pending.array, piece.number * words), pending.single);
    });
    return pending;
  }

  /// Loads come before stores, which a compiler must assume to overwrite them. But many darts would not fit in
  /// registers, so then each is read where it is used.
  void rewrite_position(const Value& position, const CellUpkeep& cells) {
    const std::vector<int> right = nodes_where(rule_, [](const check::Node& node) { return node.right.has_value(); });
    const bool in_registers = right.size() <= most_darts_in_registers;
    std::vector<Value> darts(rule_.nodes.size());
    for (const int index : right) {
      darts[index] = match_.dart(index, position);
      if (in_registers) darts[index] = code_.let(rule_.nodes[index].name, darts[index]);
    }
    std::vector<std::pair<Value, Value>> stores;
    const auto flush = [&] {
      for (const auto& [place, value] : std::exchange(stores, {})) code_.assign(place, value);
    };
    for (const int index : right) {
      const check::Node& node = rule_.nodes[index];
      if (!node.rewritten() && !(rule_.cells && rule_.rewrites())) continue;
      const Value dart = code_.let(node.name, darts[index]);
      for (int dimension = 0; dimension <= 3; ++dimension) {
        if (!node.right->mentions(dimension) || (node.left && node.left->same_as(*node.right, dimension))) continue;
        const int arc = node.right->arcs[dimension];
        stores.emplace_back(map_.link(dart, dimension),
                            arc != check::no_node
                                ? darts[arc]
                                : code_.let(node.name + "_" + std::to_string(dimension),
                                            match_.neighbour(*node.right, index, dimension, position)));
      }
      // Outside a sweep this mark means nothing, and to set it is quicker than to ask. A created dart needs none: a
      // match reaches it only through a marked one.
      if (node.left) stores.emplace_back(map_.marks(dart), constant(u8, abi::mark_rewritten));
      if (!in_registers) flush();
    }
    flush();
    cells.adopt(position, darts);
  }

  void rewrite(const std::vector<PendingValue>& pending) {
    code_.comment("Rewrite the links.");
    touch([](const check::Node& node) { return node.left.has_value(); });
    match_.create();
    touch([](const check::Node& node) { return !node.left; });
    map_.pin();
    CellUpkeep cells(map_, rule_, match_);
    match_.for_each([&](const Value& i) { rewrite_position(i, cells); });
    NewPositions positions;
    for (const PendingValue& value : pending) {
      if (value.setting->embedding == map_.layout.position() && !value.setting->adds && !value.array) {
        positions[value.setting->node] = value.single;
      }
    }
    cells.finish(positions);
    match_.discard();
    map_.pin_columns();
  }

  /// Tells the tables of interactions where to look again.
  void touch(const std::function<bool(const check::Node&)>& test) {
    const std::vector<int> nodes = nodes_where(rule_, test);
    if (!map_.layout.keeps_matches || nodes.empty()) return;
    const DartList touched = match_.list("touched", nodes);
    code_.evaluate(map_.routine("cleave_touch", {touched.darts, touched.count}));
  }

  void announce_cells() {
    const Orbit cell = Orbit::cell(map_.layout.module.dimension);
    code_.when(unequal(map_.watchers(), 0), [&] {
      for (const check::Region& region : regions(rule_, &check::Node::right, cell)) {
        if (std::ranges::none_of(region.nodes, [&](int node) { return rule_.nodes[node].rewritten(); })) continue;
        match_.for_each_piece(region.slots, [&](const Piece& piece) {
          code_.evaluate(map_.routine("cleave_announce", {match_.dart(region.nodes[0], piece.first)}));
        });
      }
    });
  }

  void store(const PendingValue& pending) {
    const check::Setting& setting = *pending.setting;
    const check::EmbeddingInfo& embedding = map_.layout.module.embeddings[setting.embedding];
    const ValueType type = embedding.type.stored();
    code_.comment("Store " + rule_.nodes[setting.node].name + "." + embedding.name + ".");
    match_.for_each_piece(pending.slots, [&](const Piece& piece) {
      const Parts places = map_.values(setting.embedding, match_.dart(setting.node, piece.first));
      const Parts value =
          pending.array ? load_words(offset(pending.array, piece.number * width(type)), type) : pending.single;
      assign_parts(code_, places, setting.adds ? apply_builtin(map_, "+", {places, value}, setting.span) : value);
    });
  }

  MapAccess& map_;
  Builder& code_;
  const check::Rule& rule_;
  Value mode_;
  Match match_;
  Evaluator evaluator_;
};

}  // namespace

Function rule_function(Layout& layout, int index) {
  const check::Rule& rule = layout.module.rules[index];
  Builder code(layout.rule_function(index), i64, rule.documentation);
  MapAccess map(layout, code);
  const Value mode = code.parameter("mode", u32);
  std::vector<Value> hooks;
  hooks.reserve(rule.hooks.size());
  for (const int hook : rule.hooks) hooks.push_back(code.parameter("hook_" + rule.nodes[hook].name, u32));
  std::vector<Parts> parameters = declare_parameters(code, rule, u32);
  map.pin();
  if (rule.hooks.size() == 1 && !rule.cells && rule.nodes[rule.hooks[0]].left->mentions(3)) {
    code.comment("Applications mostly come in the order of the darts, so fetch what a later one will need.");
    const Value later = code.let("later", convert(i64, hooks[0]) + look_ahead);
    code.when(less(later + 3, map.slots()), [&] {
      for (const int side : {0, 3}) map.prefetch_across(later + side);
    });
  }
  if (is_worth_unrolling(layout.module, rule)) {
    if_triangle(map, rule.nodes[rule.hooks[0]], hooks[0], [&](const FixedOrbit& triangle) {
      MapAccess own = map;  // its addresses are pinned anew within the branch
      RuleBody(own, rule, mode, hooks, parameters, triangle).emit();
    });
  }
  RuleBody(map, rule, mode, hooks, std::move(parameters), std::nullopt).emit();
  return code.finish();
}

}  // namespace cleave::plan
