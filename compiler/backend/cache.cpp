#include "backend/cache.h"

#include <fmt/core.h>

#include "backend/machine_code.h"
#include "check/sources.h"
#include "system/text_file.h"

namespace cleave::backend {

namespace fs = std::filesystem;

namespace {

/// The name as given is in the key because the code's messages quote it.
std::string cache_key(const std::string& module, const MapShape& shape) {
  std::string key = fmt::format("{}\n{}\n{}\n{}\n{}", module, fs::absolute(check::find_module(module)).string(),
                                fs::absolute(check::standard_folder()).string(), host_description(), shape.dimension);
  for (const Orbit orbit : shape.orbits) key += to_string(orbit);
  return key;
}

}  // namespace

CacheSlot::CacheSlot(const fs::path& folder, const std::string& module, const MapShape& shape)
    : file_(folder, folder.empty() ? "" : cache_key(module, shape), ".module") {}

std::optional<CacheEntry> CacheSlot::load() const {
  const auto fields = file_.load();
  if (!fields || fields->size() < 5 || fields->size() % 2 == 0) return std::nullopt;
  try {
    for (std::size_t k = 3; k < fields->size(); k += 2) {
      if (system::read_text((*fields)[k]) != (*fields)[k + 1]) return std::nullopt;
    }
  } catch (const InputError&) {
    return std::nullopt;
  }
  return CacheEntry{(*fields)[0], (*fields)[1], (*fields)[2]};
}

void CacheSlot::store(const CacheEntry& entry) const {
  std::vector<std::string> fields{entry.module_name, entry.warnings, entry.object};
  for (const auto& [path, text] : entry.sources) fields.insert(fields.end(), {path, text});
  file_.store(fields);
}

}  // namespace cleave::backend
