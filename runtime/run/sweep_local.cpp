#include "run/sweep_local.h"

#include <fmt/core.h>

#include <deque>
#include <future>
#include <mutex>

#include "cleave/error.h"
#include "system/atomic_file.h"
#include "system/cancellation.h"
#include "system/interruption.h"
#include "system/process.h"

namespace cleave::run {
namespace {

/// Each worker is a thread that waits for one child at a time.
class LocalQueue {
 public:
  LocalQueue(const std::vector<std::string>& runs, const SweepFolder& folder, const SweepOptions& options)
      : folder_(folder), options_(options), waiting_(runs.begin(), runs.end()), count_(runs.size()) {}

  /// Threads and children count against the same limit. So a worker that cannot start a child hands the run back and
  /// stops, which makes room for the others.
  void work_beside_others() {
    while (const std::optional<std::string> run = take()) {
      if (!try_to_run(*run)) continue;
      const std::lock_guard lock(mutex_);
      waiting_.push_front(*run);
      return;
    }
  }

  void work_alone() {
    while (const std::optional<std::string> run = take()) {
      const std::optional<std::string> obstacle = try_to_run(*run);
      if (!obstacle) continue;
      system::write_plainly(folder_.log(*run), fmt::format("error: {}\n", *obstacle));
      report(*run, *obstacle);
    }
  }

 private:
  std::optional<std::string> take() {
    const std::lock_guard lock(mutex_);
    if (waiting_.empty()) return std::nullopt;
    std::string run = std::move(waiting_.front());
    waiting_.pop_front();
    return run;
  }

  /// Returns what kept it from starting, if anything did.
  std::optional<std::string> try_to_run(const std::string& run) {
    std::vector<std::string> command = options_.command;
    command.insert(command.end(), {folder_.scene(run), "-o", folder_.output(run), "--force"});
    try {
      const system::Ending ending = system::run_child(command, {.log = folder_.log(run)});
      report(run, ending.succeeded() ? "done" : "failed");
      return std::nullopt;
    } catch (const InputError& error) {
      return error.what();
    }
  }

  void report(const std::string& run, const std::string& outcome) {
    const std::lock_guard lock(mutex_);
    ++ended_;
    options_.tell(fmt::format("[{}/{}] {}: {}", ended_, count_, run, outcome));
  }

  const SweepFolder& folder_;
  const SweepOptions& options_;

  std::mutex mutex_;
  std::deque<std::string> waiting_;
  std::size_t count_;
  std::size_t ended_ = 0;
};

}  // namespace

void run_locally(const std::vector<std::string>& runs, const SweepFolder& folder, const SweepOptions& options) {
  const system::Rescue rescue(
      [](const system::Outcome& tell) { tell("the finished runs are kept, and the same command does the rest"); });
  LocalQueue queue(runs, folder, options);

  const auto work = [&queue, cancellation = system::current_cancellation()] {
    const system::CancellationScope scope(cancellation);
    queue.work_beside_others();
  };
  std::vector<std::future<void>> others;
  try {
    while (others.size() + 1 < std::min(options.processes, runs.size()))
      others.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {
    options.tell(fmt::format("warning: no more threads can start, so runs go at most {} at a time", others.size() + 1));
  }

  // This thread is a worker too, and in the end takes up what was handed back.
  queue.work_beside_others();
  for (std::future<void>& other : others) other.get();
  queue.work_alone();
}

}  // namespace cleave::run
