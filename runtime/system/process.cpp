#include "system/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <mutex>
#include <set>

#include "cleave/error.h"
#include "system/cancellation.h"
#include "system/interruption.h"

namespace cleave::system {
namespace {

struct Children {
  std::mutex mutex;
  std::condition_variable one_ended;
  std::set<pid_t> targets;  // as kill() takes them: negative for a group
  bool may_start = true;
};

/// Never destroyed, since the thread that handles signals may outlive main().
Children& children() {
  static auto* const all = new Children;
  return *all;
}

/// Returns the child's id. Throws InputError.
pid_t spawn(std::vector<std::string>& command, const ChildOptions& options) {
  std::vector<char*> words(command.size() + 1, nullptr);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, options.log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  if (!options.folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, options.folder.c_str());

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (options.is_group) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw InputError("cannot start " + command[0] + ": " + std::strerror(error));
  return child;
}

/// Leaves the child unreaped, so that its id stays safe to signal.
Ending wait_for(pid_t child) {
  siginfo_t info{};
  while (waitid(P_PID, child, &info, WEXITED | WNOWAIT) != 0) {
    if (errno != EINTR) throw InputError(std::string("cannot wait for a child process: ") + std::strerror(errno));
    stop_if_interrupted();
  }
  return info.si_code == CLD_EXITED ? Ending{.status = info.si_status} : Ending{.signal = info.si_status};
}

/// A child from its start until it is reaped.
class Child {
 public:
  Child(std::vector<std::string>& command, const ChildOptions& options) {
    const std::lock_guard lock(children().mutex);
    if (!children().may_start) throw Cancelled();
    id_ = spawn(command, options);
    target_ = options.is_group ? -id_ : id_;
    children().targets.insert(target_);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    const std::lock_guard lock(children().mutex);
    waitpid(id_, nullptr, WNOHANG);
    children().targets.erase(target_);
    children().one_ended.notify_all();
  }

  Ending wait() const {
    const std::stop_callback on_cancelling(current_cancellation(), [this] { kill(target_, SIGKILL); });
    return wait_for(id_);
  }

 private:
  pid_t id_ = 0, target_ = 0;
};

}  // namespace

Ending run_child(std::vector<std::string> command, const ChildOptions& options) {
  stop_if_interrupted();
  const Ending ending = Child(command, options).wait();

  // A child that was stopped has not failed, and nobody must go on as if it had.
  stop_if_interrupted();
  throw_if_cancelled();
  return ending;
}

void ask_children_to_stop() {
  const std::lock_guard lock(children().mutex);
  children().may_start = false;
  for (const pid_t target : children().targets) kill(target, SIGTERM);
}

void await_children(std::chrono::steady_clock::time_point deadline) {
  std::unique_lock lock(children().mutex);
  children().one_ended.wait_until(lock, deadline, [] { return children().targets.empty(); });
  for (const pid_t target : children().targets) kill(target, SIGKILL);
}

}  // namespace cleave::system
