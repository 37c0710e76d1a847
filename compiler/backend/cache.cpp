#include "backend/cache.h"

#include <fmt/core.h>
#include <llvm/Support/xxhash.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <sstream>

#include "backend/machine_code.h"
#include "check/sources.h"
#include "io/atomic_file.h"
#include "io/text_file.h"

namespace cleave::backend {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t most_entries = 500;
constexpr std::string_view extension = ".module";

std::string digest(std::string_view bytes) { return fmt::format("{:016x}", llvm::xxh3_64bits(llvm::StringRef(bytes))); }

/// Any rebuild of the running program makes its old entries stale.
std::string compiler_identity() {
  const fs::path program = "/proc/self/exe";
  return fmt::format("{} {} {}", abi::version, fs::file_size(program),
                     fs::last_write_time(program).time_since_epoch().count());
}

/// A file is its digest, then fields: a length, a line end and that many bytes.
std::optional<std::vector<std::string>> read_fields(const fs::path& file) {
  std::ostringstream buffer;
  buffer << std::ifstream(file, std::ios::binary).rdbuf();
  const std::string bytes = buffer.str();
  std::string_view rest = std::string_view(bytes).substr(std::min<std::size_t>(bytes.size(), 16));
  if (!bytes.starts_with(digest(rest))) return std::nullopt;
  std::vector<std::string> fields;
  while (!rest.empty()) {
    std::size_t length = 0;
    const std::size_t start = std::from_chars(rest.data(), rest.data() + rest.size(), length).ptr - rest.data() + 1;
    if (start > rest.size() || length > rest.size() - start) return std::nullopt;
    fields.emplace_back(rest.substr(start, length));
    rest.remove_prefix(start + length);
  }
  return fields;
}

void drop_oldest(const fs::path& folder) {
  std::vector<std::pair<fs::file_time_type, fs::path>> entries;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (entry.path().extension() == extension) entries.emplace_back(entry.last_write_time(), entry.path());
  }
  std::ranges::sort(entries);
  for (std::size_t k = 0; k + most_entries < entries.size(); ++k) fs::remove(entries[k].second);
}

}  // namespace

CacheSlot::CacheSlot(const fs::path& folder, const std::string& module, const MapShape& shape) {
  if (folder.empty()) return;
  // The name as given is in the key because the code's messages quote it.
  std::string key = fmt::format("{}\n{}\n{}\n{}\n{}", module, fs::absolute(check::find_module(module)).string(),
                                fs::absolute(check::standard_folder()).string(), host_description(), shape.dimension);
  for (const Orbit orbit : shape.orbits) key += to_string(orbit);
  try {
    file_ = folder / (digest(key + compiler_identity()) += extension);
  } catch (const fs::filesystem_error&) {
    file_.clear();
  }
}

std::optional<CacheEntry> CacheSlot::load() const {
  const auto fields = read_fields(file_);
  if (!fields || fields->size() < 5 || fields->size() % 2 == 0) return std::nullopt;
  try {
    for (std::size_t k = 3; k < fields->size(); k += 2) {
      if (io::read_text((*fields)[k]) != (*fields)[k + 1]) return std::nullopt;
    }
  } catch (const InputError&) {
    return std::nullopt;
  }
  return CacheEntry{(*fields)[0], (*fields)[1], (*fields)[2]};
}

void CacheSlot::store(const CacheEntry& entry) const {
  if (file_.empty()) return;
  std::string bytes;
  const auto add = [&](const std::string& field) { bytes += std::to_string(field.size()) + '\n' + field; };
  add(entry.module_name);
  add(entry.warnings);
  add(entry.object);
  for (const auto& [path, text] : entry.sources) {
    add(path);
    add(text);
  }
  try {
    fs::create_directories(file_.parent_path());
    io::write_atomically(file_, digest(bytes) + bytes);
    drop_oldest(file_.parent_path());
  } catch (const std::runtime_error&) {
    return;  // a full or read-only cache only costs time
  }
}

}  // namespace cleave::backend
