#include "methods/bem/setup.h"

#include <fmt/format.h>
#include <unistd.h>

#include <numeric>

#include "methods/bem/crack.h"

namespace cleave::bem {
namespace {

constexpr double usual_fine_faces = 25'000, most_usual_fine_faces = 300'000;
constexpr double bytes_per_fine_face = 700;

/// The map's triangles in its order, labelled with their tags. Darts come six to a triangle.
Surface triangles_of(const GMap& map) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> tags = map.column<std::int64_t>("tag");
  Surface surface{{position.values().begin(), position.values().end()}};
  for (const Dart first : map.cells(Orbit::cell(2))) {
    const Dart second = map.alpha(1, map.alpha(0, first));
    surface.add({position.cell(first), position.cell(second), position.cell(map.alpha(0, second))},
                static_cast<int>(tags[first]));
  }
  return surface;
}

std::string span_of(const Surface& surface) {
  const math::Bounds box = math::bounds(surface.points);
  return fmt::format("at rest the body spans [{:.6g}] to [{:.6g}]", fmt::join(box.low, ", "),
                     fmt::join(box.high, ", "));
}

/// Gives the solid's triangles the numbers of their conditions as labels.
Surface loaded_skin(const physics::Blueprint& blueprint, const Surface& all, const std::vector<std::uint32_t>& solid,
                    std::vector<Condition>& distinct) {
  Surface skin = select(all, solid);
  const std::vector<std::uint32_t> faces = blueprint.map.label_cells(Orbit::cell(2));
  std::vector<Condition> conditions(solid.size());
  for (const physics::Load& load : blueprint.loads) {
    std::vector<int> darts(all.size(), 0);
    for (const auto& [dart, area] : load.points) ++darts[faces[dart.index]];
    bool selects = false;
    for (std::size_t k = 0; k < solid.size(); ++k) {
      if (darts[solid[k]] < 6) continue;
      selects = true;
      if (load.is_traction()) conditions[k].traction += load.value;
      if (!load.is_traction()) conditions[k].displacement = load.value;
    }
    if (!selects) {
      throw InputError(
          fmt::format("{}: error: this load selects no triangle, since it must hold all three corners of one; {}",
                      load.place, span_of(skin)));
    }
  }
  distinct = {Condition{}};
  for (std::size_t k = 0; k < solid.size(); ++k) {
    skin.labels[k] = static_cast<int>(std::ranges::find(distinct, conditions[k]) - distinct.begin());
    if (skin.labels[k] == std::ssize(distinct)) distinct.push_back(conditions[k]);
  }
  return skin;
}

void choose_resolution(Model& model) {
  const Settings& settings = model.settings;
  const double thickness = 2 * model.volume / model.area;
  // A thin body needs triangles that are not many times as wide as it is thick.
  model.triangles = settings.triangles.value_or(
      static_cast<int>(std::clamp(model.area / (4 * thickness * thickness), 400.0, 1500.0)));
  const double usual_edge =
      std::min(0.6 * std::sqrt(model.area / (0.433 * static_cast<double>(model.triangles))), thickness);
  const double usual_voxel = std::max(std::min(std::sqrt(model.area / usual_fine_faces), thickness / 5),
                                      std::sqrt(model.area / most_usual_fine_faces));
  model.crack_edge = settings.crack_edge.value_or(std::max(usual_edge, 4 * settings.voxel.value_or(usual_voxel)));
  model.voxel = settings.voxel.value_or(std::min(usual_voxel, model.crack_edge / 4));
}

/// Two digits, rounded up.
double rounded_up(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::ceil(value / unit) * unit;
}

void check_resolution(const Model& model, double crack_area) {
  const double memory = 0.6 * static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const auto refuse = [&](std::string_view key, double value, double bytes, double better) {
    throw InputError(fmt::format("{} = {:g} needs about {:.3g} GB, and {:.3g} GB can be had; {} = {:.3g} would do", key,
                                 value, bytes / 1e9, memory / 1e9, key, better));
  };
  if (model.voxel > 2 * model.volume / model.area) {
    throw InputError(fmt::format("voxel = {:g} is too coarse to hold the body; voxel = {:.2g} would do", model.voxel,
                                 0.4 * model.volume / model.area));
  }
  if (model.crack_edge < 2 * model.voxel) {
    throw InputError(fmt::format("crack_edge = {:g} is less than two voxels; voxel = {:.2g} would do", model.crack_edge,
                                 model.crack_edge / 4));
  }
  // A triangle has half a point, so 1.5 unknowns; the factor takes 4 n^2 bytes, and K and the columns 3 times that.
  const auto triangles = static_cast<double>(model.triangles);
  const double outer = 100 * triangles * triangles;
  if (outer > memory) refuse("triangles", triangles, outer, std::floor(0.9 * std::sqrt(memory / 100)));
  const double elements = crack_area / (0.433 * model.crack_edge * model.crack_edge);
  const double sheets = model.settings.mode == Mode::Full ? 30 * elements * elements : 1000 * elements;
  const double power = model.settings.mode == Mode::Full ? 0.25 : 0.5;
  if (sheets > memory)
    refuse("crack_edge", model.crack_edge, sheets, rounded_up(model.crack_edge * std::pow(sheets / memory, power)));
  const double fine = bytes_per_fine_face * 1.5 * (model.area + 2 * crack_area) / (model.voxel * model.voxel);
  if (fine > memory) refuse("voxel", model.voxel, fine, rounded_up(model.voxel * std::sqrt(fine / memory)));
}

Surface crack_sheet(const physics::InitialCrack& crack, const Surface& all, const Model& model) {
  std::vector<std::uint32_t> tagged;
  for (std::uint32_t k = 0; k < all.size(); ++k) {
    if (!crack.disc && all.labels[k] == crack.tag) tagged.push_back(k);
  }
  const Surface& skin = model.skin->surface();
  const auto refuse = [&](const std::string& why) { throw InputError(fmt::format("{}: error: {}", crack.place, why)); };
  if (!crack.disc && tagged.empty()) refuse(fmt::format("no face of the mesh has the tag {}", crack.tag));
  if (crack.disc && crack.disc->radius > math::bounds(skin.points).diagonal())
    refuse("this crack is wider than the body; " + span_of(skin));
  Surface sheet = crack.disc ? disc_sheet(*crack.disc, model.crack_edge) : select(all, tagged);
  for (std::size_t k = 0; k < sheet.size(); ++k) {
    if (model.skin->contains(mesh::centroid(sheet.corners(k))) &&
        !model.skin->nearest(mesh::centroid(sheet.corners(k)), 0.01 * model.voxel))
      return sheet;
  }
  Vec3 inside = mass_within(skin).centre();
  if (!model.skin->contains(inside)) {
    const mesh::Spot spot = *model.skin->nearest(inside);
    inside =
        spot.point - (0.3 * model.volume / model.area) * normalized(mesh::area_vector(skin.corners(spot.triangle)));
  }
  refuse(fmt::format("this crack lies outside the body; {}, and centre = [{:.3g}] would do", span_of(skin),
                     fmt::join(inside, ", ")));
  return sheet;
}

}  // namespace

Setup set_up(const physics::Blueprint& blueprint, const Settings& settings) {
  const Surface all = triangles_of(blueprint.map);
  std::vector<std::uint32_t> solid(all.size());
  std::iota(solid.begin(), solid.end(), 0);
  for (const physics::InitialCrack& crack : blueprint.cracks) {
    std::erase_if(solid, [&](std::uint32_t k) { return !crack.disc && all.labels[k] == crack.tag; });
  }
  const auto model =
      std::make_shared<Model>(Model{blueprint.substance, settings, blueprint.rules(Sheet::shape()), blueprint.kernels});
  model->skin = std::make_shared<const mesh::TriangleTree>(loaded_skin(blueprint, all, solid, model->conditions));
  model->volume = volume(model->skin->surface());
  model->area = area(model->skin->surface());
  choose_resolution(*model);
  // One crack right through, or as far as the steps allow.
  double crack_area =
      std::min(std::pow(model->volume, 2.0 / 3), 3.2 * std::pow(settings.max_steps * model->crack_edge, 2));
  for (const physics::InitialCrack& crack : blueprint.cracks)
    crack_area += crack.disc ? 3.2 * std::min(std::pow(crack.disc->radius, 2), model->area) : 0;
  check_resolution(*model, crack_area);
  Setup setup{model};
  for (const physics::InitialCrack& crack : blueprint.cracks) setup.cracks.push_back(crack_sheet(crack, all, *model));
  return setup;
}

}  // namespace cleave::bem
