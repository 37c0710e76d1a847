#include "run/stored_run.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "meshing/solidify.h"
#include "run/display.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;

/// A path from a run's own files, which may not lead out of its folder.
fs::path within(const fs::path& folder, const Json& name) {
  const fs::path relative = fs::path(name.get<std::string>()).lexically_normal();
  if (relative.is_absolute() || relative.empty() || *relative.begin() == "..") {
    throw InputError(fmt::format("'{}' names '{}', which is outside it", folder.string(), relative.string()));
  }
  return folder / relative;
}

std::vector<Pose> read_poses(const Json& list, std::size_t frames) {
  std::vector<Pose> poses;
  for (const auto& [x, y, z, i, j, k, w] : list.get<std::vector<std::array<double, 7>>>())
    poses.push_back({math::to_rotation({i, j, k, w}), {x, y, z}});
  if (poses.size() != frames) throw InputError("motion.json does not have a pose for every frame");
  return poses;
}

/// Each polygon starts at its least point, so that its two sides are cut into the same triangles.
Surface read_piece(const fs::path& file) {
  mesh::CellList cells = io::read_cells(file);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const std::span corners(&cells.all_corners[cells.starts[cell]], cells.corners(cell).size());
    if (corners.size() > 3)
      std::ranges::rotate(
          corners, std::ranges::min_element(corners, {}, [&](std::uint32_t point) { return cells.points[point]; }));
  }
  return mesh::to_surface(cells, "crack");
}

render::Actor read_scenery(const Json& entry, std::size_t frames) {
  render::Actor actor{entry.at("name"),
                      {entry.at("points"), entry.at("triangles")},
                      entry.at("colour"),
                      0,
                      read_poses(entry.at("poses"), frames)};

  actor.surface.labels.resize(actor.surface.size());
  for (const mesh::Triangle& triangle : actor.surface.triangles) {
    if (std::ranges::max(triangle) >= actor.surface.points.size())
      throw InputError("motion.json has a triangle with no such point");
  }
  return actor;
}

/// Hands a file of a run to `read`, and names it in any fault of its syntax or its types.
void read_json(const fs::path& file, const std::function<void(const Json&)>& read) {
  try {
    read(Json::parse(system::read_text(file)));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    // The library's messages start with their code in brackets.
    throw InputError(fmt::format("'{}' is damaged: {}", file.string(), cause.substr(cause.find("] ") + 2)));
  }
}

void read_motion(const Json& motion, StoredRun& run, std::map<std::string, Flight>& flights) {
  motion.at("times").get_to(run.times);
  motion.at("labels").get_to(run.labels);
  if (run.times.empty() || (!run.labels.empty() && run.labels.size() != run.times.size()))
    throw InputError("motion.json has the wrong number of frames");

  for (const Json& entry : motion.at("fragments"))
    flights[entry.at("file")] = {read_poses(entry.at("poses"), run.times.size()), entry.at("born"), entry.at("colour")};
  for (const Json& entry : motion.at("scenery")) run.scenery.push_back(read_scenery(entry, run.times.size()));
}

/// Throws unless the keys that are used later have their types.
void check_types(const Json& body) {
  body.at("name").get<std::string>();
  for (const char* key : {"scale", "opened_facets"}) body.value(key, 0.0);
  for (const Json& fragment : body.at("fragments")) {
    for (const char* key : {"mass", "measure"}) fragment.at(key).get<double>();
  }
}

StoredBody read_stored_body(const Json& entry, const fs::path& folder, const std::map<std::string, Flight>& flights,
                            std::size_t frames) {
  check_types(entry);
  StoredBody body{std::make_shared<const Json>(entry)};
  for (const Json& fragment : entry.at("fragments")) {
    body.pieces.push_back(read_piece(within(folder, fragment.at("file"))));
    if (flights.contains(fragment.at("file"))) body.flights.push_back(flights.at(fragment.at("file")));
  }
  if (!body.pieces.empty() && body.flights.size() == body.pieces.size()) return body;

  // Without a flight for each piece, the body deforms, and its frames are needed.
  body.flights.clear();
  for (const Json& frame : entry.at("frames")) body.frames.push_back(within(folder, frame));
  if (entry.contains("detail") || body.frames.size() != frames) {
    throw InputError(fmt::format(
        "'{}' does not have the simulation's frames of a body that tears; start from the run itself", folder.string()));
  }
  return body;
}

StoredRun read_simulated(const fs::path& folder) {
  StoredRun run{.is_simulated = true};
  read_json(folder / "summary.json", [&](const Json& summary) {
    if (summary.at("format").get<int>() > run_format)
      throw InputError(fmt::format("'{}' was written by a later version of Cleave", folder.string()));
    std::map<std::string, Flight> flights;
    read_json(folder / "motion.json", [&](const Json& motion) { read_motion(motion, run, flights); });
    for (const Json& entry : summary.at("bodies"))
      run.bodies.push_back(read_stored_body(entry, folder, flights, run.times.size()));
  });
  return run;
}

void add_pieces(const fs::path& file, const ReadOptions& reading, bool is_one_piece, StoredBody& body) {
  mesh::CellList cells = mesh::export_map(read_mesh(file, reading), {.surface = true});
  for (const mesh::CellList& part : is_one_piece ? std::vector{cells} : mesh::split_components(cells)) {
    const Surface surface = mesh::to_surface(part);
    if (!is_closed_manifold(surface)) {
      throw InputError(
          fmt::format("piece {}, in '{}', is not closed: its surface {}{}", body.pieces.size() + 1, file.string(),
                      *meshing::find_flaw(surface),
                      is_one_piece ? "" : "; if the pieces share vertices there, give a folder with a file for each"));
    }
    body.pieces.push_back(meshing::wound_outwards(surface));
  }
}

StoredRun read_given_pieces(const fs::path& path, const ReadOptions& reading) {
  const Json summary{{"name", system::plain_name(path.stem().string())}, {"scale", 1}, {"fragments", Json::array()}};
  StoredRun run{{{std::make_shared<const Json>(summary)}}, {0, 1, 2}, display_labels()};
  StoredBody& body = run.bodies[0];

  std::set<fs::path> files;
  for (const fs::directory_entry& entry :
       fs::is_directory(path) ? fs::directory_iterator(path) : fs::directory_iterator()) {
    const std::string extension = system::lower_case(entry.path().extension().string());
    if (std::set<std::string>{".obj", ".off", ".ply", ".stl"}.contains(extension)) files.insert(entry.path());
  }
  if (fs::is_directory(path) && files.empty()) {
    throw InputError(fmt::format("'{}' is no run folder, and holds no .obj, .off, .ply or .stl file", path.string()));
  }

  for (const fs::path& file : files) add_pieces(file, reading, files.size() > 1, body);
  if (files.empty()) add_pieces(path, reading, false, body);
  return run;
}

}  // namespace

StoredRun read_run(const fs::path& path, const ReadOptions& reading) {
  std::error_code absent;
  return fs::exists(path / "summary.json", absent) ? read_simulated(path) : read_given_pieces(path, reading);
}

}  // namespace cleave::run
