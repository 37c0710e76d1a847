#include "gmap/match_tables.h"

#include <algorithm>
#include <array>
#include <exception>
#include <numeric>
#include <utility>

#include "gmap/session.h"

namespace cleave::gmap_internal {
namespace {

constexpr std::uint8_t no_owner = 255;  // of a cell that no part has claimed, or a dart that no region has reached
constexpr std::size_t most_parts = 8;
// The numbers of orbits from which a table is divided into two, four and eight parts.
constexpr std::size_t orbits_for_two_parts = 1U << 13U;
constexpr std::size_t orbits_for_four_parts = 1U << 18U;
constexpr std::size_t orbits_for_most_parts = 1U << 21U;
// Ranges of darts serve as regions if there are more darts than this for each link that leaves a range.
constexpr std::size_t darts_per_crossing = 32;

/// It depends on the map alone. More parts make a longer seam.
std::size_t count_parts(std::size_t orbits) {
  if (orbits < orbits_for_two_parts) return 1;
  if (orbits < orbits_for_four_parts) return 2;
  return orbits < orbits_for_most_parts ? 4 : most_parts;
}

/// For each dart, one of `count` compact regions of equal size: breadth first, however the map is numbered.
std::vector<std::uint8_t> grow_regions(const Storage& storage, std::size_t count) {
  std::vector<std::uint8_t> region(storage.slots, no_owner);
  std::vector<std::uint32_t> queue;
  const auto reach = [&](std::uint32_t dart) {
    if (region[dart] != no_owner) return;
    region[dart] = queue.size() * count / storage.live;
    queue.push_back(dart);
  };

  for (std::uint32_t start = 0, next = 0; start < storage.slots; ++start) {
    if ((storage.marks[start] & abi::mark_dead) == 0) reach(start);
    for (; next < queue.size(); ++next) storage.for_each_neighbour(queue[next], Orbit::component(3), reach);
  }
  return region;
}

/// Ranges of darts, if few links join them: each thread then keeps to its own part of every array.
std::vector<std::uint8_t> divide(const Storage& storage, std::size_t count) {
  std::vector<std::uint8_t> region(storage.slots, 0);
  if (count == 1) return region;
  for (std::size_t dart = 0; dart < storage.slots; ++dart) region[dart] = dart * count / storage.slots;

  std::size_t crossings = 0;
  for (std::uint32_t dart = 0; dart < storage.slots; ++dart) {
    if ((storage.marks[dart] & abi::mark_dead) != 0) continue;
    storage.for_each_neighbour(dart, Orbit::component(3), [&](std::uint32_t other) {
      crossings += static_cast<std::size_t>(region[other] != region[dart]);
    });
  }
  return crossings * darts_per_crossing < storage.live ? region : grow_regions(storage, count);
}

}  // namespace

bool MatchTable::match(std::uint32_t hook) {
  const abi::Word argument = hook;
  session_.entry(declared_.entry)(&session_, &argument, row_.data());
  return row_[0] != abi::no_handle;
}

std::uint8_t& MatchTable::owner(std::uint32_t column) {
  std::vector<std::uint8_t>& owners = owners_[declared_.tables[column - 1]];
  const std::size_t cell = row_[column];
  if (cell >= owners.size()) owners.resize(cell + 1, no_owner);
  return owners[cell];
}

/// The part for the latest match: that of its cells, or the seam if they disagree, or else the one given.
std::uint32_t MatchTable::claim(std::uint32_t part) {
  if (parts_.size() == 1) return 0;
  for (const std::uint32_t column : declared_.written) part = owner(column) == no_owner ? part : owner(column);

  bool is_alone = true;
  for (const std::uint32_t column : declared_.written) {
    if (owner(column) == no_owner) owner(column) = part;
    is_alone = is_alone && owner(column) == part;
  }
  return is_alone ? part : parts_.size() - 1;
}

void MatchTable::store(std::uint32_t part) {
  const std::uint32_t hook = row_[0];
  if (hook >= places_.size()) places_.resize(hook + 1);
  if (places_[hook].part != part) remove(hook);
  if (places_[hook].row == abi::none) {
    places_[hook] = {part, static_cast<std::uint32_t>(parts_[part].size() / stride())};
    parts_[part].resize(parts_[part].size() + stride());
  }
  std::ranges::copy(row_, &parts_[part][places_[hook].row * stride()]);
}

void MatchTable::remove(std::uint32_t hook) {
  if (hook >= places_.size() || places_[hook].row == abi::none) return;

  // The last row fills the gap.
  const Place place = places_[hook];
  std::vector<std::uint32_t>& rows = parts_[place.part];
  const std::size_t last = rows.size() - stride();
  places_[rows[last]] = place;
  for (std::size_t k = 0; k < stride(); ++k) rows[place.row * stride() + k] = rows[last + k];
  rows.resize(last);
  places_[hook] = {};
}

void MatchTable::build() {
  const Storage& storage = session_.storage;
  // The lowest dart of each orbit is its hook.
  const std::vector<std::uint32_t> labels = storage.label_cells(declared_.each);
  std::vector<std::uint32_t> hooks;
  for (std::uint32_t dart = 0; dart < storage.slots; ++dart) {
    if (labels[dart] == hooks.size()) hooks.push_back(dart);
  }

  const std::size_t count = declared_.is_parallel ? count_parts(hooks.size()) : 1;
  const std::vector<std::uint8_t> region = divide(storage, count);
  row_.resize(stride());
  places_.resize(storage.slots);
  owners_.resize(session_.manifest().tables.size());
  parts_.resize(count == 1 ? 1 : count + 1);

  // Cells get their owners region by region, and rows are then stored in the order of the darts.
  for (std::uint32_t part = 0; count > 1 && part < count; ++part) {
    for (const std::uint32_t hook : hooks) {
      if (region[hook] != part || !match(hook)) continue;
      for (const std::uint32_t column : declared_.written) owner(column) = std::min<std::uint8_t>(owner(column), part);
    }
  }

  for (const std::uint32_t hook : hooks) {
    if (match(hook)) store(claim(region[hook]));
  }
}

void MatchTable::revise(std::span<const std::uint32_t> darts, std::uint32_t lowest) {
  const bool fits = match(lowest);
  for (const std::uint32_t dart : darts) {
    if (dart != lowest || !fits) remove(dart);
  }
  if (fits) store(claim(0));
}

void MatchTables::reset() {
  tables_.clear();
  for (const DeclaredInteraction& declared : session_.manifest().interactions) tables_.emplace_back(session_, declared);
  touched_.clear();
  any_built_ = false;
}

void MatchTables::touch(std::span<const std::uint32_t> darts) {
  if (!any_built_) return;
  touched_.insert(touched_.end(), darts.begin(), darts.end());
  if (touched_.size() > session_.storage.slots) reset();  // to build anew is now quicker
}

void MatchTables::start_search() {
  seen_in_.resize(session_.storage.slots);
  ++search_;
}

void MatchTables::add_orbit(std::uint32_t dart, Orbit type, std::vector<std::uint32_t>& found) {
  const auto reach = [&](std::uint32_t each) {
    if (std::exchange(seen_in_[each], search_) != search_) found.push_back(each);
  };
  std::size_t next = found.size();
  for (reach(dart); next < found.size(); ++next) session_.storage.for_each_neighbour(found[next], type, reach);
}

/// The touched darts that are left, and all whose cells may have other numbers since.
std::vector<std::uint32_t> MatchTables::changed_darts() {
  const Storage& storage = session_.storage;
  const Manifest& manifest = session_.manifest();
  std::erase_if(touched_, [&](std::uint32_t dart) {
    return dart >= storage.slots || (storage.marks[dart] & abi::mark_dead) != 0;
  });

  std::vector<Orbit> orbits{Orbit::vertex(storage.dimension)};  // cell notation compares vertices
  for (const DeclaredInteraction& declared : manifest.interactions) {
    for (const std::uint32_t table : declared.tables) {
      if (std::ranges::count(orbits, manifest.tables[table]) == 0) orbits.push_back(manifest.tables[table]);
    }
  }

  std::vector<std::uint32_t> changed;
  for (const Orbit orbit : orbits) {
    start_search();
    for (const std::uint32_t dart : touched_) add_orbit(dart, orbit, changed);
  }

  std::ranges::sort(changed);
  changed.erase(std::ranges::unique(changed).begin(), changed.end());
  return changed;
}

/// All tables at once, so that the order of the rows does not depend on which are swept when.
void MatchTables::repair() {
  const Storage& storage = session_.storage;
  // Drop the rows of deleted hooks.
  for (const std::uint32_t dart : touched_) {
    if (dart < storage.slots && (storage.marks[dart] & abi::mark_dead) == 0) continue;
    for (MatchTable& table : tables_) table.remove(dart);
  }

  const std::vector<std::uint32_t> changed = changed_darts();
  touched_.clear();
  std::vector<std::uint32_t> orbit;
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    if (!tables_[k].is_built()) continue;
    const DeclaredInteraction& declared = session_.manifest().interactions[k];
    const auto revise = [&](std::uint32_t dart) {
      orbit.clear();
      add_orbit(dart, declared.each, orbit);
      if (!orbit.empty()) tables_[k].revise(orbit, std::ranges::min(orbit));
    };

    start_search();
    for (const std::uint32_t end : changed) {
      revise(end);
      // Links are involutions, so a path read backwards leads to the hooks that reach this dart along it.
      for (const std::string& path : declared.paths) {
        revise(std::accumulate(path.rbegin(), path.rend(), end, [&](std::uint32_t dart, char digit) {
          return storage.links[dart * storage.stride() + (digit - '0')];
        }));
      }
    }
  }
}

std::int64_t MatchTables::sweep(std::size_t table, std::span<const abi::Word> arguments) {
  if (!touched_.empty()) repair();
  if (!tables_[table].is_built()) tables_[table].build();
  any_built_ = true;

  const std::size_t parts = tables_[table].parts().size();
  const std::size_t size = arguments.size() + 1;
  words_.resize(std::max(words_.size(), parts * size));
  const abi::Entry rows = session_.entry(session_.manifest().interactions[table].entry + 1);
  const auto run = [&](std::size_t part) {
    abi::Word* words = &words_[part * size];
    words[0] = static_cast<abi::Word>(part);
    std::ranges::copy(arguments, words + 1);
    abi::Word applied = 0;
    rows(&session_, words, &applied);
    return applied;
  };
  if (parts == 1) return run(0);

  // The parts write to different cells, so they run at once. The seam, which is the last, runs after them.
  std::array<abi::Word, most_parts> applied{};
  std::array<std::exception_ptr, most_parts> errors;
  session_.executor(parts - 1, [&](std::size_t part) {
    try {
      applied[part] = run(part);
    } catch (...) {
      errors[part] = std::current_exception();
    }
  });

  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
  return std::accumulate(applied.begin(), applied.end(), run(parts - 1));
}

}  // namespace cleave::gmap_internal

namespace cleave::abi {

using gmap_internal::Session;

void cleave_touch(Context* context, const std::uint32_t* darts, std::int64_t count) {
  Session::of(context).matches.touch({darts, static_cast<std::size_t>(count)});
}

std::int64_t cleave_sweep_rows(Context* context, std::uint32_t table, const Word* arguments, std::int64_t count) {
  const std::int64_t applied = Session::of(context).matches.sweep(table, {arguments, static_cast<std::size_t>(count)});
  context->applied += applied;
  context->steps_left -= context->darts->slots;
  return applied;
}

const std::uint32_t* cleave_rows(Context* context, std::uint32_t table, std::int64_t part) {
  return Session::of(context).matches[table].parts()[part].data();
}

std::int64_t cleave_row_count(Context* context, std::uint32_t table, std::int64_t part) {
  const gmap_internal::MatchTable& rows = Session::of(context).matches[table];
  return static_cast<std::int64_t>(rows.parts()[part].size() / rows.stride());
}

}  // namespace cleave::abi
