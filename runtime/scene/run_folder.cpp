#include "scene/run_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <nlohmann/json.hpp>
#include <ranges>
#include <set>
#include <string>

#include "cleave/error.h"
#include "io/atomic_file.h"
#include "io/text_file.h"

namespace cleave::scene {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view staging_prefix = ".cleave-run-";
/// summary.json comes last, so that it vouches for the rest.
constexpr std::array entries{"frames",        "fragments",  "volumes",     "frames.pvd",  "motion.json",
                             "animation.glb", "index.html", "preview.png", "summary.json"};

/// Everything under `folder`, but for what a run that was killed left half done.
std::set<fs::path> content_of(const fs::path& folder) {
  std::set<fs::path> content;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    const fs::path relative = entry.path().lexically_relative(folder);
    if (!relative.string().starts_with(staging_prefix)) content.insert(relative);
  }
  return content;
}

/// The files that the run in `folder` says it wrote; nothing if the folder holds no run.
std::optional<std::set<fs::path>> files_of_run(const fs::path& folder) {
  if (!fs::is_regular_file(folder / "summary.json")) return std::nullopt;
  try {
    const auto summary = nlohmann::json::parse(io::read_text(folder / "summary.json"));
    std::set<fs::path> files(entries.begin(), entries.end());
    for (const auto& body : summary.at("bodies")) {
      for (const auto& fragment : body.at("fragments")) files.insert(fragment.at("file").get<std::string>());
      for (const char* list : {"frames", "volumes"}) {
        for (const auto& file : body.value(list, nlohmann::json::array())) files.insert(file.get<std::string>());
      }
    }
    if (summary.contains("seconds")) return files;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;  // some other program's summary
  }
  return std::nullopt;
}

void check_replaceable(const fs::path& target, bool replace) {
  if (!fs::exists(target)) return;
  const auto refuse = [&](std::string_view why) { throw InputError(fmt::format("'{}' {}", target.string(), why)); };
  if (!fs::is_directory(target)) refuse("is a file, and a run needs a folder");
  const auto is_staging = [](const fs::directory_entry& entry) {
    return entry.path().filename().string().starts_with(staging_prefix);
  };
  if (std::all_of(fs::directory_iterator(target), fs::directory_iterator(), is_staging)) return;
  const auto files = files_of_run(target);
  if (!files) refuse("is neither empty nor a run folder, so even --force leaves it alone; choose another folder");
  if (!replace) refuse("holds an earlier run; pass --force to replace it");
  for (const fs::path& relative : content_of(target)) {
    if (files->contains(relative)) continue;
    refuse(
        fmt::format("holds '{}', which the run did not write; move it, or choose another folder", relative.string()));
  }
}

/// With links resolved and no slash at the end, so that it has a name to rename to.
fs::path resolved(const fs::path& path) {
  if (path.empty()) throw InputError("the run folder's name is empty");
  const fs::path full = fs::weakly_canonical(fs::absolute(path));
  return full.has_filename() ? full : full.parent_path();
}

}  // namespace

RunFolder::RunFolder(const fs::path& target, bool replace) : target_(resolved(target)), replace_(replace) {
  check_replaceable(target_, replace_);
  // Missing folders are made only by commit(), so that a failed run leaves nothing at all.
  fs::path parent = target_;
  while (!fs::exists(parent)) parent = parent.parent_path();
  std::string name = parent / fmt::format("{}XXXXXX", staging_prefix);
  if (mkdtemp(name.data()) == nullptr) {
    throw InputError(fmt::format("cannot write '{}': {}", target_.string(), std::strerror(errno)));
  }
  staging_ = name;
  fs::create_directories(*this / "frames");
  fs::create_directories(*this / "fragments");
}

RunFolder::~RunFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

void RunFolder::write(const fs::path& relative, std::string_view content) const {
  fs::create_directories((*this / relative).parent_path());
  io::write_atomically(*this / relative, content);
}

void RunFolder::commit() {
  check_replaceable(target_, replace_);  // again: a run can take hours
  if (!fs::exists(target_)) {
    fs::create_directories(target_.parent_path());
    fs::rename(staging_ / "new", target_);
    return;
  }
  // The folder itself stays: it may be a mount point, or some shell's working directory.
  for (const char* entry : entries | std::views::reverse) {
    if (fs::exists(target_ / entry)) fs::rename(target_ / entry, staging_ / entry);
  }
  for (const char* entry : entries) {
    if (fs::exists(*this / entry)) fs::rename(*this / entry, target_ / entry);
  }
}

}  // namespace cleave::scene
