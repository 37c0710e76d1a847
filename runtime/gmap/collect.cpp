/// \file
/// The searches behind `orbit` and `cells` where an orbit is no simple path or ring.
#include <algorithm>
#include <bit>
#include <utility>

#include "gmap/session.h"

namespace cleave::abi {
namespace {

using gmap_internal::Session;
using gmap_internal::Storage;

/// A list of darts that all carry one mark. Whether a dart is new cannot be predicted, so nothing branches on it.
class MarkedDarts {
 public:
  MarkedDarts(const Storage& storage, gmap_internal::Block& room, std::uint8_t mark)
      : storage_(storage),
        marks_(storage.marks),
        darts_(room.scratch<std::uint32_t>(std::bit_ceil(storage.live + 1))),
        mark_(mark) {}

  bool has(std::uint32_t dart) const { return (marks_[dart] & mark_) != 0; }
  void add(std::uint32_t dart) {
    const std::uint8_t marks = marks_[dart];
    marks_[dart] = marks | mark_;
    darts_[size_] = dart;
    size_ += static_cast<std::size_t>((marks & mark_) == 0);
  }
  /// Completes the orbits of the darts from a position on.
  void close(std::size_t next, Orbit type) {
    const std::uint32_t* links = storage_.links;
    const std::size_t stride = storage_.stride();
    for (; next < size_; ++next) {
      const std::uint32_t* row = links + darts_[next] * stride;
      for (int i = 0; i <= 3; ++i) {
        if (type.contains(i)) add(row[i]);
      }
    }
  }
  void add_orbit(std::uint32_t dart, Orbit type) {
    add(dart);
    close(size_ - 1, type);
  }
  std::span<const std::uint32_t> darts() const { return {darts_, size_}; }
  void forget() { size_ = 0; }
  void unmark() const {
    for (const std::uint32_t dart : darts()) marks_[dart] &= ~mark_;
  }

 private:
  const Storage& storage_;
  std::uint8_t* marks_;
  std::uint32_t* darts_;
  std::size_t size_ = 0;
  std::uint8_t mark_;
};

/// Marks the orbit of two links by following them in turn: one way, and then the other unless that closed a ring.
void cover_ring_or_path(const Storage& storage, std::uint32_t start, int i, int j) {
  const std::uint32_t* links = storage.links;
  const std::size_t stride = storage.stride();
  std::uint8_t* marks = storage.marks;
  for (int step : {i, j}) {
    for (std::uint32_t here = start, there = 0; (there = links[here * stride + step]) != here; here = there) {
      if (there == start) return;
      marks[there] |= mark_covered;
      step ^= i ^ j;
    }
  }
}

std::uint32_t* reserve(Session& session, std::uint32_t buffer, std::size_t count) {
  if (std::cmp_less(session.buffers[buffer].capacity, count)) session.grow_buffer(buffer, count);
  return session.buffers[buffer].data;
}

}  // namespace

std::uint32_t cleave_collect_around(Context* context, std::uint32_t buffer, const std::uint32_t* darts,
                                    std::uint32_t count, std::uint32_t outer, std::uint32_t inner) {
  Session& session = Session::of(context);
  MarkedDarts reached(session.storage, session.reached, mark_seen);
  for (std::uint32_t k = 0; k < count; ++k) reached.add(darts[k]);
  reached.close(0, {outer});
  reached.unmark();
  context->steps_left -= std::ssize(reached.darts());

  std::uint32_t* found = reserve(session, buffer, reached.darts().size());

  if (inner == 0) return std::ranges::copy(reached.darts(), found).out - found;

  // Keep the first dart of each inner orbit.
  MarkedDarts covered(session.storage, session.covered, mark_covered);
  std::uint32_t cells = 0;
  for (const std::uint32_t dart : reached.darts()) {
    if (!covered.has(dart)) covered.add_orbit(found[cells++] = dart, {inner});
  }

  covered.unmark();
  context->steps_left -= std::ssize(covered.darts());
  return cells;
}

std::uint32_t cleave_collect_cells(Context* context, std::uint32_t buffer, std::uint32_t dart, std::uint32_t outer,
                                   std::uint32_t inner) {
  return cleave_collect_around(context, buffer, &dart, 1, outer, inner);
}

/// A flood that moves through the slots in order, and looks back only for darts that it had to pass over.
std::uint32_t cleave_component_run(Context* context, std::uint32_t first) {
  // In slots: the flood gives up when the cursor has passed this many more than twice the darts reached.
  constexpr std::size_t patience = 4096;

  Session& session = Session::of(context);
  const Storage& storage = session.storage;
  auto* behind = session.reached.scratch<std::uint32_t>(std::bit_ceil(storage.live + 1));
  std::uint8_t* marks = storage.marks;
  const std::uint32_t* links = storage.links;
  const std::size_t stride = storage.stride();
  std::size_t reached = 0;
  std::uint32_t last = first;
  std::uint32_t lowest = first;
  std::uint32_t cursor = first;

  marks[first] |= mark_seen;
  for (; cursor <= last && cursor - first <= 2 * reached + patience && lowest == first; ++cursor) {
    std::size_t waiting = 0;
    if ((marks[cursor] & mark_seen) != 0) behind[waiting++] = cursor;
    for (; waiting > 0; ++reached) {
      for (const std::uint32_t neighbour : std::span(links + behind[--waiting] * stride, stride)) {
        lowest = std::min(lowest, neighbour);
        if (neighbour < first || (marks[neighbour] & mark_seen) != 0) continue;
        marks[neighbour] |= mark_seen;
        last = std::max(last, neighbour);
        if (neighbour < cursor) behind[waiting++] = neighbour;
      }
    }
  }

  for (std::uint8_t& each : std::span(marks + first, cursor - first)) each &= ~mark_seen;
  // Any other marks lie next to the darts that were passed.
  for (const std::uint32_t neighbour :
       std::span(links + first * stride, cursor > last ? 0 : (cursor - first) * stride)) {
    if (neighbour < storage.slots) marks[neighbour] &= ~mark_seen;
  }

  return lowest == first && reached == std::size_t{last} - first + 1 ? reached : 0;
}

std::uint32_t cleave_collect_all(Context* context, std::uint32_t buffer, std::uint32_t inner) {
  Session& session = Session::of(context);
  const Storage& storage = session.storage;
  std::uint32_t* found = reserve(session, buffer, storage.live);
  MarkedDarts covered(storage, session.covered, mark_covered);
  std::uint8_t* marks = storage.marks;
  const std::uint32_t slots = storage.slots;
  std::uint32_t cells = 0;

  for (std::uint32_t dart = 0; dart < slots; ++dart) {
    if ((marks[dart] & (mark_dead | mark_covered)) == 0) {
      found[cells++] = dart;
      covered.forget();
      if (std::popcount(inner) == 2) {
        cover_ring_or_path(storage, dart, std::countr_zero(inner), std::bit_width(inner) - 1);
      } else if (inner != 0) {
        covered.add_orbit(dart, {inner});
      }
    }
    marks[dart] &= ~mark_covered;  // later orbits hold only higher darts
  }

  context->steps_left -= slots;
  return cells;
}

}  // namespace cleave::abi
