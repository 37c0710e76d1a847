#include "system/atomic_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <string>

#include "cleave/error.h"
#include "system/temporary.h"

namespace cleave::system {
namespace {

[[noreturn]] void refuse_to_write(const std::filesystem::path& path, int error) {
  throw InputError("cannot write " + path.string() + ": " + std::strerror(error));
}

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

/// Holds back Ctrl-C and its like while there is a partial file, which they would leave behind in a program that
/// does not handle them.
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
  // A pipe or a device must not be replaced.
  std::error_code unknown;
  if (std::filesystem::is_other(path, unknown)) {
    write_plainly(path, content);
    return;
  }

  try {
    const bool is_there = std::filesystem::exists(path, unknown);
    const std::filesystem::path target = is_there ? std::filesystem::canonical(path) : path;
    const SignalsHeld held;
    const Temporary partial(target.parent_path(), Temporary::Kind::File);

    const int error = write_all(fcntl(partial.descriptor(), F_DUPFD_CLOEXEC, 0), content);
    if (error != 0) refuse_to_write(path, error);
    if (const auto old = std::filesystem::status(target, unknown); is_regular_file(old))
      std::filesystem::permissions(partial.path(), old.permissions(), unknown);
    std::filesystem::rename(partial.path(), target);
  } catch (const std::system_error& error) {
    refuse_to_write(path, error.code().value());
  }
}

void write_plainly(const std::filesystem::path& path, std::string_view content) {
  const int error = write_all(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), content);
  if (error != 0) refuse_to_write(path, error);
}

}  // namespace cleave::system
