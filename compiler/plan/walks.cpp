#include "plan/walks.h"

#include <bit>
#include <utility>
#include <vector>

namespace cleave::plan {

using namespace ir;

namespace {

/// Has a routine of the runtime search for the darts, and loops over them.
///
///     count = routine(context, buffer, arguments...)
///     for (k = 0; k < count; ++k) body(buffer[k])
void for_each_collected(const MapAccess& map, const std::string& name, const std::string& routine,
                        std::vector<Value> arguments, const LoopBody& body) {
  const std::uint32_t buffer = map.layout.new_buffer();
  arguments.insert(arguments.begin(), integer(buffer));

  // The search may move the buffer, so its address is read afterwards.
  const Value count = map.code.let("count", map.call_runtime(routine, std::move(arguments)));
  const Value found = map.code.let("found", map.buffer(buffer));

  for_each_listed(map.code, name, found, count, body);
}

}  // namespace

void for_each_cell_around(const MapAccess& map, const std::string& name, const Value& start, Orbit outer, Orbit inner,
                          const LoopBody& body) {
  Builder& code = map.code;

  // The whole outer orbit lies in one inner one.
  if (inner.contains(outer)) {
    code.breakable_block([&] { body(code.let(name, start)); });
    return;
  }

  // In general it takes a search that marks darts.
  const bool is_ring_or_path = std::popcount(outer.bits) <= 2;
  if (!is_ring_or_path || !outer.contains(inner)) {
    for_each_collected(map, name, "cleave_collect_cells", {start, integer(outer.bits), integer(inner.bits)}, body);
    return;
  }

  // Here an inner orbit is one dart, or the two darts that one link joins. Of these the lower stands for both.
  const auto stands_for_its_cell = [&](const Value& dart) {
    if (inner == Orbit{}) return truth(true);
    return less_equal(dart, map.link(dart, std::countr_zero(inner.bits)));
  };
  const auto follow = [&](const Value& dart, const Value& dimension) { return map.link(dart, dimension); };

  walk_ring_or_path(code, name, start, outer.bits, follow,
                    [&](const Value& dart) { code.if_then(stands_for_its_cell(dart), [&] { body(dart); }); });
}

void for_each_cell_of_map(const MapAccess& map, const std::string& name, Orbit type, const LoopBody& body) {
  for_each_collected(map, name, "cleave_collect_all", {integer(type.bits)}, body);
}

void for_each_listed(Builder& code, const std::string& name, const Value& darts, const Value& count,
                     const LoopBody& body) {
  code.for_loop("k", integer(0), count, [&](const Value& k) { body(code.let(name, element(darts, k))); });
}

/// With the kinds i and j, which are the same if there is only one:
///
///     here = start, step = i, turned = i == j
///     loop
///       item = here, body(item)
///       here = follow(item, step), step = the other kind
///       if (here == item)                    one end of a path
///         if (turned) break
///         turned = true, here = follow(start, j), step = i
///       if (here == start) break             the ring is closed, or `start` is the path's other end
void walk_ring_or_path(Builder& code, const std::string& name, const Value& from, std::uint32_t kinds,
                       const FollowLink& follow, const LoopBody& body) {
  const int i = std::countr_zero(kinds);
  const int j = static_cast<int>(std::bit_width(kinds)) - 1;

  const Value start = code.let("start", from);
  const Value here = code.var("here", start);
  const Value step = code.var("step", integer(i));
  const Value turned = code.var("turned", truth(i == j));

  code.endless_loop([&] {
    const Value item = code.let(name, here);
    body(item);

    code.assign(here, follow(item, step));
    code.assign(step, binary(Op::Xor, step, i ^ j));  // i becomes j, and j becomes i

    code.if_then(equal(here, item), [&] {
      code.break_if(turned);
      code.assign(turned, truth(true));
      code.assign(here, follow(start, integer(j)));
      code.assign(step, integer(i));
    });
    code.break_if(equal(here, start));
  });
}

}  // namespace cleave::plan
