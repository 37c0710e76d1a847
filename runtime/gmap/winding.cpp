#include "gmap/winding.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "gmap/anchors.h"
#include "gmap/storage.h"

namespace cleave::gmap_internal {
namespace {

bool is_live(const Storage& storage, std::uint32_t dart) { return (storage.marks[dart] & abi::mark_dead) == 0; }

bool marks_agree(const Storage& storage) {
  if (storage.anchors) return false;

  bool agree = true;
  for (std::uint32_t dart = 0; dart < storage.slots && agree; ++dart) {
    if (!is_live(storage, dart)) continue;
    const std::uint8_t own = storage.marks[dart];
    storage.for_each_neighbour(dart, Orbit::component(storage.dimension), [&](std::uint32_t neighbour) {
      if (((storage.marks[neighbour] ^ own) & abi::mark_forward) == 0 && neighbour != dart) agree = false;
    });
  }
  return agree;
}

/// Gives all darts of one component after another the directions that follow from its first.
class Orienter {
 public:
  Orienter(const Storage& storage, Vote vote)
      : storage_(storage), vote_(vote), is_forward_(storage.slots), is_reached_(storage.slots) {}

  std::vector<bool> run() {
    for (std::uint32_t start = 0; start < storage_.slots; ++start) {
      if (is_reached_[start] || !is_live(storage_, start)) continue;
      spread_from(start);
      if (is_outvoted()) std::ranges::for_each(component_, [&](std::uint32_t dart) { is_forward_[dart].flip(); });
    }
    return std::move(is_forward_);
  }

 private:
  /// Every link reverses the direction. Lower links go first, so if two ways disagree they meet between faces.
  void spread_from(std::uint32_t start) {
    component_.clear();
    pending_[0].emplace_back(start, known_direction(storage_, start).value_or(start % 2 == 0));

    const auto has_work = [](const auto& stack) { return !stack.empty(); };
    for (auto* stack = pending_.begin(); stack != pending_.end(); stack = std::ranges::find_if(pending_, has_work)) {
      const auto [dart, is_forward] = stack->back();
      stack->pop_back();
      if (is_reached_[dart]) continue;

      is_reached_[dart] = true;
      is_forward_[dart] = is_forward;
      component_.push_back(dart);
      for (int i = 0; i <= storage_.dimension; ++i) {
        const std::uint32_t neighbour = storage_.links[dart * storage_.stride() + i];
        if (!is_reached_[neighbour]) pending_[i].emplace_back(neighbour, !is_forward);
      }
    }
  }

  bool is_outvoted() const {
    if (vote_ == Vote::LowestDart) return false;

    std::int64_t lead = 0;
    for (const std::uint32_t dart : component_) {
      if (const std::optional<bool> known = known_direction(storage_, dart))
        lead += *known == is_forward_[dart] ? 1 : -1;
    }
    return lead < 0;
  }

  const Storage& storage_;
  Vote vote_;
  std::vector<bool> is_forward_, is_reached_;
  std::vector<std::uint32_t> component_;
  std::array<std::vector<std::pair<std::uint32_t, bool>>, 4> pending_;  // by the dimension of the link
};

std::vector<bool> directions(const Storage& storage, Vote vote) {
  if (!marks_agree(storage)) return Orienter(storage, vote).run();

  std::vector<bool> is_forward(storage.slots);
  for (std::uint32_t dart = 0; dart < storage.slots; ++dart) {
    is_forward[dart] = (storage.marks[dart] & abi::mark_forward) != 0;
  }
  return is_forward;
}

}  // namespace

Winding wind(const GMap& map) {
  return {directions(Storage::of(map), Vote::Majority), map.label_cells(Orbit::component(map.dimension()))};
}

void mark_even_darts(Storage& storage) {
  std::uint8_t* marks = storage.marks;
  const std::size_t count = storage.slots;
  for (std::size_t dart = 0; dart < count; ++dart) marks[dart] = dart % 2 == 0 ? abi::mark_forward : 0;
}

void orient(Storage& storage, Vote vote) {
  if (marks_agree(storage)) return;

  const std::vector<bool> is_forward = Orienter(storage, vote).run();
  for (std::uint32_t dart = 0; dart < storage.slots; ++dart) {
    storage.marks[dart] &= ~abi::mark_forward;
    if (is_forward[dart]) storage.marks[dart] |= abi::mark_forward;
  }
}

Packing pack(const GMap& map) {
  const std::vector<bool> starts_edge = directions(Storage::of(map), Vote::Majority);
  Packing packing{{}, std::vector<std::uint32_t>(map.slot_count(), abi::none)};
  const auto add = [&](Dart dart) {
    if (packing.numbers[dart.index] != abi::none) return;
    packing.numbers[dart.index] = packing.darts.size();
    packing.darts.push_back(dart);
  };

  const std::vector<Dart> darts = map.darts();
  for (const Dart dart : darts) {
    if (!starts_edge[dart.index] || map.is_free(0, dart)) continue;
    add(dart);
    add(map.alpha(0, dart));
  }
  for (const Dart dart : darts) add(dart);
  return packing;
}

}  // namespace cleave::gmap_internal
