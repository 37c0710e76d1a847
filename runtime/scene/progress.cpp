#include "scene/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>

#include "cleave/error.h"

namespace cleave::scene {
namespace {

volatile std::sig_atomic_t interrupted = 0;

void on_interrupt(int signal) {
  interrupted = 1;
  std::signal(signal, SIG_DFL);
}

double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

}  // namespace

std::string progress_line(double share, double seconds) {
  constexpr std::size_t width = 20;
  share = std::clamp(share, 0.0, 1.0);
  std::string line =
      fmt::format("[{:.<{}}] {:3.0f}%", std::string(static_cast<std::size_t>(share * width), '#'), width, 100 * share);
  if (share < 0.01 || seconds < 1) return line;
  const std::int64_t left = std::llround(seconds * (1 - share) / share);
  return line +
         (left < 60 ? fmt::format(", {} s left", left) : fmt::format(", {} min {} s left", left / 60, left % 60));
}

ProgressBar::ProgressBar() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_interrupt);
}

ProgressBar::~ProgressBar() {
  if (shown_at_ > 0) std::fputs("\033[K", stderr);
}

void ProgressBar::update(double share) {
  if (interrupted != 0) throw InputError("interrupted; nothing was written");
  if (start_ == 0) start_ = now();
  if (now() < shown_at_ + 0.1 || isatty(STDERR_FILENO) == 0) return;
  shown_at_ = now();
  fmt::print(stderr, "{}\033[K\r", progress_line(share, shown_at_ - start_));
}

}  // namespace cleave::scene
