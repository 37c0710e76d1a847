/// \file
/// An output folder whose files appear whole or not at all.
#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <vector>

#include "system/temporary.h"

namespace cleave::run {

/// The `format` in summary.json.
inline constexpr int run_format = 1;

/// Whether a folder holds a run that neither diverged nor was interrupted.
bool holds_finished_run(const std::filesystem::path& folder);

/// Any thread may call these.
class RunFolder {
 public:
  /// Makes a hidden folder in or near `target` to write into, which goes when this does. Throws InputError unless
  /// `target` is absent, is empty, or, with `replace`, holds an earlier run and nothing else.
  RunFolder(const std::filesystem::path& target, bool replace);

  /// The file stays hidden until it is committed.
  void write(const std::filesystem::path& relative, std::string_view content) const;

  /// Moves all that has been written into the target. The first commit removes an earlier run.
  void commit();
  /// The same for some of the folder's own files and folders, such as "frames".
  void commit(const std::vector<std::string_view>& names);

  /// A run that was interrupted is no substitute for one that finished. If the target holds such a one, commits go to
  /// its subfolder `interrupted` from now on. Returns that name, or else nothing.
  std::optional<std::filesystem::path> spare_finished_run();

 private:
  std::filesystem::path hidden(const std::filesystem::path& relative) const;

  std::filesystem::path target_;
  bool replace_;
  system::Temporary staging_;
  std::mutex committing_;
  int commits_ = 0;
};

}  // namespace cleave::run
