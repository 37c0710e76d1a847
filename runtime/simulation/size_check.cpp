#include "simulation/size_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "methods/bem/resolution.h"
#include "system/thread_pool.h"

namespace cleave::simulation {
namespace {

// The ranges of the scene's keys start here.
constexpr int fewest_frames = 2, lowest_resolution = 1;
// Advice goes below these only when all else has failed.
constexpr int decent_frames = 51, decent_resolution = 8;

/// Of the number of tetrahedra in a cycle of uniform refinement, as measured on a box.
constexpr double growth_per_cycle = 21;

/// In bytes, for method 'bem': the voxels of a usual body, and in addresses OpenBLAS with one buffer.
constexpr system::Footprint need_beside_matrices{50e6, 230e6};

/// A body and its copies, with the values that advice may lower.
struct BodyGroup {
  const scene::Body* body = nullptr;
  std::optional<MeshSize> measured;  // at the scene's own resolution

  int copies = 0;      // beside the body itself
  int resolution = 0;  // 0 where the scene gives none, or it has no effect
  int triangles = 0;   // of method 'bem'; 0 where the method's own check is enough
  int cycles = 0;      // of uniform refinement by method 'fem'
};

/// A step of the search for advice: a thirtieth, and at least one.
void lower(int& value, int least) { value = std::max(least, value - 1 - value / 30); }

/// Its matrices are made for certain, and are kept. Those of other bodies wait for an impact.
bool is_loaded_bem(const scene::Body& body) { return body.method == scene::Method::Bem && !body.loads.empty(); }

std::vector<BodyGroup> groups_of(const scene::Description& scene) {
  const bool has_several_solvers = std::ranges::count_if(scene.bodies, is_loaded_bem) > 1;

  std::vector<BodyGroup> groups;
  for (const scene::Body& body : scene.bodies) {
    if (body.model != body.index) {
      ++groups.back().copies;
      continue;
    }

    BodyGroup& group = groups.emplace_back(BodyGroup{&body});
    if (depends_on_resolution(body)) group.resolution = body.resolution.value_or(0);
    if (body.method == scene::Method::Fem && body.fem.refinement == fem::Refinement::Uniform)
      group.cycles = body.fem.cycles;
    if (has_several_solvers && is_loaded_bem(body))
      group.triangles = body.bem.triangles.value_or(bem::usual_coarse_triangles);
  }
  return groups;
}

/// Nothing for a mesh that is neither predictable nor made yet.
std::optional<MeshSize> unrefined_size_of(const BodyGroup& group) {
  if (group.resolution == 0) return group.measured;
  if (const std::optional<MeshSize> predicted = predicted_size(*group.body, group.resolution)) return predicted;
  if (!group.measured) return std::nullopt;

  // A mesher's cells grow towards the inside, so their number may fall no faster than that of the surface's.
  const double ratio = static_cast<double>(group.resolution) / *group.body->resolution;
  const double share = ratio * ratio;
  const MeshSize& made = *group.measured;
  return MeshSize{made.dimension, share * made.darts, share * made.surface_vertices};
}

bool is_known(const BodyGroup& group) { return unrefined_size_of(group).has_value(); }

/// Empty while it is not known.
MeshSize size_of(const BodyGroup& group) {
  MeshSize size = unrefined_size_of(group).value_or(MeshSize{});
  size.darts *= std::pow(growth_per_cycle, group.cycles);
  return size;
}

/// Lowers one of the group's values a little. False if none is left to lower.
bool shrink(BodyGroup& group) {
  const double solid_bytes = memory_need(*group.body, size_of(group)).passing.resident;
  const bool has_large_matrices =
      group.triangles > bem::usual_coarse_triangles && bem::matrix_bytes(group.triangles, 0) > solid_bytes;

  if (has_large_matrices) {
    lower(group.triangles, bem::usual_coarse_triangles);
  } else if (group.cycles > 0) {
    --group.cycles;
  } else if (group.resolution > decent_resolution) {
    lower(group.resolution, decent_resolution);
  } else if (group.copies > 0) {
    lower(group.copies, 0);
  } else if (group.resolution > lowest_resolution) {
    lower(group.resolution, lowest_resolution);
  } else {
    return false;
  }
  return true;
}

/// All that the need for memory depends on, and that advice may change.
struct Sizes {
  std::vector<BodyGroup> groups;
  int frames = 0;
};

/// Such as "resolution = 300 for body 'cloth'".
std::vector<std::string> changes_between(const Sizes& given, const Sizes& better) {
  std::vector<std::string> changes;
  for (std::size_t k = 0; k < given.groups.size(); ++k) {
    const BodyGroup& old = given.groups[k];
    const BodyGroup& now = better.groups[k];
    const std::string owner = fmt::format("for body '{}'", old.body->name);

    if (now.resolution != old.resolution) changes.push_back(fmt::format("resolution = {} {}", now.resolution, owner));
    if (now.triangles != old.triangles) changes.push_back(fmt::format("triangles = {} {}", now.triangles, owner));
    if (now.cycles != old.cycles) changes.push_back(fmt::format("cycles = {} {}", now.cycles, owner));
    if (now.copies != old.copies) changes.push_back(fmt::format("`copies` cut to {} {}", now.copies, owner));
  }
  if (better.frames != given.frames) changes.push_back(fmt::format("frames = {}", better.frames));
  return changes;
}

class SizeCheck {
 public:
  SizeCheck(const scene::Description& scene, RecordingNeed recording)
      : recording_(std::move(recording)), sizes_{groups_of(scene), scene.frames} {}

  void check() const {
    const system::Footprint need = need_of(sizes_);
    if (room_.share_taken_by(need) <= 1) return;

    const auto weight = [&](const BodyGroup& group) { return share_of(group, sizes_.frames); };
    const BodyGroup& largest = *std::ranges::max_element(sizes_.groups, {}, weight);
    const std::optional<Sizes> better = sizes_that_fit();
    const std::string advice = better ? fmt::format("{} would do", fmt::join(changes_between(sizes_, *better), " and "))
                                      : "it takes a coarser mesh, fewer bodies or more memory";
    throw InputError(fmt::format("{}: error: with body '{}'{} the scene {}; {}", largest.body->place,
                                 largest.body->name, largest.copies > 0 ? " and its copies" : "",
                                 room_.describe_shortage(need), advice));
  }

  /// Checks again if the body's size was not known.
  void check_with(const scene::Body& body, const GMap& map) {
    for (BodyGroup& group : sizes_.groups) {
      if (group.body->index != body.index || is_known(group)) continue;
      group.measured = measured_size(map);
      check();
    }
  }

 private:
  MemoryNeed need_of(const BodyGroup& group, int frames) const {
    const MeshSize size = size_of(group);
    MemoryNeed need = memory_need(*group.body, size);
    if (recording_) {
      const MemoryNeed more = recording_(*group.body, size, frames);
      need = {need.kept + more.kept, larger_of(need.passing, more.passing)};
    }

    const double bytes = bem::matrix_bytes(group.triangles, 0);
    const system::Footprint matrices{bytes, bytes};
    return {(1 + group.copies) * (need.kept + bem::kept_share_of_matrices * matrices),
            larger_of(need.passing, (1 - bem::kept_share_of_matrices) * matrices)};
  }

  system::Footprint need_of(const Sizes& sizes) const {
    MemoryNeed all{basic_need};
    for (const BodyGroup& group : sizes.groups) {
      const MemoryNeed need = need_of(group, sizes.frames);
      all = {all.kept + need.kept, larger_of(all.passing, need.passing)};
    }

    const bool has_solvers =
        std::ranges::any_of(sizes.groups, [](const BodyGroup& each) { return each.triangles > 0; });
    return all.kept + all.passing + (has_solvers ? need_beside_matrices : system::Footprint{});
  }

  double share_of(const BodyGroup& group, int frames) const {
    const MemoryNeed need = need_of(group, frames);
    return room_.share_taken_by(need.kept + need.passing);
  }

  bool fits_with_ease(const Sizes& sizes) const {
    return room_.share_taken_by(need_of(sizes)) <= system::advised_share;
  }

  void lower_frames(Sizes& sizes, int least) const {
    while (sizes.frames > least && !fits_with_ease(sizes)) lower(sizes.frames, least);
  }

  /// Always the one that needs most, of those that can still shrink.
  void shrink_bodies(Sizes& sizes) const {
    std::vector<BodyGroup*> candidates;
    for (BodyGroup& group : sizes.groups) {
      if (is_known(group) || group.triangles > 0) candidates.push_back(&group);
    }

    const auto weight = [&](const BodyGroup* group) { return share_of(*group, sizes.frames); };
    while (!candidates.empty() && !fits_with_ease(sizes)) {
      const auto largest = std::ranges::max_element(candidates, {}, weight);
      if (!shrink(**largest)) candidates.erase(largest);
    }
  }

  std::optional<Sizes> sizes_that_fit() const {
    for (const int least_frames : {decent_frames, fewest_frames}) {
      Sizes sizes = sizes_;
      lower_frames(sizes, least_frames);
      shrink_bodies(sizes);
      if (!fits_with_ease(sizes)) continue;

      // Smaller bodies may have left room for more frames again.
      sizes.frames = sizes_.frames;
      lower_frames(sizes, least_frames);
      return sizes;
    }
    return std::nullopt;
  }

  RecordingNeed recording_;
  Sizes sizes_;
  system::MemoryRoom room_ = system::memory_room();  // before any body has taken its part
};

}  // namespace

Host with_size_checks(const scene::Description& scene, Host host, RecordingNeed recording) {
  // The threads take their addresses first.
  system::start_pool();
  system::warn_if_pool_is_short(host.warn);

  const auto checker = std::make_shared<SizeCheck>(scene, std::move(recording));
  checker->check();

  host.mesh = [checker, make_mesh = std::move(host.mesh)](const scene::Body& body) {
    GMap map = make_mesh(body);
    checker->check_with(body, map);
    return map;
  };
  return host;
}

}  // namespace cleave::simulation
