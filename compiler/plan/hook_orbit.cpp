#include "plan/hook_orbit.h"

#include <algorithm>
#include <cstdlib>
#include <string>

namespace cleave::plan {

using namespace ir;

namespace {

/// Emits one walk. In the pseudo-code below, `darts` and `next` are the arrays of the WalkedOrbit, `reached` is the
/// number of darts so far, and link(d, s) follows the dimension in slot s.
class HookWalk {
 public:
  HookWalk(const MapAccess& map, const check::Node& hook, const Value& start)
      : map_(map), code_(map.code), dimensions_(hook.left->slots), start_(start) {
    // No orbit is larger than the map. Buffers only grow, so in the steady state this allocates nothing.
    orbit_.rank = std::ssize(dimensions_);
    orbit_.darts = map.reserve(hook.name, HookDarts, map.dart_slots());
    orbit_.links = map.reserve("next", HookLinks, map.dart_slots() * orbit_.rank);

    reached_ = code_.var("reached", integer(1));
    code_.assign(dart_at(integer(0)), start);
  }

  WalkedOrbit run(PositionOrder order) {
    // Links commute if their dimensions are 2 or more apart. A slot that commutes with all the others can be dealt
    // with last, by a copy; there is at most one such. Any two slots alone make a ring or a path.
    std::vector<int> walked;
    std::vector<int> commuting;
    for (int slot = 0; slot < orbit_.rank; ++slot) {
      if (orbit_.rank == 2 || has_adjacent_dimension(slot)) {
        walked.push_back(slot);
      } else {
        commuting.push_back(slot);
      }
    }

    const bool is_component = orbit_.rank > map_.layout.module.dimension;
    if (is_component && order == PositionOrder::Any) {
      list_component();
    } else if (walked.size() > 2) {
      search_breadth_first();
    } else {
      if (!walked.empty()) list_ring_or_path(walked[0], walked[1]);
      for (const int slot : commuting) cross_commuting_links(slot, walked);
    }

    orbit_.size = code_.let("n", reached_);
    return orbit_;
  }

 private:
  bool has_adjacent_dimension(int slot) const {
    return std::ranges::any_of(dimensions_, [&](int other) { return std::abs(other - dimensions_[slot]) == 1; });
  }

  Value dart_at(const Value& position) const { return element(orbit_.darts, position); }
  Value link(const Value& dart, int slot) const { return map_.link(dart, dimensions_[slot]); }

  /// This also visits the positions that its body adds.
  void for_each_reached(const LoopBody& body) const { code_.for_loop("i", integer(0), reached_, body); }

  void set_next(const Value& position, int slot, const Value& neighbour) const {
    code_.assign(orbit_.next(position, slot), convert(u32, neighbour));
  }

  /// Records a link in both directions.
  void connect(const Value& a, int slot, const Value& b) const {
    set_next(a, slot, b);
    set_next(b, slot, a);
  }

  // Two slots.

  void list_ring_or_path(int a, int b) const {
    code_.comment("Walk round the hook's ring, or to both ends of its path.");
    const Value closed = code_.var("closed", truth(false));

    alternate_from_start(a, b, closed);
    code_.if_then(logical_not(closed), [&] { alternate_from_start(b, a, nullptr); });
  }

  /// `closed` is null where the orbit is known to be a path.
  ///
  ///     here = start
  ///     loop, for slot = first and then second
  ///       there = link(here, slot)
  ///       if (there == here) break                        the end of a path
  ///       if (there == start) closed = true, break        only the second slot can lead back
  ///       darts[reached++] = there, here = there
  void alternate_from_start(int first, int second, const Value& closed) const {
    const Value here = code_.var("here", start_);
    const Value position = code_.var("position", integer(0));

    const auto step_across = [&](int slot) {
      const Value there = code_.let("there", link(here, slot));
      code_.if_then(equal(there, here), [&] {
        set_next(position, slot, position);
        code_.break_loop();
      });

      if (closed && slot == second) {
        code_.if_then(equal(there, start_), [&] {
          connect(position, slot, integer(0));
          code_.assign(closed, truth(true));
          code_.break_loop();
        });
      }

      code_.assign(dart_at(reached_), there);
      connect(position, slot, reached_);
      code_.assign(here, there);
      code_.assign(position, reached_);
      code_.increment(reached_);
    };

    code_.endless_loop([&] {
      step_across(first);
      step_across(second);
    });
  }

  // A slot that commutes with the others.

  /// The links of such a slot lead from the darts so far either to a copy of them all, or back among them.
  ///
  ///     image = the position of link(start, slot), or `half` if it has none yet
  ///     if (image == half) append the copy else link the darts so far to each other
  void cross_commuting_links(int slot, const std::vector<int>& walked) const {
    code_.comment("Cross the hook's " + std::to_string(dimensions_[slot]) + "-links.");
    const Value half = code_.let("half", reached_);
    const Value across = code_.let("across", link(start_, slot));

    const Value image = code_.var("image", half);
    for_each_reached([&](const Value& i) { code_.assign(image, select(equal(dart_at(i), across), i, image)); });

    code_.if_else(
        equal(image, half), [&] { append_copy(slot, walked, half); }, [&] { link_within(slot, walked, image); });
  }

  /// Position half + i lies across from position i, and is linked within the copy as i is within the original.
  void append_copy(int slot, const std::vector<int>& walked, const Value& half) const {
    for_each_reached([&](const Value& i) {
      const Value copy = half + i;
      code_.assign(dart_at(copy), link(dart_at(i), slot));
      for (const int other : walked) set_next(copy, other, orbit_.next(i, other) + convert(u32, half));
      connect(copy, slot, i);
    });
    code_.increase(reached_, half);
  }

  /// The image of position 0 gives all the others, since each comes after a neighbour and the links commute:
  /// next(next(i, other), slot) = next(next(i, slot), other).
  void link_within(int slot, const std::vector<int>& walked, const Value& image_of_start) const {
    set_next(integer(0), slot, image_of_start);
    for_each_reached([&](const Value& i) {
      for (const int other : walked) set_next(orbit_.next(i, other), slot, orbit_.next(orbit_.next(i, slot), other));
    });
  }

  // Three slots or more.

  /// A search must know which darts it has reached, and at what positions. So each such dart lends its link of slot 0
  /// to hold its position, flagged with abi::borrowed. Then the search touches no memory but the orbit's own.
  ///
  ///     borrow(start, 0)
  ///     for (i = 0; i < reached; ++i), for each slot
  ///       there = link(darts[i], slot)
  ///       if (there has lent no link) darts[reached] = there, borrow(there, reached), ++reached
  ///       next[i][slot] = the position of there
  ///     give the links back
  void search_breadth_first() const {
    code_.comment("Search the hook's orbit. While that lasts, a reached dart's " + std::to_string(dimensions_[0]) +
                  "-link holds its position.");
    borrow_link(start_, integer(0));

    for_each_reached([&](const Value& i) {
      const Value here = code_.let("here", dart_at(i));
      for (int slot = 0; slot < orbit_.rank; ++slot) {
        const Value there = code_.let("there", slot == 0 ? orbit_.next(i, 0) : link(here, slot));
        const Value position = find_or_append(there);
        set_next(i, slot, position);
      }
    });

    for_each_reached([&](const Value& i) { code_.assign(link(dart_at(i), 0), dart_at(orbit_.next(i, 0))); });
  }

  /// Until the search comes to this position, next[position][0] keeps the dart that the link led to.
  void borrow_link(const Value& dart, const Value& position) const {
    code_.assign(orbit_.next(position, 0), link(dart, 0));
    code_.assign(link(dart, 0), binary(Op::Or, convert(u32, position), abi::borrowed));
  }

  /// The position of a dart, which is added if the search has not reached it yet.
  Value find_or_append(const Value& dart) const {
    // Flipping the flag turns a borrowed link into a plain position, and leaves a true link flagged.
    Value position = code_.var("position", binary(Op::Xor, link(dart, 0), abi::borrowed));

    code_.if_then(has_any_bit(position, abi::borrowed), [&] {
      code_.assign(position, convert(u32, reached_));
      code_.assign(dart_at(reached_), dart);
      borrow_link(dart, reached_);
      code_.increment(reached_);
    });
    return position;
  }

  // Every dimension of the map.

  void list_component() const {
    code_.comment("A component that fills a run of slots is taken in that order, which suits the processor's caches.");
    const Value run = code_.let("run", convert(i64, map_.call_runtime("cleave_component_run", {start_})));
    code_.if_else(not_equal(run, 0), [&] { list_consecutive_darts(run); }, [&] { search_breadth_first(); });
  }

  /// The orbit is the darts start, start + 1 and so on, so a dart's position is its distance from the start.
  void list_consecutive_darts(const Value& count) const {
    code_.assign(reached_, count);
    for_each_reached([&](const Value& i) {
      const Value here = code_.let("here", start_ + convert(u32, i));
      code_.assign(dart_at(i), here);
      for (int slot = 0; slot < orbit_.rank; ++slot) set_next(i, slot, link(here, slot) - start_);
    });
  }

  const MapAccess& map_;
  Builder& code_;
  const std::vector<int>& dimensions_;  // by slot
  Value start_;
  Value reached_;
  WalkedOrbit orbit_;
};

}  // namespace

Value WalkedOrbit::next(const Value& position, const Value& slot) const {
  return element(links, convert(i64, position) * rank + slot);
}

WalkedOrbit walk_hook_orbit(const MapAccess& map, const check::Node& hook, const Value& start, PositionOrder order) {
  return HookWalk(map, hook, start).run(order);
}

}  // namespace cleave::plan
