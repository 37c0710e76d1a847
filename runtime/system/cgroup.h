/// \file
/// What the control groups of this process allow: the limits of a container, a cluster's job or a systemd unit.
///
/// Both versions are read. A group is bound by those above it too, so the answer is the least on the way up.
/// `root` is the folder that holds proc/ and sys/. A file that is absent or makes no sense sets no limit.
#pragma once

#include <filesystem>
#include <optional>

namespace cleave::system {

/// In bytes.
std::optional<double> cgroup_memory_limit(const std::filesystem::path& root = "/");

/// In cores: the processor time that the group may use in a period, over that period.
std::optional<double> cgroup_cpu_quota(const std::filesystem::path& root = "/");

}  // namespace cleave::system
