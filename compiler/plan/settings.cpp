#include "plan/settings.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <string>

#include "check/regions.h"
#include "gmap/roles.h"
#include "plan/arithmetic.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// The slots along which a node of the right side stays within one orbit of this type.
SlotSet slots_within_cell(const check::Rule& rule, int node, Orbit orbit) {
  const std::vector<check::Region> regions = check::regions(rule, &check::Node::right, orbit);
  return std::ranges::find_if(regions, [&](const check::Region& region) { return region.contains(node); })->slots;
}

Value all_parts_finite(const Parts& parts) {
  const Value infinity = real(std::numeric_limits<double>::infinity());

  Value finite = truth(true);
  for (const Value& part : parts) {
    if (part->type == f64) finite = logical_and(finite, less(unary(Op::Abs, part), infinity));  // false for NaN
  }
  return finite;
}

///     for each piece
///       value = the expression, at the piece's first position
///       if (value is not finite) fail
///       array[piece] = value                     if there can be several pieces
PendingValue evaluate_setting(Match& match, ExpressionEmitter& expressions, const check::Setting& setting) {
  const MapAccess& map = match.map;
  const check::EmbeddingInfo& embedding = map.layout.module.embeddings[setting.embedding];
  const std::string& node_name = match.rule.nodes[setting.node].name;
  const std::string variable_name = node_name + "_" + embedding.name;
  const int part_count = width(embedding.type.stored());

  map.code.comment("Evaluate " + node_name + "." + embedding.name + ".");
  PendingValue pending{.setting = &setting, .slots = slots_within_cell(match.rule, setting.node, embedding.orbit)};
  if (!match.rule.is_one_piece(pending.slots)) pending.array = match.positions.scratch_words(variable_name, part_count);

  match.positions.for_each_piece(pending.slots, [&](const Piece& piece) {
    match.bind_nodes(expressions, piece);
    const Parts value = let_parts(map.code, variable_name, expressions.value(setting.value));

    const std::string message = "this value of '" + embedding.name + "' is not finite";
    map.fail_if(logical_not(all_parts_finite(value)), setting.value.span, message);

    if (pending.array) {
      store_words(map.code, element_address(pending.array, piece.number * part_count), value);
    } else {
      pending.variables = value;
    }
  });
  return pending;
}

void store_setting(Match& match, const PendingValue& pending) {
  const MapAccess& map = match.map;
  const check::Setting& setting = *pending.setting;
  const check::EmbeddingInfo& embedding = map.layout.module.embeddings[setting.embedding];
  const ValueType type = embedding.type.stored();

  map.code.comment("Store " + match.rule.nodes[setting.node].name + "." + embedding.name + ".");
  match.positions.for_each_piece(pending.slots, [&](const Piece& piece) {
    Parts value = pending.variables;
    if (pending.array) value = load_words(element_address(pending.array, piece.number * width(type)), type);

    const Parts places = map.values_at_dart(setting.embedding, match.dart(setting.node, piece.first));
    store_value(map, setting, places, value);
  });
}

}  // namespace

std::vector<PendingValue> evaluate_settings(Match& match, ExpressionEmitter& expressions) {
  std::vector<PendingValue> pending;
  pending.reserve(match.rule.settings.size());
  for (const check::Setting& setting : match.rule.settings) {
    pending.push_back(evaluate_setting(match, expressions, setting));
  }
  return pending;
}

void store_settings(Match& match, const std::vector<PendingValue>& pending, Carriers carriers) {
  const check::Module& module = match.map.layout.module;
  for (const std::size_t index : store_order(match.rule)) {
    const Orbit orbit = module.embeddings[pending[index].setting->embedding].orbit;
    const bool is_on_corners = gmap_internal::is_corner_orbit(orbit, module.dimension);
    if (is_on_corners == (carriers == Carriers::Corners)) store_setting(match, pending[index]);
  }
}

VertexPoints vertex_points(const Layout& layout, const std::vector<PendingValue>& pending) {
  VertexPoints points;
  for (const PendingValue& value : pending) {
    const check::Setting& setting = *value.setting;
    const bool sets_position = setting.embedding == layout.position_embedding() && !setting.adds;
    if (sets_position && !value.array) points[setting.node] = value.variables;
  }
  return points;
}

std::vector<std::size_t> store_order(const check::Rule& rule) {
  std::vector<std::size_t> order(rule.settings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(order, [&](std::size_t index) { return !rule.settings[index].adds; });
  return order;
}

void store_value(const MapAccess& map, const check::Setting& setting, const Parts& places, const Parts& value) {
  const Parts result = setting.adds ? lower_builtin(map, "+", {places, value}, setting.span) : value;
  assign_parts(map.code, places, result);
}

}  // namespace cleave::plan
