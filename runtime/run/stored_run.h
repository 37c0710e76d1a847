/// \file
/// Pieces and their motion, read back from a run folder or from an artist's files.
#pragma once

#include "io/mesh_file.h"
#include "run/recorder.h"

namespace cleave::run {

struct StoredBody {
  std::shared_ptr<const Json> summary;  // its entry, with `name` and `scale` at least
  std::vector<Surface> pieces;
  std::vector<Flight> flights;                // of each piece, if they are rigid
  std::vector<std::filesystem::path> frames;  // if they deform
};

struct StoredRun {
  std::vector<StoredBody> bodies;
  std::vector<double> times;
  std::vector<std::string> labels;
  std::vector<render::Actor> scenery;
  bool is_simulated = false;
};

/// Takes a run folder, a folder with a mesh file for each piece, or one file whose parts are the pieces. An artist's
/// pieces are shown together and then apart. Throws InputError.
StoredRun read_run(const std::filesystem::path& path, const ReadOptions& reading);

}  // namespace cleave::run
