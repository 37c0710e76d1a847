#include "system/temporary.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <ctime>
#include <mutex>
#include <random>
#include <set>
#include <utility>

#include "cleave/error.h"

namespace cleave::system {
namespace {

namespace fs = std::filesystem;

// A name is the prefix, 8 digits for the machine, a dash, and 16 random digits.
constexpr std::string_view temporary_prefix = ".cleave-";
constexpr std::size_t temporary_name_length = temporary_prefix.size() + 8 + 1 + 16;
constexpr std::string_view prefix_of_first_release = ".cleave-run-";

constexpr std::time_t week = std::time_t{7} * 24 * 3600;  // s

struct Temporaries {
  std::mutex mutex;
  std::set<fs::path> living;
  std::set<fs::path> swept_folders;
};

/// Never destroyed, since the thread that handles signals may outlive main().
Temporaries& temporaries() {
  static auto* const all = new Temporaries;
  return *all;
}

std::string prefix_of_this_machine() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>{}(host.data()));
  return fmt::format("{}{:08x}-", temporary_prefix, hash);
}

std::string random_name() {
  std::random_device entropy;
  return fmt::format("{}{:08x}{:08x}", prefix_of_this_machine(), entropy(), entropy());
}

bool has_present_form(std::string_view name) {
  return name.size() == temporary_name_length && name.starts_with(temporary_prefix) &&
         name.find_first_not_of("0123456789abcdef-", temporary_prefix.size()) == std::string_view::npos;
}

/// A descriptor, or -1 with errno set.
int make_exclusively(const fs::path& path, Temporary::Kind kind) {
  if (kind == Temporary::Kind::File) return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (mkdir(path.c_str(), 0700) != 0) return -1;

  const int folder = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0 && errno == ENOENT) errno = EEXIST;  // it was taken for abandoned: try another name
  return folder;
}

void remove_if_abandoned(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return;

  struct stat status{};
  const bool is_ours = fstat(descriptor, &status) == 0 && status.st_uid == geteuid();
  const bool lock_is_visible = path.filename().string().starts_with(prefix_of_this_machine());
  const bool is_old = std::time(nullptr) - status.st_mtime > week;

  std::error_code ignored;
  if (is_ours && (lock_is_visible || is_old) && flock(descriptor, LOCK_SH | LOCK_NB) == 0)
    fs::remove_all(path, ignored);
  close(descriptor);
}

}  // namespace

Temporary::Temporary(const fs::path& parent, Kind kind) {
  const fs::path folder = fs::absolute(parent.empty() ? "." : parent);
  Temporaries& all = temporaries();
  std::unique_lock lock(all.mutex);
  if (all.swept_folders.insert(folder).second) {
    lock.unlock();
    remove_abandoned(folder);
    lock.lock();
  }

  while (descriptor_ < 0) {
    path_ = folder / random_name();
    descriptor_ = make_exclusively(path_, kind);
    if (descriptor_ < 0 && errno != EEXIST) throw std::system_error(errno, std::generic_category());
    if (descriptor_ < 0) continue;

    // Until it is locked, another process may take it for abandoned.
    while (flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) continue;
    if (access(path_.c_str(), F_OK) != 0) close(std::exchange(descriptor_, -1));
  }
  all.living.insert(path_);
}

Temporary::~Temporary() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  close(descriptor_);

  const std::lock_guard lock(temporaries().mutex);
  temporaries().living.erase(path_);
}

Temporary make_scratch_folder() {
  try {
    return {fs::temp_directory_path(), Temporary::Kind::Folder};
  } catch (const std::system_error& error) {
    throw InputError("cannot make a temporary folder: " + error.code().message() +
                     "; set TMPDIR to a folder with room");
  }
}

bool is_temporary_name(const fs::path& name) {
  return has_present_form(name.string()) || name.string().starts_with(prefix_of_first_release);
}

void remove_abandoned(const fs::path& folder) {
  std::error_code unreadable;
  for (fs::directory_iterator entry(folder, unreadable), end; entry != end; entry.increment(unreadable)) {
    if (has_present_form(entry->path().filename().string())) remove_if_abandoned(entry->path());
  }
}

void remove_all_temporaries() {
  temporaries().mutex.lock();
  for (const fs::path& path : temporaries().living) {
    // Under another name, a thread that is still at work can add nothing to it.
    const fs::path hidden = path.parent_path() / random_name();
    std::error_code ignored;
    fs::rename(path, hidden, ignored);
    fs::remove_all(hidden, ignored);
  }
}

}  // namespace cleave::system
