#include "gmap/anchors.h"

#include <span>

#include "gmap/session.h"
#include "gmap/winding.h"

namespace cleave::gmap_internal {
namespace {

/// An anchor is 2 (generation + 1), plus one if the dart is forward. So it lapses when its dart is deleted.
void set_anchor(Storage& storage, std::uint32_t dart, bool is_forward) {
  std::vector<std::uint32_t>& anchors = *storage.anchors;
  if (anchors.size() <= dart) anchors.resize(std::size_t{2} * storage.slots);
  anchors[dart] = 2 * (storage.generations[dart] + 1U) + (is_forward ? 1 : 0);
}

}  // namespace

void move_directions_to_anchors(Storage& storage) {
  if (storage.anchors) return;

  storage.anchors.emplace(storage.slots);
  for (std::uint32_t dart = 0; dart < storage.slots; ++dart) {
    const std::uint8_t marks = storage.marks[dart];
    if ((marks & abi::mark_dead) == 0) set_anchor(storage, dart, (marks & abi::mark_forward) != 0);
  }
}

void move_directions_to_marks(Storage& storage) {
  if (!storage.anchors) return;

  orient(storage, Vote::Majority);
  storage.anchors.reset();
}

std::optional<bool> known_direction(const Storage& storage, std::uint32_t dart) {
  if (!storage.anchors) return (storage.marks[dart] & abi::mark_forward) != 0;

  const std::vector<std::uint32_t>& anchors = *storage.anchors;
  if (dart < anchors.size() && anchors[dart] / 2 == storage.generations[dart] + 1U) return anchors[dart] % 2 == 1;
  return std::nullopt;
}

}  // namespace cleave::gmap_internal

/// Knowledge spreads among the doomed darts until it has reached their neighbours.
void cleave::abi::cleave_keep_winding(Context* context, const std::uint32_t* darts, std::int64_t count) {
  gmap_internal::Storage& storage = gmap_internal::Session::of(context).storage;
  for (bool spreading = true; spreading;) {
    spreading = false;
    for (const std::uint32_t dart : std::span(darts, count)) {
      const std::optional<bool> is_forward = gmap_internal::known_direction(storage, dart);
      if (!is_forward) continue;

      storage.for_each_neighbour(dart, Orbit::component(2), [&](std::uint32_t neighbour) {
        if (gmap_internal::known_direction(storage, neighbour)) return;
        gmap_internal::set_anchor(storage, neighbour, !*is_forward);
        spreading = true;
      });
    }
  }
}
