#include "io/atomic_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <string>

#include "cleave/error.h"

namespace cleave::io {
namespace {

/// Closes the file. Returns errno, or 0.
int write_all(int file, std::string_view content) {
  if (file < 0) return errno;
  int error = 0;
  while (!content.empty() && error == 0) {
    const ssize_t written = write(file, content.data(), content.size());
    if (written >= 0) content.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
  }
  return close(file) != 0 && error == 0 ? errno : error;
}

/// Holds back Ctrl-C and its like while there is a partial file, which they would leave behind.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ}) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

}  // namespace

void write_atomically(const std::filesystem::path& path, std::string_view content) {
  static std::atomic<int> files_written{0};
  std::error_code unknown;
  int error = 0;
  if (std::filesystem::is_other(path, unknown)) {  // a pipe or a device must not be replaced
    error = write_all(open(path.c_str(), O_WRONLY | O_CLOEXEC), content);
  } else {
    const std::filesystem::path target =
        std::filesystem::exists(path, unknown) ? std::filesystem::canonical(path) : path;
    const std::filesystem::path partial =
        target.parent_path() / (".cleave-" + std::to_string(getpid()) + "-" + std::to_string(++files_written));
    const SignalsHeld held;
    error = write_all(open(partial.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666), content);
    if (const auto old = std::filesystem::status(target, unknown); is_regular_file(old)) {
      std::filesystem::permissions(partial, old.permissions(), unknown);
    }
    if (error == 0 && std::rename(partial.c_str(), target.c_str()) != 0) error = errno;
    if (error != 0) unlink(partial.c_str());
  }
  if (error != 0) throw InputError("cannot write " + path.string() + ": " + std::strerror(error));
}

}  // namespace cleave::io
