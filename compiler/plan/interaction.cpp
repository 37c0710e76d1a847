#include "plan/interaction.h"

#include <algorithm>
#include <set>

#include "check/reach.h"
#include "plan/arithmetic.h"
#include "plan/match.h"
#include "plan/match_order.h"
#include "plan/row.h"

namespace cleave::plan {

using namespace ir;
using ir::Value;

namespace {

class InteractionPlanner {
 public:
  InteractionPlanner(Layout& layout, int index, std::int64_t number)
      : layout_(layout),
        rule_(layout.module.rules[index]),
        index_(index),
        number_(number),
        name_(Layout::unique_name(rule_, index)) {}

  InteractionPlan run() {
    table_.each = *rule_.each;
    // Searches share their buffers, and yields have an order.
    table_.is_parallel = rule_.yields.empty() && !check::reach_of(layout_.module, rule_).reduces;
    Function rows = rows_function();
    Function match = match_function();
    table_.paths.assign(paths_.begin(), paths_.end());
    return {std::move(match), std::move(rows), sweep_function(), table_};
  }

 private:
  Function rows_function() {
    Builder code("rows_" + name_, i64, rule_.documentation);
    MapAccess map(layout_, code);
    const Value part = code.parameter("part", i64);
    const std::vector<Parts> parameters = declare_parameters(code, rule_, u32);
    map.pin();
    std::shared_ptr<Node> columns;
    const Value stride = code.late_constant("stride", columns);
    const Value rows = code.let("rows", map.routine("cleave_rows", {integer(number_), part}));
    const Value count = code.let("count", map.routine("cleave_row_count", {integer(number_), part}));
    const Value applied = code.var("applied", integer(0));
    code.count("k", integer(0), count, [&](const Value& k) {
      Row row(map, code.let("row", offset(rows, k * stride)));
      apply(map, row, parameters);
      code.increase(applied, integer(1));
      entries_ = row.entries();
    });
    columns->integer = 1 + std::ssize(entries_);
    code.give(applied);
    return code.finish();
  }

  void apply(const MapAccess& map, Row& row, const std::vector<Parts>& parameters) {
    Builder& code = map.code;
    Evaluator evaluator(map, rule_, parameters);
    evaluator.row = &row;
    evaluator.nodes.resize(rule_.nodes.size());
    evaluator.nodes[rule_.hooks[0]] = row.hook();
    for (const NodeLink& link : match_order(rule_).followed) {
      const Value dart = row.follow(evaluator.nodes[link.node], link.dimension);
      evaluator.nodes[rule_.nodes[link.node].left->arcs[link.dimension]] = dart;
      depend_on(*row.path_to(dart));
    }
    for (const check::Condition& guard : rule_.guards) {
      code.when(negation(evaluator.condition(guard.test)), [&] { code.next_iteration(); });
    }
    std::vector<Parts> values;
    values.reserve(rule_.settings.size());
    for (const check::Setting& setting : rule_.settings)
      values.push_back(let_parts(code, "value", evaluator.value(setting.value)));
    evaluator.yield(rule_.yields)();
    for (const bool adds : {false, true}) {
      for (std::size_t k = 0; k < values.size(); ++k) {
        const check::Setting& setting = rule_.settings[k];
        if (setting.adds != adds) continue;
        table_.written.push_back(*row.column_of(setting.embedding, evaluator.nodes[setting.node]));
        const Parts places = row.values(setting.embedding, evaluator.nodes[setting.node]);
        assign_parts(code, places, adds ? apply_builtin(map, "+", {places, values[k]}, setting.span) : values[k]);
      }
    }
  }

  /// A change at any dart along the path concerns the row. Steps within the hook's own orbit need no record.
  void depend_on(std::string path) {
    while (!path.empty() && rule_.each->contains(path[0] - '0')) path.erase(0, 1);
    for (; !path.empty(); path.pop_back()) paths_.insert(path);
  }

  Function match_function() {
    Builder code("match_" + name_, i64);
    MapAccess map(layout_, code);
    const Value row = code.parameter("row", i64.pointer());
    const Value hook = code.parameter("hook", u32);
    map.pin();
    const Match match(map, rule_, constant(u32, Apply), {hook}, std::nullopt);
    for (const Row::Entry& entry : entries_) {
      Value dart = hook;
      for (const char digit : entry.path) dart = map.link(dart, digit - '0');
      table_.tables.push_back(entry.table);
      code.assign(element(row, std::ssize(table_.tables)), convert(i64, map.cell(entry.table, dart)));
      depend_on(entry.path);
    }
    code.give(convert(i64, hook));
    return code.finish();
  }

  Function sweep_function() const {
    Builder code(layout_.sweep_function(index_), i64);
    const MapAccess map(layout_, code);
    Parts arguments;
    for (const Parts& parameter : declare_parameters(code, rule_, i64))
      arguments.insert(arguments.end(), parameter.begin(), parameter.end());
    const Value words = code.array("arguments", i64, std::ssize(arguments));
    store_words(code, words, arguments);
    code.give(map.routine("cleave_sweep_rows", {integer(number_), words, integer(std::ssize(arguments))}));
    return code.finish();
  }

  Layout& layout_;
  const check::Rule& rule_;
  int index_;
  std::int64_t number_;
  std::string name_;
  std::vector<Row::Entry> entries_;
  std::set<std::string> paths_;
  gmap_internal::DeclaredInteraction table_;
};

}  // namespace

InteractionPlan plan_interaction(Layout& layout, int rule, std::int64_t number) {
  return InteractionPlanner(layout, rule, number).run();
}

}  // namespace cleave::plan
