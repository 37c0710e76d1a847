#include "run/detail_run.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "io/formats.h"
#include "mesh/build_map.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "mesh/overlap.h"
#include "meshing/level_set.h"
#include "methods/detail/transfer.h"
#include "run/display.h"
#include "run/stored_run.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;

/// Fine surfaces are large, so only so many frames are written for ParaView.
constexpr std::size_t most_frames = 11;
constexpr double overlap_tolerance = 1e-3;  // of a piece's diagonal; pieces may overlap this deep
constexpr double features_across = 6;       // by default, so many of the pattern's features span the cracks or the body

void require_elsewhere(const fs::path& input, const fs::path& output) {
  const fs::path way =
      fs::weakly_canonical(fs::absolute(output)).lexically_relative(fs::weakly_canonical(fs::absolute(input)));
  if (way.empty() || *way.begin() != "..") {
    throw InputError(fmt::format("'{}' is within '{}', which is never changed; choose another folder", output.string(),
                                 input.string()));
  }
}

void require_fit(const StoredBody& body, const std::optional<detail::Overlay>& joined) {
  const auto refuse = [&](const std::string& why) { throw InputError("the pieces do not fit together: " + why); };
  const std::vector<mesh::TriangleTree> trees(body.pieces.begin(), body.pieces.end());
  for (std::size_t a = 0; a < trees.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (mesh::overlap(trees[a], trees[b], overlap_tolerance * math::bounds(body.pieces[a].points).diagonal()))
        refuse(fmt::format("pieces {} and {} overlap", b + 1, a + 1));
    }
  }

  // Every piece must share a face with another.
  if (!joined) return;
  std::vector<bool> touches(trees.size(), false);
  for (std::size_t k = 0; k < joined->twins.size(); ++k) {
    if (joined->twins[k] != abi::none) touches[joined->faces.labels[k]] = true;
  }
  const auto lone = std::ranges::find(touches, false);
  if (lone != touches.end())
    refuse(fmt::format("piece {} has no face in common with another; they must lie where they were cut",
                       lone - touches.begin() + 1));
}

/// Nothing for a body that has no crack, or is no solid.
std::optional<detail::Overlay> join(const StoredBody& body, bool is_simulated, const Warn& warn) {
  const auto has_crack = [](const Surface& piece) {
    return std::ranges::count(piece.labels, outer_face) < std::ssize(piece.labels);
  };
  if (is_simulated ? std::ranges::none_of(body.pieces, has_crack) : body.pieces.size() < 2) {
    if (body.summary->value("opened_facets", 0) > 0 && warn)
      warn(fmt::format("body {} is a sheet, whose tears have no surface to refine", body.summary->at("name").dump()));
    return std::nullopt;
  }

  std::optional<detail::Overlay> joined = detail::overlay(body.pieces);
  if (!is_simulated) require_fit(body, joined);
  if (!joined)
    throw InputError(fmt::format("the pieces of {} do not fit together: their faces cannot be matched",
                                 body.summary->at("name").dump()));
  if (detail::crack_area(*joined) > 0) return joined;
  throw InputError(fmt::format("the pieces of {} do not fit together: they have no face in common",
                               body.summary->at("name").dump()));
}

detail::Settings settings_for(const StoredBody& body, const detail::Overlay& joined, const DetailOptions& options,
                              double all_cracks) {
  const double area = detail::crack_area(joined);
  detail::Settings settings{.stress_weight = options.stress_weight, .seed = options.seed};
  settings.size = options.size.value_or(std::min(std::sqrt(area), std::cbrt(volume(joined.faces))) / features_across);
  // The bodies share the triangles by the areas of their cracks.
  settings.triangles = static_cast<std::size_t>(static_cast<double>(options.triangles) * area / all_cracks);

  if (system::lower_case(fs::path(options.field).extension().string()) != ".vdb") {
    settings.strength =
        physics::make_pattern({options.field, settings.size, options.axis, options.origin, options.seed});
  } else {
    const std::string bytes = system::read_bytes(options.field);
    try {
      settings.strength = meshing::read_vdb_field(bytes);
    } catch (const InputError& error) {
      throw InputError(fmt::format("cannot use '{}': {}", options.field, error.what()));
    }
  }

  if (options.exterior.empty()) return settings;
  const Surface given =
      mesh::to_surface(mesh::export_map(read_mesh(options.exterior, options.reading), {.surface = true}));
  settings.exterior = moved(given, {body.summary->value("scale", 1.0) * identity, {}});
  return settings;
}

class Writer {
 public:
  Writer(const StoredRun& run, const RunFolder& folder) : run_(run), recorder_(names_of(run), folder) {
    recorder_.animation().times = run.times;
  }

  void add(std::size_t number, const std::optional<detail::Refined>& refined) {
    const StoredBody& body = run_.bodies[number];
    const std::vector<Surface>& pieces = refined ? refined->pieces : body.pieces;
    std::vector<Flight> flights = body.flights;
    if (!run_.is_simulated) flights = displayed(pieces);

    const std::size_t first = recorder_.animation().actors.size();
    for (std::size_t k = 0; k < pieces.size() && (refined || !flights.empty()); ++k) {
      recorder_.animation().actors.push_back(
          {fmt::format("{} piece {}", body.summary->at("name").get<std::string>(), k), pieces[k],
           flights.empty() ? static_cast<std::uint32_t>(number + k) : flights[k].colour});
      if (!flights.empty()) recorder_.animation().actors.back().poses = flights[k].poses;
    }

    for (std::size_t frame = 0; frame < body.frames.size(); ++frame) deform(number, first, frame, refined);
    write_frames(number, first);
    write_fragments(number, pieces, flights, refined.has_value());

    if (!refined) return;
    recorder_.summary(number)["detail"] = {{"coarse_triangles", refined->coarse_triangles},
                                           {"triangles", refined->triangles},
                                           {"converged", refined->has_converged}};
  }

  Json finish() {
    for (const render::Actor& actor : run_.scenery) recorder_.add_scenery(actor);
    recorder_.set_labels(run_.labels);
    recorder_.write_pictures();
    return recorder_.finish();
  }

 private:
  static std::vector<std::string> names_of(const StoredRun& run) {
    std::vector<std::string> names(run.bodies.size());
    std::ranges::transform(run.bodies, names.begin(),
                           [](const StoredBody& body) { return body.summary->value("name", "body"); });
    return names;
  }

  static std::vector<Flight> displayed(const std::vector<Surface>& pieces) {
    std::vector<const Surface*> all(pieces.size());
    std::ranges::transform(pieces, all.begin(), [](const Surface& piece) { return &piece; });
    std::vector<Flight> flights;
    for (const auto& poses : display_poses(all, {}))
      flights.push_back({poses, 0, static_cast<std::uint32_t>(flights.size())});
    return flights;
  }

  /// A body that is not refined is shown as each frame has it.
  void deform(std::size_t number, std::size_t first, std::size_t frame, const std::optional<detail::Refined>& refined) {
    const mesh::CellList mesh = io::read_cells(run_.bodies[number].frames[frame]);
    std::vector<render::Actor>& actors = recorder_.animation().actors;
    if (refined) {
      for (std::vector<Vec3>& shape : detail::transfer(*refined, mesh))
        actors[first++].shapes.push_back(std::move(shape));
    } else if (mesh.size() > 0) {
      const Surface surface = mesh::to_surface(mesh::export_map(mesh::build_map(mesh), {.surface = true}));
      actors.push_back({run_.bodies[number].summary->at("name"),
                        surface,
                        static_cast<std::uint32_t>(number),
                        frame,
                        {},
                        {surface.points}});
    }
  }

  void write_frames(std::size_t number, std::size_t first) {
    const std::size_t count = std::min(most_frames, run_.times.size());
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t frame = k * (run_.times.size() - 1) / std::max<std::size_t>(count - 1, 1);
      const std::span actors = std::span(recorder_.animation().actors).subspan(first);
      recorder_.add_frame(number, run_.times[frame],
                          io::write_vtu_as(render::everything_in(actors, frame), io::Encoding::Packed));
    }
  }

  void write_fragments(std::size_t number, const std::vector<Surface>& pieces, const std::vector<Flight>& flights,
                       bool is_refined) {
    const Json& old = *run_.bodies[number].summary;
    for (const auto& [key, value] : old.items()) {
      if (key != "fragments" && key != "frames" && key != "volumes") recorder_.summary(number)[key] = value;
    }

    // A refined piece keeps its density, so its mass follows its new volume.
    double whole = 0;
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      const Json coarse = run_.is_simulated ? old["fragments"][k] : Json{{"mass", 0}, {"measure", 1}};
      const double measure = is_refined ? volume(pieces[k]) : coarse.value("measure", 0.0);
      const double mass = coarse["mass"].get<double>() * (is_refined ? measure / coarse.value("measure", measure) : 1);
      recorder_.add_fragment(number, mesh::to_cells(pieces[k], "crack"), mass, measure,
                             flights.empty() ? std::nullopt : std::optional(flights[k]));
      whole += is_refined ? volume(run_.bodies[number].pieces[k]) : 0;
    }
    if (!run_.is_simulated) recorder_.summary(number)["measure"] = whole;
  }

  const StoredRun& run_;
  Recorder recorder_;
};

}  // namespace

std::string add_detail(const fs::path& input, const fs::path& output, const DetailOptions& options,
                       const ModuleLoader& load) {
  system::Stopwatch stopwatch;

  const std::vector<std::string_view> names = physics::pattern_names();
  if (system::lower_case(fs::path(options.field).extension().string()) != ".vdb" &&
      std::ranges::count(names, options.field) == 0) {
    throw InputError(
        fmt::format("there is no field '{}'; give a .vdb file, or one of: {}", options.field, fmt::join(names, ", ")));
  }
  require_elsewhere(input, output);

  options.on_stage("reading the pieces");
  const StoredRun run = read_run(input, options.reading);
  RunFolder folder(output, options.replace);
  system::Stages seconds{{"read", stopwatch.lap()}};

  options.on_stage("joining the pieces");
  std::vector<std::optional<detail::Overlay>> joined;
  double all_cracks = 0;
  for (const StoredBody& body : run.bodies) {
    joined.push_back(join(body, run.is_simulated, options.reading.warn));
    if (joined.back()) all_cracks += detail::crack_area(*joined.back());
  }

  if (all_cracks == 0) {
    throw InputError(fmt::format(run.is_simulated
                                     ? fmt::runtime("no solid broke in '{}', so there is no crack to refine")
                                     : fmt::runtime("'{}' has just one piece, so there is no crack to refine"),
                                 input.string()));
  }
  if (!options.exterior.empty() &&
      std::ssize(joined) - std::ranges::count(joined, false, &std::optional<detail::Overlay>::has_value) > 1) {
    throw InputError("several bodies broke, and an exterior can be only one's");
  }
  seconds["join"] = stopwatch.lap();

  Writer writer(run, folder);
  for (std::size_t k = 0; k < run.bodies.size(); ++k) {
    options.on_stage(fmt::format("refining the cracks of body {}", run.bodies[k].summary->at("name").dump()));
    std::optional<detail::Refined> refined;
    if (joined[k])
      refined = detail::refine(*joined[k], settings_for(run.bodies[k], *joined[k], options, all_cracks), load);
    for (const auto& [stage, time] : refined ? refined->seconds : system::Stages()) seconds[stage] += time;
    if (refined && refined->coarse_triangles > options.triangles && options.reading.warn) {
      options.reading.warn(
          fmt::format("the cracks have {} triangles already, so they only move; raise --triangles for more",
                      refined->coarse_triangles));
    }

    stopwatch.lap();
    writer.add(k, refined);
    seconds["write"] += stopwatch.lap();
  }

  options.on_stage("writing the pictures");
  Json summary = writer.finish();
  seconds["write"] += stopwatch.lap();
  summary["seconds"] = seconds;
  std::string text = summary.dump(2) + "\n";
  folder.write("summary.json", text);
  folder.commit();
  return text;
}

}  // namespace cleave::run
