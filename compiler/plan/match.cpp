#include "plan/match.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "plan/match_order.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

namespace {

constexpr std::size_t most_compared_in_pairs = 6;

/// A lone hook that is always rewritten: a sweep's applications then cover the map's orbits and never overlap.
bool fits_anywhere(const check::Rule& rule) {
  const check::Node& hook = rule.nodes[0];
  return rule.guards.empty() && rule.postconditions.empty() && rule.commuting.empty() &&
         (rule.nodes.size() == 1 || !rule.nodes[1].left) && hook.rewritten() &&
         std::ranges::count(hook.left->arcs, check::no_node) == std::ssize(hook.left->arcs);
}

}  // namespace

std::vector<int> nodes_where(const check::Rule& rule, const std::function<bool(const check::Node&)>& test) {
  std::vector<int> nodes;
  for (int k = 0; k < std::ssize(rule.nodes); ++k) {
    if (test(rule.nodes[k])) nodes.push_back(k);
  }
  return nodes;
}

Match::Match(const MapAccess& map, const check::Rule& rule, const Value& mode, const std::vector<Value>& hooks,
             std::optional<FixedOrbit> fixed)
    : map_(map),
      code_(map.code),
      rule_(rule),
      fixed_(std::move(fixed)),
      nodes_(rule.nodes.size()),
      created_order_(rule.nodes.size(), -1) {
  if (rule.rank == 0) fixed_ = {{hooks.empty() ? nullptr : hooks[0]}, {{}}};
  if (hooks.empty()) return;
  if (!fixed_) hook_ = walk_hook(map, rule.nodes[rule.hooks[0]], hooks[0], hooks.size() == 1);
  nodes_[rule.hooks[0]] = fixed_ ? fixed_->darts : std::vector{hook_.darts};
  size_ = fixed_ ? integer(std::ssize(fixed_->darts)) : hook_.size;
  map_.spend(size_ * std::ssize(rule.nodes) + 16);
  const bool swept = hooks.size() == 1 && rule.rank > 0;
  if (swept && !fits_anywhere(rule)) {
    code_.when(unequal(mode, Apply),
               [&] { for_each([&](const Value& i) { mark(dart(rule.hooks[0], i), abi::mark_tried); }); });
  }
  check_commuting();
  place_and_compare(hooks, mode);
  rule.cells ? check_vertices() : check_marks(mode);
}

void Match::refuse_if(const Value& condition) const {
  code_.when(condition, [&] { code_.give(integer(abi::no_handle)); });
}

void Match::mark(const Value& dart, std::uint8_t bit) const {
  const Value held = code_.let("dart", dart);
  code_.assign(map_.marks(held), binary(Op::Or, map_.marks(held), bit));
}

Value Match::next(const Value& position, int slot) const {
  return fixed_ ? integer(fixed_->next[position->integer][slot]) : hook_.next(position, slot);
}

Value Match::dart(int node, const Value& position) const {
  if (created_order_[node] >= 0)
    return element(created_, convert(i64, position) * created_count_ + created_order_[node]);
  return fixed_ ? nodes_[node][position->integer] : element(nodes_[node][0], position);
}

Value Match::neighbour(const check::Links& links, int node, int dimension, const Value& position) const {
  if (links.arcs[dimension] != check::no_node) return dart(links.arcs[dimension], position);
  return dart(node, next(position, links.slot_of(dimension)));
}

void Match::for_each(const BodyOf& body) const {
  if (fixed_) {
    for (std::int64_t i = 0; i < size_->integer; ++i) body(integer(i));
  } else {
    code_.count("i", integer(0), size_, body);
  }
}

Value Match::scratch(const std::string& name, std::int64_t nodes) {
  if (fixed_) return code_.array(name, u32, size_->integer * nodes);
  if (!frame_) frame_ = map_.reserve("frame", Frame, size_ * code_.late_constant("frame_rows", frame_size_));
  return code_.let(name, offset(frame_, size_ * std::exchange(frame_size_->integer, frame_size_->integer + nodes)));
}

Value Match::value_scratch(const std::string& name, std::int64_t words) {
  if (fixed_) return code_.array(name, i64, size_->integer * words);
  if (!values_)
    values_ = map_.reserve_words("values", NewValues, size_ * code_.late_constant("value_rows", value_size_));
  return code_.let(name, offset(values_, size_ * std::exchange(value_size_->integer, value_size_->integer + words)));
}

/// Each position comes after a neighbour, so one pass fills them all.
void Match::place_hook(int node, const Value& start) {
  nodes_[node] = {start};
  if (rule_.rank == 0) return;
  nodes_[node] = {scratch(rule_.nodes[node].name, 1)};
  code_.assign(dart(node, integer(0)), start);
  for_each([&](const Value& i) {
    for (int slot = 0; slot < static_cast<int>(rule_.rank); ++slot) {
      code_.when(less(i, convert(i64, next(i, slot))), [&] {
        code_.assign(dart(node, next(i, slot)), map_.link(dart(node, i), rule_.nodes[node].left->slots[slot]));
      });
    }
  });
}

void Match::place_and_compare(const std::vector<Value>& hooks, const Value& mode) {
  for (std::size_t k = 1; k < hooks.size(); ++k) place_hook(rule_.hooks[k], hooks[k]);
  const MatchOrder order = match_order(rule_);
  const auto target = [&](const NodeLink& link) { return rule_.nodes[link.node].left->arcs[link.dimension]; };
  for (const NodeLink& link : order.followed) {
    if (!fixed_) nodes_[target(link)] = {scratch(rule_.nodes[target(link)].name, 1)};
  }
  for_each([&](const Value& i) {
    std::vector<Value> darts(rule_.nodes.size());
    for (const int hook : rule_.hooks) darts[hook] = code_.let(rule_.nodes[hook].name, dart(hook, i));
    if (rule_.rank > 0) check_entry(darts[rule_.hooks[0]], mode);
    for (const NodeLink& link : order.followed) {
      const int to = target(link);
      darts[to] = code_.let(rule_.nodes[to].name, map_.link(darts[link.node], link.dimension));
      fixed_ ? nodes_[to].push_back(darts[to]) : code_.assign(dart(to, i), darts[to]);
      if (!rule_.cells || link.dimension < map_.layout.module.dimension) continue;
      refuse_if(equal(darts[to], darts[link.node]));
      check_entry(darts[to], mode);
      if (link.dimension == 3) map_.prefetch_tetrahedron(darts[to]);
    }
    for (const NodeLink& link : order.compared) {
      if (target(link) != check::no_node)
        refuse_if(unequal(map_.link(darts[link.node], link.dimension), darts[target(link)]));
    }
  });
  for_each([&](const Value& i) {
    for (const NodeLink& link : order.compared) {
      if (target(link) != check::no_node) continue;
      refuse_if(unequal(map_.link(dart(link.node, i), link.dimension),
                        neighbour(*rule_.nodes[link.node].left, link.node, link.dimension, i)));
    }
  });
}

/// A sweep marks all the old darts of the cells that it has rewritten, so the one by which a match enters a cell tells.
void Match::check_entry(const Value& dart, const Value& mode) const {
  if (rule_.cells && rule_.rewrites()) {
    code_.when(equal(mode, InSweep), [&] { refuse_if(has_any(map_.marks(dart), abi::mark_rewritten)); });
  }
}

void Match::check_commuting() const {
  for_each([&](const Value& i) {
    for (const auto& [a, b] : rule_.commuting) refuse_if(unequal(next(next(i, a), b), next(next(i, b), a)));
  });
}

/// Cells with distinct vertices have distinct darts, so this also shows that no dart is matched twice.
void Match::check_vertices() const {
  const int table = *map_.layout.table_of(Orbit::vertex(map_.layout.module.dimension));
  for_each([&](const Value& i) {
    std::vector<Value> vertices;
    Value repeats = truth(false);
    for (const auto& [name, place] : rule_.cells->left.names) {
      if (place.vertices.size() > 1) continue;
      Value there = dart(place.node, i);
      for (const int dimension : place.path) there = map_.link(there, dimension);
      const Value vertex = code_.let(name, map_.cell(table, there));
      for (const Value& other : vertices) repeats = either(repeats, equal(vertex, other));
      vertices.push_back(vertex);
    }
    refuse_if(repeats);
  });
}

/// A postcondition may fail under one naming and hold under another, and a rewritten match needs no marks.
void Match::mark_symmetric_hooks(const Value& mode) const {
  if (!rule_.cells || rule_.hooks.empty() ||
      (rule_.rewrites() && (rule_.guards.empty() || !rule_.postconditions.empty())))
    return;
  code_.when(equal(mode, rule_.guards.empty() ? InSweep : Probe), [&] {
    const std::vector<int> hooks = symmetric_hooks(rule_);
    for_each([&](const Value& i) {
      for (const int node : hooks) mark(dart(node, i), abi::mark_tried);
    });
  });
}

/// No dart may be matched twice, nor in a sweep have been rewritten.
void Match::check_marks(const Value& mode) {
  const std::vector<int> matched = nodes_where(rule_, [](const check::Node& node) { return node.left.has_value(); });
  const bool in_pairs = matched.size() == 1 || (rule_.rank == 0 && matched.size() <= most_compared_in_pairs);
  const bool may_overlap = rule_.rewrites() && rule_.hooks.size() == 1 && !fits_anywhere(rule_);
  const auto for_each_dart = [&](const BodyOf& body) {
    for_each([&](const Value& i) {
      for (const int node : matched) body(code_.let("dart", dart(node, i)));
    });
  };
  for (const int a : in_pairs ? matched : std::vector<int>{}) {
    for (int b = 0; b < a; ++b) refuse_if(equal(nodes_[a][0], nodes_[b][0]));
  }
  if (in_pairs && !may_overlap) return;
  const Value met = code_.var("met", constant(u8, 0));
  for_each_dart([&](const Value& dart) {
    code_.assign(met, binary(Op::Or, met, map_.marks(dart)));
    if (!in_pairs) mark(dart, abi::mark_seen);
  });
  if (!in_pairs) {
    for_each_dart(
        [&](const Value& dart) { code_.assign(map_.marks(dart), binary(Op::And, map_.marks(dart), ~abi::mark_seen)); });
    refuse_if(has_any(met, abi::mark_seen));
  }
  if (may_overlap) refuse_if(both(equal(mode, InSweep), has_any(met, abi::mark_rewritten)));
}

void Match::create() {
  for (const int node : nodes_where(rule_, [](const check::Node& each) { return !each.left; })) {
    created_order_[node] = static_cast<int>(created_count_++);
  }
  const std::vector<int> gone = nodes_where(rule_, [](const check::Node& node) { return !node.right; });
  if (map_.layout.module.dimension == 2 && !gone.empty() && gone.size() < rule_.nodes.size()) {
    const DartList doomed = list("doomed", gone);
    code_.evaluate(map_.routine("cleave_keep_winding", {doomed.darts, doomed.count}));
  }
  if (created_count_ == 0) return;
  created_ = scratch("created", created_count_);
  recycled_ = rule_.rank == 0 ? std::min(created_count_, std::ssize(gone)) : 0;
  for (std::int64_t k = 0; k < recycled_; ++k) code_.assign(element(created_, k), dart(gone[k], integer(0)));
  const Value place = string(to_string(rule_.span));
  code_.evaluate(
      recycles() ? map_.routine("cleave_renew_darts", {created_, integer(recycled_), integer(created_count_), place})
                 : map_.routine("cleave_new_darts", {created_, size_ * created_count_, place}));
}

void Match::discard() {
  std::vector<int> gone = nodes_where(rule_, [](const check::Node& node) { return !node.right; });
  gone.erase(gone.begin(), gone.begin() + recycled_);
  if (gone.empty()) return;
  const DartList deleted = list("deleted", gone);
  code_.evaluate(map_.routine("cleave_delete_darts", {deleted.darts, deleted.count}));
}

void Match::show(Evaluator& evaluator, const Piece& piece, check::Side side) const {
  evaluator.nodes.assign(rule_.nodes.size(), nullptr);
  for (const int node : nodes_where(rule_, [&](const check::Node& each) { return (each.*side).has_value(); })) {
    evaluator.nodes[node] = code_.let(rule_.nodes[node].name, dart(node, piece.first));
  }
  evaluator.known_orbits.clear();
  for (const Piece& known : {whole(), piece}) {
    if (known.slots == 0 || side == &check::Node::right) continue;
    const int hook = rule_.hooks[0];
    Orbit type;
    for (std::size_t slot = 0; slot < rule_.rank; ++slot) {
      if ((known.slots >> slot & 1U) != 0) type = type.with(rule_.nodes[hook].left->slots[slot]);
    }
    evaluator.known_orbits.push_back(
        {evaluator.nodes[hook], type, [this, hook, known](const std::string& name, const BodyOf& body) {
           const auto all = [&] { known.for_each([&](const Value& i) { body(code_.let(name, dart(hook, i))); }); };
           if (fixed_) code_.once(all);
           if (!fixed_) all();
         }});
  }
}

Piece Match::whole() const {
  return {(1U << rule_.rank) - 1, integer(0), integer(0), size_, [this](const BodyOf& each) { for_each(each); }};
}

DartList Match::list(const std::string& name, const std::vector<int>& nodes) {
  const Value darts = scratch(name, std::ssize(nodes));
  for_each([&](const Value& i) {
    for (std::int64_t k = 0; k < std::ssize(nodes); ++k) code_.assign(element(darts, size_ * k + i), dart(nodes[k], i));
  });
  return {darts, size_ * std::ssize(nodes)};
}

/// `order` lists the positions piece by piece, and `starts` says where each piece begins in it.
const Match::Partition& Match::partition(std::uint32_t slots) {
  if (const auto known = partitions_.find(slots); known != partitions_.end()) return known->second;
  code_.comment("Group the positions into the pieces that one kind of cell connects.");
  const Value order = scratch("order", 1);
  const Value starts = scratch("starts", 2);
  const Value grouped = scratch("grouped", 1);
  const Value pieces = code_.var("pieces", integer(0));
  const Value listed = code_.var("listed", integer(0));
  const auto is_new = [&](const Value& position) { return equal(element(grouped, position), 0); };
  const auto add = [&](const Value& position) {
    code_.assign(element(grouped, position), constant(u32, 1));
    code_.assign(element(order, listed), position);
    code_.increase(listed, integer(1));
  };
  const auto flood = [&](const Value& first) {
    add(first);
    code_.count("k", element(starts, pieces), listed, [&](const Value& k) {
      const Value here = code_.let("here", element(order, k));
      for (int slot = 0; slot < static_cast<int>(rule_.rank); ++slot) {
        const Value there = code_.let("there", next(here, slot));
        code_.when((slots >> slot & 1U) != 0 ? is_new(there) : truth(false), [&] { add(there); });
      }
    });
  };
  const auto neighbour = [&](const Value& position, const Value& slot) { return hook_.next(position, slot); };
  for_each([&](const Value& i) { code_.assign(element(grouped, i), constant(u32, 0)); });
  code_.assign(element(starts, 0), constant(u32, 0));
  for_each([&](const Value& i) {
    code_.when(is_new(i), [&] {
      if (std::popcount(slots) == 2) {
        walk_ring_or_path(code_, "position", convert(u32, i), std::countr_zero(slots), std::bit_width(slots) - 1,
                          neighbour, add);
      } else {
        flood(convert(u32, i));
      }
      code_.increase(pieces, integer(1));
      code_.assign(element(starts, pieces), convert(u32, listed));
    });
  });
  return partitions_[slots] = {order, starts, pieces};
}

void Match::for_each_fixed_piece(std::uint32_t slots, const std::function<void(const Piece&)>& body) const {
  std::set<int> grouped;
  for (int first = 0; first < size_->integer; ++first) {
    if (!grouped.insert(first).second) continue;
    std::vector<int> members{first};
    for (std::size_t k = 0; k < members.size(); ++k) {
      for (std::size_t slot = 0; slot < rule_.rank; ++slot) {
        const int there = fixed_->next[members[k]][slot];
        if ((slots >> slot & 1U) != 0 && grouped.insert(there).second) members.push_back(there);
      }
    }
    body({slots, integer(first), integer(first), integer(std::ssize(members)), [&](const BodyOf& each) {
            for (const int position : members) each(integer(position));
          }});
  }
}

void Match::for_each_piece(std::uint32_t slots, const std::function<void(const Piece&)>& body) {
  if (rule_.is_one_piece(slots)) {
    body(whole());
  } else if (fixed_) {
    for_each_fixed_piece(slots, body);
  } else if (slots == 0) {
    for_each([&](const Value& i) { body({slots, i, i, integer(1), [&](const BodyOf& each) { each(i); }}); });
  } else if (std::has_single_bit(slots)) {
    for_each([&](const Value& i) {
      const Value twin = code_.let("twin", convert(i64, next(i, std::countr_zero(slots))));
      const Value size = convert(i64, unequal(twin, i)) + 1;
      code_.when(binary(Op::LessEqual, i, twin), [&] {
        body({slots, i, i, size, [&](const BodyOf& each) {
                code_.count("k", integer(0), size,
                            [&](const Value& k) { each(code_.let("i", select(equal(k, 0), i, twin))); });
              }});
      });
    });
  } else {
    const Partition& pieces = partition(slots);
    code_.count("piece", integer(0), pieces.count, [&](const Value& piece) {
      const Value begin = code_.let("begin", convert(i64, element(pieces.starts, piece)));
      const Value end = code_.let("end", convert(i64, element(pieces.starts, piece + 1)));
      body({slots, piece, code_.let("first", element(pieces.order, begin)), end - begin, [&](const BodyOf& each) {
              code_.count("k", begin, end, [&](const Value& k) { each(code_.let("i", element(pieces.order, k))); });
            }});
    });
  }
}

}  // namespace cleave::plan
