#include "plan/hook_orbit.h"

#include <algorithm>
#include <cstdlib>

namespace cleave::plan {

using namespace ir;

namespace {

class HookWalk {
 public:
  HookWalk(const MapAccess& map, const check::Node& hook, const Value& start)
      : map_(map), code_(map.code), dimensions_(hook.left->slots), start_(start) {
    orbit_.rank = std::ssize(dimensions_);
    orbit_.darts = map.reserve(hook.name, HookDarts, map.slots());
    orbit_.links = map.reserve("next", HookLinks, map.slots() * orbit_.rank);
    reached_ = code_.var("reached", integer(1));
    code_.assign(dart(integer(0)), start);
  }

  HookOrbit run(bool any_order) {
    std::vector<int> ring;
    std::vector<int> apart;  // slots whose dimension commutes with all the others
    for (int slot = 0; slot < orbit_.rank; ++slot) {
      const auto is_adjacent = [&](int other) { return std::abs(other - dimensions_[slot]) == 1; };
      (orbit_.rank == 2 || std::ranges::any_of(dimensions_, is_adjacent) ? ring : apart).push_back(slot);
    }
    if (any_order && orbit_.rank > map_.layout.module.dimension) {
      component();
    } else if (ring.size() > 2) {
      breadth_first();
    } else {
      if (!ring.empty()) ring_or_path(ring[0], ring[1]);
      for (const int slot : apart) mirror(slot, ring);
    }
    orbit_.size = code_.let("n", reached_);
    return orbit_;
  }

 private:
  Value dart(const Value& position) const { return element(orbit_.darts, position); }
  void for_each(const BodyOf& body) const { code_.count("i", integer(0), reached_, body); }
  void connect(const Value& from, int slot, const Value& to) const {
    code_.assign(orbit_.next(from, slot), convert(u32, to));
  }

  /// Alternates two dimensions, until it is back at the start or has met a free dart.
  void follow(int first, int second, const Value& closed) const {
    const Value here = code_.var("here", start_);
    const Value position = code_.var("position", integer(0));
    code_.loop(truth(true), [&] {
      for (const int slot : {first, second}) {
        const Value there = code_.let("there", map_.link(here, dimensions_[slot]));
        code_.when(equal(there, here), [&] {
          connect(position, slot, position);
          code_.leave_loop();
        });
        code_.when(closed && slot == second ? equal(there, start_) : truth(false), [&] {
          connect(position, slot, integer(0));
          connect(integer(0), slot, position);
          code_.assign(closed, truth(true));
          code_.leave_loop();
        });
        code_.assign(dart(reached_), there);
        connect(position, slot, reached_);
        connect(reached_, slot, position);
        code_.assign(here, there);
        code_.assign(position, reached_);
        code_.increase(reached_, integer(1));
      }
    });
  }

  void ring_or_path(int a, int b) const {
    code_.comment("Walk round the hook's ring, or to both ends of its path.");
    const Value closed = code_.var("closed", truth(false));
    follow(a, b, closed);
    code_.when(negation(closed), [&] { follow(b, a, nullptr); });
  }

  /// A dimension that commutes with those walked so far leads to a copy of their orbit, or back into it.
  void mirror(int slot, const std::vector<int>& walked) const {
    code_.comment("Cross the hook's " + std::to_string(dimensions_[slot]) + "-links.");
    const Value size = code_.let("half", reached_);
    const Value across = code_.let("across", map_.link(start_, dimensions_[slot]));
    const Value image = code_.var("image", size);
    for_each([&](const Value& i) { code_.assign(image, select(equal(dart(i), across), i, image)); });
    const auto copy = [&](const Value& i) {
      code_.assign(dart(size + i), map_.link(dart(i), dimensions_[slot]));
      for (const int other : walked) connect(size + i, other, orbit_.next(i, other) + convert(u32, size));
      connect(size + i, slot, i);
      connect(i, slot, size + i);
    };
    const auto fold = [&](const Value& i) {
      for (const int other : walked) connect(orbit_.next(i, other), slot, orbit_.next(orbit_.next(i, slot), other));
    };
    code_.when(
        equal(image, size),
        [&] {
          for_each(copy);
          code_.increase(reached_, size);
        },
        [&] {
          connect(integer(0), slot, image);
          for_each(fold);
        });
  }

  /// A dart that has been reached lends one of its links to hold its position, so the search needs no array as large
  /// as the map, and touches no memory but the orbit's.
  void breadth_first() const {
    code_.comment("Search the hook's orbit. While that lasts, a reached dart's " + std::to_string(dimensions_[0]) +
                  "-link holds its position.");
    const auto lent = [&](const Value& dart) { return map_.link(dart, dimensions_[0]); };
    const auto borrow = [&](const Value& dart, const Value& position) {
      code_.assign(orbit_.next(position, 0), lent(dart));
      code_.assign(lent(dart), binary(Op::Or, convert(u32, position), abi::borrowed));
    };
    borrow(start_, integer(0));
    for_each([&](const Value& i) {
      const Value here = code_.let("here", dart(i));
      for (int slot = 0; slot < orbit_.rank; ++slot) {
        const Value there = code_.let("there", slot == 0 ? orbit_.next(i, 0) : map_.link(here, dimensions_[slot]));
        const Value position = code_.var("position", binary(Op::Xor, lent(there), abi::borrowed));
        code_.when(has_any(position, abi::borrowed), [&] {
          code_.assign(position, convert(u32, reached_));
          code_.assign(dart(reached_), there);
          borrow(there, reached_);
          code_.increase(reached_, integer(1));
        });
        connect(i, slot, position);
      }
    });
    for_each([&](const Value& i) { code_.assign(lent(dart(i)), dart(orbit_.next(i, 0))); });
  }

  void component() const {
    code_.comment("A component that fills a run of slots is taken in that order, which suits the processor's caches.");
    const Value run = code_.let("run", convert(i64, map_.routine("cleave_component_run", {start_})));
    const auto in_order = [&] {
      code_.assign(reached_, run);
      for_each([&](const Value& i) {
        const Value here = code_.let("here", start_ + convert(u32, i));
        code_.assign(dart(i), here);
        for (int slot = 0; slot < orbit_.rank; ++slot) connect(i, slot, map_.link(here, dimensions_[slot]) - start_);
      });
    };
    code_.when(unequal(run, 0), in_order, [&] { breadth_first(); });
  }

  const MapAccess& map_;
  Builder& code_;
  const std::vector<int>& dimensions_;
  Value start_, reached_;
  HookOrbit orbit_;
};

}  // namespace

Value HookOrbit::next(const Value& position, const Value& slot) const {
  return element(links, convert(i64, position) * rank + slot);
}

void if_triangle(const MapAccess& map, const check::Node& hook, const Value& start,
                 const std::function<void(const FixedOrbit&)>& body) {
  constexpr int ring = 6;
  const std::vector<int>& dimensions = hook.left->slots;
  const bool both_sides = dimensions == std::vector{0, 1, 3};
  if (!both_sides && dimensions != std::vector{0, 1}) return;
  Builder& code = map.code;
  code.comment("A triangle is the common case, and gets straight-line code.");
  FixedOrbit orbit{{start}, {}};
  std::vector<Value>& darts = orbit.darts;
  for (int k = 1; k < ring; ++k) darts.push_back(code.let(hook.name, map.link(darts.back(), (k - 1) % 2)));
  Value fits = both(equal(map.link(darts.back(), 1), start), unequal(darts[2], start));
  for (int k = 0; k < ring; ++k) fits = both(fits, unequal(darts[k], darts[(k + 1) % ring]));
  const Value across = both_sides ? code.let(hook.name, map.link(start, 3)) : nullptr;
  for (int k = 0; both_sides && k < ring; ++k) fits = both(fits, unequal(darts[k], across));
  code.when(fits, [&] {
    for (int k = 0; both_sides && k < ring; ++k)
      darts.push_back(k == 0 ? across : code.let(hook.name, map.link(darts[k], 3)));
    for (int k = 0; k < std::ssize(darts); ++k) {
      orbit.next.push_back(
          {k ^ 1, k / ring * ring + (k + (k % 2 == 1 ? 1 : ring - 1)) % ring, (k + ring) % (2 * ring)});
    }
    body(orbit);
  });
}

HookOrbit walk_hook(const MapAccess& map, const check::Node& hook, const Value& start, bool any_order) {
  return HookWalk(map, hook, start).run(any_order);
}

}  // namespace cleave::plan
