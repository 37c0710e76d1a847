#include "system/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "system/cancellation.h"
#include "system/thread_pool.h"

namespace cleave::system {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 1) task(0);
  if (count <= 1) return;
  start_pool();

  // A thread that waits here takes up no outer task, which would be timed as part of this one.
  const std::stop_token cancellation = current_cancellation();
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t k) {
      const CancellationScope scope(cancellation);
      task(k);
    });
  });
}

void parallel_ranges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& task) {
  parallel_for((count + grain - 1) / grain, [&](std::size_t k) { task(k * grain, std::min(count, (k + 1) * grain)); });
}

}  // namespace cleave::system
