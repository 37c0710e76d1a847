#pragma once

#include "cleave/rules.h"
#include "io/mesh_file.h"

namespace cleave::run {

/// docs/detail.md describes these.
struct DetailOptions {
  std::string field = "marble";  // a pattern, or a .vdb file
  std::optional<double> size;    // m
  Vec3 axis{0, 1, 0}, origin{};
  double stress_weight = 0.3;
  std::size_t triangles = 60'000;
  std::filesystem::path exterior;
  std::uint64_t seed = 1;
  bool replace = false;
  ReadOptions reading;
  std::function<void(const std::string&)> on_stage = [](const std::string& /*stage*/) {};
};

/// Writes a run folder with the motion of another, or with an artist's pieces, and detailed cracks. Returns the text of
/// its summary.json. Throws InputError, and never changes the input.
std::string add_detail(const std::filesystem::path& input, const std::filesystem::path& output,
                       const DetailOptions& options, const ModuleLoader& load);

}  // namespace cleave::run
