#include "run/run_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <ranges>
#include <set>
#include <string>

#include "cleave/error.h"
#include "system/atomic_file.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view interrupted_folder = "interrupted";

/// What a run folder may hold. summary.json comes last, so that it vouches for the rest.
constexpr std::array<std::string_view, 10> entries{interrupted_folder, "frames",      "fragments",     "volumes",
                                                   "frames.pvd",       "motion.json", "animation.glb", "index.html",
                                                   "preview.png",      "summary.json"};

/// A discarded value unless the folder has a summary.json that can be parsed.
nlohmann::json summary_in(const fs::path& folder) {
  const bool is_there = fs::is_regular_file(folder / "summary.json");
  return nlohmann::json::parse(is_there ? system::read_text(folder / "summary.json") : "", nullptr, false);
}

/// The files that the run in `folder` says it wrote; nothing if the folder holds no run.
std::optional<std::set<fs::path>> files_of_run(const fs::path& folder) {
  const nlohmann::json summary = summary_in(folder);
  if (!summary.contains("seconds")) return std::nullopt;

  std::set<fs::path> files(entries.begin(), entries.end());
  try {
    for (const auto& body : summary.at("bodies")) {
      for (const auto& fragment : body.at("fragments")) files.insert(fragment.at("file").get<std::string>());
      for (const char* list : {"frames", "volumes"}) {
        for (const auto& file : body.value(list, nlohmann::json::array())) files.insert(file.get<std::string>());
      }
    }
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;  // some other program's summary
  }

  if (!fs::exists(folder / interrupted_folder)) return files;
  const auto inner =
      fs::is_symlink(folder / interrupted_folder) ? std::nullopt : files_of_run(folder / interrupted_folder);
  if (!inner) files.erase(interrupted_folder);
  for (const fs::path& file : inner.value_or(std::set<fs::path>())) files.insert(interrupted_folder / file);
  return files;
}

/// Everything under `folder`, but for what another run is writing, or left half done.
std::set<fs::path> content_of(const fs::path& folder) {
  std::set<fs::path> content;
  for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
    if (system::is_temporary_name(entry->path().filename())) {
      entry.disable_recursion_pending();
    } else {
      content.insert(entry->path().lexically_relative(folder));
    }
  }
  return content;
}

void check_replaceable(const fs::path& target, bool replace) {
  if (!fs::exists(target)) return;
  const auto refuse = [&](std::string_view why) { throw InputError(fmt::format("'{}' {}", target.string(), why)); };
  if (!fs::is_directory(target)) refuse("is a file, and a run needs a folder");

  const auto is_temporary = [](const fs::directory_entry& entry) {
    return system::is_temporary_name(entry.path().filename());
  };
  if (std::all_of(fs::directory_iterator(target), fs::directory_iterator(), is_temporary)) return;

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

/// On the target's file system. Missing folders are made only by commit(), so that a failed run leaves nothing at all.
system::Temporary make_staging(const fs::path& target, bool replace) {
  check_replaceable(target, replace);

  fs::path parent = target;
  while (!fs::exists(parent)) parent = parent.parent_path();
  if (parent == target)
    system::remove_abandoned(target.parent_path());  // a killed run began before the target was there

  try {
    return {parent, system::Temporary::Kind::Folder};
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("cannot write '{}': {}", target.string(), error.code().message()));
  }
}

void move_if_there(const fs::path& from, const fs::path& to, std::string_view entry) {
  if (fs::exists(from / entry)) fs::rename(from / entry, to / entry);
}

}  // namespace

bool holds_finished_run(const fs::path& folder) {
  const nlohmann::json summary = summary_in(folder);
  return summary.contains("seconds") && !summary.contains("interrupted") && !summary.contains("diverged");
}

RunFolder::RunFolder(const fs::path& target, bool replace)
    : target_(resolved(target)), replace_(replace), staging_(make_staging(target_, replace)) {
  fs::create_directories(hidden("frames"));
  fs::create_directories(hidden("fragments"));
}

fs::path RunFolder::hidden(const fs::path& relative) const { return staging_.path() / "new" / relative; }

void RunFolder::write(const fs::path& relative, std::string_view content) const {
  fs::create_directory(hidden(relative).parent_path());
  system::write_plainly(hidden(relative), content);
}

void RunFolder::commit() { commit({entries.begin(), entries.end()}); }

void RunFolder::commit(const std::vector<std::string_view>& names) {
  const std::lock_guard lock(committing_);
  const bool is_first = commits_++ == 0;
  if (is_first) check_replaceable(target_, replace_);  // again: a run can take hours

  const fs::path batch = staging_.path() / fmt::format("batch{}", commits_);
  fs::create_directory(batch);
  for (const std::string_view name : names) move_if_there(hidden(""), batch, name);
  if (!fs::exists(target_)) {
    fs::create_directories(target_.parent_path());
    fs::rename(batch, target_);
    return;
  }

  // The folder itself stays: it may be a mount point, or some shell's working directory.
  const fs::path replaced = staging_.path() / fmt::format("replaced{}", commits_);
  fs::create_directory(replaced);
  for (const std::string_view entry : entries | std::views::reverse) {
    const bool is_newer_folder = fs::is_directory(batch / entry) && !fs::is_empty(batch / entry);
    if (is_first || is_newer_folder) move_if_there(target_, replaced, entry);
  }
  for (const std::string_view entry : entries) {
    if (!fs::is_directory(target_ / entry)) move_if_there(batch, target_, entry);
  }
}

std::optional<fs::path> RunFolder::spare_finished_run() {
  const std::lock_guard lock(committing_);
  if (commits_ > 0 || !holds_finished_run(target_)) return std::nullopt;
  target_ /= interrupted_folder;
  return interrupted_folder;
}

}  // namespace cleave::run
