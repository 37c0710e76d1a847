#include "plan/walks.h"

#include <bit>

namespace cleave::plan {

using namespace ir;

namespace {

void for_each_collected(const MapAccess& map, const std::string& name, const std::string& routine,
                        std::vector<Value> arguments, const BodyOf& body) {
  const std::uint32_t buffer = map.layout.buffers++;
  arguments.insert(arguments.begin(), integer(buffer));
  const Value count = map.code.let("count", map.routine(routine, arguments));
  for_each_listed(map.code, name, map.code.let("found", map.buffer(buffer)), count, body);
}

}  // namespace

/// Alternate the two until the walk is back at its start, or has met a free link on both sides of it.
void walk_ring_or_path(Builder& code, const std::string& name, const Value& from, int i, int j,
                       const Neighbour& neighbour, const BodyOf& body) {
  const Value start = code.let("start", from);
  const Value here = code.var("here", start);
  const Value step = code.var("step", integer(i));
  const Value turned = code.var("turned", truth(i == j));
  code.loop(truth(true), [&] {
    const Value item = code.let(name, here);
    body(item);
    code.assign(here, neighbour(item, step));
    code.assign(step, binary(Op::Xor, step, i ^ j));
    code.when(equal(here, item), [&] {
      code.when(turned, [&] { code.leave_loop(); });
      code.assign(turned, truth(true));
      code.assign(here, neighbour(start, integer(j)));
      code.assign(step, integer(i));
    });
    code.when(equal(here, start), [&] { code.leave_loop(); });
  });
}

void for_each_listed(Builder& code, const std::string& name, const Value& darts, const Value& count,
                     const BodyOf& body) {
  code.count("k", integer(0), count, [&](const Value& k) { body(code.let(name, element(darts, k))); });
}

void for_each_cell(const MapAccess& map, const std::string& name, const Value& start, Orbit outer, Orbit inner,
                   const BodyOf& body) {
  if (inner.contains(outer)) {
    map.code.once([&] { body(map.code.let(name, start)); });
    return;
  }
  if (std::popcount(outer.bits) > 2 || !outer.contains(inner)) {
    for_each_collected(map, name, "cleave_collect_cells", {start, integer(outer.bits), integer(inner.bits)}, body);
    return;
  }
  const auto link = [&](const Value& dart, const Value& dimension) { return map.link(dart, dimension); };
  walk_ring_or_path(map.code, name, start, std::countr_zero(outer.bits), std::bit_width(outer.bits) - 1, link,
                    [&](const Value& dart) {
                      // An inner orbit of one dimension has one or two darts; the lower stands for it.
                      const bool all = inner == Orbit{};
                      map.code.when(
                          all ? truth(true) : binary(Op::LessEqual, dart, map.link(dart, std::countr_zero(inner.bits))),
                          [&] { body(dart); });
                    });
}

void for_each_cell(const MapAccess& map, const std::string& name, Orbit type, const BodyOf& body) {
  for_each_collected(map, name, "cleave_collect_all", {integer(type.bits)}, body);
}

}  // namespace cleave::plan
