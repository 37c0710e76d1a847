/// \file
/// Loops on several threads. They may be nested, and share their threads with OpenVDB.
#pragma once

#include <cstddef>
#include <functional>

namespace cleave::system {

/// For the whole process. With 0, one thread for each core.
void limit_threads(int count);

/// Runs task(0) to task(count - 1) in any order, and passes on an exception.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

/// The same for cheap tasks, in ranges that do not depend on the number of threads.
void parallel_ranges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& task);

template <class Task>
void parallel_each(std::size_t count, const Task& task) {
  parallel_ranges(count, 512, [&](std::size_t from, std::size_t to) {
    for (std::size_t k = from; k < to; ++k) task(k);
  });
}

}  // namespace cleave::system
