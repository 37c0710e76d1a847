#include "system/cgroup.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace cleave::system {
namespace {

namespace fs = std::filesystem;

/// In bytes. Version 1 writes "no limit" as a number just below 2^63.
constexpr double beyond_any_memory = 0x1p62;

struct CgroupMount {
  fs::path top;    // the highest group that it shows
  fs::path point;  // where that group's files are
};

bool lists_word(const std::string& with_commas, const std::string& word) {
  return ("," + with_commas + ",").find("," + word + ",") != std::string::npos;
}

/// The kernel writes a space or a backslash in a mount's path as a backslash and three octal digits.
std::string without_octal_escapes(const std::string& text) {
  std::string plain;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] != '\\' || k + 3 >= text.size()) {
      plain += text[k];
      continue;
    }
    plain += static_cast<char>(std::strtol(text.substr(k + 1, 3).c_str(), nullptr, 8));
    k += 3;
  }
  return plain;
}

/// Version 1 has a hierarchy for each controller. Version 2 has one for all, for which `controller` is empty.
/// A line is "id parent device top point options [tags] - type source options", as proc(5) has it.
std::vector<CgroupMount> cgroup_mounts(const fs::path& root, const std::string& controller) {
  std::vector<CgroupMount> mounts;
  std::ifstream file(root / "proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;

    std::string skipped;
    std::string top;
    std::string point;
    std::string type;
    std::string options;
    std::istringstream(line) >> skipped >> skipped >> skipped >> top >> point;
    std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> options;

    const bool is_wanted = controller.empty() ? type == "cgroup2" : lists_word(options, controller);
    if (is_wanted) mounts.push_back({without_octal_escapes(top), without_octal_escapes(point)});
  }
  return mounts;
}

/// A line is "number:controllers:group".
std::optional<fs::path> own_cgroup(const fs::path& root, const std::string& controller) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    if (lists_word(line.substr(first + 1, second - first - 1), controller)) return line.substr(second + 1);
  }
  return std::nullopt;
}

/// The folders of this process's group and of those above it, as far as they can be seen.
std::vector<fs::path> cgroup_folders(const fs::path& root, const std::string& controller) {
  const std::optional<fs::path> group = own_cgroup(root, controller);
  if (!group) return {};

  std::vector<fs::path> folders;
  for (const CgroupMount& mount : cgroup_mounts(root, controller)) {
    const fs::path below = group->lexically_relative(mount.top);
    if (below.empty() || *below.begin() == "..") continue;

    folders.push_back(root / mount.point.relative_path());
    for (const fs::path& name : below) folders.push_back(folders.back() / name);
  }
  return folders;
}

/// The positive numbers that a file starts with. Both "max" and -1 mean no limit, and end the list.
std::vector<double> leading_numbers(const fs::path& path) {
  std::vector<double> numbers;
  std::ifstream file(path);
  for (double number = 0; file >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

std::optional<double> least_of(const std::vector<double>& limits) {
  if (limits.empty()) return std::nullopt;
  return std::ranges::min(limits);
}

}  // namespace

std::optional<double> cgroup_memory_limit(const fs::path& root) {
  std::vector<double> limits;
  const auto read_limit = [&](const fs::path& file) {
    const std::vector<double> bytes = leading_numbers(file);
    if (!bytes.empty() && bytes[0] < beyond_any_memory) limits.push_back(bytes[0]);
  };

  for (const fs::path& folder : cgroup_folders(root, "")) read_limit(folder / "memory.max");
  for (const fs::path& folder : cgroup_folders(root, "memory")) read_limit(folder / "memory.limit_in_bytes");
  return least_of(limits);
}

std::optional<double> cgroup_cpu_quota(const fs::path& root) {
  std::vector<double> quotas;
  for (const fs::path& folder : cgroup_folders(root, "")) {
    const std::vector<double> quota_and_period = leading_numbers(folder / "cpu.max");
    if (quota_and_period.size() == 2) quotas.push_back(quota_and_period[0] / quota_and_period[1]);
  }

  for (const fs::path& folder : cgroup_folders(root, "cpu")) {
    const std::vector<double> quota = leading_numbers(folder / "cpu.cfs_quota_us");
    const std::vector<double> period = leading_numbers(folder / "cpu.cfs_period_us");
    if (!quota.empty() && !period.empty()) quotas.push_back(quota[0] / period[0]);
  }
  return least_of(quotas);
}

}  // namespace cleave::system
