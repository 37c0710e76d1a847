#include "system/thread_pool.h"

#include <fmt/core.h>
#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <csignal>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "system/cgroup.h"
#include "system/memory.h"
#include "system/parallel.h"

namespace cleave::system {
namespace {

/// In bytes: oneTBB's stack of 4 MiB, and the 64 MiB that glibc reserves for each thread's heap.
constexpr double addresses_per_thread = 68 << 20;
/// Of the addresses that a limit leaves. The rest is for the work.
constexpr double share_for_threads = 0.25;

/// Threads count as processes. This many are left for a child, such as the mesher.
constexpr int spare_processes = 1;

/// In bytes. It is small, since glibc keeps the stacks of threads that have ended.
constexpr std::size_t trial_stack = 1 << 20;

/// A worker that has not come by then starts when a loop needs it. No result depends on that.
constexpr std::chrono::milliseconds patience_for_workers{10};

/// A thread that does nothing but exist, until its gate is unlocked.
struct TrialThread {
  std::mutex* gate = nullptr;
  pthread_t handle{};
  pid_t id = 0;
};

void* wait_at_gate(void* argument) {
  auto* thread = static_cast<TrialThread*>(argument);
  thread->id = gettid();
  const std::lock_guard pass(*thread->gate);
  return nullptr;
}

/// How many more threads, up to `wanted`, can exist at once. A std::thread would leave a heap of its own behind.
int startable_threads(int wanted) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, trial_stack);

  std::mutex gate;
  std::vector<TrialThread> threads(wanted, {&gate});
  int started = 0;
  {
    const std::lock_guard closed(gate);
    for (TrialThread& thread : threads) {
      if (pthread_create(&thread.handle, &attributes, wait_at_gate, &thread) != 0) break;
      ++started;
    }
  }
  pthread_attr_destroy(&attributes);

  // The kernel goes on counting a thread for a moment after it has been joined.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  for (int k = 0; k < started; ++k) {
    pthread_join(threads[k].handle, nullptr);
    while (tgkill(getpid(), threads[k].id, 0) == 0 && std::chrono::steady_clock::now() < deadline)
      std::this_thread::yield();
  }
  return started;
}

/// oneTBB starts a worker when there is a task for it, so each task waits for the others.
void gather_threads(int count) {
  const auto deadline = std::chrono::steady_clock::now() + patience_for_workers;
  std::atomic<int> arrived = 0;
  const auto wait_for_the_others = [&](int /*task*/) {
    ++arrived;
    while (arrived < count && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
  };
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, wait_for_the_others, tbb::simple_partitioner()); });
}

class Pool {
 public:
  void limit(int count) {
    const std::lock_guard lock(mutex_);
    wanted_ = count > 0 ? std::min(count, tbb::info::default_concurrency()) : usable_cores();
    fit();
    is_started_ = size_ <= running_;
  }

  int size() {
    start();
    return size_;
  }

  void start() {
    if (is_started_) return;
    const std::lock_guard lock(mutex_);
    if (is_started_) return;

    // Other processes may have taken the room since it was last tried.
    if (wanted_ == 0) wanted_ = usable_cores();
    fit();
    if (size_ > running_) gather_threads(size_);
    running_ = std::max<int>(running_, size_);
    is_started_ = true;
  }

  /// Empty if there is nothing new to say.
  std::string take_warning() {
    const std::lock_guard lock(mutex_);
    if (size_ == wanted_ || size_ == warned_size_) return {};

    warned_size_ = size_;
    return fmt::format(
        "{} leaves room for only {} of {} threads; the result is the same, and `--threads {}` asks for no more", cause_,
        warned_size_, wanted_, warned_size_);
  }

 private:
  void fit() {
    int more = std::max(0, wanted_ - running_);

    const double affordable = share_for_threads * addresses_left() / addresses_per_thread;
    if (affordable < more) {
      more = static_cast<int>(affordable);
      cause_ = "a limit on memory";
    }

    const int startable = more > 0 ? std::max(0, startable_threads(more + spare_processes) - spare_processes) : 0;
    if (startable < more) {
      more = startable;
      cause_ = "a limit on processes";
    }

    // The lowest control in a process holds. With none, a program that uses oneTBB itself keeps its own settings.
    // The new one is made before the old one goes, since a loop may be under way on another thread.
    size_ = std::min(wanted_, running_ + more);
    const bool is_bound = size_ < tbb::info::default_concurrency();
    control_ =
        is_bound ? std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, size_) : nullptr;
  }

  std::mutex mutex_;
  std::unique_ptr<tbb::global_control> control_;

  // Each count includes the caller's thread.
  int wanted_ = 0;             // 0 until it is chosen
  std::atomic<int> size_ = 0;  // the same
  int running_ = 1;            // oneTBB never ends a thread that it has started
  std::atomic<bool> is_started_ = false;

  const char* cause_ = "";  // of a size below the wanted one
  int warned_size_ = 0;
};

/// Never destroyed, since lifting its limit at exit could start threads.
Pool& the_pool() {
  static auto* const only = new Pool;
  return *only;
}

}  // namespace

int usable_cores(const std::filesystem::path& root) {
  const double in_mask = tbb::info::default_concurrency();
  return static_cast<int>(std::min(in_mask, std::ceil(cgroup_cpu_quota(root).value_or(in_mask))));
}

void limit_threads(int count) { the_pool().limit(count); }

int pool_size() { return the_pool().size(); }

void start_pool() { the_pool().start(); }

void warn_if_pool_is_short(const Warn& warn) {
  const std::string message = the_pool().take_warning();
  if (warn && !message.empty()) warn(message);
}

}  // namespace cleave::system
