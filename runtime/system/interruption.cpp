#include "system/interruption.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sys/time.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <future>
#include <mutex>
#include <thread>

#include "system/process.h"
#include "system/temporary.h"

namespace cleave::system {
namespace {

using std::chrono::milliseconds;

// Since the signal. A child gives up its own rescue before its parent gives up on it.
constexpr milliseconds time_for_rescue{1200};
constexpr milliseconds time_for_children{1500};
constexpr milliseconds time_for_everything{1750};

constexpr milliseconds between_beats{100};

// All that a signal handler touches.
std::atomic<int> received_signal = 0;
std::array<int, 2> wake_up_pipe{-1, -1};

struct Watcher {
  std::function<void(const std::string&)> report;
  std::atomic<bool> has_thread = false;
  std::atomic<bool> is_stopping = false;

  std::mutex callbacks_mutex;
  std::function<void(const Outcome&)> rescue;
  std::function<void()> beat;

  std::mutex outcome_mutex;
  std::string outcome;
};

/// Never destroyed, since its thread may outlive main().
Watcher& watcher() {
  static auto* const only = new Watcher;
  return *only;
}

[[noreturn]] void end_by_signal(int /*alarm*/ = 0) {
  const int signal = received_signal;
  std::signal(signal, SIG_DFL);

  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, signal);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  raise(signal);
  _exit(128 + signal);  // the first process of a container outlives its own signal
}

/// Later signals change nothing: `timeout` and a sweep each send one twice.
void on_signal(int signal) {
  int none = 0;
  if (!received_signal.compare_exchange_strong(none, signal)) return;
  const int interrupted_errno = errno;

  const auto microseconds = std::chrono::microseconds(time_for_everything).count();
  const itimerval last_resort{.it_value = {microseconds / 1'000'000, microseconds % 1'000'000}};
  std::signal(SIGALRM, end_by_signal);
  setitimer(ITIMER_REAL, &last_resort, nullptr);

  [[maybe_unused]] const ssize_t written = write(wake_up_pipe[1], "", 1);
  errno = interrupted_errno;
}

void call_rescue() {
  const Outcome tell = [](const std::string& outcome) {
    const std::lock_guard lock(watcher().outcome_mutex);
    watcher().outcome = outcome;
  };
  try {
    watcher().rescue(tell);
  } catch (const std::exception& error) {
    const std::lock_guard lock(watcher().outcome_mutex);
    watcher().outcome += (watcher().outcome.empty() ? "" : "; ") + std::string(error.what());
  }
}

/// On a thread of its own, so that it can be left unfinished.
void rescue_until(std::chrono::steady_clock::time_point deadline) {
  std::packaged_task<void()> task(call_rescue);
  const std::future<void> done = task.get_future();
  try {
    std::thread(std::move(task)).detach();
  } catch (const std::system_error&) {
    call_rescue();
    return;
  }
  done.wait_until(deadline);
}

[[noreturn]] void stop_process() {
  const auto start = std::chrono::steady_clock::now();
  ask_children_to_stop();

  // Never unlocked, so whatever the rescue uses stays alive.
  watcher().callbacks_mutex.lock();
  if (watcher().rescue) rescue_until(start + time_for_rescue);

  await_children(start + time_for_children);
  remove_all_temporaries();

  watcher().outcome_mutex.lock();
  const std::string& outcome = watcher().outcome;
  if (isatty(STDERR_FILENO) != 0) std::fputs("\r\033[K", stderr);
  watcher().report(outcome.empty() ? "interrupted" : "interrupted; " + outcome);
  std::fflush(stdout);
  end_by_signal();
}

[[noreturn]] void watch() {
  pthread_setname_np(pthread_self(), "signals");
  pollfd wake_up{wake_up_pipe[0], POLLIN};
  while (received_signal == 0) {
    poll(&wake_up, 1, between_beats.count());
    const std::lock_guard lock(watcher().callbacks_mutex);
    if (watcher().beat && received_signal == 0) watcher().beat();
  }
  stop_process();
}

}  // namespace

void stop_on_signals(std::function<void(const std::string&)> report) {
  watcher().report = std::move(report);
  if (pipe2(wake_up_pipe.data(), O_CLOEXEC) != 0) wake_up_pipe = {-1, -1};  // the next beat then sees the signal

  try {
    std::thread(watch).detach();
    watcher().has_thread = true;
  } catch (const std::system_error&) {
    watcher().has_thread = false;  // under a limit on processes
  }

  // With no thread, a wait for a child must end at the signal, so that the waiting thread can see to it.
  struct sigaction handling{};
  handling.sa_handler = on_signal;
  handling.sa_flags = watcher().has_thread ? SA_RESTART : 0;
  sigaction(SIGINT, &handling, nullptr);
  sigaction(SIGTERM, &handling, nullptr);

  const bool is_under_nohup = std::signal(SIGHUP, SIG_IGN) == SIG_IGN;
  if (!is_under_nohup) sigaction(SIGHUP, &handling, nullptr);
}

void stop_if_interrupted() {
  if (received_signal == 0) return;
  if (!watcher().has_thread && !watcher().is_stopping.exchange(true)) stop_process();
  while (true) pause();
}

Rescue::Rescue(std::function<void(const Outcome&)> rescue) {
  const std::lock_guard lock(watcher().callbacks_mutex);
  watcher().rescue = std::move(rescue);
}

Rescue::~Rescue() {
  stop_if_interrupted();
  const std::lock_guard lock(watcher().callbacks_mutex);
  watcher().rescue = nullptr;
}

Heartbeat::Heartbeat(std::function<void()> beat) {
  const std::lock_guard lock(watcher().callbacks_mutex);
  watcher().beat = std::move(beat);
}

Heartbeat::~Heartbeat() {
  const std::lock_guard lock(watcher().callbacks_mutex);
  watcher().beat = nullptr;
}

}  // namespace cleave::system
