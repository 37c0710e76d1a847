/// \file
/// Short loops that follow each other closely, such as the sweeps of a time step, on the pool's threads.
///
/// An idle thread of oneTBB soon falls asleep, and waking it takes about as long as such a loop. So the threads that
/// have helped with one loop keep watching for the next for a while.
#pragma once

#include <cstdint>
#include <functional>

namespace cleave::system {

/// Runs task(0) to task(count - 1) in any order on at most `most_threads` threads, and passes on an exception.
/// It never waits for a thread to come. A task must not call fork_join(), and sees no cancellation.
void fork_join(std::uint32_t count, int most_threads, const std::function<void(std::size_t)>& task);

}  // namespace cleave::system
