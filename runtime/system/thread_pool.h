/// \file
/// The size of the one pool of threads, which is oneTBB's. system/parallel.h has its loops, and limit_threads().
///
/// oneTBB ends the process if it cannot start a thread. So the pool is made no larger than the limits on processes and
/// on addresses allow, which is found out by trial.
#pragma once

#include <filesystem>

#include "cleave/warn.h"

namespace cleave::system {

/// The cores in the affinity mask, or a control group's quota, rounded up, if that is less.
/// `root` is the folder that holds proc/ and sys/.
int usable_cores(const std::filesystem::path& root = "/");

/// The threads that a loop may use, the caller's among them. It starts them.
int pool_size();

/// Starts the threads now, before anything else takes their room. The first loop would do so too.
void start_pool();

/// Warns if a limit has left the pool with fewer threads than were asked for, but not twice of the same size.
void warn_if_pool_is_short(const Warn& warn);

}  // namespace cleave::system
