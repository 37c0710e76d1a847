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
  if (!fields) return std::nullopt;

  // The module's name, its warnings and its object code, then a path and a text for each source file.
  constexpr std::size_t first_source = 3;
  constexpr std::size_t fields_per_source = 2;
  if (fields->size() < first_source + fields_per_source) return std::nullopt;
  if ((fields->size() - first_source) % fields_per_source != 0) return std::nullopt;

  // The entry is stale if any source has changed or gone.
  try {
    for (std::size_t k = first_source; k < fields->size(); k += fields_per_source) {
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
