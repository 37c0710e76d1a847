/// \file
/// Compiled modules on disk. A hit reads the sources to compare them, but parses nothing.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cleave/rules.h"
#include "system/cache_file.h"

namespace cleave::backend {

struct CacheEntry {
  std::string module_name, warnings, object;
  /// Each file that the module was made from: its absolute path, and its text at the time.
  std::vector<std::pair<std::string, std::string>> sources;
};

/// The place of one module, for one shape of map and this processor.
class CacheSlot {
 public:
  CacheSlot(const std::filesystem::path& folder, const std::string& module, const MapShape& shape);

  /// Nothing if the entry is absent, damaged or stale.
  std::optional<CacheEntry> load() const;
  void store(const CacheEntry& entry) const;

 private:
  system::CacheFile file_;
};

}  // namespace cleave::backend
