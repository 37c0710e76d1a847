#include "plan/match.h"

#include <functional>

namespace cleave::plan {

using namespace ir;

namespace {

std::vector<int> nodes_where(const check::Rule& rule, const std::function<bool(const check::Node&)>& test) {
  std::vector<int> nodes;
  for (int node = 0; node < std::ssize(rule.nodes); ++node) {
    if (test(rule.nodes[node])) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace

std::vector<int> left_nodes(const check::Rule& rule) {
  return nodes_where(rule, [](const check::Node& node) { return node.left.has_value(); });
}

std::vector<int> right_nodes(const check::Rule& rule) {
  return nodes_where(rule, [](const check::Node& node) { return node.right.has_value(); });
}

std::vector<int> created_nodes(const check::Rule& rule) {
  return nodes_where(rule, [](const check::Node& node) { return !node.left; });
}

std::vector<int> deleted_nodes(const check::Rule& rule) {
  return nodes_where(rule, [](const check::Node& node) { return !node.right; });
}

Match::Match(MapAccess& map_access, const check::Rule& matched_rule, const FixedOrbit& hook_orbit)
    : map(map_access), rule(matched_rule), positions(map, rule.rank, hook_orbit), nodes_(rule.nodes.size()) {
  if (!rule.hooks.empty()) nodes_[rule.hooks[0]].variables = hook_orbit.darts;
}

Match::Match(MapAccess& map_access, const check::Rule& matched_rule, const WalkedOrbit& hook_orbit)
    : map(map_access), rule(matched_rule), positions(map, hook_orbit), nodes_(rule.nodes.size()) {
  nodes_[rule.hooks[0]].array = hook_orbit.darts;
}

void Match::reserve_node(int node) {
  if (!positions.is_unrolled()) nodes_[node].array = positions.scratch_darts(rule.nodes[node].name, 1);
}

void Match::place(int node, const Value& position, const Value& found) {
  if (positions.is_unrolled()) {
    nodes_[node].variables.push_back(found);
  } else {
    map.code.assign(dart(node, position), found);
  }
}

/// The darts of one position lie together in the array, so that they get neighbouring places in the map.
Value Match::reserve_created_nodes() {
  const std::vector<int> created = created_nodes(rule);
  const std::int64_t count = std::ssize(created);

  Value array = positions.scratch_darts("created", count);
  for (std::int64_t k = 0; k < count; ++k) nodes_[created[k]] = {.array = array, .stride = count, .offset = k};
  return array;
}

Value Match::dart(int node, const Value& position) const {
  const NodeDarts& darts = nodes_[node];
  if (!darts.array) return darts.variables[position->integer];

  if (rule.nodes[node].left) return element(darts.array, position);
  return element(darts.array, convert(i64, position) * darts.stride + darts.offset);
}

Value Match::neighbour(const check::Links& links, int node, int dimension, const Value& position) const {
  // An arc leads to another node at the same position. A slot leads to the same node at another position.
  const int arc = links.arcs[dimension];
  if (arc != check::no_node) return dart(arc, position);
  return dart(node, positions.next(position, links.slot_of(dimension)));
}

DartList Match::list_darts(const std::string& name, const std::vector<int>& nodes) {
  const Value list = positions.scratch_darts(name, std::ssize(nodes));
  const Value size = positions.size();

  positions.for_each([&](const Value& i) {
    for (std::int64_t k = 0; k < std::ssize(nodes); ++k)
      map.code.assign(element(list, size * k + i), dart(nodes[k], i));
  });
  return {.darts = list, .count = size * std::ssize(nodes)};
}

void Match::bind_nodes(ExpressionEmitter& expressions, const Piece& piece, check::Side side) const {
  const bool is_left = side == &check::Node::left;

  expressions.nodes.assign(rule.nodes.size(), nullptr);
  for (const int node : is_left ? left_nodes(rule) : right_nodes(rule)) {
    expressions.nodes[node] = map.code.let(rule.nodes[node].name, dart(node, piece.first));
  }

  // Until the links are rewritten, the hook's darts in a piece are an orbit, which a reduction need not walk again.
  expressions.listed_orbits.clear();
  if (!is_left) return;
  for (const Piece& each : {positions.whole(), piece}) {
    if (each.slots != 0) expressions.listed_orbits.push_back(hook_darts_in(each, expressions.nodes[rule.hooks[0]]));
  }
}

/// The orbit that the first hook's darts in a piece make up. `member` is one of them.
ListedOrbit Match::hook_darts_in(const Piece& piece, const Value& member) const {
  const int hook = rule.hooks[0];
  const std::vector<int>& dimensions = rule.nodes[hook].left->slots;

  Orbit type;
  for (int slot = 0; slot < std::ssize(dimensions); ++slot) {
    if (has_slot(piece.slots, slot)) type = type.with(dimensions[slot]);
  }

  const auto for_each_dart = [this, hook, piece](const std::string& name, const LoopBody& body) {
    const auto loop = [&] { piece.for_each([&](const Value& i) { body(map.code.let(name, dart(hook, i))); }); };

    // The body of `any` or `all` breaks out, so even an unrolled loop needs a real one around it.
    if (positions.is_unrolled()) {
      map.code.breakable_block(loop);
    } else {
      loop();
    }
  };
  return {.member = member, .type = type, .for_each = for_each_dart};
}

void Match::refuse() const { map.code.return_value(integer(abi::no_handle)); }

void Match::refuse_if(const Value& condition) const {
  map.code.if_then(condition, [&] { refuse(); });
}

}  // namespace cleave::plan
