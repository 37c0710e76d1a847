/// \file
/// The searches behind `orbit` and `cells` where an orbit is no simple path or ring.
#include <algorithm>
#include <utility>

#include "gmap/session.h"

namespace cleave::abi {
namespace {

using detail::Session;
using detail::Storage;

/// Extends `darts` from position `next` on to whole orbits, marking each dart that it adds.
void close_under(const Storage& storage, Orbit type, std::uint8_t mark, std::vector<std::uint32_t>& darts,
                 std::size_t next) {
  std::uint8_t* marks = storage.marks;
  for (; next < darts.size(); ++next) {
    storage.for_each_neighbour(darts[next], type, [&](std::uint32_t neighbour) {
      if ((marks[neighbour] & mark) != 0) return;
      marks[neighbour] |= mark;
      darts.push_back(neighbour);
    });
  }
}

bool add_unmarked(const Storage& storage, std::uint32_t dart, std::uint8_t mark, std::vector<std::uint32_t>& darts) {
  if ((storage.marks[dart] & mark) != 0) return false;
  darts.push_back(dart);
  storage.marks[dart] |= mark;
  return true;
}

void unmark(const Storage& storage, std::uint8_t mark, const std::vector<std::uint32_t>& darts) {
  std::uint8_t* marks = storage.marks;
  for (const std::uint32_t dart : darts) marks[dart] &= ~mark;
}

std::uint32_t* reserve(Session& session, std::uint32_t buffer, std::size_t count) {
  if (std::cmp_less(session.buffers[buffer].capacity, count)) session.grow_buffer(buffer, count);
  return session.buffers[buffer].data;
}

}  // namespace

std::uint32_t cleave_collect_around(Context* context, std::uint32_t buffer, const std::uint32_t* darts,
                                    std::uint32_t count, std::uint32_t outer, std::uint32_t inner) {
  Session& session = Session::of(context);
  const Storage& storage = session.storage;
  std::vector<std::uint32_t>& reached = session.reached;
  reached.clear();
  for (std::uint32_t k = 0; k < count; ++k) add_unmarked(storage, darts[k], mark_seen, reached);
  close_under(storage, {outer}, mark_seen, reached, 0);
  unmark(storage, mark_seen, reached);
  context->steps_left -= std::ssize(reached);

  std::uint32_t* found = reserve(session, buffer, reached.size());
  if (inner == 0) return std::ranges::copy(reached, found).out - found;

  std::vector<std::uint32_t>& covered = session.covered;
  covered.clear();
  std::uint32_t cells = 0;
  for (const std::uint32_t dart : reached) {
    if (!add_unmarked(storage, dart, mark_covered, covered)) continue;
    found[cells++] = dart;
    close_under(storage, {inner}, mark_covered, covered, covered.size() - 1);
  }
  unmark(storage, mark_covered, covered);
  context->steps_left -= std::ssize(covered);
  return cells;
}

std::uint32_t cleave_collect_cells(Context* context, std::uint32_t buffer, std::uint32_t dart, std::uint32_t outer,
                                   std::uint32_t inner) {
  return cleave_collect_around(context, buffer, &dart, 1, outer, inner);
}

std::uint32_t cleave_collect_all(Context* context, std::uint32_t buffer, std::uint32_t inner) {
  Session& session = Session::of(context);
  const Storage& storage = session.storage;
  std::uint32_t* found = reserve(session, buffer, storage.live);
  std::uint8_t* marks = storage.marks;
  const std::uint32_t slots = storage.slots;
  std::uint32_t cells = 0;
  for (std::uint32_t dart = 0; dart < slots; ++dart) {
    if ((marks[dart] & (mark_dead | mark_covered)) == 0) {
      found[cells++] = dart;
      if (inner == 0) continue;
      session.covered.clear();
      add_unmarked(storage, dart, mark_covered, session.covered);
      close_under(storage, {inner}, mark_covered, session.covered, 0);
    }
    marks[dart] &= ~mark_covered;  // later orbits hold only higher darts
  }
  context->steps_left -= slots;
  return cells;
}

}  // namespace cleave::abi
