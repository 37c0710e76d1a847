#include "tearing/threads.h"

#include <sched.h>

#include <algorithm>

namespace cleave::tearing {

Executor on_threads(int count) {
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  const std::size_t most = count == 0 ? cores : std::min(count, cores);
  return [most](std::size_t tasks, const std::function<void(std::size_t)>& task) {
    [[maybe_unused]] const int threads = static_cast<int>(std::min(most, tasks));
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static)
#endif
    for (std::size_t k = 0; k < tasks; ++k) task(k);
  };
}

}  // namespace cleave::tearing
