#include "methods/tearing/threads.h"

#include <sched.h>

#include <algorithm>
#include <chrono>

namespace cleave::tearing {
namespace {

using Clock = std::chrono::steady_clock;

/// On a busy machine a thread can wait a whole time slice for its turn. After such a wait, the caller works alone for
/// this many times as long, which bounds the loss.
constexpr int patience = 50;

class Threads {
 public:
  explicit Threads(std::size_t most) : most_(most) {}

  void operator()(std::size_t tasks, const std::function<void(std::size_t)>& task) {
    const Clock::time_point start = Clock::now();
    const int threads = start < alone_until_ ? 1 : static_cast<int>(std::min(most_, tasks));
    Clock::duration first{};
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static)
#endif
    for (std::size_t k = 0; k < tasks; ++k) {
      const Clock::time_point begun = Clock::now();
      task(k);
      if (k == 0) first = Clock::now() - begun;
    }
    const Clock::duration lost = Clock::now() - start - first * static_cast<int>(tasks);
    if (threads > 1) alone_until_ = start + std::min<Clock::duration>(patience * lost, std::chrono::seconds(1));
  }

 private:
  std::size_t most_;
  Clock::time_point alone_until_;
};

}  // namespace

Executor on_threads(int count) {
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  return Threads(count == 0 ? cores : std::min(count, cores));
}

}  // namespace cleave::tearing
