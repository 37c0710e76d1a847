/// \file
/// Finds out which cells a rewrite has really split or merged. That depends on links outside the match, so it cannot
/// be compiled. A search starts from every relinked dart at once and stops as soon as at most one region of each old
/// cell is still growing: the cost is that of the smaller pieces, never of the whole orbit.
#include <algorithm>
#include <vector>

#include "gmap/cell_values.h"
#include "gmap/large_arrays.h"
#include "gmap/storage.h"

namespace cleave::gmap_internal {

class CellRepair {
 public:
  explicit CellRepair(CellTable& table) : table_(table), storage_(*table.storage) {}

  void run(std::span<const std::uint32_t> darts) {
    start_seeds(darts);
    join_neighbouring_seeds();
    grow(form_groups());
    list_parents();
    choose_cells();
    relabel();
  }

 private:
  /// A visited dart lends its cell index to name the seed that reached it; the old cell waits here.
  struct Visit {
    std::uint32_t dart, cell, seed;
  };

  /// Seeds that are connected form a *region*. Regions that share an old cell form a *group*.
  /// Both are union-find trees, and the fields below their links count at the root.
  struct Seed {
    std::uint32_t region;
    std::uint32_t unexpanded;  // visits of the region whose neighbours are still unseen
    std::uint32_t next;        // lists a region's seeds in order, from `first`
    std::uint32_t first;
    std::uint32_t target;  // the region's cell from now on
    std::uint32_t group;
    std::uint32_t growing;  // regions of the group with unexpanded visits
    std::uint32_t origin;   // the first seed in the same old cell; the next two count there
    std::uint32_t pieces;
    std::uint32_t counted_for;
  };

  template <std::uint32_t Seed::* Link>
  std::uint32_t root(std::uint32_t seed) {
    while (seeds_[seed].*Link != seed) seed = seeds_[seed].*Link = seeds_[seeds_[seed].*Link].*Link;  // path halving
    return seed;
  }

  /// Returns the root of the union.
  std::uint32_t join_regions(std::uint32_t a, std::uint32_t b) {
    if (b < a) std::swap(a, b);
    seeds_[b].region = a;
    seeds_[a].unexpanded += seeds_[b].unexpanded;
    return a;
  }

  void start_seeds(std::span<const std::uint32_t> darts) {
    count_ = darts.size();
    if (seeds_.size() < count_) seeds_.resize(count_);
    make_room(count_);

    // While the seeds are made, `notes` holds the first seed of each old cell.
    for (std::uint32_t k = 0; k < count_; ++k) {
      const std::uint32_t cell = table_.index[darts[k]];
      if (cell != abi::none && table_.notes[cell] == abi::none) table_.notes[cell] = k;
      const std::uint32_t origin = cell == abi::none ? abi::none : table_.notes[cell];
      seeds_[k] = {k, 1, abi::none, abi::none, abi::none, k, 0, origin, 0, abi::none};
      visits_[k] = {darts[k], cell, k};
      table_.index[darts[k]] = abi::borrowed | k;
    }
    visited_ = count_;

    for (std::uint32_t k = 0; k < count_; ++k) {
      if (seeds_[k].origin == k) table_.notes[visits_[k].cell] = abi::none;
    }
  }

  void make_room(std::size_t visits) {
    if (visits_.size() < visits) visits_.resize(visits * 2);
  }

  void join_neighbouring_seeds() {
    for (std::uint32_t k = 0; k < count_; ++k) {
      storage_.for_each_neighbour(visits_[k].dart, table_.orbit, [&](std::uint32_t neighbour) {
        const std::uint32_t other = table_.index[neighbour] ^ abi::borrowed;
        if (other >= k) return;  // no seed, or one that will look back at this link
        const std::uint32_t a = root<&Seed::region>(k);
        const std::uint32_t b = root<&Seed::region>(other);
        if (a != b) join_regions(a, b);
      });
    }
  }

  /// Returns the number of groups with several regions.
  std::uint32_t form_groups() {
    for (std::uint32_t k = 0; k < count_; ++k) {
      if (seeds_[k].origin == abi::none || seeds_[k].origin == k) continue;
      const std::uint32_t a = root<&Seed::group>(root<&Seed::region>(k));
      const std::uint32_t b = root<&Seed::group>(root<&Seed::region>(seeds_[k].origin));
      seeds_[std::max(a, b)].group = std::min(a, b);
    }

    std::uint32_t undecided = 0;
    for (std::uint32_t k = 0; k < count_; ++k) {
      if (seeds_[k].region != k) continue;
      seeds_[k].group = root<&Seed::group>(k);
      if (++seeds_[seeds_[k].group].growing == 2) ++undecided;
    }
    return undecided;
  }

  /// Searches breadth first until no group has more than one growing region.
  void grow(std::uint32_t undecided) {
    std::uint32_t* index = table_.index;
    for (std::size_t next = 0; undecided > 0; ++next) {
      make_room(visited_ + 4);  // a dart has at most four neighbours
      const Visit visit = visits_[next];
      std::uint32_t region = root<&Seed::region>(visit.seed);
      std::uint32_t& growing = seeds_[seeds_[region].group].growing;
      if (growing == 1) continue;

      storage_.for_each_neighbour(visit.dart, table_.orbit, [&](std::uint32_t neighbour) {
        const std::uint32_t cell = index[neighbour];
        if ((cell & abi::borrowed) == 0) {
          visits_[visited_++] = {neighbour, cell, region};
          index[neighbour] = abi::borrowed | region;
          ++seeds_[region].unexpanded;
        } else if (cell != (abi::borrowed | region)) {
          const std::uint32_t other = root<&Seed::region>(cell ^ abi::borrowed);
          if (other == region) return;
          region = join_regions(region, other);
          --growing;
        }
      });

      if (growing > 1 && --seeds_[region].unexpanded == 0) --growing;
      if (growing == 1) --undecided;
    }
  }

  /// Calls `visit` with the first seed of each old cell in the region. `pass` tells the two rounds of calls apart.
  template <class Visitor>
  void for_each_parent(std::uint32_t region, std::uint32_t pass, Visitor visit) {
    for (std::uint32_t k = seeds_[region].first; k != abi::none; k = seeds_[k].next) {
      const std::uint32_t origin = seeds_[k].origin;
      if (origin == abi::none || seeds_[origin].counted_for == (region | pass)) continue;
      seeds_[origin].counted_for = region | pass;
      visit(origin);
    }
  }

  void list_parents() {
    for (std::uint32_t k = count_; k-- > 0;) {
      Seed& region = seeds_[seeds_[k].region = root<&Seed::region>(k)];
      seeds_[k].next = region.first;
      region.first = k;
    }

    // Count the pieces into which each old cell falls.
    for (std::uint32_t k = 0; k < count_; ++k) {
      if (seeds_[k].region == k) for_each_parent(k, 0, [&](std::uint32_t origin) { ++seeds_[origin].pieces; });
    }
  }

  /// A region searched to its end moves to a new cell. One that is still growing keeps its largest old cell, and
  /// comes last because it overwrites values that the others read.
  void choose_cells() {
    std::vector<Parent>& parents = table_.parents;
    merged_ = false;
    for (const bool exhausted : {true, false}) {
      for (std::uint32_t k = 0; k < count_; ++k) {
        Seed& region = seeds_[k];
        if (region.region != k || (region.unexpanded == 0) != exhausted) continue;
        parents.clear();
        for_each_parent(k, abi::borrowed, [&](std::uint32_t origin) {
          parents.push_back({visits_[origin].cell, seeds_[origin].pieces});
        });
        // A cell that is neither split nor merged stays as it is.
        if (parents.size() == 1 && parents[0].pieces == 1) {
          region.target = parents[0].cell;
          continue;
        }

        const auto size = [&](const Parent& parent) { return table_.sizes[parent.cell]; };
        region.target = exhausted ? table_.new_cell(0) : std::ranges::max_element(parents, {}, size)->cell;
        merged_ = merged_ || (!exhausted && parents.size() > 1);
        combine_parents(table_, region.target, parents);
      }
    }
  }

  void move(std::uint32_t from, std::uint32_t to) {
    ++table_.sizes[to];
    if (from != abi::none) table_.shrink_cell(from, 1);
  }

  void relabel() {
    std::uint32_t* index = table_.index;
    std::size_t moved = 0;
    for (std::size_t k = 0; k < visited_; ++k) {
      const Visit visit = visits_[k];
      const std::uint32_t target = seeds_[seeds_[visit.seed].region].target;
      index[visit.dart] = target;
      if (visit.cell == target) continue;
      move(visit.cell, target);
      visits_[moved++].dart = visit.dart;
    }

    // The smaller cells of a merge go on beyond what was visited.
    while (merged_ && moved > 0) {
      make_room(moved + 4);
      const std::uint32_t dart = visits_[--moved].dart;
      storage_.for_each_neighbour(dart, table_.orbit, [&](std::uint32_t neighbour) {
        if (index[neighbour] == index[dart]) return;
        move(index[neighbour], index[dart]);
        index[neighbour] = index[dart];
        visits_[moved++].dart = neighbour;
      });
    }
  }

  CellTable& table_;
  const Storage& storage_;
  LargeVector<Seed> seeds_;
  LargeVector<Visit> visits_;
  std::uint32_t count_ = 0;
  std::size_t visited_ = 0;
  bool merged_ = false;
};

}  // namespace cleave::gmap_internal

void cleave::abi::cleave_repair_cells(Cells* cells, const std::uint32_t* seeds, std::int64_t count) {
  auto& table = static_cast<gmap_internal::CellTable&>(*cells);
  if (!table.repair) table.repair = std::make_shared<gmap_internal::CellRepair>(table);
  table.repair->run({seeds, static_cast<std::size_t>(count)});
}
