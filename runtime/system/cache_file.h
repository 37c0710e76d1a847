/// \file
/// Results that are slow to make, kept on disk.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cleave::system {

/// $CLEAVE_CACHE, or cleave/ under $XDG_CACHE_HOME or ~/.cache; empty if none of these is set.
std::filesystem::path default_cache_folder();

/// The place of one result, for one key and this build of the program.
/// Entries are written whole and hold their key, so processes and machines can share a folder. No fault in it is ever
/// an error.
class CacheFile {
 public:
  /// With an empty folder, nothing is kept.
  CacheFile(const std::filesystem::path& folder, const std::string& key, std::string_view extension);

  /// Nothing if the entry is absent, damaged or another key's.
  std::optional<std::vector<std::string>> load() const;
  /// Also drops the oldest entries of its extension, beyond a limit.
  void store(const std::vector<std::string>& fields) const;

 private:
  std::string key_;
  std::filesystem::path file_;
};

}  // namespace cleave::system
