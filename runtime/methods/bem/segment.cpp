#include "methods/bem/segment.h"

#include <algorithm>

#include "math/partition.h"

namespace cleave::bem {
namespace {

constexpr std::int64_t smallest_fragment = 20;  // voxels

/// The voxels at a cut edge, beside one or in a weak ball, in order.
std::vector<Voxel> band_of(const FineBody& body) {
  meshing::SparseGrid seen;
  std::vector<Voxel> band;
  const auto add = [&](const Voxel& voxel) {
    if (seen[voxel] != 0) return;
    seen.set(voxel, 1);
    if (body.voxels().contains(voxel)) band.push_back(voxel);
  };
  for (const CutEdge& edge : body.cuts()) {
    for (int k = 0; k < 18; ++k) {
      Voxel voxel = edge.voxel;
      voxel[edge.axis] += k / 9;
      voxel[(edge.axis + 1) % 3] += k / 3 % 3 - 1;
      voxel[(edge.axis + 2) % 3] += k % 3 - 1;
      add(voxel);
    }
  }
  for (const auto& [centre, radius] : body.weak_balls()) {
    const Voxel low = cube_of(centre - Vec3{radius, radius, radius});
    const int width = static_cast<int>(2 * radius) + 2;
    for (int k = 0; k < width * width * width; ++k) {
      const Voxel voxel{low[0] + k / (width * width), low[1] + k / width % width, low[2] + k % width};
      if (dot(as_point(voxel) - centre, as_point(voxel) - centre) < radius * radius) add(voxel);
    }
  }
  std::ranges::sort(band);
  return band;
}

class Segmenter {
 public:
  explicit Segmenter(const FineBody& body) : body_(body), runs_(split_runs()), sets_(runs_.runs().size()) {}

  Segments find() && {
    const std::uint32_t count = runs_.runs().size();
    for (std::uint32_t k = 0; k < count; ++k) {
      for_each_neighbour(
          k,
          [&](std::uint32_t other, bool /*is_cut*/) {
            if (!in_band_[k] && !in_band_[other]) sets_.join(k, other);
          },
          3);
    }
    std::vector<bool> is_placed = large_sets();
    for (std::uint32_t k = 0; k < count; ++k) is_placed[k] = is_placed[k] && !in_band_[k];
    grow(is_placed, false);
    for (std::uint32_t k = 0; k < count; ++k) {
      if (is_placed[k]) continue;
      for_each_neighbour(k, [&](std::uint32_t other, bool is_cut) {
        if (!is_cut) sets_.join(k, other);
      });
    }
    is_placed = large_sets();
    grow(is_placed, true);
    return {std::move(runs_), sets_.labels()};
  }

 private:
  /// Each voxel of the band is a run of its own.
  VoxelSet split_runs() {
    const std::vector<Voxel> band = band_of(body_);
    std::vector<Run> runs;
    const auto add = [&](const Run& run, bool in_band) {
      if (run.from == run.to) return;
      runs.push_back(run);
      in_band_.push_back(in_band);
    };
    auto next = band.begin();
    for (Run run : body_.voxels().runs()) {
      for (; next != band.end() && *next < Voxel{run.x, run.y, run.to}; ++next) {
        add({run.x, run.y, run.from, (*next)[2]}, false);
        run.from = (*next)[2] + 1;
        add({run.x, run.y, run.from - 1, run.from}, true);
      }
      add(run, false);
    }
    return VoxelSet(std::move(runs));
  }

  /// In the first few directions. Only edges within the band are ever cut.
  template <class Visit>
  void for_each_neighbour(std::uint32_t k, const Visit& visit, int directions = 6) const {
    const Run& run = runs_.runs()[k];
    for (int direction = 0; direction < directions; ++direction) {
      const Voxel here{run.x, run.y, direction == 2 ? run.to - 1 : run.from};
      const Voxel there = step(here, direction);
      const std::int32_t end = direction % 3 == 2 ? there[2] + 1 : run.to;
      const std::span<const Run> column = runs_.column(there[0], there[1]);
      for (auto other = std::ranges::upper_bound(column, there[2], {}, &Run::to);
           other != column.end() && other->from < end; ++other) {
        visit(&*other - runs_.runs().data(), in_band_[k] && body_.is_cut(direction < 3 ? here : there, direction % 3));
      }
    }
  }

  std::vector<bool> large_sets() {
    std::vector<std::int64_t> sizes(runs_.runs().size());
    for (std::uint32_t k = 0; k < sizes.size(); ++k) sizes[sets_.find(k)] += runs_.runs()[k].to - runs_.runs()[k].from;
    std::vector<bool> is_large(sizes.size());
    for (std::uint32_t k = 0; k < sizes.size(); ++k) is_large[k] = sizes[sets_.find(k)] >= smallest_fragment;
    return is_large;
  }

  /// Breadth first, so that two fragments meet in the middle of a spindle. A set that is reached goes as a whole.
  void grow(std::vector<bool>& is_placed, bool across_cuts) {
    std::vector<std::uint32_t> queue;
    std::vector<std::uint32_t> set_of(is_placed.size());
    for (std::uint32_t k = 0; k < set_of.size(); ++k) set_of[k] = sets_.find(k);
    for (std::uint32_t k = 0; k < is_placed.size(); ++k) {
      if (is_placed[k]) continue;
      for_each_neighbour(k, [&](std::uint32_t other, bool /*is_cut*/) {
        if (is_placed[other]) queue.push_back(other);
      });
    }
    std::ranges::sort(queue);
    queue.erase(std::ranges::unique(queue).begin(), queue.end());
    std::vector<bool> is_taken(is_placed.size(), false);
    for (std::size_t next = 0; next < queue.size(); ++next) {  // NOLINT(modernize-loop-convert): the queue grows
      const std::uint32_t from = queue[next];
      for_each_neighbour(from, [&](std::uint32_t other, bool is_cut) {
        if (is_placed[other] || (is_cut && !across_cuts)) return;
        if (!is_taken[set_of[other]]) sets_.join(from, other);
        is_taken[set_of[other]] = is_placed[other] = true;
        queue.push_back(other);
      });
    }
  }

  const FineBody& body_;
  std::vector<bool> in_band_;
  VoxelSet runs_;
  math::Partition sets_;
};

}  // namespace

std::vector<VoxelSet> Segments::fragments() const {
  std::vector<std::vector<Run>> lists(labels.empty() ? 0 : std::ranges::max(labels) + 1);
  for (std::size_t k = 0; k < labels.size(); ++k) {
    const Run& run = runs.runs()[k];
    std::vector<Run>& list = lists[labels[k]];
    if (list.empty() || list.back().x != run.x || list.back().y != run.y || list.back().to != run.from)
      list.push_back(run);
    list.back().to = run.to;
  }
  std::vector<VoxelSet> sets;
  sets.reserve(lists.size());
  for (std::vector<Run>& list : lists) sets.emplace_back(std::move(list));
  return sets;
}

Segments segment(const FineBody& body) { return Segmenter(body).find(); }

}  // namespace cleave::bem
