#include "methods/bem/setup.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <numeric>

#include "methods/bem/blas.h"
#include "methods/bem/crack.h"
#include "methods/bem/resolution.h"

namespace cleave::bem {
namespace {

constexpr int darts_in_a_triangle = 6;

/// Of a voxel: a crack's triangle that is nearer to the skin lies on it, and not inside the body.
constexpr double on_skin_tolerance = 0.01;
/// Of volume over area, which is half of a plate's thickness: how far below the skin an advised crack lies.
constexpr double advised_crack_depth = 0.3;

/// The map's triangles in its order.
Surface triangles_of(const GMap& map) {
  const Column<const Vec3> position = map.column<Vec3>("position");

  Surface surface{{position.values().begin(), position.values().end()}};
  for (const Dart first : map.cells(Orbit::cell(2))) {
    const Dart second = map.alpha(1, map.alpha(0, first));
    const Dart third = map.alpha(0, second);
    surface.add({position.cell(first), position.cell(second), position.cell(third)});
  }
  return surface;
}

/// The triangles of a crack that is given by a tag, in order.
std::vector<std::uint32_t> crack_triangles(const GMap& map, const physics::InitialCrack& crack) {
  const physics::TagRegion region{crack.tag};
  const std::vector<bool> inside = physics::darts_in(map, region);
  const std::vector<Dart> faces = map.cells(Orbit::cell(2));

  std::vector<std::uint32_t> triangles;
  for (std::uint32_t k = 0; k < faces.size(); ++k) {
    if (inside[faces[k].index]) triangles.push_back(k);
  }
  if (triangles.empty()) physics::refuse_empty(map, region, crack.place, "this crack has no face");
  return triangles;
}

/// The triangles that belong to no tagged crack.
std::vector<std::uint32_t> solid_triangles(const physics::Blueprint& blueprint, const Surface& all) {
  std::vector<std::uint32_t> solid(all.size());
  std::iota(solid.begin(), solid.end(), 0);
  for (const physics::InitialCrack& crack : blueprint.cracks) {
    if (crack.disc) continue;
    const std::vector<std::uint32_t> tagged = crack_triangles(blueprint.map, crack);
    std::erase_if(solid, [&](std::uint32_t k) { return std::ranges::binary_search(tagged, k); });
  }
  return solid;
}

std::string span_of(const Surface& surface) {
  const math::Bounds box = math::bounds(surface.points);
  return fmt::format("at rest the body spans [{:.6g}] to [{:.6g}]", fmt::join(box.low, ", "),
                     fmt::join(box.high, ", "));
}

/// For each of the solid's triangles. Tractions add up, and of two displacements the later holds.
std::vector<Condition> conditions_of(const physics::Blueprint& blueprint, const Surface& all,
                                     const std::vector<std::uint32_t>& solid) {
  const std::vector<std::uint32_t> face_of = blueprint.map.label_cells(Orbit::cell(2));
  std::vector<Condition> conditions(solid.size());

  for (const physics::Load& load : blueprint.loads) {
    std::vector<int> selected_darts(all.size(), 0);
    for (const physics::LoadPoint& point : load.points) ++selected_darts[face_of[point.dart.index]];

    bool selects_any = false;
    for (std::size_t k = 0; k < solid.size(); ++k) {
      if (selected_darts[solid[k]] < darts_in_a_triangle) continue;
      selects_any = true;
      if (load.is_traction()) {
        conditions[k].traction += load.value;
      } else {
        conditions[k].displacement = load.value;
      }
    }

    if (!selects_any) {
      throw InputError(
          fmt::format("{}: error: this load selects no triangle, since it must hold all three corners of one; {}",
                      load.place, span_of(select(all, solid))));
    }
  }
  return conditions;
}

/// Returns the distinct conditions, of which the first is that of a free face, and labels each triangle with its own.
std::vector<Condition> label_with_conditions(Surface& skin, const std::vector<Condition>& conditions) {
  std::vector<Condition> distinct{Condition{}};
  for (std::size_t k = 0; k < skin.size(); ++k) {
    const auto found = std::ranges::find(distinct, conditions[k]);
    skin.labels[k] = static_cast<int>(found - distinct.begin());
    if (found == distinct.end()) distinct.push_back(conditions[k]);
  }
  return distinct;
}

Extent extent_of(const Surface& skin, const std::vector<Condition>& distinct,
                 const std::vector<physics::InitialCrack>& cracks) {
  Extent extent{volume(skin), area(skin)};
  for (std::size_t k = 0; k < skin.size(); ++k) {
    if (distinct[skin.labels[k]].displacement)
      extent.held_share += norm(mesh::area_vector(skin.corners(k))) / extent.area;
  }
  for (const physics::InitialCrack& crack : cracks) {
    if (crack.disc) extent.crack_radii.push_back(crack.disc->radius);
  }
  return extent;
}

bool reaches_inside(const Surface& sheet, const Model& model) {
  for (std::size_t k = 0; k < sheet.size(); ++k) {
    const Vec3 centre = mesh::centroid(sheet.corners(k));
    if (model.skin->contains(centre) && !model.skin->nearest(centre, on_skin_tolerance * model.voxel)) return true;
  }
  return false;
}

/// The centre of mass, or where that is outside, as in a bowl, a point below the nearest part of the skin.
Vec3 point_inside(const Model& model) {
  const Surface& skin = model.skin->surface();
  const Vec3 centre = mass_within(skin).centre();
  if (model.skin->contains(centre)) return centre;

  const mesh::Spot spot = *model.skin->nearest(centre);
  const Vec3 outwards = normalized(mesh::area_vector(skin.corners(spot.triangle)));
  return spot.point - (advised_crack_depth * model.volume / model.area) * outwards;
}

/// A centre for the disc, with as few digits as keep it in the body. Empty if none is found.
std::string advice_on_centre(physics::Disc disc, const Model& model) {
  const Vec3 inside = point_inside(model);
  for (const int digits : {3, 6, std::numeric_limits<double>::max_digits10}) {
    std::array<std::string, 3> texts;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      texts[axis] = fmt::format("{:.{}g}", inside[axis], digits);
      std::from_chars(texts[axis].data(), texts[axis].data() + texts[axis].size(), disc.centre[axis]);
    }
    if (reaches_inside(disc_sheet(disc, model.crack_edge), model))
      return fmt::format(", and centre = [{}] would do", fmt::join(texts, ", "));
  }
  return {};
}

[[noreturn]] void refuse_crack(const physics::InitialCrack& crack, const std::string& why) {
  throw InputError(fmt::format("{}: error: {}", crack.place, why));
}

Surface initial_sheet(const physics::InitialCrack& crack, const GMap& map, const Surface& all, const Model& model) {
  const Surface& skin = model.skin->surface();
  if (crack.disc && crack.disc->radius > math::bounds(skin.points).diagonal())
    refuse_crack(crack, "this crack is wider than the body; " + span_of(skin));

  Surface sheet = crack.disc ? disc_sheet(*crack.disc, model.crack_edge) : select(all, crack_triangles(map, crack));
  if (!reaches_inside(sheet, model)) {
    const std::string advice = crack.disc ? advice_on_centre(*crack.disc, model) : "";
    refuse_crack(crack, "this crack lies outside the body; " + span_of(skin) + advice);
  }
  return sheet;
}

}  // namespace

Setup set_up(const physics::Blueprint& blueprint, const Settings& settings) {
  const Surface all = triangles_of(blueprint.map);
  const std::vector<std::uint32_t> solid = solid_triangles(blueprint, all);
  Surface loaded = select(all, solid);
  std::vector<Condition> conditions = label_with_conditions(loaded, conditions_of(blueprint, all, solid));
  const auto skin = std::make_shared<const mesh::TriangleTree>(std::move(loaded));

  // OpenBLAS takes its room first. The rules come last, since a refusal should not wait for the compiler.
  blas::load();
  const Extent extent = extent_of(skin->surface(), conditions, blueprint.cracks);
  const Resolution resolution = choose_resolution(extent, settings);
  const auto model =
      std::make_shared<Model>(Model{blueprint.substance, settings, blueprint.rules(Sheet::shape()), blueprint.kernels});

  model->skin = skin;
  model->conditions = std::move(conditions);
  model->volume = extent.volume;
  model->area = extent.area;
  model->triangles = resolution.triangles;
  model->crack_edge = resolution.crack_edge;
  model->voxel = resolution.voxel;

  Setup setup{model};
  for (const physics::InitialCrack& crack : blueprint.cracks)
    setup.cracks.push_back(initial_sheet(crack, blueprint.map, all, *model));
  return setup;
}

}  // namespace cleave::bem
