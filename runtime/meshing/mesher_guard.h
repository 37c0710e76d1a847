/// \file
/// The limits under which cleave-mesher runs Netgen. They change the whole process, so no other program links them.
#pragma once

#include <sys/types.h>

#include <cstdint>

#include "meshing/mesher_status.h"

namespace cleave::meshing {

/// At once, with no destructors: Netgen frees nothing, and has nothing to flush.
[[noreturn]] void end_mesher(MesherStatus status);

/// The process is killed when `parent` ends, or now if it has ended.
void die_with(pid_t parent);

/// From now on the process ends with TooMuchWork at the first allocation beyond this many, and by SIGXCPU when it has
/// had this much of a processor's time.
void limit_work(std::uint64_t allocations, std::uint64_t seconds);

/// From now on a crash of the process's own making, or a call of exit(), ends it with GaveUp.
void give_up_on_crashes();

}  // namespace cleave::meshing
