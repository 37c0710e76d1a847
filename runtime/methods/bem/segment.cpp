#include "methods/bem/segment.h"

#include <algorithm>

#include "math/partition.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

/// Fewer are a crumb, with too few faces to have a shape of its own.
constexpr std::int64_t fewest_fragment_voxels = 20;

/// Calls visit(voxel) for the two ends of an edge, and for the eight voxels around each in the plane across the edge.
template <class Visit>
void for_each_voxel_around(const CutEdge& edge, const Visit& visit) {
  for (int end = 0; end < 2; ++end) {
    for (int u = -1; u <= 1; ++u) {
      for (int v = -1; v <= 1; ++v) {
        Voxel voxel = edge.voxel;
        voxel[edge.axis] += end;
        voxel[(edge.axis + 1) % 3] += u;
        voxel[(edge.axis + 2) % 3] += v;
        visit(voxel);
      }
    }
  }
}

template <class Visit>
void for_each_voxel_in_ball(const Vec3& centre, double radius, const Visit& visit) {
  const Voxel low = cube_of(centre - Vec3{radius, radius, radius});
  const int width = static_cast<int>(2 * radius) + 2;
  for (int i = 0; i < width; ++i) {
    for (int j = 0; j < width; ++j) {
      for (int k = 0; k < width; ++k) {
        const Voxel voxel{low[0] + i, low[1] + j, low[2] + k};
        const Vec3 offset = as_point(voxel) - centre;
        if (dot(offset, offset) < radius * radius) visit(voxel);
      }
    }
  }
}

/// The band: the body's voxels that are around a cut edge or in a weak ball. They are sorted.
std::vector<Voxel> band_of(const FineBody& body) {
  meshing::SparseGrid seen;
  std::vector<Voxel> band;
  const auto add = [&](const Voxel& voxel) {
    if (seen[voxel] != 0) return;
    seen.set(voxel, 1);
    if (body.voxels().contains(voxel)) band.push_back(voxel);
  };

  for (const CutEdge& edge : body.cuts()) {
    system::throw_if_cancelled();
    for_each_voxel_around(edge, add);
  }
  for (const auto& [centre, radius] : body.weak_balls()) {
    system::throw_if_cancelled();
    for_each_voxel_in_ball(centre, radius, add);
  }

  std::ranges::sort(band);
  return band;
}

/// Joins runs into disjoint sets, which end up as the fragments. A run is settled once it is in a set that is large
/// enough to be one.
class Segmenter {
 public:
  explicit Segmenter(const FineBody& body) : body_(body), runs_(split_runs()), sets_(run_count()) {}

  Segments find() && {
    // Without the band, the cracks are thick and wide, and spindles are gone. The large parts that are left are the
    // cores of the fragments.
    join_outside_band();
    std::vector<bool> is_settled = in_large_sets();
    for (std::uint32_t run = 0; run < run_count(); ++run) {
      if (in_band_[run]) is_settled[run] = false;
    }

    // The cores take back all that they can reach without crossing a crack.
    grow(is_settled, Cuts::Block);

    // What is left is walled in by cracks. A large part of it, such as a thin flake, is a fragment of its own.
    join_unsettled(is_settled);
    is_settled = in_large_sets();

    // The rest is crumbs, which go to whichever fragment is nearest.
    grow(is_settled, Cuts::Ignore);
    return {std::move(runs_), sets_.labels()};
  }

 private:
  enum class Cuts { Block, Ignore };

  std::uint32_t run_count() const { return runs_.runs().size(); }

  /// The body's runs, cut up so that each voxel of the band is a run of its own. Fills `in_band_`.
  VoxelSet split_runs() {
    std::vector<Run> runs;
    const auto add = [&](const Run& run, bool is_in_band) {
      if (run.from == run.to) return;
      runs.push_back(run);
      in_band_.push_back(is_in_band);
    };

    // The band and the runs are sorted alike, so one pass through both will do.
    const std::vector<Voxel> band = band_of(body_);
    auto next = band.begin();
    for (Run rest : body_.voxels().runs()) {
      const Voxel end{rest.x, rest.y, rest.to};
      for (; next != band.end() && *next < end; ++next) {
        const std::int32_t z = (*next)[z_axis];
        add({rest.x, rest.y, rest.from, z}, false);
        add({rest.x, rest.y, z, z + 1}, true);
        rest.from = z + 1;
      }
      add(rest, false);
    }
    return VoxelSet(std::move(runs));
  }

  /// Calls visit(other, is_cut) for each run that touches this one, in the first few directions.
  template <class Visit>
  void for_each_neighbour(std::uint32_t number, const Visit& visit, int directions = direction_count) const {
    system::throw_if_cancelled();  // every long loop of the segmenter comes through here
    const Run& run = runs_.runs()[number];
    for (int direction = 0; direction < directions; ++direction) {
      // The voxels beyond are those of one column, from `there` up to `end`: one at either end, or a side's worth.
      const int axis = axis_of(direction);
      const Voxel here{run.x, run.y, direction == z_axis ? run.to - 1 : run.from};
      const Voxel there = neighbour(here, direction);
      const std::int32_t end = axis == z_axis ? there[z_axis] + 1 : run.to;

      const std::span<const Run> column = runs_.column(there[0], there[1]);
      auto other = std::ranges::upper_bound(column, there[z_axis], {}, &Run::to);
      for (; other != column.end() && other->from < end; ++other) {
        // Only edges within the band are ever cut, and there a run is a single voxel.
        const bool is_cut = in_band_[number] && body_.is_cut(goes_up(direction) ? here : there, axis);
        visit(&*other - runs_.runs().data(), is_cut);
      }
    }
  }

  void join_outside_band() {
    constexpr int upward_directions = 3;  // which meet each pair of neighbours once
    for (std::uint32_t run = 0; run < run_count(); ++run) {
      if (in_band_[run]) continue;
      const auto join = [&](std::uint32_t other, bool /*is_cut*/) {
        if (!in_band_[other]) sets_.join(run, other);
      };
      for_each_neighbour(run, join, upward_directions);
    }
  }

  void join_unsettled(const std::vector<bool>& is_settled) {
    for (std::uint32_t run = 0; run < run_count(); ++run) {
      if (is_settled[run]) continue;
      for_each_neighbour(run, [&](std::uint32_t other, bool is_cut) {
        if (!is_cut) sets_.join(run, other);
      });
    }
  }

  /// For each run, whether its set has enough voxels to be a fragment.
  std::vector<bool> in_large_sets() {
    const std::vector<Run>& runs = runs_.runs();
    std::vector<std::int64_t> sizes(runs.size());
    for (std::uint32_t run = 0; run < runs.size(); ++run) sizes[sets_.find(run)] += runs[run].to - runs[run].from;

    std::vector<bool> is_large(runs.size());
    for (std::uint32_t run = 0; run < runs.size(); ++run)
      is_large[run] = sizes[sets_.find(run)] >= fewest_fragment_voxels;
    return is_large;
  }

  /// The settled runs that touch an unsettled one, in order.
  std::vector<std::uint32_t> frontier(const std::vector<bool>& is_settled) const {
    std::vector<std::uint32_t> found;
    for (std::uint32_t run = 0; run < run_count(); ++run) {
      if (is_settled[run]) continue;
      for_each_neighbour(run, [&](std::uint32_t other, bool /*is_cut*/) {
        if (is_settled[other]) found.push_back(other);
      });
    }

    std::ranges::sort(found);
    found.erase(std::ranges::unique(found).begin(), found.end());
    return found;
  }

  /// Spreads the settled sets over the other runs. It goes breadth first, so that two fragments meet in the middle of a
  /// spindle.
  void grow(std::vector<bool>& is_settled, Cuts cuts) {
    // A small set goes as a whole to the first fragment that reaches it. A second must not join it too, or the two
    // fragments would be one.
    std::vector<std::uint32_t> old_set(run_count());
    for (std::uint32_t run = 0; run < run_count(); ++run) old_set[run] = sets_.find(run);
    std::vector<bool> is_set_taken(run_count(), false);

    std::vector<std::uint32_t> queue = frontier(is_settled);
    for (std::size_t next = 0; next < queue.size(); ++next) {  // NOLINT(modernize-loop-convert): the queue grows
      const std::uint32_t run = queue[next];
      for_each_neighbour(run, [&](std::uint32_t other, bool is_cut) {
        if (is_settled[other] || (is_cut && cuts == Cuts::Block)) return;
        if (!is_set_taken[old_set[other]]) sets_.join(run, other);
        is_set_taken[old_set[other]] = true;
        is_settled[other] = true;
        queue.push_back(other);
      });
    }
  }

  const FineBody& body_;
  std::vector<bool> in_band_;  // for each run; declared before them, since it is filled as they are made
  VoxelSet runs_;
  math::Partition sets_;
};

}  // namespace

std::vector<VoxelSet> Segments::fragments() const {
  const std::size_t count = labels.empty() ? 0 : std::ranges::max(labels) + 1;
  std::vector<std::vector<Run>> lists(count);
  for (std::size_t k = 0; k < labels.size(); ++k) append_run(lists[labels[k]], runs.runs()[k]);

  std::vector<VoxelSet> sets;
  sets.reserve(count);
  for (std::vector<Run>& list : lists) sets.emplace_back(std::move(list));
  return sets;
}

Segments segment(const FineBody& body) { return Segmenter(body).find(); }

}  // namespace cleave::bem
