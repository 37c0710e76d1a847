#include "system/memory.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <limits>
#include <string_view>

#include "system/cgroup.h"

namespace cleave::system {
namespace {

/// Of the machine's memory. The rest is for the kernel and for other programs.
constexpr double usable_share_of_machine = 0.9;

/// In bytes. The room is never less, so that a share of it is always a number.
constexpr double least_room = 1;

/// In bytes, from a line such as "VmRSS:   1234 kB"; 0 if there is none.
double amount_in(const std::filesystem::path& path, std::string_view label) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(label)) return 1024 * std::strtod(line.c_str() + label.size(), nullptr);
  }
  return 0;
}

double machine_memory(const std::filesystem::path& root) {
  const double total = amount_in(root / "proc/meminfo", "MemTotal:");
  if (total > 0) return total;
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// `label` is that of the line of the process's status which the limit applies to.
double left_under_ulimit(int resource, const std::filesystem::path& root, std::string_view label) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return std::numeric_limits<double>::infinity();
  return std::max(least_room, static_cast<double>(limit.rlim_cur) - amount_in(root / "proc/self/status", label));
}

void find_address_room(const std::filesystem::path& root, MemoryRoom& room) {
  const double all = left_under_ulimit(RLIMIT_AS, root, "VmSize:");
  const double data = left_under_ulimit(RLIMIT_DATA, root, "VmData:");
  room.left.addresses = std::min(all, data);
  if (data < all) room.address_limit = "`ulimit -d`";
}

void find_resident_room(const std::filesystem::path& root, MemoryRoom& room) {
  double limit = usable_share_of_machine * machine_memory(root);
  const std::optional<double> of_group = cgroup_memory_limit(root);
  if (of_group && *of_group < limit) {
    limit = *of_group;
    room.resident_limit = "the control group";
  }

  // The pages of files, such as those of the libraries, can be dropped.
  room.left.resident = std::max(least_room, limit - amount_in(root / "proc/self/status", "RssAnon:"));
}

std::string in_gigabytes(double bytes) {
  const double gigabytes = bytes / 1e9;
  if (gigabytes >= 100) return fmt::format("{:.0f} GB", gigabytes);
  return gigabytes >= 1 ? fmt::format("{:.3g} GB", gigabytes) : fmt::format("{:.2f} GB", gigabytes);
}

}  // namespace

double MemoryRoom::share_taken_by(const Footprint& need) const {
  return std::max(need.resident / left.resident, need.addresses / left.addresses);
}

std::string MemoryRoom::describe_shortage(const Footprint& need) const {
  if (need.addresses / left.addresses > need.resident / left.resident) {
    return fmt::format("needs about {} of address space, and {} leaves {}", in_gigabytes(need.addresses), address_limit,
                       in_gigabytes(left.addresses));
  }
  return fmt::format("needs about {} of memory, and {} leaves {}", in_gigabytes(need.resident), resident_limit,
                     in_gigabytes(left.resident));
}

MemoryRoom memory_room(const std::filesystem::path& root) {
  MemoryRoom room;
  find_address_room(root, room);
  find_resident_room(root, room);
  return room;
}

double addresses_left() {
  MemoryRoom room;
  find_address_room("/", room);
  return room.left.addresses;
}

}  // namespace cleave::system
