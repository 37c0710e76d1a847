#include "system/cache_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "cleave/abi.h"
#include "system/atomic_file.h"

namespace cleave::system {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t most_cache_entries = 500;
constexpr std::uintmax_t most_cache_bytes = 1'000'000'000;
constexpr std::size_t digest_length = 16;

std::string digest(std::string_view bytes) { return fmt::format("{:016x}", std::hash<std::string_view>{}(bytes)); }

/// Any rebuild of the running program makes its old entries stale.
std::string program_identity() {
  const fs::path program = "/proc/self/exe";
  return fmt::format("{} {} {}", abi::version, fs::file_size(program),
                     fs::last_write_time(program).time_since_epoch().count());
}

void drop_older_than(const fs::path& newest) {
  std::vector<std::pair<fs::file_time_type, fs::path>> entries;
  for (const auto& entry : fs::directory_iterator(newest.parent_path())) {
    if (entry.path().extension() == newest.extension()) entries.emplace_back(entry.last_write_time(), entry.path());
  }
  std::ranges::sort(entries, std::greater{});
  std::uintmax_t bytes = 0;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    bytes += fs::file_size(entries[k].second);
    if (k >= most_cache_entries || bytes > most_cache_bytes) fs::remove(entries[k].second);
  }
}

}  // namespace

fs::path default_cache_folder() {
  if (const char* chosen = std::getenv("CLEAVE_CACHE")) return chosen;
  if (const char* caches = std::getenv("XDG_CACHE_HOME"); caches != nullptr && *caches != '\0')
    return fs::path(caches) / "cleave";
  const char* home = std::getenv("HOME");
  return home != nullptr ? fs::path(home) / ".cache/cleave" : fs::path();
}

CacheFile::CacheFile(const fs::path& folder, const std::string& key, std::string_view extension) {
  if (folder.empty()) return;
  try {
    key_ = key + program_identity();
    file_ = folder / (digest(key_) += extension);
  } catch (const fs::filesystem_error&) {
    file_.clear();
  }
}

/// A file is its digest, then fields: a length, a line end and that many bytes. The first is the key.
std::optional<std::vector<std::string>> CacheFile::load() const {
  std::ostringstream buffer;
  buffer << std::ifstream(file_, std::ios::binary).rdbuf();
  const std::string bytes = std::move(buffer).str();
  std::string_view rest = std::string_view(bytes).substr(std::min(bytes.size(), digest_length));
  if (!bytes.starts_with(digest(rest))) return std::nullopt;
  std::vector<std::string> fields;
  while (!rest.empty()) {
    std::size_t length = 0;
    const std::size_t start = std::from_chars(rest.data(), rest.data() + rest.size(), length).ptr - rest.data() + 1;
    if (start > rest.size() || length > rest.size() - start) return std::nullopt;
    fields.emplace_back(rest.substr(start, length));
    rest.remove_prefix(start + length);
  }

  if (fields.empty() || fields[0] != key_) return std::nullopt;
  fields.erase(fields.begin());
  return fields;
}

void CacheFile::store(const std::vector<std::string>& fields) const {
  if (file_.empty()) return;
  std::string bytes = std::to_string(key_.size()) + '\n' + key_;
  for (const std::string& field : fields) bytes += std::to_string(field.size()) + '\n' + field;
  try {
    fs::create_directories(file_.parent_path());
    write_atomically(file_, digest(bytes) + bytes);
    drop_older_than(file_);
  } catch (const std::runtime_error&) {
    return;  // a full or read-only cache only costs time
  }
}

}  // namespace cleave::system
