/// \file
/// Compiled modules on disk. A hit reads the sources to compare them, but parses nothing.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cleave/rules.h"

namespace cleave::backend {

struct CacheEntry {
  std::string module_name, warnings, object;
  /// Each file that the module was made from: its absolute path, and its text at the time.
  std::vector<std::pair<std::string, std::string>> sources;
};

/// The place of one module, for one shape of map, this build of the compiler and this processor.
/// Entries are written whole, so processes can share a folder. No fault in it is ever an error.
class CacheSlot {
 public:
  CacheSlot(const std::filesystem::path& folder, const std::string& module, const MapShape& shape);

  /// Nothing if the entry is absent, damaged or stale.
  std::optional<CacheEntry> load() const;
  void store(const CacheEntry& entry) const;

 private:
  std::filesystem::path file_;
};

}  // namespace cleave::backend
