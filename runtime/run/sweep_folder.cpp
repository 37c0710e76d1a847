#include "run/sweep_folder.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cleave/error.h"
#include "run/json.h"
#include "system/text_file.h"

namespace cleave::run {

namespace fs = std::filesystem;

SweepFolder::SweepFolder(const fs::path& path) : path_(fs::absolute(path)) {
  const bool is_a_sweep = fs::is_directory(path_ / "scenes") && fs::is_directory(path_ / "logs");
  const bool is_unused = !fs::exists(path_) || (fs::is_directory(path_) && fs::is_empty(path_));
  if (!is_a_sweep && !is_unused)
    throw InputError(fmt::format("'{}' holds something other than a sweep; choose another folder", path.string()));

  fs::create_directories(path_ / "scenes");
  fs::create_directories(path_ / "logs");
}

bool SweepFolder::is_finished(const std::string& run) const {
  const fs::path summary = output(run) / "summary.json";
  if (!fs::exists(summary)) return false;

  // A damaged summary counts as finished: no run would replace its folder, and the table reports it.
  return !Json::parse(system::read_text(summary), nullptr, false).contains("interrupted");
}

}  // namespace cleave::run
