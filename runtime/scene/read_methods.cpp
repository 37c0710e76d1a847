#include <fmt/format.h>

#include "scene/read.h"
#include "system/text_file.h"

namespace cleave::scene {
namespace {

template <class T, class U>
void take(T& setting, const std::optional<U>& given) {
  if (!given) return;
  const U& value = *given;
  setting = value;
}

/// A user's module takes the standard one's place.
void read_module(const Table& table, const Folder& folder, bool is_used, Body& body) {
  if (!table.has("rules")) return;
  const std::filesystem::path file = existing_file(table, "rules", folder);
  if (system::lower_case(file.extension().string()) != ".clv")
    table.refuse("rules", "'rules' takes the path of a .clv file");
  if (is_used) body.module = file.string();
}

void read_tearing(const Table& table, const Folder& folder, Body& body) {
  tearing::Settings& settings = body.tearing;
  settings.method = body.method == Method::Corotational ? tearing::Method::Corotational : tearing::Method::Springs;
  body.has_thickness = table.has("thickness");
  take(settings.thickness, table.real("thickness", length_range));
  take(settings.damping, table.real("damping", {0, 10, "times critical"}));
  settings.interactions = table.texts("interactions");
  settings.stiffness = table.named_reals("stiffness", {1e-30, 1e30, "N/m, N m/rad or Pa"});

  const auto tear = table.table("tear", "[body.tear]", {"criterion", "modification", "threshold", "force", "rules"});
  if (!tear) return;
  settings.in_newtons = tear->one_of({"threshold", "force"}, false) == "force";
  settings.threshold = settings.in_newtons ? tear->real("force", {1e-30, 1e30, "N"})
                                           : tear->real("threshold", {1e-12, 1e30, "Pa, or as a strain"});
  take(settings.criterion, tear->text("criterion"));
  take(settings.modification, tear->text("modification"));
  read_module(*tear, folder, body.is_soft(), body);
  settings.module = body.module;
}

void read_fem(const Table& parent, const Folder& folder, Body& body) {
  const auto table =
      parent.table("fem", "[body.fem]",
                   {"crack", "crack_size", "roughness", "refine_cracks", "refinement", "cycles", "gamma", "steps",
                    "max_cracks", "stress_rate", "mass_damping", "stiffness_damping", "solver", "rules"});
  if (!table) return;

  fem::Settings& settings = body.fem;
  take(settings.crack, table->member<fem::CrackShape>("crack", {"plane", "noise", "sphere"}));
  take(settings.crack_size, table->real("crack_size", length_range));
  take(settings.roughness, table->real("roughness", share_range));
  take(settings.refine_cracks, table->flag("refine_cracks"));
  take(settings.refinement, table->member<fem::Refinement>("refinement", {"adaptive", "uniform"}));
  take(settings.cycles, table->integer("cycles", 0, 3));
  take(settings.gamma, table->real("gamma", {0, 0.999, ""}));
  take(settings.steps, table->integer("steps", 1, 1000));
  take(settings.max_cracks, table->integer("max_cracks", 0, 100'000));
  take(settings.stress_rate, table->real("stress_rate", {-1e30, 0, "Pa/s"}));
  take(settings.mass_damping, table->real("mass_damping", {0, 1e12, "1/s"}));
  take(settings.stiffness_damping, table->real("stiffness_damping", {0, 1e3, "s"}));
  take(settings.solver, table->member<fem::SolverKind>("solver", {"automatic", "direct", "iterative"}));

  read_module(*table, folder, body.method == Method::Fem, body);
}

void read_sph(const Table& parent, const Folder& folder, Body& body) {
  const auto table =
      parent.table("sph", "[body.sph]",
                   {"kernel", "groups", "subdivisions", "energy_share", "crumble", "collision", "sampling", "rules"});
  if (!table) return;

  sph::Settings& settings = body.sph;
  take(settings.kernel, read_kernel(*table));
  take(settings.groups, table->integer("groups", 1, 64));
  take(settings.subdivisions, table->integer("subdivisions", 0, 3));
  take(settings.energy_share, table->real("energy_share", {1e-9, 1, ""}));
  take(settings.crumble, table->real("crumble", {0, 100, ""}));
  settings.collides_as_particles = table->choice("collision", {"hulls", "particles"}) == "particles";
  take(settings.sampling, table->integer("sampling", 1, 64));

  read_module(*table, folder, body.method == Method::Sph, body);
}

void read_bem(const Table& parent, const Folder& folder, Body& body) {
  const auto table =
      parent.table("bem", "[body.bem]",
                   {"mode", "switch_at", "triangles", "crack_edge", "voxel", "max_steps", "max_cracks", "compression",
                    "fine_frames", "level_sets", "close_gaps", "displacement", "opening", "rules"});
  if (!table) return;

  bem::Settings& settings = body.bem;
  take(settings.mode, table->member<bem::Mode>("mode", {"full", "fast", "hybrid"}));
  take(settings.switch_at, table->integer("switch_at", 0, 1'000'000));
  take(settings.triangles, table->integer("triangles", 20, 1'000'000));
  take(settings.crack_edge, table->real("crack_edge", length_range));
  take(settings.voxel, table->real("voxel", length_range));
  take(settings.max_steps, table->integer("max_steps", 0, 100'000));
  take(settings.max_cracks, table->integer("max_cracks", 0, 100'000));
  take(settings.compression, table->real("compression", {1, 1e6, ""}));
  take(settings.fine_frames, table->member<bem::Moments>("fine_frames", {"end", "steps", "substeps"}));
  take(settings.level_sets, table->flag("level_sets"));
  take(settings.close_gaps, table->flag("close_gaps"));
  take(settings.displacement, table->real("displacement", {0, 1e9, ""}));
  take(settings.opening, table->real("opening", {0, 1e9, ""}));

  read_module(*table, folder, body.method == Method::Bem, body);
}

}  // namespace

std::optional<sph::KernelShape> read_kernel(const Table& parent) {
  const auto table = parent.table("kernel", "the kernel", {"lengths", "axes", "along_surface"});
  if (!table) return std::nullopt;
  table->one_of({"lengths", "along_surface"}, true);
  table->one_of({"axes", "along_surface"}, false);

  sph::KernelShape shape{table->place(), table->vector("lengths", coordinate_range)};
  shape.along_surface = table->real("along_surface", {0.01, 100, ""});

  if (!table->has("axes")) return shape;
  const std::vector<std::vector<double>> axes = table->rows("axes", 3, {-1e9, 1e9, ""});
  if (axes.size() != 3) table->refuse("axes", "'axes' takes three directions");
  for (std::size_t k = 0; k < 9; ++k) shape.axes[k] = axes[k / 3][k % 3];
  return shape;
}

void read_methods(const Table& table, const Folder& folder, Body& body) {
  const Names methods(method_names.begin(), method_names.end());
  body.method = table.member<Method>("method", methods).value_or(body.is_fixed ? Method::Rigid : Method::Springs);
  body.module = body.is_soft() ? body.tearing.module : methods[static_cast<std::size_t>(body.method)];
  body.smallest_piece = table.real("smallest_piece", share_range);

  read_tearing(table, folder, body);
  read_fem(table, folder, body);
  read_sph(table, folder, body);
  read_bem(table, folder, body);
}

}  // namespace cleave::scene
