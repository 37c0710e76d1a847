#include "methods/bem/resolution.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <optional>
#include <string>

#include "cleave/error.h"
#include "system/memory.h"

namespace cleave::bem {
namespace {

/// The area of an equilateral triangle over the square of its edge: about sqrt(3) / 4.
constexpr double area_per_squared_edge = 0.433;
/// The area of a disc over the square of its radius: pi, rounded up.
constexpr double area_per_squared_radius = 3.2;

// The defaults, which were chosen by trial.
constexpr double most_usual_coarse_triangles = 1500;
constexpr double crack_edge_per_coarse_edge = 0.6;
constexpr double usual_fine_faces = 25'000, most_usual_fine_faces = 300'000;
constexpr double usual_voxels_in_thickness = 5;
constexpr double usual_voxels_in_crack_edge = 4, fewest_voxels_in_crack_edge = 2;

// In bytes.
constexpr double bytes_per_fine_face = 1000;            // measured, with the fragments' surfaces
constexpr double bytes_per_crack_element = 1000;        // where they are no unknowns
constexpr double bytes_per_squared_crack_element = 30;  // where they are

/// What is still to come in a run: compiling the rules, the pictures, and the addresses of another thread's heap.
constexpr system::Footprint need_of_the_rest{80e6, 150e6};

/// A surface that lies askew to the grid crosses this many faces for each square voxel of its area, on average.
constexpr double faces_per_squared_voxel = 1.5;

/// In m: the range of the lengths in a scene.
constexpr double shortest_setting = 1e-9, longest_setting = 1e9;

/// In m. It is exact for a thin plate.
double mean_thickness(const Extent& extent) { return 2 * extent.volume / extent.area; }

Resolution with_defaults(const Extent& extent, const Settings& settings) {
  const double thickness = mean_thickness(extent);
  Resolution chosen;

  // A thin body needs triangles that are not many times as wide as it is thick.
  const double for_thickness = extent.area / (4 * thickness * thickness);
  chosen.triangles = settings.triangles.value_or(
      static_cast<int>(std::clamp<double>(for_thickness, usual_coarse_triangles, most_usual_coarse_triangles)));

  const double coarse_edge = std::sqrt(extent.area / (area_per_squared_edge * chosen.triangles));
  const double usual_edge = std::min(crack_edge_per_coarse_edge * coarse_edge, thickness);

  // It needs finer voxels too, up to a count of faces.
  const double wanted_voxel =
      std::min(std::sqrt(extent.area / usual_fine_faces), thickness / usual_voxels_in_thickness);
  const double usual_voxel = std::max(wanted_voxel, std::sqrt(extent.area / most_usual_fine_faces));

  // Where only one of the two is given, the other makes room for it.
  chosen.crack_edge = settings.crack_edge.value_or(
      std::max(usual_edge, usual_voxels_in_crack_edge * settings.voxel.value_or(usual_voxel)));
  chosen.voxel = settings.voxel.value_or(std::min(usual_voxel, chosen.crack_edge / usual_voxels_in_crack_edge));
  return chosen;
}

/// In bytes, by the setting that each depends on.
struct MemoryNeed {
  double triangles = 0, crack_edge = 0, voxel = 0;

  system::Footprint in_all() const {
    const double bytes = triangles + crack_edge + voxel;
    return need_of_the_rest + system::Footprint{bytes, bytes};
  }
  double largest() const { return std::max({triangles, crack_edge, voxel}); }
};

MemoryNeed memory_need(const Extent& extent, const Settings& settings) {
  const auto [triangles, crack_edge, voxel] = with_defaults(extent, settings);

  // The initial cracks, and one more that goes right through, or as far as the steps allow.
  const double reach = settings.max_steps * crack_edge;
  double crack_area = std::min(std::pow(extent.volume, 2.0 / 3), area_per_squared_radius * reach * reach);
  for (const double radius : extent.crack_radii)
    crack_area += area_per_squared_radius * std::min(radius * radius, extent.area);

  const double elements = crack_area / (area_per_squared_edge * crack_edge * crack_edge);
  const double per_element =
      settings.mode == Mode::Full ? bytes_per_squared_crack_element * elements : bytes_per_crack_element;
  const double fine_faces = faces_per_squared_voxel * (extent.area + 2 * crack_area) / (voxel * voxel);
  return {matrix_bytes(triangles, extent.held_share), per_element * elements, bytes_per_fine_face * fine_faces};
}

/// Why these settings are refused, if they are.
std::optional<std::string> fault_of(const Extent& extent, const Settings& settings, const system::MemoryRoom& room) {
  const auto [triangles, crack_edge, voxel] = with_defaults(extent, settings);
  if (voxel > mean_thickness(extent)) return fmt::format("voxel = {:g} is too coarse to hold the body", voxel);
  if (crack_edge < fewest_voxels_in_crack_edge * voxel)
    return fmt::format("crack_edge = {:g} is less than two voxels", crack_edge);

  const MemoryNeed need = memory_need(extent, settings);
  if (room.share_taken_by(need.in_all()) <= 1) return std::nullopt;

  const std::string shortage = room.describe_shortage(need.in_all());
  if (need.largest() == need.triangles) return fmt::format("triangles = {} {}", triangles, shortage);
  if (need.largest() == need.voxel) return fmt::format("voxel = {:g} {}", voxel, shortage);
  return fmt::format("crack_edge = {:g} {}", crack_edge, shortage);
}

/// To two digits, and exactly the number that the scene reader will make of them.
double as_advised(double length) {
  const std::string text = fmt::format("{:.1e}", std::clamp(length, shortest_setting, longest_setting));
  double number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

/// A step of the search for advice. It is large enough to change the second digit of any number.
constexpr double advice_step = 1.06;

/// Lowers the largest need that can be lowered. False if none can.
bool coarsen(const Extent& extent, Settings& settings) {
  const Resolution now = with_defaults(extent, settings);
  const int triangles = std::max(fewest_coarse_triangles, static_cast<int>(as_advised(now.triangles / advice_step)));
  const double crack_edge = as_advised(now.crack_edge * advice_step);
  const double voxel = as_advised(now.voxel * advice_step);

  MemoryNeed need = memory_need(extent, settings);
  if (triangles >= now.triangles) need.triangles = 0;
  if (crack_edge <= now.crack_edge || crack_edge > std::sqrt(extent.area)) need.crack_edge = 0;
  if (voxel <= now.voxel || voxel > mean_thickness(extent)) need.voxel = 0;
  if (!(need.largest() > 0)) return false;

  if (need.largest() == need.triangles) {
    settings.triangles = triangles;
  } else if (need.largest() == need.crack_edge) {
    settings.crack_edge = crack_edge;
  } else {
    settings.voxel = voxel;
    if (settings.crack_edge && *settings.crack_edge < fewest_voxels_in_crack_edge * voxel)
      settings.crack_edge = as_advised(advice_step * fewest_voxels_in_crack_edge * voxel);
  }
  return true;
}

/// Settings near these that have no fault.
std::optional<Settings> mended(const Extent& extent, Settings settings, const system::MemoryRoom& room) {
  if (with_defaults(extent, settings).voxel > mean_thickness(extent))
    settings.voxel = as_advised(mean_thickness(extent) / usual_voxels_in_thickness);

  const Resolution now = with_defaults(extent, settings);
  if (now.crack_edge < fewest_voxels_in_crack_edge * now.voxel)
    settings.voxel = as_advised(now.crack_edge / usual_voxels_in_crack_edge);

  while (room.share_taken_by(memory_need(extent, settings).in_all()) > system::advised_share) {
    if (!coarsen(extent, settings)) break;
  }
  if (fault_of(extent, settings, room)) return std::nullopt;
  return settings;
}

std::string advice_for(const Extent& extent, const Settings& given, const system::MemoryRoom& room) {
  const std::optional<Settings> better = mended(extent, given, room);
  if (!better) return "no setting of [body.bem] would fit in memory";

  std::vector<std::string> changes;
  if (better->triangles != given.triangles) changes.push_back(fmt::format("triangles = {}", *better->triangles));
  if (better->crack_edge != given.crack_edge) changes.push_back(fmt::format("crack_edge = {:g}", *better->crack_edge));
  if (better->voxel != given.voxel) changes.push_back(fmt::format("voxel = {:g}", *better->voxel));
  return fmt::format("{} would do", fmt::join(changes, " and "));
}

}  // namespace

Resolution choose_resolution(const Extent& extent, const Settings& settings) {
  const system::MemoryRoom room = system::memory_room();
  if (const std::optional<std::string> fault = fault_of(extent, settings, room))
    throw InputError(fmt::format("{}; {}", *fault, advice_for(extent, settings, room)));
  return with_defaults(extent, settings);
}

}  // namespace cleave::bem
