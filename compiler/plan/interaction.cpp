#include "plan/interaction.h"

#include <optional>
#include <set>
#include <vector>

#include "check/reach.h"
#include "plan/find_match.h"
#include "plan/match_order.h"
#include "plan/row.h"
#include "plan/settings.h"

namespace cleave::plan {

using namespace ir;

namespace {

class InteractionPlanner {
 public:
  InteractionPlanner(Layout& layout, int index, std::int64_t number)
      : layout_(layout), rule_(layout.module.rules[index]), index_(index), number_(number) {}

  InteractionPlan run() {
    // The loop comes first, since it decides which columns the match must fill.
    InteractionPlan plan;
    plan.rows = rows_function();
    plan.match = match_function();
    plan.sweep = sweep_rows_function();
    plan.table = describe_table();
    return plan;
  }

 private:
  ///     for each row of the part
  ///       if (a guard fails) continue
  ///       evaluate the settings, yield, store the settings
  ///       ++applied
  Function rows_function() {
    Builder code(layout_.rows_name(index_), i64, rule_.documentation);
    MapAccess map(layout_, code);
    const Value part = code.parameter("part", i64);
    const std::vector<Parts> parameters = declare_parameters(code, rule_, dart_index_type);
    map.pin_addresses();

    const LateConstant stride = code.late_constant("stride");
    const Value rows = code.let("rows", map.call_runtime("cleave_rows", {integer(number_), part}));
    const Value count = code.let("count", map.call_runtime("cleave_row_count", {integer(number_), part}));
    const Value applied = code.var("applied", integer(0));

    code.for_loop("k", integer(0), count, [&](const Value& k) {
      Row row(map, code.let("row", element_address(rows, k * stride.variable)));
      apply_to_row(map, row, parameters);
      code.increment(applied);
      cell_columns_ = row.cell_columns();
    });
    stride.set(1 + std::ssize(cell_columns_));  // the hook, and then the cells

    code.return_value(applied);
    return code.finish();
  }

  void apply_to_row(const MapAccess& map, Row& row, const std::vector<Parts>& parameters) {
    Builder& code = map.code;
    ExpressionEmitter expressions(map, rule_, parameters);
    expressions.row = &row;
    expressions.nodes = follow_arcs(row);

    // Guards read values, which change between sweeps, so they are no part of the kept match.
    for (const check::Condition& guard : rule_.guards) {
      const Value holds = expressions.scalar(guard.test);
      code.if_then(logical_not(holds), [&] { code.continue_loop(); });
    }

    // As in any rule, everything is evaluated before anything is stored.
    std::vector<Parts> values;
    values.reserve(rule_.settings.size());
    for (const check::Setting& setting : rule_.settings) {
      values.push_back(let_parts(code, "value", expressions.value(setting.value)));
    }
    const Body emit_yield = expressions.prepare_yield(rule_.yields);
    emit_yield();

    for (const std::size_t index : store_order(rule_)) {
      const check::Setting& setting = rule_.settings[index];
      const Value& dart = expressions.nodes[setting.node];
      written_columns_.push_back(*row.column_for(setting.embedding, dart));

      const Parts places = row.values_at_dart(setting.embedding, dart);
      store_value(map, setting, places, values[index]);
    }
  }

  /// The dart of each node. The row is known to match, so nothing is compared.
  std::vector<Value> follow_arcs(Row& row) {
    std::vector<Value> darts(rule_.nodes.size());
    darts[rule_.hooks[0]] = row.hook();

    for (const NodeLink& link : match_order(rule_).followed) {
      const int node = rule_.nodes[link.node].left->arcs[link.dimension];
      darts[node] = row.follow(darts[link.node], link.dimension);
      depend_on(*row.path_to(darts[node]));
    }
    return darts;
  }

  ///     match the left side at the hook, or return no_handle
  ///     row[column] = the cell at the end of the column's path          for each column after the hook's
  Function match_function() {
    Builder code(layout_.match_name(index_), i64);
    MapAccess map(layout_, code);
    const Value row = code.parameter("row", i64.pointer());
    const Value hook = code.parameter("hook", dart_index_type);
    map.pin_addresses();

    find_match(map, rule_, constant(u32, Apply), {hook}, std::nullopt);

    for (std::int64_t k = 0; k < std::ssize(cell_columns_); ++k) {
      const Row::CellColumn& column = cell_columns_[k];
      depend_on(column.path);

      Value dart = hook;
      for (const char digit : column.path) dart = map.link(dart, link_dimension(digit));
      code.assign(element(row, 1 + k), convert(i64, map.cell(column.table, dart)));
    }

    code.return_value(convert(i64, hook));
    return code.finish();
  }

  /// The arguments pass through the runtime as words, on their way to the entry of the loop.
  Function sweep_rows_function() const {
    Builder code(layout_.sweep_name(index_), i64);
    const MapAccess map(layout_, code);
    const Parts arguments = concatenate(declare_parameters(code, rule_, dart_handle_type));

    const Value words = array_of_words(code, "arguments", arguments);
    code.return_value(map.call_runtime("cleave_sweep_rows", {integer(number_), words, integer(std::ssize(arguments))}));
    return code.finish();
  }

  /// Notes that a row must be matched again if any dart along this path from its hook changes.
  void depend_on(LinkPath path) {
    // The runtime takes paths from anywhere in the hook's orbit, so first steps within that need no record.
    while (!path.empty() && rule_.each->contains(link_dimension(path.front()))) path.erase(0, 1);

    for (std::size_t length = 1; length <= path.size(); ++length) dependencies_.insert(path.substr(0, length));
  }

  gmap_internal::DeclaredInteraction describe_table() const {
    gmap_internal::DeclaredInteraction table;
    table.each = *rule_.each;

    // Threads would share the buffers in which a reduction or `same` searches, and would upset the order of yields.
    table.is_parallel = rule_.yields.empty() && !check::reach_of(layout_.module, rule_).reduces;

    for (const Row::CellColumn& column : cell_columns_) table.tables.push_back(column.table);
    table.written = written_columns_;
    table.paths.assign(dependencies_.begin(), dependencies_.end());
    return table;
  }

  Layout& layout_;
  const check::Rule& rule_;
  int index_;
  std::int64_t number_;

  // Learnt while the functions are emitted.
  std::vector<Row::CellColumn> cell_columns_;
  std::vector<std::uint32_t> written_columns_;
  std::set<LinkPath> dependencies_;
};

}  // namespace

InteractionPlan plan_interaction(Layout& layout, int rule, std::int64_t number) {
  return InteractionPlanner(layout, rule, number).run();
}

}  // namespace cleave::plan
