/// \file
/// Where a sweep keeps the files of its runs.
#pragma once

#include <filesystem>
#include <string>

namespace cleave::run {

/// A run is known by its variant's name.
class SweepFolder {
 public:
  /// Makes the folder if it is absent or empty. Throws InputError if it holds something other than a sweep.
  explicit SweepFolder(const std::filesystem::path& path);

  /// Absolute, like the others.
  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path scene(const std::string& run) const { return path_ / "scenes" / (run + ".toml"); }
  std::filesystem::path log(const std::string& run) const { return path_ / "logs" / (run + ".log"); }
  std::filesystem::path output(const std::string& run) const { return path_ / run; }

  /// Whether running it again would give nothing new: it reached its end or diverged, and was not interrupted.
  bool is_finished(const std::string& run) const;

 private:
  std::filesystem::path path_;
};

}  // namespace cleave::run
