/// \file
/// An output folder that appears whole or not at all.
#pragma once

#include <filesystem>

namespace cleave::scene {

/// The `format` in summary.json.
inline constexpr int run_format = 1;

class RunFolder {
 public:
  /// Makes a hidden folder in or near `target` to write into. Throws InputError unless `target` is absent, is empty,
  /// or, with `replace`, holds an earlier run and nothing else.
  RunFolder(const std::filesystem::path& target, bool replace);
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;
  /// Removes what was written, unless it has been committed.
  ~RunFolder();

  /// The file stays hidden until commit().
  void write(const std::filesystem::path& relative, std::string_view content) const;
  void commit();

 private:
  std::filesystem::path operator/(const std::filesystem::path& relative) const { return staging_ / "new" / relative; }

  std::filesystem::path target_;
  std::filesystem::path staging_;
  bool replace_;
};

}  // namespace cleave::scene
