/// \file
/// An output folder that appears whole or not at all.
#pragma once

#include <filesystem>

namespace cleave::scene {

class RunFolder {
 public:
  /// Makes a hidden folder in or near `target` to write into. Throws InputError unless `target` is absent, is empty,
  /// or, with `replace`, holds an earlier run and nothing else.
  RunFolder(const std::filesystem::path& target, bool replace);
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;
  /// Removes what was written, unless it has been committed.
  ~RunFolder();

  /// Where to write a file until commit(). The folders `frames` and `fragments` exist.
  std::filesystem::path operator/(const std::filesystem::path& relative) const { return staging_ / "new" / relative; }
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path staging_;
  bool replace_;
};

}  // namespace cleave::scene
