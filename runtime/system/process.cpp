#include "system/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <thread>

#include "cleave/error.h"

namespace cleave::system {
namespace {

Ending wait_for(pid_t child, std::optional<double> time_limit) {
  const auto start = std::chrono::steady_clock::now();
  int status = 0;
  for (pid_t ended = 0; ended != child; ended = waitpid(child, &status, time_limit ? WNOHANG : 0)) {
    if (ended < 0 && errno != EINTR) return Ending::Crashed;
    if (!time_limit) continue;
    if (std::chrono::steady_clock::now() - start > std::chrono::duration<double>(*time_limit)) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      return Ending::TimedOut;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  if (WIFSIGNALED(status)) return Ending::Crashed;
  return status == 0 ? Ending::Succeeded : Ending::Failed;
}

}  // namespace

std::filesystem::path program_folder() { return std::filesystem::read_symlink("/proc/self/exe").parent_path(); }

Ending run_child(std::vector<std::string> command, const ChildOptions& options) {
  std::vector<char*> words(command.size() + 1, nullptr);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, options.log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  if (!options.folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, options.folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw InputError("cannot start " + command[0] + ": " + std::strerror(error));
  return wait_for(child, options.time_limit);
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "cleave-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw InputError("cannot make the folder " + name + ": " + std::strerror(errno));
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace cleave::system
