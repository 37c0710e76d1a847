#include "system/fork_join.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "system/thread_pool.h"

namespace cleave::system {
namespace {

// A look takes some tens of nanoseconds. These counts only trade processor time against delay.
/// A helper offers its core to other programs between tasks, so that it is seldom stopped in the middle of one.
constexpr int looks_between_yields = 200;
/// A millisecond or two, which outlasts the serial parts of a step whose loops are short.
constexpr int most_idle_looks = 50'000;
/// The caller waits only for tasks that are under way, so it keeps its core for longer.
constexpr int looks_before_caller_yields = 20'000;

void pause_core() {
#ifdef __x86_64__
  __builtin_ia32_pause();
#endif
}

/// One thread's current loop, as its helpers see it.
class SharedLoop : public std::enable_shared_from_this<SharedLoop> {
 public:
  void run(std::uint32_t count, int helpers, const std::function<void(std::size_t)>& task) {
    task_ = &task;
    unfinished_ = count;
    untaken_ = Range{0, count};
    call_helpers(helpers);

    while (const std::optional<std::uint32_t> index = take(End::Front)) perform(*index);

    for (int look = 0; look < looks_before_caller_yields && unfinished_ != 0; ++look) pause_core();
    while (unfinished_ != 0) std::this_thread::yield();
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  struct alignas(std::uint64_t) Range {
    std::uint32_t first, end;
  };

  /// The caller takes from the front and helpers from the back, so each tends to find its part of the data in its
  /// cache.
  enum class End { Front, Back };

  std::optional<std::uint32_t> take(End from) {
    Range range = untaken_;
    while (range.first < range.end) {
      const Range rest = from == End::Front ? Range{range.first + 1, range.end} : Range{range.first, range.end - 1};
      if (untaken_.compare_exchange_weak(range, rest)) return from == End::Front ? range.first : rest.end;
    }
    return std::nullopt;
  }

  /// The loop cannot end while a task is taken, so `task_` is that of the loop which the index came from.
  void perform(std::uint32_t index) {
    try {
      (*task_)(index);
    } catch (...) {
      const std::lock_guard lock(failure_mutex_);
      failure_ = std::current_exception();
    }
    --unfinished_;
  }

  void call_helpers(int wanted) {
    if (helpers_ >= wanted) return;

    // For a queued task oneTBB would start a thread even where the program around us has allowed it none.
    const auto allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    const int others = std::min(static_cast<int>(allowed), tbb::this_task_arena::max_concurrency()) - 1;
    for (int missing = std::min(wanted, others) - helpers_; missing > 0; --missing) {
      ++helpers_;
      tbb::task_arena(tbb::task_arena::attach()).enqueue([loop = shared_from_this()] { loop->help(); });
    }
  }

  void help() {
    for (int idle_looks = 1; idle_looks <= most_idle_looks; ++idle_looks) {
      if (const std::optional<std::uint32_t> index = take(End::Back)) {
        perform(*index);
        idle_looks = 0;
      } else if (idle_looks % looks_between_yields == 0) {
        std::this_thread::yield();
      } else {
        pause_core();
      }
    }
    --helpers_;
  }

  std::atomic<Range> untaken_ = Range{0, 0};
  std::atomic<std::uint32_t> unfinished_ = 0;
  std::atomic<int> helpers_ = 0;  // watching, or called and not yet come
  const std::function<void(std::size_t)>* task_ = nullptr;

  std::mutex failure_mutex_;
  std::exception_ptr failure_;
};

}  // namespace

void fork_join(std::uint32_t count, int most_threads, const std::function<void(std::size_t)>& task) {
  const int allowed = most_threads > 1 ? std::min(most_threads, pool_size()) : 1;
  const auto threads = std::min<std::int64_t>(count, allowed);
  if (threads <= 1) {
    for (std::size_t k = 0; k < count; ++k) task(k);
    return;
  }

  // A helper may outlive the calling thread.
  thread_local const auto loop = std::make_shared<SharedLoop>();
  loop->run(count, static_cast<int>(threads) - 1, task);
}

}  // namespace cleave::system
